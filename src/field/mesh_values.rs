//! Carrying values onto the nodes of a mesh, or onto a mesh made from it.

use std::sync::Arc;

use super::{Field, Location, Part, Step, Support, Vectors};
use crate::base::error::Result;
use crate::base::report::{Remark, Report};
use crate::mesh::Mesh;

/// The field on a mesh whose node or cell `i` was `originals[i]`.
pub(crate) fn extract(field: &Field, originals: &Arc<Vec<u32>>) -> Result<Field> {
    let renumber = |support: &Arc<Support>| {
        let keyed = (0..).zip(originals.iter()).filter_map(|(new, &old)| Some((new, support.find(old)?.0)));
        let parts = Part::group(keyed, |_, &part| Result::<_>::Ok(Some(support.parts()[part].layout.clone())))?;
        Ok(Arc::new(Support::new(support.location, parts)))
    };
    field.map_steps(field.components.clone(), renumber, |step, support| {
        let originals = Arc::clone(originals);
        step.wrap(Arc::clone(support), step.width, move |inner, entities, out| {
            inner.fill(&entities.iter().map(|&new| originals[new as usize]).collect::<Vec<_>>(), out)
        })
    })
}

/// The field itself, unless it has Gauss points or sub-points: then each cell's mean, minimum and maximum.
pub(crate) fn per_cell_or_node(field: &Field, report: &Report) -> Result<Vec<Field>> {
    if field.location != Location::Points && !field.supports().iter().any(|support| support.has_sub_points()) {
        return Ok(vec![field.clone()]);
    }
    let remark = "written as each cell's _MEAN, _MIN and _MAX; `souspoint cloud` shows every point";
    report.note_of(&field.name, Remark::is(remark));
    type Reduction = (&'static str, fn(f64, f64) -> f64);
    let reductions: [Reduction; 3] = [("MEAN", |a, b| a + b), ("MIN", f64::min), ("MAX", f64::max)];
    let summary = |(suffix, reduce): Reduction| {
        let cells = |support: &Arc<Support>| Ok(Arc::new(Support::plain(Location::Cells, support.entities().to_vec())));
        let reduced = field.map_steps(field.components.clone(), cells, |step, support| {
            step.wrap(Arc::clone(support), step.width, move |inner, cells, out| {
                let (values, width, mut start) = (inner.read(cells)?, inner.width, 0);
                for ((_, layout), out) in inner.support.layouts(cells).zip(out.chunks_exact_mut(width)) {
                    let rows = &values[start..start + layout.rows() * width];
                    for (k, out) in out.iter_mut().enumerate() {
                        let known = || rows.iter().skip(k).step_by(width).copied().filter(|value| !value.is_nan());
                        *out = known().reduce(reduce).unwrap_or(f64::NAN)
                            / if suffix == "MEAN" { known().count() as f64 } else { 1.0 };
                    }
                    start += rows.len();
                }
                Ok(())
            })
        })?;
        Ok(Field { name: format!("{}_{suffix}", field.name), is_integer: false, ..reduced })
    };
    reductions.into_iter().map(summary).collect()
}

/// An ELNO field without sub-points, as a nodal field on [`Mesh::explode`].
pub(crate) fn explode(field: &Field, mesh: &Mesh) -> Result<Field> {
    let copies = |support: &Arc<Support>| {
        let own_nodes =
            |&cell: &u32| mesh.cells.start(cell as usize) as u32..mesh.cells.start(cell as usize + 1) as u32;
        Ok(Arc::new(Support::plain(Location::Nodes, support.entities().iter().flat_map(own_nodes).collect())))
    };
    field.map_steps(field.components.clone(), copies, |step, support| {
        let inner = step.clone();
        Step::loaded(step.stamp, Arc::clone(support), step.width, move || inner.load().map(Arc::new))
    })
}

/// An ELNO field without sub-points, as the plain mean at each node of the cells that have a value.
pub(crate) fn average_at_nodes(field: &Field, mesh: &Arc<Mesh>) -> Result<Field> {
    let nodes =
        |support: &Arc<Support>| Ok(Arc::new(Support::plain(Location::Nodes, mesh.nodes_of(support.entities()))));
    let averaged = field.map_steps(field.components.clone(), nodes, |step, nodes| {
        let (inner, mesh, shared) = (step.clone(), Arc::clone(mesh), Arc::clone(nodes));
        Step::loaded(step.stamp, Arc::clone(nodes), step.width, move || average(&inner, &mesh, &shared).map(Arc::new))
    })?;
    Ok(Field { is_integer: false, ..averaged })
}

fn average(step: &Step, mesh: &Mesh, nodes: &Support) -> Result<Vec<f64>> {
    let (reader, width) = (step.open()?, step.width);
    let mut sums = vec![0.0; nodes.rows() * width];
    let mut counts = vec![0_u32; sums.len()];
    let mut rows = Vec::new();
    for cells in (0..step.support.batches().len()).map(|batch| step.support.batch(batch)) {
        reader.read_into(cells, &mut rows)?;
        let ranks = cells.iter().flat_map(|&cell| mesh.cells.nodes(cell)).filter_map(|&node| nodes.find(node));
        for ((_, rank), row) in ranks.zip(rows.chunks_exact(width)) {
            for (k, value) in row.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
                sums[rank * width + k] += value;
                counts[rank * width + k] += 1;
            }
        }
    }
    sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum /= f64::from(count));
    Ok(sums)
}

/// COQUE_3D has no translation at a cell's centre node, and code_aster writes zero there.
/// Returns what puts in its place, in a row per node, the value that the other nodes give.
pub(crate) fn mend_shell_centres(field: &Field) -> impl Fn(&Mesh, &mut [f64]) + Clone + use<> {
    let (translation, width) = (Vectors::with_prefix(field, "D"), field.width());
    let has_rotations = field.position("DRX").is_some() && translation.columns.iter().all(Option::is_some);
    move |mesh, values| {
        for cell in (0..mesh.cells.len() as u32).take_while(|_| has_rotations) {
            let Some(ring) = mesh.cells.kind(cell).without_centre() else { continue };
            let nodes = mesh.cells.nodes(cell);
            let at = |k: usize| translation.read(&values[nodes[k] as usize * width..]);
            if at(ring.node_count()).iter().all(|&value| value == 0.0) {
                let shapes = ring.shapes(ring.reference_centre());
                let centre = (0..ring.node_count()).map(|k| shapes[k] * at(k)).sum();
                translation.write(&centre, &mut values[nodes[ring.node_count()] as usize * width..]);
            }
        }
    }
}
