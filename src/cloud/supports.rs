//! The points of cells that no field gives, and whether a field's points fit the model.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use super::Placer;
use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::{Remark, Report};
use crate::element::{CellType, Rule};
use crate::field::{Field, Layout, Location, Part, Support};
use crate::model::{Basis, CellPoints, Model, Modelisation};

/// Looks up one family in the catalogue, once for each modelisation and type of cell.
struct Lookup<'a> {
    model: &'a Model,
    family: Option<&'a str>,
    report: &'a Report,
    /// By type, and by the modelisation's name and whether it is thermal.
    found: HashMap<(CellType, String, bool), Option<Arc<Rule>>>,
    /// The elements that do not have the family.
    lacking: BTreeSet<String>,
}

impl Lookup<'_> {
    fn rule(&mut self, cell: u32, kind: CellType) -> Option<Arc<Rule>> {
        if let Some(stored) = self.model.stored_points(cell, kind, self.family) {
            return Some(stored);
        }
        let usual = Modelisation::other("");
        let modelisation = self.model.element(cell).map_or(&usual, |element| &element.modelisation);
        let key = (kind, modelisation.name.clone(), modelisation.is_thermal);
        if !self.found.contains_key(&key) {
            let rule = self.consult_catalogue(modelisation, kind);
            self.found.insert(key.clone(), rule);
        }
        self.found[&key].clone()
    }

    fn consult_catalogue(&mut self, modelisation: &Modelisation, kind: CellType) -> Option<Arc<Rule>> {
        let element = format!("{} {kind}", modelisation.name).trim().to_owned();
        let CellPoints { rule, basis } = self.model.catalogue_points(modelisation, kind, self.family);
        match basis {
            Basis::Known => {}
            Basis::Borrowed => {
                let remark = "Gauss points that are not in the catalogue; the usual ones are taken";
                self.report.warn_of(&modelisation.name, Remark::has(remark));
            }
            Basis::OlderVersion { newer_count } => {
                let count = rule.as_ref().map_or(0, |rule| rule.len());
                let subject = format!("{element} ({count} points, not {newer_count})");
                let remark = "the Gauss points of code_aster 15, and nothing says that version 18 is not meant; \
                              choose with <<conventions v15>> or v18";
                self.report.warn_of(&subject, Remark::has(remark));
            }
        }
        if rule.is_none() && !modelisation.is_boundary(kind) {
            self.lacking.insert(element);
        }
        rule
    }
}

impl Placer {
    /// Rows at `location` on these nodes or cells. Points are those of `family`, with the model's sub-points.
    pub fn support(
        &self,
        location: Location,
        entities: Vec<u32>,
        family: Option<&str>,
        report: &Report,
    ) -> Result<Arc<Support>> {
        ensure!(
            !entities.is_empty(),
            "there is no {} to put values on",
            if location == Location::Nodes { "node" } else { "cell" }
        );
        Ok(Arc::new(match location {
            Location::Nodes | Location::Cells => Support::plain(location, entities),
            Location::CellNodes => Support::cell_nodes(&self.mesh, &entities),
            Location::Points => self.gauss_points(entities, family, report)?,
        }))
    }

    fn gauss_points(&self, mut cells: Vec<u32>, family: Option<&str>, report: &Report) -> Result<Support> {
        let family = family.map(str::to_uppercase);
        family.as_deref().map(Modelisation::check_family).transpose()?;
        let family = family.as_deref();
        if self.model.is_complete {
            let offered = cells.len();
            cells.retain(|&cell| self.model.element(cell).is_some());
            ensure!(!cells.is_empty(), "the model has an element on none of the chosen cells");
            if cells.len() < offered {
                report.note(format!("left out, as outside the model: {}", names::count(offered - cells.len(), "cell")));
            }
        }
        let model = &*self.model;
        let mut unknown = model.check_gaps(&cells, "left out here", report)?;
        unknown.sort_unstable();
        cells.retain(|cell| unknown.binary_search(cell).is_err());
        let mut lookup = Lookup { model, family, report, found: HashMap::new(), lacking: BTreeSet::new() };
        let key = |cell: u32| (self.mesh.cells.kind(cell), model.position(cell), model.source_of_points(cell));
        let parts = Part::group(cells.iter().map(|&cell| (cell, key(cell))), |cell, &(kind, ..)| {
            let sub_points = model.element(cell).map_or(1, |element| element.sub_points.len());
            Result::<_>::Ok(lookup.rule(cell, kind).map(|rule| Layout::gauss(rule, sub_points)))
        })?;
        let lacking = lookup.lacking;
        let family = family.unwrap_or("RIGI");
        let hint = if self.model.is_complete { "" } else { "; MATER needs <<model>>" };
        ensure!(!parts.is_empty(), "none of the cells has the family {family}: found {}{hint}", names::list(&lacking));
        if !lacking.is_empty() {
            report.warn(format!("cells without the family {family} are left out: {}", names::list(lacking)));
        }
        Ok(Support::new(Location::Points, merge_alike(parts)))
    }

    /// The cells whose sub-points have no section, by type and count. Fails when the model gives another count.
    pub fn unknown_sections(&self, field: &Field) -> Result<BTreeMap<(CellType, usize), BTreeSet<u32>>> {
        let mut unknown: BTreeMap<_, BTreeSet<u32>> = BTreeMap::new();
        for support in field.supports().into_iter().filter(|support| support.has_sub_points()) {
            for (cell, layout) in support.layouts(support.entities()).filter(|(_, layout)| layout.sub_points > 1) {
                let kind = self.mesh.cells.kind(cell);
                match self.model.element(cell).filter(|element| !element.modelisation.is_boundary(kind)) {
                    Some(element) if element.gap().is_some() => {}
                    Some(element) if element.sub_points.len() != layout.sub_points => bail!(
                        "{} has {} sub-points on cell {}, but the model's {} has {} there",
                        field.name,
                        layout.sub_points,
                        self.mesh.cell_name(cell),
                        element.modelisation.name,
                        element.sub_points.len()
                    ),
                    Some(_) => {}
                    None => _ = unknown.entry((kind, layout.sub_points)).or_default().insert(cell),
                }
            }
        }
        Ok(unknown)
    }
}

/// Elements that differ only in their sizes share one part.
fn merge_alike(parts: Vec<Part>) -> Vec<Part> {
    let mut merged: Vec<Part> = Vec::new();
    for mut part in parts {
        match merged.iter_mut().find(|other| other.layout.matches(&part.layout)) {
            Some(other) => other.entities.append(&mut part.entities),
            None => merged.push(part),
        }
    }
    for part in &mut merged {
        part.entities.sort_unstable();
    }
    merged
}
