//! Mesh and model to positions, numbers and weights, batch by batch.

mod carry;
mod division;
mod gather;
mod patches;
mod positions;
mod solid;
mod supports;
#[cfg(test)]
mod tests;
mod tiles;

pub(crate) use carry::Nodal;
pub(crate) use division::Division;
pub(crate) use gather::Cloud;
pub(crate) use patches::{nearest_part, partition, patch};
pub(crate) use solid::Solid;
pub(crate) use tiles::tiles;

use std::sync::Arc;

use crate::element::Vector;
use crate::field::{Label, Layout, Location, Support};
use crate::mesh::Mesh;
use crate::model::{Element, Model, Placed};

/// Knows where the rows of any support are.
#[derive(Clone)]
pub(crate) struct Placer {
    pub mesh: Arc<Mesh>,
    pub model: Arc<Model>,
}

/// A cell as [`Placer::visit`] shows it.
pub(crate) struct Visit<'a> {
    pub cell: u32,
    pub layout: &'a Layout,
    pub nodes: &'a [Vector],
    /// `None` when the rows are not the sub-points of a known section, and so stay at their Gauss points.
    pub placed: Option<Placed<'a>>,
}

impl Placer {
    /// The element whose sub-points the rows of `layout` are.
    #[inline]
    pub fn section(&self, cell: u32, layout: &Layout) -> Option<&Element> {
        self.model
            .element(cell)
            .filter(|element| element.sub_points.len() == layout.sub_points && element.gap().is_none())
    }

    /// Whether those rows stand at their sub-points, and not at their Gauss points.
    #[inline]
    pub fn is_off_mesh(&self, cell: u32, layout: &Layout) -> bool {
        self.section(cell, layout).is_some_and(|element| layout.sub_points > 1 || element.is_off_axis())
    }

    /// For messages, as in `M9 point 1 sub-point 18`.
    pub fn row_name(&self, support: &Support, entity: u32, label: Label) -> String {
        let mesh = &self.mesh;
        let point = match support.location {
            Location::Nodes => mesh.node_name(entity),
            Location::Cells => mesh.cell_name(entity),
            Location::CellNodes => {
                format!("{} node {}", mesh.cell_name(entity), mesh.node_name(mesh.cells.nodes(entity)[label.point]))
            }
            Location::Points => format!("{} point {}", mesh.cell_name(entity), label.point + 1),
        };
        let has_sub_points = support.layout(entity).is_some_and(|layout| layout.sub_points > 1);
        if has_sub_points { format!("{point} sub-point {}", label.sub_point + 1) } else { point }
    }

    #[inline]
    pub fn visit(&self, support: &Support, cells: &[u32], mut visit: impl FnMut(Visit)) {
        let mut nodes = Vec::new();
        for (cell, layout) in support.layouts(cells) {
            self.mesh.gather(cell, &mut nodes);
            let placed = if self.is_off_mesh(cell, layout) { self.model.place(&self.mesh, cell, &nodes) } else { None };
            visit(Visit { cell, layout, nodes: &nodes, placed });
        }
    }
}
