//! A field given by formulas.

use std::sync::Arc;

use super::Query;
use super::subject::Subject;
use crate::base::error::{Context, Result, bail, ensure};
use crate::cloud::Placer;
use crate::field::{Component, Field, Location, Stamp, Step, Support};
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

pub(super) fn location(query: &Query) -> Location {
    query.location().unwrap_or(Location::Nodes)
}

/// The new field, after the subject's own if `keeps_others`.
pub(super) fn fields(
    subject: &Subject,
    definition: &Definition,
    query: &Query,
    keeps_others: bool,
) -> Result<Vec<Field>> {
    query.check("formulas", |setting| ["on", "family", "groups", "times"].contains(&setting))?;
    let name = &definition.name;
    let mut components: Vec<Component> = Vec::new();
    let mut formulas = Vec::new();
    for (component, formula) in &definition.formulas {
        let is_new = !component.is_empty() && components.iter().all(|other| other.name != *component);
        ensure!(is_new, Usage: "`{component}={formula}`: expected a new component and its formula, as in TEMP=2*X");
        components.push(Component::new(component));
        formulas.push(Formula::parse(formula).at(|| component)?);
    }
    ensure!(!formulas.is_empty(), Usage: "{name} has no formula, expected one for each component");
    let is_sound = !name.trim().is_empty() && query.times.is_sorted_by(|a, b| a < b);
    ensure!(is_sound, Usage: "expected a name that is not blank, and times that rise");

    let mut fields = if keeps_others { subject.dataset.fields.clone() } else { Vec::new() };
    for field in &fields {
        if field.name == *name {
            bail!(Unsuitable: "{}: there is a field {name} already; choose another name", subject.name());
        }
    }
    for field in &fields {
        subject.caution(field);
    }

    let support = subject.support(location(query), &query.groups, query.family.as_deref())?;
    let mut stamps: Vec<Stamp> = (1..).zip(&query.times).map(|(number, &time)| Stamp::new(number, time)).collect();
    if stamps.is_empty() {
        stamps.push(Stamp::NONE);
    }
    let evaluator = Arc::new(Evaluator { placer: subject.placer.clone(), support: Arc::clone(&support), formulas });
    let mut steps = Vec::new();
    for stamp in stamps {
        let evaluator = Arc::clone(&evaluator);
        steps.push(Step::new(stamp, Arc::clone(&support), components.len(), move || {
            let evaluator = Arc::clone(&evaluator);
            Ok(move |entities: &[u32], out: &mut [f64]| evaluator.fill(stamp.time, entities, out))
        }));
    }
    let mut field = Field::new(name, support.location, components, steps);
    // The user has said all that the field is, so a term without a formula is zero.
    field.quantity.is_vouched_for = true;
    fields.push(field);
    Ok(fields)
}

impl Evaluator {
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
