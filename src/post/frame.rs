//! Turning stresses and strains from the axes of shells, grids, fibres and pipes into global ones.
//!
//! With the local axes as the columns of R, the global tensor is R T Rᵀ. Where the axes are not known, the field is
//! left as it is with a warning, or the job fails: they are never guessed.

use std::sync::Arc;

use nalgebra::Matrix3;

use crate::base::choice::choices;
use crate::base::error::{Result, error};
use crate::base::report::{Remark, Report};
use crate::cloud::Placer;
use crate::field::{Axes, Bearer, Bearers, Field, Location, ShellDirections, Stretch, Tensor};
use crate::model::Trihedron;

/// The axes of stresses and strains.
///
/// ```
/// use souspoint::{Frame, Query, Study};
///
/// let mut query = Query::of("SIEF_ELGA");
/// query.frame = Some(Frame::Global);
/// let study = Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
/// assert!(study.table(&query).batches()?.all(|batch| batch.is_ok()));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frame {
    /// As the file has them: local in shells, grids, fibres and pipes.
    Local,
    /// Along X, Y and Z.
    Global,
}

choices!(Frame, "frame", { Local = "local", Global = "global" });

/// The field with its tensor in global axes, and with all six terms if that took a turn.
pub(crate) fn to_global(placer: &Placer, field: &Field, report: &Report) -> Field {
    if field.has_section_forces() {
        report.note_of(&field.name, Remark::has("section forces, which stay in their elements' axes"));
    }
    let directions = match &field.quantity.axes {
        Axes::Shell(directions) if field.tensor().is_some() => Some(Arc::clone(directions)),
        axes => {
            if let Some(source) = axes.turned_by() {
                report.warn_of(&field.name, Remark::is(format!("not in global axes, but left in those of {source}")));
            }
            None
        }
    };
    let mut components = field.components.clone();
    let (Some(local), Some(global)) = (field.tensor(), field.complete_tensor(&mut components)) else {
        return field.clone();
    };
    if directions.is_none() && !field.is_local() {
        return field.clone();
    }
    if let Some(obstacle) = obstacle(placer, field) {
        report.warn_of(&field.name, Remark::is(format!("left in local axes: {obstacle}")));
        return field.clone();
    }

    let has_angles = field.has_shear_angles();
    if has_angles {
        report.note_of(&field.name, Remark::has("shear angles on pipes, which are halved to make a tensor"));
    }
    let turn = Turn {
        name: field.name.clone(),
        placer: placer.clone(),
        bearers: field.quantity.bearers.clone().unwrap_or_default(),
        directions,
        local,
        global,
        has_angles,
        old_width: field.width(),
        new_width: components.len(),
    };
    let mut turned = field.map_batches(components, move |stretch, out| turn.fill(&stretch, out));
    turned.is_integer = false;
    turned.quantity.axes = Axes::Global;
    turned
}

/// What keeps the whole field from being turned.
fn obstacle(placer: &Placer, field: &Field) -> Option<String> {
    let missing: Vec<&str> = field.missing_terms().into_iter().map(|term| field.term_name(term)).collect();
    if !missing.is_empty() {
        return Some(format!("a turn needs {}, which cannot be taken for zero", missing.join(", ")));
    }
    match field.location {
        Location::Nodes => Some("a node's value mixes the axes of several cells".to_owned()),
        Location::Points => None,
        Location::Cells | Location::CellNodes => {
            let bearers = field.quantity.bearers.clone().unwrap_or_default();
            let supports = field.supports();
            let mut cells = supports.iter().flat_map(|support| support.layouts(support.entities()));
            let found = cells.find_map(|(cell, layout)| {
                unknown_element(&bearers, cell, placer).or_else(|| placer.axes_obstacle(cell, layout))
            });
            found.map(str::to_owned)
        }
    }
}

/// A level surface may pass for a plane solid, unless the file shows that it is none.
fn unknown_element(bearers: &Bearers, cell: u32, placer: &Placer) -> Option<&'static str> {
    let is_unknown = placer.model.element(cell).is_none() && bearers.at(false, cell).any(Bearer::has_own_axes);
    is_unknown.then_some("its element is unknown; give it with <<model>>")
}

struct Turn {
    name: String,
    placer: Placer,
    bearers: Arc<Bearers>,
    directions: Option<Arc<ShellDirections>>,
    local: Tensor,
    global: Tensor,
    has_angles: bool,
    old_width: usize,
    new_width: usize,
}

impl Turn {
    fn fill(&self, stretch: &Stretch, out: &mut [f64]) -> Result<()> {
        let mut rows = stretch.values.chunks_exact(self.old_width).zip(out.chunks_exact_mut(self.new_width));
        let mut failure = None;
        let mut last_cell = None;
        let mut own_axes = None;
        self.placer.for_each_axes(stretch.support, stretch.entities, |cell, axes| {
            let Some((row, out)) = rows.next() else { return };
            if last_cell.replace(cell) != Some(cell) {
                own_axes = self.own_axes(cell);
            }
            out[..row.len()].copy_from_slice(row);
            let mut tensor = self.local.read(row);
            if self.has_angles && self.bearers.at(false, cell).contains(Bearer::Pipe) {
                tensor = (tensor + Matrix3::from_diagonal(&tensor.diagonal())) / 2.0;
            }
            match own_axes.unwrap_or(axes) {
                Ok(axes) => self.global.write(&(axes * tensor * axes.transpose()), out),
                // Zeros are the same in any axes.
                Err(_) if tensor.iter().all(|term| *term == 0.0 || term.is_nan()) => self.global.write(&tensor, out),
                Err(reason) => failure = failure.or(Some((cell, reason))),
            }
        });
        let Some((cell, reason)) = failure else { return Ok(()) };
        let cell = self.placer.mesh.cell_name(cell);
        Err(error!(Undetermined: "{} cannot be turned to global axes on cell {cell}: {reason}", self.name))
    }

    /// The axes of all the rows of a cell, where they are not the model's.
    fn own_axes(&self, cell: u32) -> Option<Trihedron> {
        let Some(directions) = &self.directions else {
            return unknown_element(&self.bearers, cell, &self.placer).map(Err);
        };
        let direction = directions.of_cell[cell as usize];
        let axes = direction.and_then(|direction| self.placer.flat_shell_axes(cell, direction));
        Some(axes.unwrap_or(Err("MODI_REPERE is followed only on the flat shells that it names")))
    }
}
