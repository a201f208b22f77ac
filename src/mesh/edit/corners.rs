//! An edge, a face or a cell, known by its corners whichever cell has it.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::base::error::{Result, ensure};
use crate::element::CellType;
use crate::mesh::Mesh;
use crate::mesh::groups::members_of;

/// Ascending, and padded.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Corners([u32; 8]);

impl Corners {
    const NONE: u32 = u32::MAX;

    /// Those at `places` among a cell's nodes.
    pub fn new(nodes: &[u32], places: impl IntoIterator<Item = usize>) -> Self {
        let mut corners = [Self::NONE; 8];
        for (corner, place) in corners.iter_mut().zip(places) {
            *corner = nodes[place];
        }
        corners.sort_unstable();
        Self(corners)
    }

    pub fn is_edge(self) -> bool {
        self.0[2] == Self::NONE
    }
}

/// Where a type of cell has, or could have, a node between its corners.
pub(super) struct Middle {
    pub reference: [f64; 3],
    /// The corners of the edge, the face or the volume that it is the middle of.
    places: Vec<usize>,
}

impl Middle {
    pub fn corners(&self, nodes: &[u32]) -> Corners {
        Corners::new(nodes, self.places.iter().copied())
    }

    /// Those of a type's edges, of its quadrangular faces and of a hexahedron, in the order of their nodes.
    pub fn all_of(kind: CellType) -> &'static [Self] {
        static ALL: LazyLock<Vec<Vec<Middle>>> = LazyLock::new(|| CellType::all().map(Middle::list).collect());
        &ALL[kind as usize]
    }

    fn list(kind: CellType) -> Vec<Self> {
        use CellType::{Hexa27, Penta18, Pyram13, Quad9, Seg3, Tetra10, Tria6};
        let linear = kind.linear();
        let richest =
            [Seg3, Tria6, Quad9, Tetra10, Pyram13, Penta18, Hexa27].into_iter().find(|rich| rich.linear() == linear);
        let mut references =
            richest.map_or(&[][..], |richest| &richest.reference_nodes()[linear.node_count()..]).to_vec();
        if richest == Some(Pyram13) {
            references.push([0.0; 3]);
        }
        let middle = |reference: [f64; 3]| {
            let shares = linear.shapes(reference);
            Self { reference, places: (0..linear.node_count()).filter(|&corner| shares[corner] > 1e-9).collect() }
        };
        references.into_iter().map(middle).collect()
    }
}

/// The first and the last of the cells that are of one type and have the same corners.
#[derive(Clone, Copy)]
struct Twins {
    first: u32,
    last: u32,
}

impl Mesh {
    fn corners_of(&self, cell: u32) -> Corners {
        Corners::new(self.cells.nodes(cell), 0..self.cells.kind(cell).linear().node_count())
    }

    /// `cells` and their faces and edges, ascending. Of several on the same nodes, code_aster takes only the last, and
    /// gives it the order of nodes of the first.
    pub(super) fn with_faces_and_edges(&self, cells: &[u32]) -> Result<Vec<u32>> {
        let key = |cell: u32| (self.cells.kind(cell), self.corners_of(cell));
        let mut twins: FxHashMap<(CellType, Corners), Twins> = FxHashMap::default();
        for cell in self.all_cells() {
            twins.entry(key(cell)).or_insert(Twins { first: cell, last: cell }).last = cell;
        }

        let mut is_chosen = vec![false; self.cells.len()];
        for &cell in cells {
            is_chosen[cell as usize] = !self.cells.kind(cell).is_poly();
        }
        for (cell, host) in self.cells_lying_on(&self.lower_cells(), cells) {
            is_chosen[twins[&key(cell)].last as usize] |=
                !self.cells.kind(cell).is_poly() && self.is_side_of(cell, host);
        }
        let chosen = members_of(&is_chosen);
        for &cell in &chosen {
            let first = twins[&key(cell)].first;
            ensure!(
                self.cells.nodes(cell) == self.cells.nodes(first),
                "cells {} and {} have the same nodes in two orders, and code_aster may give both the first",
                self.cell_name(first),
                self.cell_name(cell)
            );
        }
        Ok(chosen)
    }

    /// Whether a cell that lies on `host` is a whole edge or face of it, and not a diagonal or half a face.
    fn is_side_of(&self, cell: u32, host: u32) -> bool {
        let kind = self.cells.kind(host).linear();
        let nodes = self.cells.nodes(host);
        let corners = self.corners_of(cell);
        Middle::all_of(kind).iter().any(|middle| middle.corners(nodes) == corners)
            || kind.faces().iter().any(|face| Corners::new(nodes, face.nodes.iter().copied()) == corners)
    }
}
