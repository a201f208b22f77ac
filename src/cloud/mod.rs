//! Mesh and model to positions, numbers and weights, batch by batch.

mod carry;
mod division;
mod gather;
mod positions;
mod solid;
mod supports;
#[cfg(test)]
mod tests;

pub(crate) use carry::Nodal;
pub(crate) use division::Division;
pub(crate) use gather::Cloud;
pub(crate) use solid::Solid;

use std::sync::Arc;

use crate::element::Vector;
use crate::field::{Layout, Support};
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

    #[inline]
    pub fn visit(&self, support: &Support, cells: &[u32], mut visit: impl FnMut(Visit)) {
        let mut nodes = Vec::new();
        for (cell, layout) in support.layouts(cells) {
            self.mesh.gather(cell, &mut nodes);
            let is_moved = |element: &&Element| layout.sub_points > 1 || element.is_off_axis();
            let placed =
                self.section(cell, layout).filter(is_moved).and_then(|_| self.model.place(&self.mesh, cell, &nodes));
            visit(Visit { cell, layout, nodes: &nodes, placed });
        }
    }
}
