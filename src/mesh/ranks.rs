//! The ranks that code_aster 18 gives to the cells and nodes of a file, which are all the names that it has for them.
//!
//! It takes a `.mail` as listed. It takes the cells of a MED or Gmsh file type by type, and within a type as listed.
//! Each of those formats has its own order of types. Stored numbers count for nothing.

use std::collections::HashMap;

use super::{Labels, Mesh};
use crate::base::error::Result;

/// The rank of each cell and of each node, from 1. A list is empty where those are their numbers already.
#[derive(Debug, Default)]
pub(crate) struct Ranks {
    pub cells: Vec<u32>,
    pub nodes: Vec<u32>,
    #[cfg_attr(not(feature = "comm"), expect(dead_code))]
    pub listed: Listed,
}

/// The groups whose members a `.mail` does not list by rising rank, as it lists them. Some commands go by that order.
#[derive(Debug, Default)]
pub(crate) struct Listed {
    pub cell_groups: HashMap<String, Vec<u32>>,
    pub node_groups: HashMap<String, Vec<u32>>,
}

impl Ranks {
    /// From the cells and the nodes of `mesh` in code_aster's order. One that comes twice takes two ranks, and keeps
    /// the first.
    pub fn new(mesh: &Mesh, cells: impl Iterator<Item = u32>, nodes: impl Iterator<Item = u32>) -> Self {
        Self {
            cells: counted(cells, mesh.cells.len(), &mesh.cell_labels),
            nodes: counted(nodes, mesh.nodes.len(), &mesh.node_labels),
            listed: Listed::default(),
        }
    }
}

/// The first place in `listed` of each of `count` entities; or nothing, if those are the numbers in `labels`.
fn counted(listed: impl Iterator<Item = u32>, count: usize, labels: &Labels) -> Vec<u32> {
    let mut ranks = vec![0; count];
    for (rank, entity) in (1..).zip(listed) {
        if ranks[entity as usize] == 0 {
            ranks[entity as usize] = rank;
        }
    }
    let is_same = (0..).zip(&ranks).all(|(entity, &rank)| labels.number(entity) == rank);
    if is_same { Vec::new() } else { ranks }
}

/// The entities by rising rank.
fn order_of(ranks: &[u32]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..ranks.len() as u32).collect();
    order.sort_by_key(|&entity| ranks[entity as usize]);
    order
}

/// The labels of the entities in `order`, numbered by `ranks`. A name such as M12 keeps its entity.
fn ranked(labels: &Labels, ranks: &[u32], order: &[u32]) -> Labels {
    let mut ranked = labels.pick(order);
    ranked.set_numbers(order.iter().map(|&entity| ranks[entity as usize]).collect());
    ranked.older_numbers = Some(order.iter().map(|&entity| labels.number(entity)).collect());
    ranked
}

impl Mesh {
    /// Sorts and numbers the cells by one of the lists of [`Ranks`], and returns what each cell was.
    pub fn rank_cells(&mut self, ranks: &[u32]) -> Result<Vec<u32>> {
        let order = order_of(ranks);
        if !order.is_empty() {
            let labels = std::mem::take(&mut self.cell_labels);
            self.reorder_cells(&order)?;
            self.cell_labels = ranked(&labels, ranks, &order);
        }
        Ok(order)
    }

    /// As [`Mesh::rank_cells`], for the nodes.
    pub fn rank_nodes(&mut self, ranks: &[u32]) -> Result<Vec<u32>> {
        let order = order_of(ranks);
        if !order.is_empty() {
            let labels = std::mem::take(&mut self.node_labels);
            self.reorder_nodes(&order)?;
            self.node_labels = ranked(&labels, ranks, &order);
        }
        Ok(order)
    }
}
