//! The source as the search sees it: mapped, and with polygons and polyhedra cut into simplices.

use std::sync::Arc;

use super::Map;
use crate::base::error::Result;
use crate::element::CellType;
use crate::field::{Location, Support};
use crate::mesh::Mesh;

pub(super) struct Pieces {
    pub original: Arc<Mesh>,
    /// The original nodes and cells, then the added ones.
    pub mesh: Arc<Mesh>,
    /// The cell that each added one is part of, ascending.
    parents: Vec<u32>,
    /// The nodes that each added one is the mean of.
    means: Vec<Vec<u32>>,
}

impl Pieces {
    pub fn new(original: &Arc<Mesh>, map: Option<&Map>) -> Result<Self> {
        let mut pieces =
            Self { original: Arc::clone(original), mesh: Arc::clone(original), parents: Vec::new(), means: Vec::new() };
        if let Some(map) = map {
            Arc::make_mut(&mut pieces.mesh).nodes =
                original.nodes.iter().map(|&node| map.apply(node)).collect::<Result<_>>()?;
        }
        for cell in (0..original.cells.len() as u32).filter(|&cell| original.cells.kind(cell).is_poly()) {
            let centre = pieces.add_mean(original.cells.nodes(cell));
            if original.cells.kind(cell) != CellType::Polyhedron {
                pieces.add_fan(cell, CellType::Tria3, &original.outline(cell), &[centre])?;
            }
            for face in original.cells.faces(cell) {
                let middle = pieces.add_mean(face);
                pieces.add_fan(cell, CellType::Tetra4, face, &[middle, centre])?;
            }
        }
        Ok(pieces)
    }

    fn add_mean(&mut self, nodes: &[u32]) -> u32 {
        let mesh = Arc::make_mut(&mut self.mesh);
        mesh.nodes.push(mesh.mean_of(nodes).into());
        self.means.push(nodes.to_vec());
        mesh.nodes.len() as u32 - 1
    }

    fn add_fan(&mut self, parent: u32, kind: CellType, ring: &[u32], hub: &[u32]) -> Result<()> {
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            Arc::make_mut(&mut self.mesh).cells.push(kind, [from, to].into_iter().chain(hub.iter().copied()))?;
            self.parents.push(parent);
        }
        Ok(())
    }

    /// The polygon or polyhedron that an added piece is part of.
    #[inline]
    pub fn parent(&self, piece: u32) -> Option<u32> {
        (piece as usize).checked_sub(self.original.cells.len()).map(|rank| self.parents[rank])
    }

    /// The original nodes that a node is the mean of.
    pub fn sources<'a>(&'a self, node: &'a u32) -> &'a [u32] {
        (*node as usize)
            .checked_sub(self.original.nodes.len())
            .map_or(std::slice::from_ref(node), |rank| &self.means[rank])
    }

    /// Those of `cells` that have this dimension, with pieces in place of polygons and polyhedra.
    pub fn of_dimension(&self, cells: &[u32], dimension: usize) -> Vec<u32> {
        let kind = |cell: u32| self.mesh.cells.kind(cell);
        let whole = cells.iter().copied().filter(|&cell| !kind(cell).is_poly());
        let added = (self.original.cells.len() as u32..)
            .zip(&self.parents)
            .filter(|(_, parent)| cells.binary_search(parent).is_ok());
        whole.chain(added.map(|(piece, _)| piece)).filter(|&piece| kind(piece).dimension() == dimension).collect()
    }

    /// Those of `cells` where a field has values. For a nodal field, values at the corners are enough.
    pub fn valued(&self, held: &Support, cells: &[u32]) -> Vec<u32> {
        let mesh = &self.original;
        let is_valued = |&cell: &u32| {
            let kind = mesh.cells.kind(cell);
            let nodes = mesh.cells.nodes(cell);
            let corners = if kind.is_poly() { nodes } else { &nodes[..kind.linear().node_count()] };
            corners.iter().all(|&node| held.contains(node))
        };
        match held.location {
            Location::Nodes if held.entities().len() == mesh.nodes.len() => cells.to_vec(),
            Location::Nodes => cells.iter().copied().filter(is_valued).collect(),
            _ => cells.iter().copied().filter(|&cell| held.contains(cell)).collect(),
        }
    }
}
