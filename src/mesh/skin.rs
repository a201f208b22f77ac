//! The cells that lie on others of a higher dimension: the faces, edges and corners that usually carry loads.

use std::collections::HashMap;

use super::Mesh;
use super::groups::members_of;

impl Mesh {
    /// The cells whose nodes are all in one cell of a higher dimension, ascending.
    pub fn cells_on_others(&self) -> Vec<u32> {
        let cells = &self.cells;
        let top = cells.top_dimension();
        let mut by_first_node: HashMap<u32, Vec<u32>> = HashMap::new();
        for cell in (0..cells.len() as u32).filter(|&cell| cells.kind(cell).dimension() < top) {
            by_first_node.entry(cells.nodes(cell)[0]).or_default().push(cell);
        }
        if by_first_node.is_empty() {
            return Vec::new();
        }

        let mut is_on_other = vec![false; cells.len()];
        for host in 0..cells.len() as u32 {
            let host_nodes = cells.nodes(host);
            for &cell in host_nodes.iter().filter_map(|node| by_first_node.get(node)).flatten() {
                let is_lower = cells.kind(cell).dimension() < cells.kind(host).dimension();
                is_on_other[cell as usize] |=
                    is_lower && cells.nodes(cell).iter().all(|node| host_nodes.contains(node));
            }
        }
        members_of(&is_on_other)
    }
}
