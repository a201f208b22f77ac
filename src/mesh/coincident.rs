//! Nodes that are at one place, and merging them.

use rustc_hash::FxHashMap;

use super::{Group, Mesh};
use crate::base::error::Result;
use crate::element::Vector;

const NONE: u32 = u32::MAX;

/// What became of the nodes of a mesh.
pub(crate) struct Merged {
    /// For each old node, the new one.
    pub heirs: Vec<u32>,
    /// For each new node, the old one whose place it has.
    pub kept: Vec<u32>,
    /// How many cells now have one node twice.
    pub pinched: usize,
}

impl Mesh {
    /// The diagonal of the box round the nodes.
    pub fn size(&self) -> f64 {
        self.bounds().map_or(0.0, |[low, high]| (high - low).norm())
    }

    /// For each node, the nearest earlier one within `distance` that stays; or else itself, and it stays. So no node
    /// moves further than that, even along a chain of close ones.
    pub fn stand_ins(&self, distance: f64) -> Vec<u32> {
        // The nodes that stay are chained in cubic bins, so much wider than the distance that most searches see one.
        let width = (8.0 * distance).max(1e-12 * self.size()).max(f64::MIN_POSITIVE);
        // Meshes have their nodes at round numbers, where the bins had better not meet.
        let origin = self.bounds().unwrap_or_default()[0].add_scalar(-0.371 * width);
        let bin = |point: Vector| ((point - origin) / width).map(|x| x.floor().clamp(-1e15, 1e15) as i64);
        let mut last_in_bin: FxHashMap<[i64; 3], u32> = FxHashMap::default();
        last_in_bin.reserve(self.nodes.len());
        let mut before = vec![NONE; self.nodes.len()];

        let mut stand_ins = self.all_nodes();
        for node in 0..self.nodes.len() as u32 {
            let point = self.point(node);
            let low = bin(point.add_scalar(-distance));
            let high = bin(point.add_scalar(distance)).inf(&low.add_scalar(1));
            let mut nearest = (distance, node);
            for x in low.x..=high.x {
                for y in low.y..=high.y {
                    for z in low.z..=high.z {
                        let mut other = last_in_bin.get(&[x, y, z]).copied().unwrap_or(NONE);
                        while other != NONE {
                            let candidate = ((self.point(other) - point).norm(), other);
                            nearest = if candidate < nearest { candidate } else { nearest };
                            other = before[other as usize];
                        }
                    }
                }
            }
            stand_ins[node as usize] = nearest.1;
            if nearest.1 == node {
                before[node as usize] = last_in_bin.insert(bin(point).into(), node).unwrap_or(NONE);
            }
        }
        stand_ins
    }

    /// A merged node is in every group that one of its nodes was in.
    pub fn merge_nodes(&mut self, distance: f64) -> Result<Merged> {
        let mut heirs = self.stand_ins(distance);
        let mut kept = Vec::new();
        for node in 0..heirs.len() {
            if heirs[node] as usize == node {
                heirs[node] = kept.len() as u32;
                kept.push(node as u32);
            } else {
                heirs[node] = heirs[heirs[node] as usize];
            }
        }
        if kept.len() == heirs.len() {
            return Ok(Merged { heirs, kept, pinched: 0 });
        }

        let cells = self.cells.pick(&self.all_cells(), |node| heirs[node as usize])?;
        let is_pinched = |&cell: &u32| distinct(cells.nodes(cell)) < distinct(self.cells.nodes(cell));
        let pinched = self.all_cells().into_iter().filter(is_pinched).count();
        self.cells = cells;
        self.nodes = kept.iter().map(|&node| self.nodes[node as usize]).collect();
        self.node_labels = self.node_labels.pick(&kept);
        let follow = |group: Group| (group.name, group.members.iter().map(|&node| heirs[node as usize]).collect());
        self.node_groups = Group::collect(std::mem::take(&mut self.node_groups).into_iter().map(follow));
        Ok(Merged { heirs, kept, pinched })
    }
}

fn distinct(nodes: &[u32]) -> usize {
    (0..nodes.len()).filter(|&rank| !nodes[..rank].contains(&nodes[rank])).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bins_find_what_a_search_of_every_pair_finds() {
        let mut random = fastrand::Rng::with_seed(5);
        for distance in [0.0, 0.004, 0.05, 0.3, 7.0] {
            let nodes = (0..600)
                .map(|_| [(); 3].map(|()| 1e3 + f64::from(random.u8(..12)) / 12.0 + 0.003 * f64::from(random.u8(..2))));
            let mesh = Mesh { nodes: nodes.collect(), ..Mesh::default() };
            let mut expected: Vec<u32> = Vec::new();
            for node in mesh.all_nodes() {
                let gap = |other: &u32| (mesh.point(*other) - mesh.point(node)).norm();
                let near = (0..node).filter(|&other| expected[other as usize] == other && gap(&other) <= distance);
                expected.push(near.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(node));
            }
            assert_eq!(mesh.stand_ins(distance), expected);
            assert_ne!(expected, mesh.all_nodes());
        }
    }
}
