//! Turning stresses and strains from the axes of shells, grids, fibres and pipes into global ones.

use std::sync::Arc;

use nalgebra::Matrix3;

use crate::base::error::{Result, error};
use crate::base::report::{Remark, Report};
use crate::cloud::Placer;
use crate::field::{Field, Location, Marks, Support, Tensor};
use crate::model::Section;

/// Whether the field holds a tensor that code_aster writes in the local axes of some of its cells.
pub(crate) fn is_local(placer: &Placer, field: &Field) -> bool {
    let mesh = &placer.mesh;
    if field.marks.is_global || !Tensor::find(field).is_some_and(|tensor| matches!(tensor.prefix.as_str(), "SI" | "EP"))
    {
        return false;
    }
    let top = mesh.cells.counts().iter().map(|(kind, _)| kind.dimension()).max().unwrap_or(0);
    let is_structure = top == 1 || top == 2 && !mesh.lies_in_xy_plane();
    let is_local_cell =
        |cell| placer.model.element(cell).map_or(is_structure, |element| !matches!(element.section, Section::Plain));
    let is_local_support = |support: &&Arc<Support>| match support.location {
        _ if top == 3 && placer.model.elements.is_empty() => support.has_sub_points(),
        Location::Nodes => {
            (0..mesh.cells.len() as u32).any(|cell| is_local_cell(cell) && support.contains(mesh.cells.nodes(cell)[0]))
        }
        _ => support.has_sub_points() || support.entities().iter().any(|&cell| is_local_cell(cell)),
    };
    field.supports().iter().any(is_local_support)
}

/// Whether a field that is not local holds a tensor of volumes or of plane elements, and so a global one.
pub(crate) fn is_of_solids(placer: &Placer, field: &Field) -> bool {
    let cells = &placer.mesh.cells;
    let is_on_volumes = |support: &&Arc<Support>| {
        let entity = |cell| if support.location == Location::Nodes { cells.nodes(cell)[0] } else { cell };
        (0..cells.len() as u32).any(|cell| cells.kind(cell).dimension() == 3 && support.contains(entity(cell)))
    };
    Tensor::find(field).is_some() && (placer.mesh.lies_in_xy_plane() || field.supports().iter().any(is_on_volumes))
}

fn is_pipe(placer: &Placer, cell: u32) -> bool {
    placer.model.element(cell).is_some_and(|element| matches!(element.section, Section::Pipe(_)))
}

/// Whether the field is a strain on pipes, where code_aster stores shear angles: twice the tensor's terms.
pub(crate) fn has_shear_angles(placer: &Placer, field: &Field) -> bool {
    let is_on_pipes = |support: &&Arc<Support>| support.entities().iter().any(|&cell| is_pipe(placer, cell));
    !field.marks.is_global
        && field.location != Location::Nodes
        && Tensor::find(field).is_some_and(|tensor| tensor.prefix == "EP")
        && field.supports().iter().any(is_on_pipes)
}

/// The field with its tensor in global axes, and with all six terms if that took a turn.
pub(crate) fn to_global(placer: &Placer, field: &Field, report: &Report) -> Result<Field> {
    let Some(local) = Tensor::find(field).filter(|_| is_local(placer, field)) else { return Ok(field.clone()) };
    let obstacle = |support: &Arc<Support>| match support.location {
        Location::Nodes => Some("a node's value mixes the axes of several cells"),
        Location::Points => None,
        _ => support.layouts(support.entities()).find_map(|(cell, layout)| placer.axes_obstacle(cell, layout)),
    };
    if let Some(obstacle) = field.supports().into_iter().find_map(obstacle) {
        report.warn_of(&field.name, Remark::is(format!("left in local axes: {obstacle}")));
        return Ok(field.clone());
    }
    let has_angles = has_shear_angles(placer, field);
    if has_angles {
        report.note_of(&field.name, Remark::has("shear angles on pipes, which are halved to make a tensor"));
    }
    let mut components = field.components.clone();
    let (global, from) = (local.completed(&mut components), field.width());
    let to = components.len();
    let turned = field.map_steps(
        components,
        |_| Ok(()),
        |step, ()| {
            let (placer, local, global, name) = (placer.clone(), local.clone(), global.clone(), field.name.clone());
            step.wrap(Arc::clone(&step.support), to, move |inner, cells, out| {
                let values = inner.read(cells)?;
                let mut rows = values.chunks_exact(from).zip(out.chunks_exact_mut(to));
                let mut failure = None;
                placer.for_each_axes(&inner.support, cells, |cell, axes| {
                    let Some((row, out)) = rows.next() else { return };
                    out[..from].copy_from_slice(row);
                    let mut tensor = local.read(row);
                    if has_angles && is_pipe(&placer, cell) {
                        tensor = (tensor + Matrix3::from_diagonal(&tensor.diagonal())) / 2.0;
                    }
                    match axes {
                        Ok(axes) => global.write(&(axes * tensor * axes.transpose()), out),
                        // code_aster writes zeros for elements that have no such tensor.
                        Err(_) if tensor.iter().all(|term| *term == 0.0 || term.is_nan()) => global.write(&tensor, out),
                        Err(reason) => failure = failure.or(Some((cell, reason))),
                    }
                });
                failure.map_or(Ok(()), |(cell, reason)| {
                    Err(error!(
                        "{name} cannot be turned to global axes on cell {}: {reason}",
                        placer.mesh.cell_name(cell)
                    ))
                })
            })
        },
    )?;
    Ok(Field { is_integer: false, marks: Marks { is_global: true, ..field.marks }, ..turned })
}
