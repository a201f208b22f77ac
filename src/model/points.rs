//! Which Gauss points a cell has, where no field brings its own.
//!
//! The points that the input stores for another field come first, and then the catalogue's. A few elements have other
//! points in code_aster 18 than in 15. For those, the version is the one that stored points show, or else the one
//! that the user states, or else the one that signed the result.

use std::sync::Arc;

use super::evidence::{Evidence, StoredPoints};
use super::{Model, Modelisation};
use crate::base::conventions::Conventions;
use crate::base::conventions::Conventions::{V15, V18};
use crate::element::{CellType, Rule};
use crate::field::{Field, Location, Support};
use crate::mesh::Mesh;

pub(crate) struct CellPoints {
    /// `None` when the element has no such family.
    pub rule: Option<Arc<Rule>>,
    pub basis: Basis,
}

/// One part of one of the supports that the input stores.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PointSource {
    rank: usize,
    part: usize,
}

/// How sure a cell's points are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    Known,
    /// They are those of another modelisation.
    Borrowed,
    /// They are version 15's, and version 18 has this many.
    OlderVersion {
        newer_count: usize,
    },
}

impl Model {
    /// Takes note of the points of the input's `fields`. `signature` is the version that wrote them.
    pub fn learn_points(&mut self, mesh: &Mesh, fields: &[Field], signature: Option<Conventions>) {
        let mut stored: Vec<StoredPoints> = Vec::new();
        for is_of_stresses in [true, false] {
            for field in fields {
                if field.location != Location::Points || field.quantity.is_with_stresses != is_of_stresses {
                    continue;
                }
                for support in field.supports() {
                    if !stored.iter().any(|known| Arc::ptr_eq(&known.support, support)) {
                        stored.push(StoredPoints { support: Arc::clone(support), is_of_stresses });
                    }
                }
            }
        }
        self.evidence = Evidence {
            shown_by_points: stored.iter().find_map(|points| self.version_shown(mesh, &points.support)),
            // A bare mesh may well be meant for another version than the one that wrote it.
            shown_by_signature: signature.filter(|_| !fields.is_empty()),
            stored,
        };
    }

    /// The version whose points these are, if the two versions differ in them.
    fn version_shown(&self, mesh: &Mesh, support: &Support) -> Option<Conventions> {
        let usual = Modelisation::other("");
        for part in support.parts() {
            let (Some(stored), Some(&cell)) = (&part.layout.rule, part.entities.first()) else { continue };
            let modelisation = self.element(cell).map_or(&usual, |element| &element.modelisation);
            let is_of = |version| {
                let rule = modelisation.rule(mesh.cells.kind(cell), None, version);
                rule.is_some_and(|rule| rule.has_points_of(stored))
            };
            match [V15, V18].map(is_of) {
                [true, false] => return Some(V15),
                [false, true] => return Some(V18),
                _ => {}
            }
        }
        None
    }

    /// Which stored support, and which part of it, may give the cell its points. Cells of one type and one element
    /// have the same points if they have the same source.
    #[inline]
    pub fn source_of_points(&self, cell: u32) -> Option<PointSource> {
        let mut stored = self.evidence.stored.iter().enumerate();
        stored.find_map(|(rank, points)| Some(PointSource { rank, part: points.support.find(cell)?.part }))
    }

    /// The stored points of the cell, if they are the ones asked for.
    pub fn stored_points(&self, cell: u32, kind: CellType, family: Option<&str>) -> Option<Arc<Rule>> {
        let element = self.element(cell);
        let stress_family = element.map_or("RIGI", |element| element.modelisation.stress_family(kind));
        if family.is_some_and(|family| family != stress_family) {
            return None;
        }
        if let Some(rule) = element.and_then(|element| element.stored_rule.clone()) {
            return Some(rule);
        }
        let PointSource { rank, part } = self.source_of_points(cell)?;
        let points = &self.evidence.stored[rank];
        let rule = points.support.parts()[part].layout.rule.clone().filter(|rule| rule.is_placed)?;
        // Another field may be on any family, so it counts only where the catalogue has nothing sure.
        let is_catalogued = element.is_some_and(|element| !element.modelisation.borrows(kind, None));
        (points.is_of_stresses || !is_catalogued && family.is_none()).then_some(rule)
    }

    /// The catalogue's points of `family`, or those of stresses.
    pub fn catalogue_points(&self, modelisation: &Modelisation, kind: CellType, family: Option<&str>) -> CellPoints {
        let version = self.evidence.shown_by_points.or(self.conventions).or(self.evidence.shown_by_signature);
        let rule = modelisation.rule(kind, family, version.unwrap_or_default());
        let differs = |newer: &Rule| rule.as_ref().is_none_or(|rule| !rule.has_points_of(newer));
        let basis = match modelisation.rule(kind, family, V18).filter(differs) {
            _ if rule.is_some() && modelisation.borrows(kind, family) => Basis::Borrowed,
            Some(newer) if version.is_none() => Basis::OlderVersion { newer_count: newer.len() },
            _ => Basis::Known,
        };
        CellPoints { rule: rule.map(Arc::new), basis }
    }
}
