//! The faces that only one cell has.
//!
//! A face is known by the sum of a scrambled number for each of its corners, which does not depend on their order.

use crate::mesh::Mesh;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CellFace {
    pub cell: u32,
    /// Among the faces of the cell's type.
    pub rank: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Keyed {
    key: u64,
    face: CellFace,
    lowest_node: u32,
}

/// Scrambles an integer, as SplitMix64 does.
fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

fn for_each_face(mesh: &Mesh, cells: &[u32], node_keys: &[u64], mut visit: impl FnMut(Keyed)) {
    for &cell in cells {
        let nodes = mesh.cells.nodes(cell);
        for (face, rank) in mesh.cells.kind(cell).faces().iter().zip(0..) {
            let mut keyed = Keyed { key: 0, face: CellFace { cell, rank }, lowest_node: u32::MAX };
            for &corner in &face.nodes[..face.kind.linear().node_count()] {
                keyed.lowest_node = keyed.lowest_node.min(nodes[corner]);
                keyed.key = keyed.key.wrapping_add(node_keys[nodes[corner] as usize]);
            }
            visit(keyed);
        }
    }
}

/// Each free face of `cells`, ascending.
pub(super) fn free_faces(mesh: &Mesh, cells: &[u32]) -> Vec<CellFace> {
    let node_keys: Vec<u64> = (1..=mesh.nodes.len() as u64).map(mix).collect();
    // Shared faces cancel at their lowest node, which leaves few faces to sort.
    let mut unmatched = vec![0; mesh.nodes.len()];
    for_each_face(mesh, cells, &node_keys, |keyed| unmatched[keyed.lowest_node as usize] ^= keyed.key);
    let mut candidates = Vec::new();
    for_each_face(mesh, cells, &node_keys, |keyed| {
        if unmatched[keyed.lowest_node as usize] != 0 {
            candidates.push(keyed);
        }
    });
    candidates.sort_unstable();

    let mut free = Vec::new();
    for alike in candidates.chunk_by(|a, b| a.key == b.key) {
        if alike.len() % 2 == 1 {
            free.push(alike[0].face);
        }
    }
    if free.is_empty() {
        // Every cell is there twice.
        for_each_face(mesh, cells, &node_keys, |keyed| free.push(keyed.face));
    }
    free.sort_unstable();
    free
}
