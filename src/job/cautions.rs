//! The warnings that go with what a job is about to write: doubtful values, and what the model does not know.

use std::collections::{BTreeMap, BTreeSet};

use super::{Study, suggestion};
use crate::dataset::Dataset;
use crate::element::CellType;
use crate::error::{Context, Result};
use crate::field::{Field, Location, Support};
use crate::io::med;
use crate::model::Model;
use crate::names;
use crate::report::Report;

const RIVAL_SECTIONS: &str = "the file was written with several CARA_ELEM, and keeps only the sizes of the last";

/// `field` is one of the dataset's, or a part of one.
pub(super) fn warn_of_values(dataset: &Dataset, model: &Model, field: &Field, report: &Report) {
    for caveat in field.caveats.iter().cloned().chain(med::cut_short(dataset, model, field)) {
        report.warn_of(&field.name, caveat);
    }
}

impl Study {
    /// Gives the warnings that go with a field's values.
    pub fn caution(&self, field: &Field) {
        warn_of_values(&self.dataset, &self.placer.model, field, &self.report);
    }

    /// Fails when the model and a field differ in their sub-points, and shows the lines that the model lacks.
    pub fn check_sections(&self, fields: &[Field]) -> Result<()> {
        let mut unknown: BTreeMap<(CellType, usize), BTreeSet<u32>> = BTreeMap::new();
        for field in fields {
            let mut found = self.placer.unknown_sections(field);
            if self.dataset.has_rival_sections() {
                found = found.at(|| "it holds several sets of sections, so --field and --concept must go together");
            }
            for (key, cells) in self.about(found)? {
                if field.location == Location::Points {
                    unknown.entry(key).or_default().extend(cells);
                }
            }
        }
        if unknown.is_empty() {
            return Ok(());
        }

        let mut counts = Vec::new();
        let mut entries = Vec::new();
        for ((kind, sub_points), cells) in unknown {
            counts.push(format!("{} with {sub_points} sub-points", names::count(cells.len(), &format!("{kind} cell"))));
            entries.push(suggestion::for_sub_points(&self.dataset.mesh, kind, sub_points, &Vec::from_iter(cells)));
        }
        let reason = if self.dataset.has_rival_sections() { format!(" ({RIVAL_SECTIONS})") } else { String::new() };
        self.report.warn(format!(
            "the section of {} is unknown{reason}, so they all stand at their Gauss point. Give the study's .comm to \
             --model, or a file with:\n{}",
            names::list(counts),
            entries.join("\n").trim_end()
        ));
        Ok(())
    }

    /// Warns of fibres whose areas are unknown, and of the `outcome`.
    pub fn check_areas(&self, support: &Support, outcome: &str) {
        let model = &self.placer.model;
        let lacks_areas: Vec<bool> =
            model.elements.iter().map(|element| element.sub_points.iter().any(|point| point.share.is_nan())).collect();
        if support.location != Location::Points || !lacks_areas.contains(&true) {
            return;
        }
        for (cell, layout) in support.layouts(support.entities()) {
            let has_fibres = self.placer.section(cell, layout).is_some();
            if has_fibres && model.position(cell).is_some_and(|position| lacks_areas[position]) {
                return self.report.warn(format!(
                    "the areas of some fibres are unknown, so {outcome}; --model must give them, as the study's \
                     .comm does"
                ));
            }
        }
    }

    /// Warns of cells whose local axes are unknown.
    pub fn check_axes(&self, support: &Support) {
        if support.location == Location::Nodes {
            return;
        }
        let mut first_cells: BTreeMap<&str, u32> = BTreeMap::new();
        for (cell, layout) in support.layouts(support.entities()) {
            if let Some(reason) = self.placer.why_no_axes(cell, layout) {
                first_cells.entry(reason).or_insert(cell);
            }
        }
        for (reason, cell) in first_cells {
            let cell = self.dataset.mesh.cell_name(cell);
            self.report.warn(format!("the axes are empty on cells such as {cell}: {reason}"));
        }
    }
}
