//! The cells that lie on others of a higher dimension: the faces, edges and corners that usually carry loads.

use std::collections::HashMap;

use super::Mesh;
use super::groups::members_of;

impl Mesh {
    /// The cells whose nodes are all in one cell of a higher dimension, ascending.
    pub fn cells_on_others(&self) -> Vec<u32> {
        self.skin_among(&self.all_cells())
    }

    /// As [`Mesh::cells_on_others`], as if there were only these cells, which are ascending.
    pub fn skin_among(&self, cells: &[u32]) -> Vec<u32> {
        let mut lower = self.lower_cells();
        lower.retain(|cell| cells.binary_search(cell).is_ok());
        let mut is_on_other = vec![false; self.cells.len()];
        for (cell, _) in self.cells_lying_on(&lower, cells) {
            is_on_other[cell as usize] = true;
        }
        members_of(&is_on_other)
    }

    /// Those that are not of the highest dimension.
    pub(super) fn lower_cells(&self) -> Vec<u32> {
        let top = self.cells.top_dimension();
        let mut lower = self.all_cells();
        lower.retain(|&cell| self.cells.kind(cell).dimension() < top);
        lower
    }

    /// Each of `candidates` with each of `hosts` that has all its nodes, and a higher dimension.
    pub(super) fn cells_lying_on(&self, candidates: &[u32], hosts: &[u32]) -> Vec<(u32, u32)> {
        let cells = &self.cells;
        let mut by_first_node: HashMap<u32, Vec<u32>> = HashMap::new();
        for &cell in candidates {
            by_first_node.entry(cells.nodes(cell)[0]).or_default().push(cell);
        }
        let mut pairs = Vec::new();
        if by_first_node.is_empty() {
            return pairs;
        }
        for &host in hosts {
            let host_nodes = cells.nodes(host);
            for &cell in host_nodes.iter().filter_map(|node| by_first_node.get(node)).flatten() {
                let is_lower = cells.kind(cell).dimension() < cells.kind(host).dimension();
                if is_lower && cells.nodes(cell).iter().all(|node| host_nodes.contains(node)) {
                    pairs.push((cell, host));
                }
            }
        }
        pairs
    }
}
