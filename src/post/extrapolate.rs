//! Values at the nodes of each cell, from those at its Gauss points, on the cell, or on the nodes of the mesh.
//!
//! Each sub-point is fitted alone, as [`Rule::shares_at_nodes`](crate::element::Rule::shares_at_nodes) says. COQUE_3D
//! has other axes at its nodes than at its Gauss points, so its tensors are then turned about the normal.

use std::sync::Arc;

use crate::base::error::{Result, ensure};
use crate::base::report::{Remark, Report};
use crate::cloud::Placer;
use crate::field::{Axes, Field, Layout, Location, Part, Reader, Stretch, Support, Tensor};
use crate::model::Section;

/// The rows of the result, and for each of its parts the share of each point at each node.
struct Fits {
    support: Arc<Support>,
    shares: Vec<Vec<f64>>,
}

/// `field` is on points or on cells, with all its rows.
pub(crate) fn to_cell_nodes(placer: &Placer, field: &Field, report: &Report) -> Result<Field> {
    let fits = |held: &Arc<Support>| Ok(Arc::new(Fits::new(placer, &field.name, held)?));
    let mut fitted = field.map_steps(field.components.clone(), fits, |step, fits| {
        let fits = Arc::clone(fits);
        step.wrap(Arc::clone(&fits.support), step.width, move |inner, cells, out| fits.fill(inner, cells, out))
    })?;
    fitted.is_integer &= field.location == Location::Cells;
    Ok(in_node_axes(placer, &fitted, report))
}

/// A nodal field, repeated for each of `cells` that has it at all its nodes.
pub(crate) fn from_nodes(placer: &Placer, field: &Field, cells: &[u32]) -> Result<Field> {
    let mesh = &placer.mesh;
    let covered = |held: &Arc<Support>| {
        let is_covered = |cell: &u32| mesh.cells.nodes(*cell).iter().all(|&node| held.contains(node));
        let cells: Vec<u32> = cells.iter().copied().filter(is_covered).collect();
        Ok(Arc::new(Support::cell_nodes(mesh, &cells)))
    };
    field.map_steps(field.components.clone(), covered, |step, support| {
        let mesh = Arc::clone(mesh);
        step.wrap(Arc::clone(support), step.width, move |inner, cells, out| {
            let nodes: Vec<u32> = cells.iter().flat_map(|&cell| mesh.cells.nodes(cell)).copied().collect();
            inner.fill(&nodes, out)
        })
    })
}

impl Fits {
    fn new(placer: &Placer, name: &str, held: &Support) -> Result<Self> {
        let key = |&cell: &u32| Some((cell, (held.find(cell)?.part, placer.mesh.cells.nodes(cell).len())));
        let mut shares = Vec::new();
        let parts = Part::group(held.entities().iter().filter_map(key), |_, &(part, nodes)| {
            let layout = &held.parts()[part].layout;
            ensure!(
                layout.points == 1 || layout.rule.as_ref().is_some_and(|rule| rule.is_placed),
                Undetermined: "{name} cannot be carried to nodes: the file does not say where its Gauss points are"
            );
            shares.push(layout.rule.as_ref().map_or_else(|| vec![1.0; nodes], |rule| rule.shares_at_nodes(nodes)));
            Ok(Some(Layout { sub_points: layout.sub_points, ..Layout::plain(nodes) }))
        })?;
        Ok(Self { support: Arc::new(Support::new(Location::CellNodes, parts)), shares })
    }

    fn fill(&self, inner: &Reader, cells: &[u32], mut out: &mut [f64]) -> Result<()> {
        let values = inner.read(cells)?;
        let mut values = &values[..];
        for (part, run) in self.support.runs(cells) {
            let layout = &self.support.parts()[part].layout;
            let shares = &self.shares[part];
            let points = shares.len() / layout.points;
            // All the sub-points of one point lie together, and are fitted together.
            let size = layout.sub_points * inner.width;
            for _ in run {
                let at_points = values.split_off(..points * size).unwrap_or_default();
                let at_nodes = out.split_off_mut(..layout.points * size).unwrap_or_default();
                for (at_node, shares) in at_nodes.chunks_exact_mut(size).zip(shares.chunks_exact(points)) {
                    combine(shares, at_points, at_node);
                }
            }
        }
        Ok(())
    }
}

#[inline]
fn combine(shares: &[f64], at_points: &[f64], at_node: &mut [f64]) {
    at_node.fill(0.0);
    for (share, at_point) in shares.iter().zip(at_points.chunks_exact(at_node.len())) {
        for (sum, value) in at_node.iter_mut().zip(at_point) {
            *sum += share * value;
        }
    }
}

fn is_thick_shell(placer: &Placer, cell: u32) -> bool {
    let is_shell = placer.model.element(cell).is_some_and(|element| matches!(element.section, Section::Shell(_)));
    is_shell && placer.mesh.cells.kind(cell).without_centre().is_some()
}

fn in_node_axes(placer: &Placer, field: &Field, report: &Report) -> Field {
    let mut cells = field.supports().into_iter().flat_map(|support| support.entities());
    if placer.model.elements.is_empty() || !cells.any(|&cell| is_thick_shell(placer, cell)) {
        return field.clone();
    }
    let is_local = matches!(field.quantity.axes, Axes::Element);
    let Some(tensor) = field.tensor().filter(|_| is_local && field.missing_terms().is_empty()) else {
        if field.is_local() || field.tensor().is_none() && field.has_section_forces() {
            let remark = "left in the axes of the Gauss points of COQUE_3D, which differ a little from those of its \
                          nodes; only a whole tensor is turned";
            report.warn_of(&field.name, Remark::is(remark));
        }
        return field.clone();
    };
    let placer = placer.clone();
    let name = field.name.clone();
    let width = field.width();
    let report = report.clone();
    field.map_batches(field.components.clone(), move |stretch, out| {
        out.copy_from_slice(stretch.values);
        if let Some(reason) = turn_thick_shells(&placer, &tensor, width, &stretch, out) {
            report.warn_of(&name, Remark::is(format!("left in the axes of the Gauss points on a COQUE_3D: {reason}")));
        }
        Ok(())
    })
}

/// Returns why a cell could not be turned, if one could not.
fn turn_thick_shells(
    placer: &Placer,
    tensor: &Tensor,
    width: usize,
    stretch: &Stretch,
    mut out: &mut [f64],
) -> Option<&'static str> {
    let mut nodes = Vec::new();
    let mut failure = None;
    for (cell, layout) in stretch.support.layouts(stretch.entities) {
        let rows = out.split_off_mut(..layout.rows() * width).unwrap_or_default();
        placer.mesh.gather(cell, &mut nodes);
        let placed = placer.model.place(&placer.mesh, cell, &nodes);
        let Some(placed) = placed.filter(|_| is_thick_shell(placer, cell)) else { continue };
        let references = placer.mesh.cells.kind(cell).reference_nodes();
        for (rank, rows) in rows.chunks_exact_mut(layout.sub_points * width).enumerate() {
            let turn = match (placed.axes(references[rank], 0), placed.node_axes(rank, 0)) {
                (Ok(from), Ok(to)) => to.transpose() * from,
                (Err(reason), _) | (_, Err(reason)) => {
                    failure = Some(reason);
                    continue;
                }
            };
            for row in rows.chunks_exact_mut(width) {
                tensor.write(&(turn * tensor.read(row) * turn.transpose()), row);
            }
        }
    }
    failure
}
