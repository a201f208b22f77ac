//! Cells that are flat or inside-out, and turning volumes the right way out.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Mesh;
use crate::element::{CellType, Vector};

/// A flat cell's size is round-off, of either sign, which is below this share of its other sizes.
const ROUND_OFF: f64 = 1e-10;

/// What a cell's Jacobian is at its centre.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Volume {
    Sound,
    /// Only a volume can be.
    InsideOut,
    /// It has no length, no area or no volume.
    Flat,
}

impl Mesh {
    /// `nodes` is room to work in.
    pub fn volume(&self, cell: u32, nodes: &mut Vec<Vector>) -> Volume {
        let kind = self.cells.kind(cell);
        self.gather(cell, nodes);
        // From the first node, so that a cell far from the origin loses no digits.
        let first = nodes[0];
        let mut reach = 0.0_f64;
        for node in nodes.iter_mut() {
            *node -= first;
            reach = reach.max(node.amax());
        }
        let (measure, scale) = if kind.is_poly() {
            (self.poly_measure(cell), reach.powi(kind.dimension() as i32))
        } else {
            let (_, [a, b, c]) = kind.map(nodes, kind.reference_centre());
            let [ab, bc, ca] = [a.cross(&b), b.cross(&c), c.cross(&a)];
            match kind.dimension() {
                0 => return Volume::Sound,
                1 => (reach, 1e-4 * first.amax()),
                2 => (ab.norm(), reach * reach),
                _ => (ab.dot(&c), reach * ab.norm().max(bc.norm()).max(ca.norm()).max(1e-4 * reach * reach)),
            }
        };
        match measure {
            _ if measure.abs() <= ROUND_OFF * scale => Volume::Flat,
            ..0.0 => Volume::InsideOut,
            _ => Volume::Sound,
        }
    }

    /// That of each cell.
    pub fn volumes(&self) -> Vec<Volume> {
        let cells = (0..self.cells.len() as u32).into_par_iter().with_min_len(4096);
        cells.map_init(Vec::new, |nodes, cell| self.volume(cell, nodes)).collect()
    }

    /// Replaces each inside-out cell by its mirror image in the reference cell, and says which those were. Not for
    /// polyhedra: see [`Mesh::turn_faces_outwards`].
    pub fn turn_volumes(&mut self) -> Vec<bool> {
        let volumes = self.volumes();
        let mut is_turned = vec![false; volumes.len()];
        for (cell, volume) in (0..).zip(volumes) {
            let kind = self.cells.kind(cell);
            if volume == Volume::InsideOut && !kind.is_poly() {
                self.cells.permute(cell, kind.mirrored_nodes());
                is_turned[cell as usize] = true;
            }
        }
        is_turned
    }

    /// Makes every face of every polyhedron point outwards, and says how many cells that changes.
    pub fn turn_faces_outwards(&mut self) -> usize {
        let mut changed = 0;
        for cell in 0..self.cells.len() as u32 {
            if self.cells.kind(cell) == CellType::Polyhedron {
                let is_inward = self.inward_faces(cell);
                changed += usize::from(is_inward.contains(&true));
                self.cells.reverse_faces(cell, &is_inward);
            }
        }
        changed
    }

    /// Two faces agree when they go along their common edge in opposite ways. That settles every face of a shell but
    /// for one sign, which the volume settles. A test of each face alone would fail on a cell that is not convex.
    fn inward_faces(&self, cell: u32) -> Vec<bool> {
        let faces: Vec<&[u32]> = self.cells.faces(cell).collect();
        let mut on_edge: HashMap<[u32; 2], Vec<(usize, bool)>> = HashMap::new();
        for (rank, face) in faces.iter().enumerate() {
            for (edge, is_rising) in edges(face) {
                on_edge.entry(edge).or_default().push((rank, is_rising));
            }
        }

        let centre = self.mean_of(self.cells.nodes(cell));
        let mut is_inward: Vec<Option<bool>> = vec![None; faces.len()];
        for seed in 0..faces.len() {
            if is_inward[seed].is_some() {
                continue;
            }
            is_inward[seed] = Some(false);
            let mut shell = vec![seed];
            let mut volume = 0.0;
            let mut done = 0;
            while let Some(&rank) = shell.get(done) {
                done += 1;
                let is_turned = is_inward[rank] == Some(true);
                let cone = self.cone_volume(faces[rank], centre);
                volume += if is_turned { -cone } else { cone };
                for (edge, is_rising) in edges(faces[rank]) {
                    let sharers = &on_edge[&edge];
                    for &(other, is_also_rising) in sharers.iter().take(if sharers.len() == 2 { 2 } else { 0 }) {
                        if is_inward[other].is_none() {
                            is_inward[other] = Some(is_turned ^ (is_rising == is_also_rising));
                            shell.push(other);
                        }
                    }
                }
            }
            for rank in shell {
                is_inward[rank] = is_inward[rank].map(|is_turned| is_turned ^ (volume < 0.0));
            }
        }
        is_inward.into_iter().flatten().collect()
    }
}

/// Each with its nodes ascending, and whether the face goes along it that way.
fn edges(face: &[u32]) -> impl Iterator<Item = ([u32; 2], bool)> {
    face.iter().zip(face.iter().cycle().skip(1)).map(|(&from, &to)| ([from.min(to), from.max(to)], from < to))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{mesh_of, random_cell};

    #[test]
    fn a_mirrored_volume_of_any_type_is_found_and_turned() {
        let mut random = fastrand::Rng::with_seed(3);
        for kind in CellType::standard().filter(|kind| kind.dimension() == 3) {
            let mut mesh = mesh_of([(kind, random_cell(kind, 0.02, &mut random))]);
            mesh.turn_volumes();
            assert_eq!(mesh.volumes(), [Volume::Sound]);
            mesh.nodes.iter_mut().for_each(|node| node[0] = -node[0]);
            assert_eq!(mesh.turn_volumes(), [true]);
            assert_eq!(mesh.volumes(), [Volume::Sound]);
            mesh.nodes.iter_mut().for_each(|node| node[2] = 1e3 + 0.3 * node[0]);
            assert_eq!(mesh.volumes(), [Volume::Flat], "{kind}");
        }
    }

    #[test]
    fn the_faces_of_a_hollowed_polyhedron_point_outwards_however_they_were_listed() {
        // A prism of height 1 on a U of area 7, whose centre is outside it.
        let outline = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
        let nodes = [0.0, 1.0].map(|z| outline.map(|[x, y]| [f64::from(x), f64::from(y), z])).concat();
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..20 {
            let mut faces: Vec<Vec<u32>> = vec![(0..8).collect(), (8..16).collect()];
            faces.extend((0..8).map(|k| vec![k, (k + 1) % 8, 8 + (k + 1) % 8, 8 + k]));
            faces.iter_mut().filter(|_| random.bool()).for_each(|face| face.reverse());
            random.shuffle(&mut faces);
            let mut mesh = Mesh { nodes: nodes.clone(), ..Mesh::default() };
            mesh.cells.push_polyhedron(faces).unwrap();
            mesh.turn_faces_outwards();
            assert!((mesh.poly_measure(0) - 7.0).abs() < 1e-12);
            assert_eq!(mesh.turn_faces_outwards(), 0);
        }
    }
}
