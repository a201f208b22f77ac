//! Comparing two models of one mesh, to see whether it matters which is taken.

use std::collections::HashMap;

use super::stored::are_close;
use super::{Element, Model, Trihedron};
use crate::base::conventions::Conventions;
use crate::element::CellType;
use crate::mesh::Mesh;

/// Whether they have the same Gauss points, and the same share of each for a sub-point.
fn have_same_rule(ours: &Element, theirs: &Element, kind: CellType) -> bool {
    let same_points = |version| match [ours, theirs].map(|element| element.modelisation.rule(kind, None, version)) {
        [Some(a), Some(b)] => a.has_points_of(&b),
        [a, b] => a.is_none() && b.is_none(),
    };
    let shares = |element: &Element| element.sub_points.iter().map(|point| point.share.to_bits()).collect::<Vec<_>>();
    ours.gap().is_none()
        && theirs.gap().is_none()
        && same_points(Conventions::V15)
        && same_points(Conventions::V18)
        && shares(ours) == shares(theirs)
        && ours.modelisation.weighs_by_radius(kind) == theirs.modelisation.weighs_by_radius(kind)
}

impl Model {
    /// `None` if `other` has other points or weights; else the cells on which it has other axes, ascending.
    pub fn compare(&self, other: &Self, mesh: &Mesh) -> Option<Vec<u32>> {
        let mut alike = HashMap::new();
        let mut disputed = Vec::new();
        for cell in mesh.all_cells() {
            let (ours, theirs) = match (self.element(cell), other.element(cell)) {
                (None, None) => continue,
                (ours, theirs) => (ours?, theirs?),
            };
            let kind = mesh.cells.kind(cell);
            let key = (self.position(cell), other.position(cell), kind);
            let has_same_rule = *alike.entry(key).or_insert_with(|| have_same_rule(ours, theirs, kind));
            if !has_same_rule || !are_close(&self.arms(mesh, cell), &other.arms(mesh, cell), 1e-12) {
                return None;
            }
            match [self, other].map(|model| model.central_axes(mesh, cell)) {
                [Some(Ok(a)), Some(Ok(b))] if (a - b).amax() < 1e-12 => {}
                [Some(Err(_)), _] => {}
                _ => disputed.push(cell),
            }
        }
        Some(disputed)
    }

    fn central_axes(&self, mesh: &Mesh, cell: u32) -> Option<Trihedron> {
        let mut nodes = Vec::new();
        mesh.gather(cell, &mut nodes);
        Some(self.place(mesh, cell, &nodes)?.axes(mesh.cells.kind(cell).reference_centre(), 0))
    }
}
