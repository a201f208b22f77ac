//! Turning lines and surfaces over, so that they agree with their neighbours or point out of their volume.
//!
//! Two surfaces agree when they go along their common edge in opposite ways; two lines, when one ends where the other
//! starts.

use std::collections::{BTreeSet, HashMap};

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
    /// Its nodes, ascending.
    key: [u32; 2],
    /// The line starts there, or the surface goes from the lower node to the higher.
    is_forward: bool,
}

impl Mesh {
    fn sides(&self, cell: u32) -> Vec<Side> {
        let corners = &self.cells.nodes(cell)[..self.cells.kind(cell).linear().node_count()];
        if let [start, end] = *corners {
            return vec![Side { key: [start; 2], is_forward: true }, Side { key: [end; 2], is_forward: false }];
        }
        let side = |(&from, &to): (&u32, &u32)| Side { key: [from.min(to), from.max(to)], is_forward: from < to };
        corners.iter().zip(corners.iter().cycle().skip(1)).map(side).collect()
    }

    fn turn_over(&mut self, cell: u32, keeps_first_node: bool) {
        let order = turned_over(self.cells.kind(cell), keeps_first_node);
        let nodes = self.cells.nodes_mut(cell);
        let turned: Vec<u32> = order.iter().map(|&place| nodes[place]).collect();
        nodes[..turned.len()].copy_from_slice(&turned);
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

    /// Makes `cells`, which are all lines or all surfaces, agree with `seeds`: some of them, each with whether it is
    /// to be turned. Fails where there is no one way to do so.
    pub fn make_agree(&mut self, cells: &[u32], seeds: &[(u32, bool)]) -> Result<()> {
        let mut on_side: HashMap<[u32; 2], Vec<(u32, bool)>> = HashMap::new();
        for &cell in cells {
            for side in self.sides(cell) {
                on_side.entry(side.key).or_default().push((cell, side.is_forward));
            }
        }

        let mut is_turned: HashMap<u32, bool> = seeds.iter().copied().collect();
        let mut pending = seeds.to_vec();
        while let Some((cell, turns)) = pending.pop() {
            for side in self.sides(cell) {
                for &(neighbour, is_forward) in on_side[&side.key].iter().filter(|(other, _)| *other != cell) {
                    let must_turn = turns ^ (is_forward == side.is_forward);
                    match is_turned.insert(neighbour, must_turn) {
                        None => pending.push((neighbour, must_turn)),
                        Some(decided) => {
                            ensure!(
                                decided == must_turn,
                                "cell {} cannot agree with all its neighbours, as where three cells meet",
                                self.cell_name(neighbour)
                            );
                        }
                    }
                }
            }
        }
        ensure!(cells.iter().all(|cell| is_turned.contains_key(cell)), "the cells are not in one piece");
        for (cell, _) in is_turned.into_iter().filter(|(_, turns)| *turns) {
            self.turn_over(cell, true);
        }
        Ok(())
    }

    /// Turns each of `skin` to point out of the one of `hosts` that it bounds. An edge gets the surface on its left.
    pub fn turn_outwards(&mut self, skin: &[u32], hosts: &[u32]) -> Result<()> {
        let mut verdicts: HashMap<u32, bool> = HashMap::new();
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
        let turned: BTreeSet<u32> = verdicts.into_iter().filter(|(_, turns)| *turns).map(|(cell, _)| cell).collect();
        for cell in turned {
            self.turn_over(cell, false);
        }
        Ok(())
    }
}
