//! What a loader holds: which fields are command variables, and the form in which the model takes each.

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
const SETTINGS: [&str; 7] = ["fields", "components", "groups", "steps", "times", "on", "family"];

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
}

/// The command variables among `fields`. With `stated`, the one component that can be meant, as that variable.
pub(super) fn candidates(fields: &[Field], stated: Option<Variable>) -> Result<Vec<Candidate>> {
    let mut found = Vec::new();
    for field in fields {
        for component in &field.components {
            if let Role::Variable(variable) = component.role {
                let alone = field.with_components(std::slice::from_ref(&component.name));
                found.extend(alone.map(|field| Candidate { variable, field }));
            }
        }
    }
    if let Some(stated) = stated {
        if found.iter().any(|one| one.variable == stated) {
            found.retain(|one| one.variable == stated);
        } else {
            let scalars = fields.iter().filter(|field| field.width() == 1);
            found = scalars.map(|field| Candidate { variable: stated, field: field.clone() }).collect();
        }
    }

    ensure!(
        !found.is_empty(),
        Unsuitable: "no command variable is in {}. At sub-points, code_aster takes TEMP, HYDR, SECH and NEUT; say \
        which one a component is with <<components>> and <<variable>>. LIRE_RESU reads the others from MED, at nodes",
        names::list(fields.iter().map(|field| &field.name))
    );
    for (rank, one) in found.iter().enumerate() {
        // SECH has a type of result of its own.
        let is_rival = |other: &&Candidate| {
            other.variable == one.variable || [one.variable, other.variable].contains(&Variable::Drying)
        };
        if let Some(other) = found[..rank].iter().find(is_rival) {
            bail!(Ambiguous:
                "one loader cannot hold both {} and {}; choose with <<fields>> or <<components>>",
                other.describe(),
                one.describe()
            );
        }
    }
    Ok(found)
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
        Ok(Self { subject, cells, family: query.family.as_deref().map(str::to_uppercase) })
    }

    /// The candidate in the finest form that serves every cell. `carry` gives it the rows of a support.
    pub fn load(
        &self,
        Candidate { variable, field }: Candidate,
        carry: impl FnOnce(&Field, &Arc<Support>) -> Result<Field>,
    ) -> Result<Load> {
        let Subject { placer, report, .. } = self.subject;
        let form = self.form(variable)?;
        let mut cells = self.cells.clone();
        cells.retain(|&cell| placer.model.element(cell).is_some_and(|one| form.is_taken_by(&one.modelisation)));
        ensure!(!cells.is_empty(), Unsuitable: "the chosen cells are all springs, which take no {variable} this way");
        if cells.len() < self.cells.len() {
            report.note_of(variable.name(), Remark::is("not given to the springs"));
        }

        let support = self.subject.about(placer.support(Location::Points, cells, Some(form.family()), report))?;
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
