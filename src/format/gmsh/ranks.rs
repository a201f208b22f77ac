//! The ranks that code_aster 18 gives to the cells and nodes of a Gmsh file.
//!
//! It takes the cells by Gmsh's code for their type, and then as listed. It takes the nodes as listed, but drops those
//! of no cell, and makes a QUAD8 of each QUAD9. The nodes that it drops come last here.

use super::TYPES;
use crate::element::CellType;
use crate::mesh::{Mesh, Ranks};

/// The nodes and the cells, in the order of the file.
pub(super) struct Listed {
    pub nodes: Vec<u32>,
    pub cells: Vec<u32>,
}

impl Listed {
    pub fn ranks(self, mesh: &Mesh) -> Ranks {
        let Self { mut nodes, mut cells } = self;
        let mut codes = [0; CellType::COUNT];
        for (kind, code) in TYPES {
            codes[kind as usize] = code;
        }
        cells.sort_by_key(|&cell| codes[mesh.cells.kind(cell) as usize]);

        let mut is_dropped = vec![true; mesh.nodes.len()];
        for &cell in &cells {
            let nodes = mesh.cells.nodes(cell);
            let kept = if mesh.cells.kind(cell) == CellType::Quad9 { &nodes[..8] } else { nodes };
            for &node in kept {
                is_dropped[node as usize] = false;
            }
        }
        nodes.sort_by_key(|&node| is_dropped[node as usize]);
        Ranks::new(mesh, cells.into_iter(), nodes.into_iter())
    }
}
