//! Giving cells more nodes or fewer, and splitting quadrangles. New nodes come last, and lie on the cell as it was.

use rustc_hash::FxHashMap;

use super::corners::{Corners, Middle};
use super::lineage::{Heirs, Lineage};
use crate::base::error::{Result, ensure};
use crate::element::{CellType, Vector};
use crate::mesh::{Cells, Mesh};

/// code_aster takes a wider arc for a straight line, whatever the unit of length.
const STRAIGHT_RADIUS: f64 = 1e4;

/// The node at the middle of an edge, a face or a volume.
enum MiddleNode {
    Present(u32),
    /// It has no rank yet.
    Wanted(Vector),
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
        let mut middle_nodes: FxHashMap<Corners, MiddleNode> = FxHashMap::default();
        for cell in self.all_cells().into_iter().filter(|&cell| self.cells.kind(cell) != CellType::Seg4) {
            let kind = self.cells.kind(cell);
            let nodes = self.cells.nodes(cell);
            for (middle, &node) in Middle::all_of(kind).iter().zip(&nodes[kind.linear().node_count()..]) {
                middle_nodes.entry(middle.corners(nodes)).or_insert(MiddleNode::Present(node));
            }
        }

        let added_to = |kind: CellType| {
            let corner_count = kind.linear().node_count();
            let new_count = richer(kind).unwrap_or(kind).node_count();
            Middle::all_of(kind).iter().take(new_count - corner_count).skip(kind.node_count() - corner_count)
        };
        let poorer: Vec<u32> = cells.iter().copied().filter(|&cell| richer(self.cells.kind(cell)).is_some()).collect();
        let chosen = self.with_faces_and_edges(&poorer)?;
        let mut positions = Vec::new();
        for &cell in &chosen {
            let kind = self.cells.kind(cell);
            self.gather(cell, &mut positions);
            for middle in added_to(kind) {
                let wanted = || MiddleNode::Wanted(kind.map(&positions, middle.reference).0);
                middle_nodes.entry(middle.corners(self.cells.nodes(cell))).or_insert_with(wanted);
            }
        }
        self.add_in_order(&mut middle_nodes)?;

        self.cells = self.cells_with(&chosen, |kind, nodes| {
            for middle in added_to(kind) {
                if let MiddleNode::Present(node) = middle_nodes[&middle.corners(nodes)] {
                    nodes.push(node);
                }
            }
            richer(kind).unwrap_or(kind)
        })?;
        Ok(())
    }

    /// Numbers new nodes as their edges and faces first come in any cell: the lines, the surfaces, then the volumes.
    fn add_in_order(&mut self, middle_nodes: &mut FxHashMap<Corners, MiddleNode>) -> Result<()> {
        let mut cells = self.all_cells();
        cells.sort_by_key(|&cell| self.cells.kind(cell).dimension());
        let mut added = Vec::new();
        for cell in cells {
            let kind = self.cells.kind(cell);
            for middle in Middle::all_of(kind) {
                let corners = middle.corners(self.cells.nodes(cell));
                let Some(node) = middle_nodes.get_mut(&corners) else { continue };
                let MiddleNode::Wanted(position) = *node else { continue };
                let is_of_other_degree = kind == CellType::Seg4 || kind == kind.linear() && !corners.is_edge();
                ensure!(!is_of_other_degree, "cell {} is of another degree than its neighbour", self.cell_name(cell));
                *node = MiddleNode::Present((self.nodes.len() + added.len()) as u32);
                added.push(position);
            }
        }
        self.add_nodes(added)
    }

    /// Gives a node of its own to each of `cells`, which are ascending, that is a `kind`: TRIA6, QUAD8 or SEG3.
    pub fn complete(&mut self, cells: &[u32], kind: CellType) -> Result<()> {
        let chosen: Vec<u32> = cells.iter().copied().filter(|&cell| self.cells.kind(cell) == kind).collect();
        let mut added = Vec::new();
        let mut moved = Vec::new();
        let mut positions = Vec::new();
        for &cell in &chosen {
            self.gather(cell, &mut positions);
            if let [start, end, middle] = positions[..] {
                ensure!(start != end, "cell {} has no length", self.cell_name(cell));
                let [first, second] = thirds_of_arc([start, end, middle]);
                moved.push((self.cells.nodes(cell)[2], first));
                added.push(second);
            } else {
                added.push(kind.map(&positions, kind.reference_centre()).0);
            }
        }
        for (node, position) in moved {
            self.nodes[node as usize] = position.into();
        }

        let mut new_nodes = self.nodes.len() as u32..;
        self.cells = self.cells_with(&chosen, |kind, nodes| {
            nodes.extend(new_nodes.next());
            match kind {
                CellType::Seg3 => CellType::Seg4,
                CellType::Tria6 => CellType::Tria7,
                _ => CellType::Quad9,
            }
        })?;
        self.add_nodes(added)
    }

    /// Leaves `cells`, and their faces and edges, with their corners alone. A SEG4 stays.
    pub fn make_linear(&mut self, cells: &[u32]) -> Result<Lineage> {
        let mut chosen = self.with_faces_and_edges(cells)?;
        chosen.retain(|&cell| self.cells.kind(cell) != CellType::Seg4);
        let linear = self.cells_with(&chosen, |kind, nodes| {
            nodes.truncate(kind.linear().node_count());
            kind.linear()
        })?;
        Ok(Lineage { cells: None, nodes: Some(self.replace_cells(linear)?) })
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

    /// The cells, where `remake` changes the nodes of each of `chosen`, which are ascending, and gives its new type.
    fn cells_with(&self, chosen: &[u32], mut remake: impl FnMut(CellType, &mut Vec<u32>) -> CellType) -> Result<Cells> {
        let mut cells = Cells::default();
        let mut chosen = chosen.iter().peekable();
        let mut nodes = Vec::new();
        for cell in 0..self.cells.len() as u32 {
            if chosen.next_if_eq(&&cell).is_none() {
                cells.push_copy(&self.cells, cell, |node| node)?;
                continue;
            }
            nodes.extend(self.cells.nodes(cell));
            let kind = remake(self.cells.kind(cell), &mut nodes);
            cells.push(kind, nodes.drain(..))?;
        }
        Ok(cells)
    }

    fn add_nodes(&mut self, positions: Vec<Vector>) -> Result<()> {
        let first = self.nodes.len();
        self.nodes.extend(positions.into_iter().map(<[f64; 3]>::from));
        self.node_labels.extend(first..self.nodes.len(), 'N', None);
        self.check_coordinates()
    }
}
