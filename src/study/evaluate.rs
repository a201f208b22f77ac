//! A field given by formulas.

use std::sync::Arc;

use super::Query;
use super::loader::{self, Intake};
use super::subject::Subject;
use crate::base::error::{Context, Result, bail, ensure};
use crate::base::names;
use crate::cloud::Placer;
use crate::field::{Component, Field, Location, Stamp, Step, Support, Variable};
use crate::format::Extension;
use crate::format::loader::Load;
use crate::formula::Formula;

#[derive(Debug, Clone)]
pub(super) struct Definition {
    pub name: String,
    /// Each component with its formula.
    pub formulas: Vec<(String, String)>,
}

struct Evaluator {
    placer: Placer,
    support: Arc<Support>,
    formulas: Vec<Formula>,
}

/// The new field. It comes after the subject's own, unless the format holds it alone.
pub(super) fn fields(
    subject: &Subject,
    definition: &Definition,
    query: &Query,
    extension: Extension,
) -> Result<Vec<Field>> {
    let (outline, formulas) = definition.parse(query)?;
    let location = query.location().unwrap_or(Location::Nodes);
    let is_alone = extension.is_table() || extension.is_vtk() && location == Location::Points;
    let mut fields = if is_alone { Vec::new() } else { subject.dataset.fields.clone() };
    let name = &definition.name;
    for field in &fields {
        if field.name == *name {
            bail!(Unsuitable: "{}: there is a field {name} already; choose another name", subject.name());
        }
    }
    for field in &fields {
        subject.caution(field);
    }

    let support = subject.support(location, subject.scope(&query.groups)?, query.family.as_deref())?;
    let field = Evaluator { placer: subject.placer.clone(), support, formulas }.field(&outline, &query.times);
    let is_for_med = extension == Extension::Med;
    fields.push(if is_for_med { subject.off_load_cells(field, !query.groups.is_empty())? } else { field });
    Ok(fields)
}

/// Each formula as a command variable of the subject's model.
pub(super) fn loads(
    subject: &Subject,
    definition: &Definition,
    query: &Query,
    variable: Option<Variable>,
) -> Result<Vec<Load>> {
    let (outline, formulas) = definition.parse(query)?;
    let mut intake = Intake::new(subject, query, &query.groups)?;
    let candidates = loader::candidates(std::slice::from_ref(&outline), variable)?;
    ensure!(
        candidates.len() == formulas.len(),
        Unsuitable: "a loader holds command variables alone, and not all of {} are such",
        names::list(outline.component_names())
    );
    let mut loads = Vec::new();
    for (candidate, formula) in candidates.into_iter().zip(formulas) {
        loads.push(intake.load(candidate, |outline, support| {
            let evaluator =
                Evaluator { placer: subject.placer.clone(), support: Arc::clone(support), formulas: vec![formula] };
            Ok(evaluator.field(outline, &query.times))
        })?);
    }
    Ok(loads)
}

impl Definition {
    /// The field without its steps, and the formula of each component.
    fn parse(&self, query: &Query) -> Result<(Field, Vec<Formula>)> {
        query.check("formulas", |setting| ["on", "family", "groups", "times"].contains(&setting))?;
        let name = &self.name;
        let mut components: Vec<Component> = Vec::new();
        let mut formulas = Vec::new();
        for (component, formula) in &self.formulas {
            let is_new = !component.is_empty() && components.iter().all(|other| other.name != *component);
            ensure!(is_new, Usage: "`{component}={formula}`: expected a new component and its formula, as in TEMP=2*X");
            components.push(Component::new(component));
            formulas.push(Formula::parse(formula).at(|| component)?);
        }
        ensure!(!formulas.is_empty(), Usage: "{name} has no formula, expected one for each component");
        let is_sound = !name.trim().is_empty() && query.times.is_sorted_by(|a, b| a < b);
        ensure!(is_sound, Usage: "expected a name that is not blank, and times that rise");

        let mut outline = Field::new(name, Location::Points, components, Vec::new());
        // The user has said all that the field is, so a term without a formula is zero.
        outline.quantity.is_vouched_for = true;
        Ok((outline, formulas))
    }
}

impl Evaluator {
    /// `outline` with a step at each time, or with a single one that has none.
    fn field(self, outline: &Field, times: &[f64]) -> Field {
        let mut stamps: Vec<Stamp> = (1..).zip(times).map(|(number, &time)| Stamp::new(number, time)).collect();
        if stamps.is_empty() {
            stamps.push(Stamp::NONE);
        }
        let evaluator = Arc::new(self);
        let mut steps = Vec::new();
        for stamp in stamps {
            let evaluator = Arc::clone(&evaluator);
            steps.push(Step::new(stamp, Arc::clone(&evaluator.support), outline.width(), move || {
                let evaluator = Arc::clone(&evaluator);
                Ok(move |entities: &[u32], out: &mut [f64]| evaluator.fill(stamp.time, entities, out))
            }));
        }
        outline.with(outline.components.clone(), steps)
    }

    fn fill(&self, time: f64, entities: &[u32], out: &mut [f64]) -> Result<()> {
        let mut positions = Vec::new();
        self.placer.positions(&self.support, entities, &mut positions);
        for (row, position) in out.chunks_exact_mut(self.formulas.len()).zip(positions) {
            for (value, formula) in row.iter_mut().zip(&self.formulas) {
                *value = formula.at(position, time);
                ensure!(
                    value.is_finite(),
                    "`{}` has no finite value at {position:?}, with INST = {time}",
                    formula.text()
                );
            }
        }
        Ok(())
    }
}
