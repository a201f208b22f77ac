//! The cell that hides each side of another.
//!
//! A volume's sides are its faces. A cell with a section has its edges, or its two ends, and they meet another's only
//! at shared joints. Other cells have nothing to hide, and so no side.

use rayon::slice::ParallelSliceMut;

use super::sections::Sections;
use crate::element::CellType;
use crate::mesh::Mesh;

const OPEN: u32 = u32::MAX;

pub(super) struct Neighbours {
    /// Where the sides of each cell of the mesh start, and where the last one's end.
    starts: Vec<usize>,
    beyond: Vec<u32>,
}

struct Side {
    /// The same for two sides that meet.
    key: [u32; 3],
    cell: u32,
    rank: u32,
}

/// The corners of each face of a volume, as ranks among its nodes.
pub(super) fn faces_of(mesh: &Mesh, cell: u32) -> Vec<Vec<usize>> {
    let kind = mesh.cells.kind(cell);
    if kind != CellType::Polyhedron {
        return kind.linear().faces().iter().map(|face| face.nodes.clone()).collect();
    }
    let nodes = mesh.cells.nodes(cell);
    let rank = |node: &u32| nodes.iter().position(|other| other == node);
    mesh.cells.faces(cell).map(|face| face.iter().filter_map(rank).collect()).collect()
}

impl Neighbours {
    /// Among `cells` alone.
    pub fn new(mesh: &Mesh, cells: &[u32], sections: &Sections) -> Self {
        let mut faces = Vec::new();
        let mut edges = Vec::new();
        let mut starts = vec![0; mesh.cells.len() + 1];
        for &cell in cells {
            let before = faces.len() + edges.len();
            if mesh.cells.kind(cell).dimension() == 3 {
                add_faces(mesh, cell, &mut faces);
            } else {
                add_edges(mesh, cell, sections, &mut edges);
            }
            starts[cell as usize + 1] = faces.len() + edges.len() - before;
        }
        for cell in 0..mesh.cells.len() {
            starts[cell + 1] += starts[cell];
        }

        let mut neighbours = Self { beyond: vec![OPEN; faces.len() + edges.len()], starts };
        faces.par_sort_unstable_by_key(|side| side.key);
        for meeting in faces.chunk_by(|a, b| a.key == b.key) {
            if let [one, other] = meeting {
                neighbours.pair(one, other);
            }
        }
        // Two cells on the same nodes run the same way along their edges, and hide nothing of each other.
        edges.par_sort_unstable_by_key(|side| side.key);
        for meeting in edges.chunk_by(|a, b| a.key[..2] == b.key[..2]) {
            if let [one, other] = meeting
                && one.key != other.key
            {
                neighbours.pair(one, other);
            }
        }
        neighbours
    }

    fn pair(&mut self, one: &Side, other: &Side) {
        self.beyond[self.starts[one.cell as usize] + one.rank as usize] = other.cell;
        self.beyond[self.starts[other.cell as usize] + other.rank as usize] = one.cell;
    }

    /// These cells, which are ascending, no longer hide their neighbours.
    pub fn open_round(&mut self, cells: &[u32]) {
        for other in self.beyond.iter_mut().filter(|other| cells.binary_search(other).is_ok()) {
            *other = OPEN;
        }
    }

    /// For each side of a cell, the cell beyond it.
    pub fn of(&self, cell: u32) -> impl ExactSizeIterator<Item = Option<u32>> {
        let sides = &self.beyond[self.starts[cell as usize]..self.starts[cell as usize + 1]];
        sides.iter().map(|&other| (other != OPEN).then_some(other))
    }
}

/// A face is known by its three lowest corners.
fn add_faces(mesh: &Mesh, cell: u32, sides: &mut Vec<Side>) {
    let nodes = mesh.cells.nodes(cell);
    for (rank, face) in (0..).zip(mesh.cells.kind(cell).linear().faces()) {
        sides.push(Side { key: lowest(face.nodes.iter().map(|&corner| nodes[corner])), cell, rank });
    }
    for (rank, face) in (0..).zip(mesh.cells.faces(cell)) {
        sides.push(Side { key: lowest(face.iter().copied()), cell, rank });
    }
}

fn lowest(nodes: impl Iterator<Item = u32>) -> [u32; 3] {
    let mut lowest = [u32::MAX; 3];
    for node in nodes {
        if node < lowest[2] && !lowest.contains(&node) {
            lowest[2] = node;
            lowest.sort_unstable();
        }
    }
    lowest
}

/// An edge or an end is known by its joints, and then by its direction.
fn add_edges(mesh: &Mesh, cell: u32, sections: &Sections, sides: &mut Vec<Side>) {
    let joints = sections.joints(cell);
    if joints.is_empty() {
        return;
    }
    for (rank, edge) in (0..).zip(mesh.cells.kind(cell).linear().faces()) {
        let from = joints[edge.nodes[0]].number;
        let key = match edge.nodes.get(1).map(|&corner| joints[corner].number) {
            Some(to) => [from.min(to), from.max(to), u32::from(from < to)],
            None => [from, from, rank],
        };
        sides.push(Side { key, cell, rank });
    }
}
