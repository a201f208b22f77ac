//! Giving cells more nodes or fewer, and splitting quadrangles. New nodes come last, and lie on the cell as it was.

use std::collections::{BTreeSet, HashMap};

use super::lineage::{Heirs, Lineage};
use crate::base::error::{Result, ensure};
use crate::element::{CellType, Face, Vector};
use crate::mesh::{Cells, Mesh};

/// code_aster takes a wider arc for a straight line, whatever the unit of length.
const STRAIGHT_RADIUS: f64 = 1e4;

/// A cell's new type and nodes.
type Remade = HashMap<u32, (CellType, Vec<u32>)>;

/// Those of the edge, the face or the volume that a node is the middle of, ascending.
type Corners = Vec<u32>;

/// The middles of a type's edges and quadrangular faces, and that of a hexahedron, in the reference cell.
fn middles(kind: CellType) -> Vec<[f64; 3]> {
    use CellType::{Hexa27, Penta18, Pyram13, Quad9, Seg3, Tetra10, Tria6};
    let richest = [Seg3, Tria6, Quad9, Tetra10, Pyram13, Penta18, Hexa27];
    let Some(richest) = richest.into_iter().find(|richest| richest.linear() == kind.linear()) else {
        return Vec::new();
    };
    let mut middles = richest.reference_nodes()[kind.linear().node_count()..].to_vec();
    if richest == Pyram13 {
        middles.push([0.0; 3]);
    }
    middles
}

fn corners_round(kind: CellType, nodes: &[u32], reference: [f64; 3]) -> Corners {
    let linear = kind.linear();
    let shares = linear.shapes(reference);
    let mut corners: Vec<u32> = (0..linear.node_count()).filter(|&k| shares[k] > 1e-9).map(|k| nodes[k]).collect();
    corners.sort_unstable();
    corners
}

/// The points at one and two thirds of the arc through three nodes: both ends, then the middle.
fn thirds_of_arc([start, end, middle]: [Vector; 3]) -> [Vector; 2] {
    let half_chord = (end - start) / 2.0;
    let centre = start + half_chord;
    let along = half_chord.normalize();
    let rise = (middle - centre) - along * along.dot(&(middle - centre));
    // With h half the arc's angle, the rise over the half chord is tan(h/2).
    let half_angle = 2.0 * rise.norm().atan2(half_chord.norm());
    let radius = half_chord.norm() / half_angle.sin();
    if radius > STRAIGHT_RADIUS || rise.norm() <= 1e-12 * half_chord.norm() {
        return [centre - half_chord / 3.0, centre + half_chord / 3.0];
    }
    let aside = along * radius * (half_angle / 3.0).sin();
    let height = 2.0 * radius * (2.0 * half_angle / 3.0).sin() * (half_angle / 3.0).sin();
    let above = centre + rise.normalize() * height;
    [above - aside, above + aside]
}

impl Mesh {
    /// Gives `cells`, and their faces and edges, the type that `richer` returns. Neighbours share the new nodes.
    pub fn enrich(&mut self, cells: &[u32], richer: fn(CellType) -> Option<CellType>) -> Result<()> {
        let mut node_at: HashMap<Corners, u32> = HashMap::new();
        for cell in self.all_cells().into_iter().filter(|&cell| self.cells.kind(cell) != CellType::Seg4) {
            let kind = self.cells.kind(cell);
            let nodes = self.cells.nodes(cell);
            for (&reference, &node) in kind.reference_nodes().iter().zip(nodes).skip(kind.linear().node_count()) {
                node_at.entry(corners_round(kind, nodes, reference)).or_insert(node);
            }
        }

        let mut enriched = Vec::new();
        let mut wanted: HashMap<Corners, Vector> = HashMap::new();
        let mut positions = Vec::new();
        for cell in self.with_faces_and_edges(cells)? {
            let kind = self.cells.kind(cell);
            let Some(new_kind) = richer(kind) else { continue };
            self.gather(cell, &mut positions);
            let mut added = Vec::new();
            for &reference in &new_kind.reference_nodes()[kind.node_count()..] {
                let corners = corners_round(kind, self.cells.nodes(cell), reference);
                if !node_at.contains_key(&corners) {
                    wanted.entry(corners.clone()).or_insert_with(|| kind.map(&positions, reference).0);
                }
                added.push(corners);
            }
            enriched.push((cell, new_kind, added));
        }

        let first_new = self.nodes.len();
        self.add_in_order(wanted, &mut node_at)?;
        let mut remade = Remade::new();
        for (cell, kind, added) in enriched {
            let nodes = self.cells.nodes(cell).iter().copied().chain(added.iter().map(|corners| node_at[corners]));
            remade.insert(cell, (kind, nodes.collect()));
        }
        self.take_remade(&remade, first_new)
    }

    /// Numbers new nodes as their edges and faces first come in any cell: the lines, the surfaces, then the volumes.
    fn add_in_order(
        &mut self,
        mut wanted: HashMap<Corners, Vector>,
        node_at: &mut HashMap<Corners, u32>,
    ) -> Result<()> {
        let mut cells = self.all_cells();
        cells.sort_by_key(|&cell| self.cells.kind(cell).dimension());
        for cell in cells {
            let kind = self.cells.kind(cell);
            for reference in middles(kind) {
                let corners = corners_round(kind, self.cells.nodes(cell), reference);
                if let Some(position) = wanted.remove(&corners) {
                    let is_of_other_degree = kind == CellType::Seg4 || kind == kind.linear() && corners.len() > 2;
                    ensure!(
                        !is_of_other_degree,
                        "cell {} is of another degree than its neighbour",
                        self.cell_name(cell)
                    );
                    node_at.insert(corners, self.nodes.len() as u32);
                    self.nodes.push(position.into());
                }
            }
        }
        Ok(())
    }

    /// Gives a node of its own to each of `cells` that is a `kind`: TRIA6, QUAD8 or SEG3.
    pub fn complete(&mut self, cells: &[u32], kind: CellType) -> Result<()> {
        let first_new = self.nodes.len();
        let mut remade = Remade::new();
        let mut moved = Vec::new();
        let mut positions = Vec::new();
        for &cell in cells.iter().filter(|&&cell| self.cells.kind(cell) == kind) {
            self.gather(cell, &mut positions);
            let mut nodes = self.cells.nodes(cell).to_vec();
            let (new_kind, added) = match kind {
                CellType::Seg3 => {
                    ensure!(positions[0] != positions[1], "cell {} has no length", self.cell_name(cell));
                    let [first, second] = thirds_of_arc([positions[0], positions[1], positions[2]]);
                    moved.push((nodes[2], first));
                    (CellType::Seg4, second)
                }
                CellType::Tria6 => (CellType::Tria7, kind.map(&positions, kind.reference_centre()).0),
                _ => (CellType::Quad9, kind.map(&positions, kind.reference_centre()).0),
            };
            nodes.push(self.nodes.len() as u32);
            self.nodes.push(added.into());
            remade.insert(cell, (new_kind, nodes));
        }
        for (node, position) in moved {
            self.nodes[node as usize] = position.into();
        }
        self.take_remade(&remade, first_new)
    }

    /// Leaves `cells`, and their faces and edges, with their corners alone. A SEG4 stays.
    pub fn make_linear(&mut self, cells: &[u32]) -> Result<Lineage> {
        let mut remade = Remade::new();
        for cell in self.with_faces_and_edges(cells)? {
            let linear = self.cells.kind(cell).linear();
            if !linear.is_poly() && self.cells.kind(cell) != CellType::Seg4 {
                remade.insert(cell, (linear, self.cells.nodes(cell)[..linear.node_count()].to_vec()));
            }
        }
        let nodes = self.replace_cells(self.cells_with(&remade)?)?;
        Ok(Lineage { cells: None, nodes: Some(nodes) })
    }

    /// Puts TRIA3 in the place of each quadrangle among `cells`, which are ascending. Later cells shift.
    pub fn split_quadrangles(&mut self, cells: &[u32]) -> Result<Lineage> {
        let mut split = Cells::default();
        let mut parents = Vec::new();
        for cell in self.all_cells() {
            let triangles: &[[usize; 3]] = match self.cells.kind(cell) {
                _ if cells.binary_search(&cell).is_err() => &[],
                CellType::Quad4 => &[[0, 1, 2], [0, 2, 3]],
                CellType::Quad8 | CellType::Quad9 => {
                    &[[0, 4, 7], [4, 1, 5], [5, 2, 6], [6, 3, 7], [4, 6, 7], [4, 5, 6]]
                }
                _ => &[],
            };
            if triangles.is_empty() {
                split.push_copy(&self.cells, cell, |node| node)?;
            }
            for triangle in triangles {
                split.push(CellType::Tria3, triangle.map(|corner| self.cells.nodes(cell)[corner]))?;
            }
            parents.resize(split.len(), cell);
        }
        let heirs = Heirs::new(&parents, self.cells.len());
        self.cell_labels = self.cell_labels.inherited(&parents, 'M');
        self.cells = split;
        Ok(Lineage { cells: Some(heirs), nodes: None })
    }

    /// `cells` and those that lie on them, ascending. Of several on the same nodes, code_aster takes only the last, and
    /// gives it the order of nodes of the first.
    fn with_faces_and_edges(&self, cells: &[u32]) -> Result<Vec<u32>> {
        let mut twins: HashMap<BTreeSet<u32>, Vec<u32>> = HashMap::new();
        let node_set = |cell: u32| BTreeSet::from_iter(self.cells.nodes(cell).iter().copied());
        for cell in self.all_cells() {
            twins.entry(node_set(cell)).or_default().push(cell);
        }
        let mut chosen = BTreeSet::from_iter(cells.iter().copied());
        for (cell, host) in self.cells_lying_on(&self.lower_cells(), cells) {
            if self.is_side_of(cell, host) {
                chosen.extend(twins[&node_set(cell)].last());
            }
        }
        for &cell in &chosen {
            let first = twins[&node_set(cell)][0];
            ensure!(
                self.cells.nodes(cell) == self.cells.nodes(first),
                "cells {} and {} have the same nodes in two orders, and code_aster may give both the first",
                self.cell_name(first),
                self.cell_name(cell)
            );
        }
        Ok(Vec::from_iter(chosen))
    }

    /// Whether a cell that lies on `host` is a whole edge or face of it, and not a diagonal or half a face.
    fn is_side_of(&self, cell: u32, host: u32) -> bool {
        let kind = self.cells.kind(host).linear();
        let nodes = self.cells.nodes(host);
        let mut corners = self.cells.nodes(cell)[..self.cells.kind(cell).linear().node_count()].to_vec();
        corners.sort_unstable();
        let is_edge = middles(kind).into_iter().any(|middle| corners_round(kind, nodes, middle) == corners);
        let is_face =
            |face: &Face| face.nodes.len() == corners.len() && face.nodes.iter().all(|&k| corners.contains(&nodes[k]));
        is_edge || kind.faces().iter().any(is_face)
    }

    fn cells_with(&self, remade: &Remade) -> Result<Cells> {
        let mut cells = Cells::default();
        for cell in 0..self.cells.len() as u32 {
            match remade.get(&cell) {
                Some((kind, nodes)) => cells.push(*kind, nodes.iter().copied())?,
                None => cells.push_copy(&self.cells, cell, |node| node)?,
            }
        }
        Ok(cells)
    }

    fn take_remade(&mut self, remade: &Remade, first_new_node: usize) -> Result<()> {
        self.cells = self.cells_with(remade)?;
        self.node_labels.extend(first_new_node..self.nodes.len(), 'N', None);
        self.check_coordinates()
    }
}
