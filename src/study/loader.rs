//! What a loader holds: which fields are command variables, and the form in which the model takes each.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use super::Query;
use super::subject::Subject;
use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::Remark;
use crate::field::{Field, Location, Role, Support, Variable};
use crate::format::loader::Load;
use crate::model::{Form, Obstacles};

/// The settings of a query that a loader can follow.
const SETTINGS: [&str; 8] = ["fields", "components", "groups", "steps", "last_step", "times", "on", "family"];

/// One component, as a field of its own.
pub(super) struct Candidate {
    pub variable: Variable,
    pub field: Field,
}

/// The cells of a model that are to get values.
pub(super) struct Intake<'a> {
    subject: &'a Subject,
    /// Ascending.
    cells: Vec<u32>,
    /// The one that the user asked for.
    family: Option<String>,
    /// Variables of one form share its rows, so that a projection locates them once.
    supports: HashMap<Form, Arc<Support>>,
}

/// The command variables among `fields`. With `stated`, the one component that can be meant, as that variable.
pub(super) fn candidates(fields: &[Field], stated: Option<Variable>) -> Result<Vec<Candidate>> {
    let mut found = recognised(fields);
    if let Some(stated) = stated {
        found.retain(|one| one.variable == stated);
        if found.is_empty() {
            for field in fields.iter().filter(|field| field.width() == 1) {
                found.push(Candidate { variable: stated, field: field.clone() });
            }
        }
    }
    ensure!(
        !found.is_empty(),
        Unsuitable: "no command variable is in {}. At sub-points, code_aster takes TEMP, HYDR, SECH and NEUT; say \
        which one a component is with <<components>> and <<variable>>. LIRE_RESU reads the others from MED, at nodes",
        names::list(fields.iter().map(|field| &field.name))
    );
    check_together(&found)?;
    Ok(found)
}

/// The components whose names say that they are command variables.
fn recognised(fields: &[Field]) -> Vec<Candidate> {
    let mut found = Vec::new();
    for field in fields {
        for component in &field.components {
            if let Role::Variable(variable) = component.role
                && let Some(field) = field.with_components(std::slice::from_ref(&component.name))
            {
                found.push(Candidate { variable, field });
            }
        }
    }
    found
}

/// Fails unless one result can hold them all. It holds each variable once, and SECH has a type of result of its own.
fn check_together(candidates: &[Candidate]) -> Result<()> {
    for (rank, later) in candidates.iter().enumerate() {
        for earlier in &candidates[..rank] {
            let has_drying = earlier.variable == Variable::Drying || later.variable == Variable::Drying;
            ensure!(
                earlier.variable != later.variable && !has_drying,
                Ambiguous: "one loader cannot hold both {} and {}; choose with <<fields>> or <<components>>",
                earlier.describe(),
                later.describe()
            );
        }
    }
    Ok(())
}

impl Candidate {
    fn describe(&self) -> String {
        format!("{} ({}, on {})", self.field.name, self.variable, self.field.location)
    }
}

impl<'a> Intake<'a> {
    /// On `groups`, or on the whole model.
    pub fn new(subject: &'a Subject, query: &Query, groups: &[String]) -> Result<Self> {
        query.check("a loader", |setting| SETTINGS.contains(&setting))?;
        ensure!(
            query.location().is_none_or(|location| location == Location::Points),
            Usage: "a loader's values are on points; for another location, write MED"
        );
        let model = &subject.placer.model;
        ensure!(model.is_complete, Usage: "a loader is written for one model; give it with <<model>>");
        ensure!(
            model.elements.iter().all(|element| !element.modelisation.is_thermal),
            Unsuitable: "the model is thermal, and a loader is for the mechanical study; see <<model>> and <<concept>>"
        );

        let mut cells = model.stiff_cells(&subject.dataset.mesh);
        // It checks the whole model before it loads.
        if let Some((gap, _)) = model.gaps_among(&cells).first() {
            return Err(gap.error.clone());
        }
        let all = cells.len();
        let scope = subject.scope(groups)?;
        cells.retain(|cell| scope.cells.binary_search(cell).is_ok());
        ensure!(!cells.is_empty(), Unsuitable: "the model has an element on none of the chosen cells");
        if cells.len() < all {
            subject.report.warn(format!(
                "the loader gives no value to {} of the model; let AFFE_VARC take it on the chosen groups alone",
                names::count(all - cells.len(), "other cell")
            ));
        }
        let family = query.family.as_deref().map(str::to_uppercase);
        Ok(Self { subject, cells, family, supports: HashMap::new() })
    }

    /// The candidate in the finest form that serves every cell. `carry` gives it the rows of a support.
    pub fn load(
        &mut self,
        Candidate { variable, field }: Candidate,
        carry: impl FnOnce(&Field, &Arc<Support>) -> Result<Field>,
    ) -> Result<Load> {
        let form = self.form(variable)?;
        let support = self.support(form, variable)?;
        let mut field = carry(&field, &support)?;
        field.steps.sort_by(|a, b| a.stamp.time.total_cmp(&b.stamp.time));
        let times: Vec<f64> = field.steps.iter().map(|step| step.stamp.time).collect();
        ensure!(
            times.is_sorted_by(|a, b| a < b) && times.iter().all(|time| time.is_finite()),
            Ambiguous: "the steps of {} do not each have a time of their own; choose among them with <<steps>>",
            field.name
        );
        Ok(Load { variable, form, field })
    }

    /// The rows of `form` on the cells that take it, which are all but the springs.
    fn support(&mut self, form: Form, variable: Variable) -> Result<Arc<Support>> {
        let Subject { placer, report, .. } = self.subject;
        let mut cells = self.cells.clone();
        cells.retain(|&cell| placer.model.element(cell).is_some_and(|one| form.is_taken_by(&one.modelisation)));
        ensure!(!cells.is_empty(), Unsuitable: "the chosen cells are all springs, which take no {variable} this way");
        if cells.len() < self.cells.len() {
            report.note_of(variable.name(), Remark::is("not given to the springs"));
        }
        if let Entry::Vacant(slot) = self.supports.entry(form) {
            slot.insert(self.subject.about(placer.support(Location::Points, cells, Some(form.family()), report))?);
        }
        Ok(Arc::clone(&self.supports[&form]))
    }

    fn form(&self, variable: Variable) -> Result<Form> {
        let all = Form::all_of(variable);
        let is_allowed = |form: &&Form| self.family.as_ref().is_none_or(|family| family == form.family());
        let mut hindrance = None;
        for &form in all.iter().filter(is_allowed) {
            let obstacles = form.obstacles(&self.subject.placer.model, &self.cells);
            if obstacles.is_empty() {
                self.tell(variable, form, hindrance);
                return Ok(form);
            }
            hindrance.get_or_insert_with(|| explain(form, &obstacles));
        }
        match hindrance {
            Some(hindrance) => bail!(Unsuitable: "{variable} cannot be loaded: {hindrance}"),
            None => bail!(Usage:
                "code_aster takes {variable} only on {}; leave <<family>> out",
                names::list(all.iter().map(|form| form.family()))
            ),
        }
    }

    /// `hindrance` is what ruled out the finest form.
    fn tell(&self, variable: Variable, form: Form, hindrance: Option<String>) {
        let report = &self.subject.report;
        match form {
            Form::Mater => {}
            Form::Nodes => {
                let remark = "given at the nodes of each cell, and code_aster interpolates between them";
                report.note_of(variable.name(), Remark::is(remark));
            }
            Form::Centre => {
                let reason = hindrance.map_or(String::new(), |hindrance| format!(": {hindrance}"));
                let remark = format!("constant along each cell, with one value for each sub-point{reason}");
                report.warn_of(variable.name(), Remark::is(remark));
            }
        }
    }
}

fn explain(form: Form, Obstacles { barring, lacking }: &Obstacles) -> String {
    let family = form.family();
    if barring.is_empty() {
        format!(
            "code_aster takes none at the {family} points of {}. Those cells can take theirs at nodes, from MED, and \
             <<groups>> leaves them out",
            names::list(lacking)
        )
    } else {
        format!("code_aster takes none at {family} points in a model that has {}", names::list(barring))
    }
}
