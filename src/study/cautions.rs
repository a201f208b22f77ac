//! The warnings that go with what a job is about to write: doubtful values, and what the model does not know.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::subject::Subject;
use super::{Query, suggestion};
use crate::base::error::{Context, Result};
use crate::base::names;
use crate::base::report::{Remark, Report};
use crate::cloud::Division;
use crate::element::CellType;
use crate::field::{Field, Location, Measure, Part, Sense, Support, Term};
use crate::format::med;
use crate::model::{Dataset, Model};

const RIVAL_SECTIONS: &str = "the file was written with several CARA_ELEM, and keeps only the sizes of the last";

/// `field` is one of the dataset's, or a part of one.
pub(super) fn warn_of_values(dataset: &Dataset, model: &Model, field: &Field, report: &Report) {
    for caveat in field.caveats.iter().cloned().chain(med::cut_short(dataset, model, field)) {
        report.warn_of(&field.name, caveat);
    }
}

/// Whether the field is one that GRILLE_EXCENTRE has, in a result that may have that element.
fn may_be_on_offset_grids(dataset: &Dataset, field: &Field) -> bool {
    let is_from_solver = dataset.med.is_some_and(|origin| origin.is_from_solver);
    if !is_from_solver || dataset.mesh.dimension < 3 || field.location != Location::Points {
        return false;
    }
    let Some(tensor) = field.tensor().filter(|tensor| tensor.measure != Measure::Other) else { return false };
    // That element's nodes turn.
    let mut motions = dataset.fields.iter().filter(|other| other.has_axis(Sense::Translation, 0)).peekable();
    if motions.peek().is_some() && !motions.any(|motion| motion.has_axis(Sense::Rotation, 0)) {
        return false;
    }
    let parts: Vec<_> = field.supports().into_iter().flat_map(|support| support.parts()).collect();
    let is_structure = |part: &&Part| {
        let dimension = part.entities.first().map(|&cell| dataset.mesh.cells.kind(cell).dimension());
        part.layout.sub_points > 1 || dimension != Some(2)
    };
    let is_mixed = parts.iter().any(is_structure) || field.width() > 6;
    // A grid has no YY, so a field of surfaces alone that has one is of plane solids, or is one layer of shells.
    let is_of_other_surfaces = !is_mixed && tensor.has_all(&[Term::YY]);
    tensor.has_all(&[Term::XX]) && !is_of_other_surfaces
}

impl Subject {
    /// Gives the warnings that go with a field's values.
    pub fn caution(&self, field: &Field) {
        warn_of_values(&self.dataset, &self.placer.model, field, &self.report);
    }

    /// Fails when the model and a field differ in their sub-points, and shows the lines that the model lacks.
    pub fn check_sections(&self, fields: &[Field]) -> Result<()> {
        let mut unknown: BTreeMap<(CellType, usize), BTreeSet<u32>> = BTreeMap::new();
        for field in fields {
            self.check_offsets(field);
            for support in field.supports().into_iter().filter(|_| field.location == Location::Points) {
                let outcome = "where values stand at their Gauss point";
                self.placer.model.check_gaps(support.entities(), outcome, &self.report)?;
            }
            let mut found = self.placer.unknown_sections(field);
            if self.dataset.has_rival_sections() {
                found =
                    found.at(|| "it holds several sets of sections, so <<fields>> and <<concept>> must go together");
            }
            for (key, cells) in self.about(found)? {
                if field.location == Location::Points {
                    unknown.entry(key).or_default().extend(cells);
                }
            }
        }
        let has_points = fields.iter().any(|field| field.location == Location::Points);
        if has_points && !self.placer.model.is_complete && self.dataset.may_mix_sections() {
            self.report
                .note("the file keeps only the sections written last; if its results differ in them, give <<model>>");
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
            "the section of {} is unknown{reason}, so they all stand at their Gauss point. {}, or a file with:\n{}",
            names::list(counts),
            self.advice_on_model("Give"),
            entries.join("\n").trim_end()
        ));
        Ok(())
    }

    /// Names the command file beside the input, if there is one and no model was given.
    fn advice_on_model(&self, verb: &str) -> String {
        let input = self.origin.path.as_deref().filter(|_| !self.placer.model.is_complete);
        let found = input.map(suggestion::command_files_beside).unwrap_or_default();
        if found.is_empty() {
            return format!("{verb} the study's .comm to <<model>>");
        }
        let options: Vec<String> = found.iter().map(|path| format!("<<model {}>>", path.display())).collect();
        format!("{verb} {}", options.join(" or "))
    }

    /// A grid has a single sub-point, so that nothing in a file shows that its section is missing.
    fn check_offsets(&self, field: &Field) {
        let Subject { dataset, placer, .. } = self;
        if placer.model.is_complete || !may_be_on_offset_grids(dataset, field) {
            return;
        }
        // Where a file has one section on a type of cell, it has every offset on that type.
        let mut stored_kinds = BTreeSet::new();
        for cells in placer.model.cells_by_element() {
            stored_kinds.extend(cells.first().map(|&cell| dataset.mesh.cells.kind(cell)));
        }
        let is_doubtful = |cell: &u32| {
            let kind = dataset.mesh.cells.kind(*cell);
            matches!(kind, CellType::Tria3 | CellType::Quad4) && !stored_kinds.contains(&kind)
        };
        let mut parts = field.supports().into_iter().flat_map(|support| support.parts());
        if parts.any(|part| part.layout.sub_points == 1 && part.entities.iter().any(is_doubtful)) {
            let remark = format!(
                "values on cells that may be offset grids. The file stores no offset for them, so the values stand on \
                 the mesh; {}",
                self.advice_on_model("give")
            );
            self.report.warn_of(&field.name, Remark::has(remark));
        }
    }

    /// Warns of the rows that will lack the weights or the axes that `query` asks for.
    pub fn check_weights_and_axes(&self, query: &Query, support: &Support) {
        if query.weights {
            self.check_areas(support, "their W is empty");
        }
        if query.axes {
            self.check_axes(support);
        }
    }

    /// Warns of fibres whose groups have no names.
    pub fn check_fibre_groups(&self, supports: &[&Arc<Support>]) {
        let on_cells = supports.iter().filter(|support| support.location != Location::Nodes);
        let mut cells = on_cells.flat_map(|support| support.layouts(support.entities()));
        if !self.placer.model.is_complete
            && cells.any(|(cell, layout)| self.placer.division(cell, layout) == Division::Fibres)
        {
            let advice = self.advice_on_model("give");
            self.report
                .warn(format!("GROUP_FIBRE is empty, since a result does not name its groups of fibres; {advice}"));
        }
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
                let advice = if model.is_complete {
                    "the model does not give them"
                } else {
                    "<<model>> must give them, as the study's .comm does"
                };
                return self.report.warn(format!("the areas of some fibres are unknown, so {outcome}; {advice}"));
            }
        }
    }

    /// Warns of cells whose local axes are unknown.
    fn check_axes(&self, support: &Support) {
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
