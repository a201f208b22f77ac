//! A mesh as a whole.

use rayon::prelude::*;

use super::groups::members_of;
use super::{Cells, Group, Labels, MOST_ENTITIES};
use crate::base::error::{Result, bail, ensure};
use crate::element::Vector;

#[derive(Debug, Clone, Default)]
pub(crate) struct Mesh {
    pub name: String,
    pub description: String,
    /// The unit of each axis, where the file gives one.
    pub units: Vec<String>,
    /// How many coordinates the file holds; the others are zero.
    pub dimension: usize,
    pub nodes: Vec<[f64; 3]>,
    pub cells: Cells,
    pub node_labels: Labels,
    pub cell_labels: Labels,
    pub node_groups: Vec<Group>,
    pub cell_groups: Vec<Group>,
}

impl Mesh {
    #[inline]
    pub fn point(&self, node: u32) -> Vector {
        self.nodes[node as usize].into()
    }

    /// The first are not copied.
    pub fn append_nodes(&mut self, mut nodes: Vec<[f64; 3]>) {
        if self.nodes.is_empty() {
            nodes.shrink_to_fit();
            self.nodes = nodes;
        } else {
            self.nodes.append(&mut nodes);
        }
    }

    pub fn all_nodes(&self) -> Vec<u32> {
        (0..self.nodes.len() as u32).collect()
    }

    pub fn all_cells(&self) -> Vec<u32> {
        (0..self.cells.len() as u32).collect()
    }

    /// Whether it has the same nodes and cells, whatever their names and groups.
    #[cfg(feature = "comm")]
    pub fn has_shape_of(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.nodes == other.nodes && self.cells == other.cells
    }

    /// For messages.
    pub fn cell_name(&self, cell: u32) -> String {
        self.cell_labels.name(cell, 'M')
    }

    /// For messages.
    pub fn node_name(&self, node: u32) -> String {
        self.node_labels.name(node, 'N')
    }

    /// The nodes of these cells, ascending.
    pub fn nodes_of(&self, cells: &[u32]) -> Vec<u32> {
        let mut is_used = vec![false; self.nodes.len()];
        for &cell in cells {
            for &node in self.cells.nodes(cell) {
                is_used[node as usize] = true;
            }
        }
        members_of(&is_used)
    }

    /// Every reader calls this, so the rest of the crate can trust the coordinates.
    pub fn check_coordinates(&self) -> Result<()> {
        ensure!(
            self.nodes.len() <= MOST_ENTITIES,
            "found {} nodes, expected at most {MOST_ENTITIES}",
            self.nodes.len()
        );
        // A test without a branch for each node is several times faster, so it goes first.
        let is_finite = |nodes: &[[f64; 3]]| nodes.as_flattened().iter().fold(true, |all, x| all & x.is_finite());
        if !self.nodes.par_chunks(1 << 16).all(is_finite)
            && let Some(node) = self.nodes.chunks(1).position(|node| !is_finite(node))
        {
            bail!("node {} is at {:?}, expected finite coordinates", self.node_name(node as u32), self.nodes[node]);
        }
        Ok(())
    }
}
