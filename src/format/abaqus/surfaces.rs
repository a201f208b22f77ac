//! The cells that stand for the faces of elements.
//!
//! A solid's face, or a plane element's edge, becomes a cell that points outwards. The side of a shell or of a beam is
//! that element itself: a second cell on its nodes would be taken for more material.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::base::error::{Result, error};
use crate::base::names::excerpt;
use crate::base::report::{Remark, Report};
use crate::mesh::Mesh;

#[derive(Default)]
pub(super) struct Faces {
    /// For each element.
    pub is_shell: Vec<bool>,
    /// The cell that was made for each element's face of some rank.
    made: HashMap<(u32, usize), u32>,
    /// How many solid elements have each face, by its corners. Empty until it is needed.
    sharing: HashMap<Vec<u32>, u32>,
}

/// What the name of a face means on one element.
enum Side {
    Front,
    Back,
    /// Abaqus counts faces in the order of [`crate::CellType::faces`].
    Rank(usize),
    Free,
}

impl Faces {
    /// The cells for the face `label` of each of these `elements`, which are in the `surface`.
    pub fn of(
        &mut self,
        mesh: &mut Mesh,
        elements: &[u32],
        label: &str,
        surface: &str,
        report: &Report,
    ) -> Result<Vec<u32>> {
        let mut cells = Vec::new();
        let mut has_back = false;
        for &element in elements {
            match self.side(mesh, element, label)? {
                Side::Front => cells.push(element),
                Side::Back => {
                    has_back = true;
                    cells.push(element);
                }
                Side::Rank(rank) => cells.push(self.cell(mesh, element, rank)?),
                Side::Free => {
                    for rank in self.free_faces(mesh, element) {
                        cells.push(self.cell(mesh, element, rank)?);
                    }
                }
            }
        }
        if has_back {
            let remark = "on the negative side of elements, whose own normals point the other way: change a \
                          pressure's sign there";
            report.warn_of(surface, Remark::is(remark));
        }
        Ok(cells)
    }

    fn is_solid(&self, mesh: &Mesh, element: u32) -> bool {
        !self.is_shell[element as usize] && mesh.cells.kind(element).dimension() >= 2
    }

    fn side(&self, mesh: &Mesh, element: u32, label: &str) -> Result<Side> {
        let kind = mesh.cells.kind(element);
        let is_solid = self.is_solid(mesh, element);
        let (word, digits) = label.split_at(label.find(|c: char| c.is_ascii_digit()).unwrap_or(label.len()));
        let no_such_face = || error!("a {kind} has no face `{}`", excerpt(label));
        let side = match (word, digits.parse::<usize>().ok(), kind.dimension()) {
            ("", None, _) if is_solid => Side::Free,
            ("" | "SPOS" | "SP", None, ..=2) => Side::Front,
            ("SNEG" | "SN", None, ..=2) => Side::Back,
            ("S", Some(number @ 1..), _) if is_solid => Side::Rank(number - 1),
            // CalculiX numbers the two sides of a shell, and then its edges.
            ("S", Some(1), 2) => Side::Back,
            ("S", Some(2), 2) => Side::Front,
            ("S", Some(number @ 3..), 2) => Side::Rank(number - 3),
            ("E", Some(number @ 1..), 2) | ("END", Some(number @ 1..), 1) => Side::Rank(number - 1),
            // The faces of a beam's section, in CalculiX.
            ("S", Some(1..=6), 1) => Side::Front,
            _ => return Err(no_such_face()),
        };
        if matches!(side, Side::Rank(rank) if rank >= kind.faces().len()) {
            return Err(no_such_face());
        }
        Ok(side)
    }

    fn cell(&mut self, mesh: &mut Mesh, element: u32, rank: usize) -> Result<u32> {
        match self.made.entry((element, rank)) {
            Entry::Occupied(made) => Ok(*made.get()),
            Entry::Vacant(slot) => {
                let face = &mesh.cells.kind(element).faces()[rank];
                let nodes: Vec<u32> = face.nodes.iter().map(|&place| mesh.cells.nodes(element)[place]).collect();
                mesh.cells.push(face.kind, nodes)?;
                Ok(*slot.insert(mesh.cells.len() as u32 - 1))
            }
        }
    }

    /// The ranks of those that no other solid element has.
    fn free_faces(&mut self, mesh: &Mesh, element: u32) -> Vec<usize> {
        if self.sharing.is_empty() {
            for other in 0..self.is_shell.len() as u32 {
                if self.is_solid(mesh, other) {
                    for corners in corners_of_faces(mesh, other) {
                        *self.sharing.entry(corners).or_default() += 1;
                    }
                }
            }
        }
        let faces = corners_of_faces(mesh, element).enumerate();
        faces.filter(|(_, corners)| self.sharing[corners] == 1).map(|(rank, _)| rank).collect()
    }
}

/// Each ascending.
fn corners_of_faces(mesh: &Mesh, element: u32) -> impl Iterator<Item = Vec<u32>> {
    let nodes = mesh.cells.nodes(element);
    mesh.cells.kind(element).linear().faces().iter().map(|face| {
        let mut corners: Vec<u32> = face.nodes.iter().map(|&place| nodes[place]).collect();
        corners.sort_unstable();
        corners
    })
}
