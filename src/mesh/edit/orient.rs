//! Turning lines and surfaces over, so that they agree with their neighbours or point out of their volume.
//!
//! Two surfaces agree when they go along their common edge in opposite ways; two lines, when one ends where the other
//! starts.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::base::error::{Result, bail, ensure};
use crate::element::{CellType, Vector};
use crate::mesh::Mesh;

/// The old place of each node of a cell that is turned over. Any further nodes stay, even the inner ones of a SEG4.
fn turned_over(kind: CellType, keeps_first_node: bool) -> &'static [usize] {
    let order: &[usize] = match (kind.linear(), keeps_first_node) {
        (CellType::Seg2, _) => &[1, 0],
        (CellType::Tria3, true) => &[0, 2, 1, 5, 4, 3],
        (CellType::Tria3, false) => &[2, 1, 0, 4, 3, 5],
        (CellType::Quad4, true) => &[0, 3, 2, 1, 7, 6, 5, 4],
        (CellType::Quad4, false) => &[3, 2, 1, 0, 6, 5, 4, 7],
        _ => &[],
    };
    &order[..order.len().min(kind.node_count())]
}

/// An end of a line or an edge of a surface, as one cell has it.
struct Side {
    cell: u32,
    /// Its nodes, ascending.
    key: [u32; 2],
    /// The line starts there, or the surface goes from the lower node to the higher.
    is_forward: bool,
}

type OnSide = FxHashMap<[u32; 2], Vec<Side>>;

/// A cell whose way is decided.
#[derive(Clone, Copy)]
pub(crate) struct Seed {
    pub cell: u32,
    pub is_turned: bool,
}

impl Mesh {
    fn sides(&self, cell: u32) -> Vec<Side> {
        let corners = &self.cells.nodes(cell)[..self.cells.kind(cell).linear().node_count()];
        if let [start, end] = *corners {
            return vec![
                Side { cell, key: [start; 2], is_forward: true },
                Side { cell, key: [end; 2], is_forward: false },
            ];
        }
        let side = |(&from, &to): (&u32, &u32)| Side { cell, key: [from.min(to), from.max(to)], is_forward: from < to };
        corners.iter().zip(corners.iter().cycle().skip(1)).map(side).collect()
    }

    fn turn_over(&mut self, cell: u32, keeps_first_node: bool) {
        let order = turned_over(self.cells.kind(cell), keeps_first_node);
        self.cells.permute(cell, order);
    }

    /// From the first node to the second.
    pub fn chord(&self, cell: u32) -> Vector {
        let nodes = self.cells.nodes(cell);
        self.point(nodes[1]) - self.point(nodes[0])
    }

    /// At the first three corners of a surface; of a line, to its right in the plane of X and Y. Not of unit length.
    pub fn corner_normal(&self, cell: u32) -> Vector {
        let nodes = self.cells.nodes(cell);
        if self.cells.kind(cell).dimension() == 1 {
            return self.chord(cell).cross(&Vector::z());
        }
        self.chord(cell).cross(&(self.point(nodes[2]) - self.point(nodes[0])))
    }

    /// The normal at each corner of a surface, or the one of a line.
    pub fn corner_normals(&self, cell: u32) -> Vec<Vector> {
        let count = self.cells.kind(cell).linear().node_count();
        if count == 2 {
            return vec![self.corner_normal(cell)];
        }
        let corner = |rank: usize| self.point(self.cells.nodes(cell)[rank % count]);
        (0..count).map(|k| (corner(k + 1) - corner(k)).cross(&(corner(k + 2) - corner(k)))).collect()
    }

    /// Makes `cells`, which are all lines or all surfaces, agree with the first.
    pub fn agree_with_first(&mut self, cells: &[u32]) -> Result<()> {
        let turns = self.spread(Seed { cell: cells[0], is_turned: false }, &self.by_side(cells))?;
        self.turn_all(cells, turns)
    }

    /// Makes `cells` agree with `seeds`, which are some of them. Fails where the outcome could depend on the way taken.
    pub fn agree_with(&mut self, cells: &[u32], seeds: &[Seed]) -> Result<()> {
        let on_side = self.by_side(cells);
        ensure!(on_side.values().all(|cells| cells.len() <= 2), "a vector is not applied where three cells meet");
        let Some(&first) = seeds.first() else { bail!("none of the cells has the node") };
        let turns = self.spread(first, &on_side)?;
        if let Some(other) = seeds.iter().find(|seed| turns.get(&seed.cell) == Some(&!seed.is_turned)) {
            bail!(
                "the vector sets cells {} and {} against each other",
                self.cell_name(first.cell),
                self.cell_name(other.cell)
            );
        }
        self.turn_all(cells, turns)
    }

    fn by_side(&self, cells: &[u32]) -> OnSide {
        let mut on_side = OnSide::default();
        for side in cells.iter().flat_map(|&cell| self.sides(cell)) {
            on_side.entry(side.key).or_default().push(side);
        }
        on_side
    }

    fn turn_all(&mut self, cells: &[u32], turns: FxHashMap<u32, bool>) -> Result<()> {
        ensure!(cells.iter().all(|cell| turns.contains_key(cell)), "the cells are not in one piece");
        for (cell, _) in turns.into_iter().filter(|(_, is_turned)| *is_turned) {
            self.turn_over(cell, true);
        }
        Ok(())
    }

    /// Whether each cell is to be turned. That spreads ring by ring, so where three cells meet, two agree with the one
    /// that is reached first.
    fn spread(&self, seed: Seed, on_side: &OnSide) -> Result<FxHashMap<u32, bool>> {
        let mut turns = FxHashMap::default();
        let mut ring = BTreeMap::from([(seed.cell, seed.is_turned)]);
        while !ring.is_empty() {
            turns.extend(&ring);
            let mut next = BTreeMap::new();
            for (cell, is_turned) in ring {
                for side in self.sides(cell) {
                    for other in on_side[&side.key].iter().filter(|other| !turns.contains_key(&other.cell)) {
                        let must_turn = is_turned ^ (other.is_forward == side.is_forward);
                        ensure!(
                            next.insert(other.cell, must_turn) != Some(!must_turn),
                            "cell {} has two neighbours that would turn it in opposite ways",
                            self.cell_name(other.cell)
                        );
                    }
                }
            }
            ring = next;
        }
        Ok(turns)
    }

    /// Turns each of `skin` to point out of the one of `hosts` that it bounds. An edge gets the surface on its left,
    /// in a plane mesh; in any other it stays.
    pub fn turn_outwards(&mut self, skin: &[u32], hosts: &[u32]) -> Result<()> {
        let mut verdicts: FxHashMap<u32, bool> = FxHashMap::default();
        for (cell, host) in self.cells_lying_on(skin, hosts) {
            let dimension = self.cells.kind(cell).dimension();
            if dimension + 1 != self.dimension || self.cells.kind(host).dimension() != dimension + 1 {
                continue;
            }
            let normal = self.corner_normal(cell);
            let centre = |cell: u32| self.mean_of(self.cells.nodes(cell));
            let points_inwards = normal.dot(&(centre(host) - centre(cell))) > 0.0;
            if verdicts.insert(cell, points_inwards) == Some(!points_inwards) {
                bail!("cell {} has a cell on each side", self.cell_name(cell));
            }
        }
        for (cell, _) in verdicts.into_iter().filter(|(_, turns)| *turns) {
            self.turn_over(cell, false);
        }
        Ok(())
    }
}
