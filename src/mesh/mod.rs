//! Nodes, cells in code_aster's node order, names and groups.
//!
//! Nodes and cells are indexed from 0, in the order of code_aster's numbers.

mod cells;
mod extract;
mod geometry;
mod grid;
mod groups;
mod labels;

pub(crate) use cells::Cells;
pub(crate) use grid::Grid;
pub(crate) use groups::{Families, Group, Selection, members_of};
pub(crate) use labels::{LabelStyle, Labels, Names};

use rayon::prelude::*;

use crate::base::error::{Result, bail, ensure};
use crate::element::Vector;

/// Indices are `u32`, and MED and VTK arrays of them are signed.
pub(crate) const MOST_ENTITIES: usize = i32::MAX as usize;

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

    pub fn all_nodes(&self) -> Vec<u32> {
        (0..self.nodes.len() as u32).collect()
    }

    pub fn all_cells(&self) -> Vec<u32> {
        (0..self.cells.len() as u32).collect()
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
            self.cells.nodes(cell).iter().for_each(|&node| is_used[node as usize] = true);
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
