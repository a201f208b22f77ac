//! A query and its subject, each completed with what the query implies.

use super::Query;
use super::chain::Chain;
use super::subject::Subject;
use crate::base::error::Result;
use crate::field::Field;
use crate::post::{self, Invariant};

pub(super) struct Request {
    /// With the tensors that the query puts together.
    pub subject: Subject,
    /// With the invariants that its formulas name, and with what it ranks by.
    pub query: Query,
}

impl Request {
    pub fn new(subject: &Subject, query: &Query) -> Result<Self> {
        let subject = with_tensors(subject, query)?;
        let mut query = query.clone();
        let named = implied_invariants(&subject.asked(&query)?, &query);
        query.derive.extend(named);
        // The last formula is the user's own criterion.
        if query.top.is_some() && query.by.is_none() {
            let is_kept = |name: &String| {
                query.components.is_empty() || query.formulas.len() == 1 || query.components.contains(name)
            };
            query.by = query.formulas.iter().map(|(name, _)| name.clone()).rfind(is_kept);
            if let Some(name) = &query.by {
                subject.report.note(format!("the points are ranked by {name}"));
            }
        }
        Ok(Self { subject, query })
    }

    /// For a job whose fields share their rows. A tensor that is put together is the field that is meant.
    pub fn for_one_table(subject: &Subject, query: &Query) -> Result<Self> {
        let mut query = query.clone();
        if query.fields.is_empty() && !query.no_fields {
            query.fields = query.tensors.iter().map(|(name, _)| name.clone()).collect();
        }
        Self::new(subject, &query)
    }

    pub fn chain(&self) -> Chain<'_> {
        Chain { subject: &self.subject, query: &self.query }
    }
}

fn with_tensors(subject: &Subject, query: &Query) -> Result<Subject> {
    if query.tensors.is_empty() {
        return Ok(subject.clone());
    }
    let mut dataset = subject.dataset.with_fields(subject.dataset.fields.clone());
    for (name, terms) in &query.tensors {
        let tensor = subject.about(post::tensor(name, terms, &dataset.fields, &dataset.mesh, &subject.report))?;
        dataset.fields.push(tensor);
    }
    Ok(subject.with(dataset))
}

/// Those whose components a formula names, and that no field has.
fn implied_invariants(fields: &[Field], query: &Query) -> Vec<Invariant> {
    let texts = query.formulas.iter().map(|(_, text)| text).chain(&query.conditions);
    let stored = fields.iter().flat_map(Field::component_names);
    let known: Vec<&str> = stored.chain(query.formulas.iter().map(|(name, _)| name.as_str())).collect();
    let mut implied = Vec::new();
    for name in texts.flat_map(|text| post::names_in(text)) {
        let is_known = known.iter().any(|other| other.eq_ignore_ascii_case(&name));
        let is_new = |invariant: &Invariant| !query.derive.contains(invariant) && !implied.contains(invariant);
        let invariant = Invariant::giving(&name).filter(|invariant| !is_known && is_new(invariant));
        implied.extend(invariant.filter(|_| !query.section_forces));
    }
    implied
}
