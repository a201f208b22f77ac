//! Connectivity, in flat arrays.

use std::ops::Range;

use crate::base::error::{Result, ensure};
use crate::element::CellType;

/// Indices are `u32`, and MED and VTK arrays of them are signed.
pub(crate) const MOST_ENTITIES: usize = i32::MAX as usize;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cells {
    kinds: Vec<CellType>,
    /// Where each cell starts in `nodes`, and where the last one ends.
    starts: Vec<u32>,
    /// A polyhedron lists each of its nodes once here, and its faces apart.
    nodes: Vec<u32>,
    /// Each polyhedron, ascending, with its stretch of `faces`.
    polyhedra: Vec<(u32, Range<usize>)>,
    /// For each face, its size and then its nodes, anticlockwise from outside.
    faces: Vec<u32>,
}

impl Default for Cells {
    fn default() -> Self {
        Self { kinds: Vec::new(), starts: vec![0], nodes: Vec::new(), polyhedra: Vec::new(), faces: Vec::new() }
    }
}

impl Cells {
    #[inline]
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    #[inline]
    pub fn kind(&self, cell: u32) -> CellType {
        self.kinds[cell as usize]
    }

    pub fn kinds(&self) -> &[CellType] {
        &self.kinds
    }

    #[inline]
    pub fn nodes(&self, cell: u32) -> &[u32] {
        &self.nodes[self.start(cell as usize)..self.start(cell as usize + 1)]
    }

    /// Not for a polyhedron, whose faces would not follow.
    pub fn nodes_mut(&mut self, cell: u32) -> &mut [u32] {
        let span = self.start(cell as usize)..self.start(cell as usize + 1);
        &mut self.nodes[span]
    }

    /// Puts a cell's node `order[k]` at `k`.
    pub fn permute(&mut self, cell: u32, order: &[usize]) {
        let nodes = self.nodes_mut(cell);
        let permuted: Vec<u32> = order.iter().map(|&place| nodes[place]).collect();
        nodes[..permuted.len()].copy_from_slice(&permuted);
    }

    /// Turns over the faces of a polyhedron that are marked.
    pub fn reverse_faces(&mut self, cell: u32, marks: &[bool]) {
        let Ok(rank) = self.polyhedra.binary_search_by_key(&cell, |(cell, _)| *cell) else { return };
        let mut start = self.polyhedra[rank].1.start;
        for &is_marked in marks {
            let size = self.faces[start] as usize;
            if is_marked {
                self.faces[start + 2..=start + size].reverse();
            }
            start += 1 + size;
        }
    }

    /// How many node references come before `cell`, which may be one past the last.
    #[inline]
    pub fn start(&self, cell: usize) -> usize {
        self.starts[cell] as usize
    }

    /// The nodes of all cells, end to end.
    pub fn connectivity(&self) -> &[u32] {
        &self.nodes
    }

    /// The faces of all polyhedra, end to end, each after its size.
    pub fn face_stream(&self) -> &[u32] {
        &self.faces
    }

    pub fn has_polyhedra(&self) -> bool {
        !self.polyhedra.is_empty()
    }

    /// The faces of a polyhedron; other cells give none.
    pub fn faces(&self, cell: u32) -> impl Iterator<Item = &[u32]> {
        let found = self.polyhedra.binary_search_by_key(&cell, |(cell, _)| *cell);
        let mut rest = found.map_or(&[][..], |rank| &self.faces[self.polyhedra[rank].1.clone()]);
        std::iter::from_fn(move || {
            let size = *rest.split_off_first()?;
            rest.split_off(..size as usize)
        })
    }

    /// How many cells there are of each type present.
    pub fn counts(&self) -> Vec<(CellType, usize)> {
        let mut counts = [0; CellType::COUNT];
        for run in self.kinds.chunk_by(|a, b| a == b) {
            counts[run[0] as usize] += run.len();
        }
        CellType::all().zip(counts).filter(|(_, count)| *count > 0).collect()
    }

    /// The stretches of consecutive cells of one type.
    pub fn runs(&self) -> impl Iterator<Item = (CellType, Range<u32>)> {
        let mut end = 0;
        self.kinds.chunk_by(|a, b| a == b).map(move |run| {
            let start = end;
            end += run.len() as u32;
            (run[0], start..end)
        })
    }

    /// The highest dimension among the cells, or zero.
    pub fn top_dimension(&self) -> usize {
        self.counts().iter().map(|(kind, _)| kind.dimension()).max().unwrap_or(0)
    }

    /// `cells` sorted into their types, keeping their order within each.
    pub fn by_kind(&self, cells: &[u32]) -> Vec<(CellType, Vec<u32>)> {
        let mut lists = vec![Vec::new(); CellType::COUNT];
        for run in cells.chunk_by(|a, b| self.kind(*a) == self.kind(*b)) {
            lists[self.kind(run[0]) as usize].extend_from_slice(run);
        }
        CellType::all().zip(lists).filter(|(_, cells)| !cells.is_empty()).collect()
    }

    pub fn push(&mut self, kind: CellType, nodes: impl IntoIterator<Item = u32>) -> Result<()> {
        let before = self.nodes.len();
        self.nodes.extend(nodes);
        let found = self.nodes.len() - before;
        match kind {
            CellType::Polygon | CellType::Polyhedron => {
                ensure!(found >= 3, "a {kind} has {found} nodes, expected at least 3");
            }
            CellType::Polygon2 => {
                ensure!(
                    found >= 4 && found.is_multiple_of(2),
                    "a {kind} has {found} nodes, expected an even number from 4"
                );
            }
            _ => {
                ensure!(found == kind.node_count(), "a {kind} has {found} nodes, expected {}", kind.node_count());
            }
        }
        self.check_size()?;
        self.kinds.push(kind);
        self.starts.push(self.nodes.len() as u32);
        Ok(())
    }

    /// Appends cells of one standard type, whose nodes are end to end in `nodes`.
    pub fn push_block(&mut self, kind: CellType, nodes: Vec<u32>) -> Result<()> {
        let before = self.nodes.len();
        let size = kind.node_count();
        let count = nodes.len() / size;
        self.push_nodes(nodes)?;
        self.kinds.resize(self.kinds.len() + count, kind);
        self.starts.extend((1..count + 1).map(|rank| (before + rank * size) as u32));
        Ok(())
    }

    /// As [`Cells::push_block`], for cells of any standard types.
    pub fn push_all(&mut self, kinds: &[CellType], nodes: Vec<u32>) -> Result<()> {
        let mut end = self.nodes.len();
        self.push_nodes(nodes)?;
        self.kinds.extend(kinds);
        self.starts.extend(kinds.iter().map(|kind| {
            end += kind.node_count();
            end as u32
        }));
        Ok(())
    }

    fn push_nodes(&mut self, mut nodes: Vec<u32>) -> Result<()> {
        if self.nodes.is_empty() {
            self.nodes = nodes;
        } else {
            self.nodes.append(&mut nodes);
        }
        self.check_size()
    }

    pub fn push_polyhedron(&mut self, faces: impl IntoIterator<Item = impl IntoIterator<Item = u32>>) -> Result<()> {
        let start = self.faces.len();
        let mut nodes = Vec::new();
        for face in faces {
            let before = nodes.len();
            nodes.extend(face);
            let size = nodes.len() - before;
            ensure!(size >= 3, "a polyhedron has a face of {size} nodes, expected at least 3");
            self.faces.push(size as u32);
            self.faces.extend(&nodes[before..]);
        }
        nodes.sort_unstable();
        nodes.dedup();
        self.polyhedra.push((self.len() as u32, start..self.faces.len()));
        self.push(CellType::Polyhedron, nodes)
    }

    /// Appends a cell of `other`, with its nodes renumbered.
    pub fn push_copy(&mut self, other: &Self, cell: u32, renumber: impl Fn(u32) -> u32) -> Result<()> {
        match other.kind(cell) {
            CellType::Polyhedron => {
                self.push_polyhedron(other.faces(cell).map(|face| face.iter().map(|&n| renumber(n))))
            }
            kind => self.push(kind, other.nodes(cell).iter().map(|&node| renumber(node))),
        }
    }

    /// These cells, in this order, with their nodes renumbered.
    pub fn pick(&self, cells: &[u32], renumber: impl Fn(u32) -> u32) -> Result<Self> {
        let mut picked = Self::default();
        picked.nodes.reserve_exact(cells.iter().map(|&cell| self.nodes(cell).len()).sum());
        for &cell in cells {
            picked.push_copy(self, cell, &renumber)?;
        }
        Ok(picked)
    }

    fn check_size(&self) -> Result<()> {
        ensure!(self.nodes.len() <= MOST_ENTITIES, "the cells hold more than {MOST_ENTITIES} node references");
        Ok(())
    }
}
