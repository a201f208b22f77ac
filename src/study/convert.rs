//! A mesh with its groups and fields, whole or in part, for another format.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::chain::Chain;
use super::query::MENDS;
use super::subject::Subject;
use super::{Query, mend};
use crate::base::error::{Result, ensure};
use crate::field::{Field, Location, find_fields};
use crate::mesh::Group;
use crate::model::{Dataset, Model};

const MOST_LABELS: usize = 100_000;
const SETTINGS: [&str; 11] = [
    "fields",
    "no_fields",
    "groups",
    "components",
    "steps",
    "times",
    "frame",
    "derive",
    "envelope",
    "over",
    "groups_from",
];

/// MED is read again by programs that know local axes, so `is_for_med` spares the note about them.
pub(super) fn dataset(subject: &Subject, query: &Query, is_for_med: bool) -> Result<Dataset> {
    query.check("a conversion", |setting| SETTINGS.contains(&setting) || MENDS.contains(&setting))?;
    mend::mended(selected(subject, query, is_for_med)?, query, &subject.report)
}

fn selected(subject: &Subject, query: &Query, is_for_med: bool) -> Result<Dataset> {
    let subject = &with_groups(subject, &query.groups_from)?;
    let chain = Chain { subject, query };
    let chosen = chain.fitting(subject.narrowed(subject.asked(query)?, query)?)?;
    if query.frame.is_some() {
        subject.check_sections(&chosen)?;
    }
    let mut dataset = subject.dataset.with_fields(Vec::new());
    for field in chosen {
        subject.caution(&field);
        if !is_for_med {
            chain.note_axes(&field);
        }
        let shaped = chain.shaped(&chain.turned(&field));
        dataset.fields.push(chain.enveloped_if_fit(shaped)?);
    }
    if dataset.fields.iter().all(|field| field.location != Location::Points) {
        dataset.sections = None;
    }
    if query.groups.is_empty() {
        return Ok(dataset);
    }

    let scope = subject.scope(&query.groups)?;
    ensure!(!scope.nodes.is_empty(), Unsuitable: "{}: the chosen groups are empty", subject.name());
    // Only whether there were sections matters now, for the writer's warning.
    Ok(Dataset { sections: dataset.sections.as_ref().map(|_| Model::default()), ..dataset.extract(scope)? })
}

fn with_groups(subject: &Subject, names: &[String]) -> Result<Subject> {
    if names.is_empty() {
        return Ok(subject.clone());
    }
    let mut dataset = Dataset::clone(&subject.dataset);
    subject.about(add_groups(&mut dataset, names))?;
    Ok(subject.with(dataset))
}

/// Adds the groups that the last step of each of these fields labels. The fields stay.
pub(super) fn add_groups(dataset: &mut Dataset, names: &[String]) -> Result<()> {
    for field in find_fields(&dataset.fields, names)? {
        let mut named = Vec::new();
        for (label, members) in labelled(&field)? {
            named.push((format!("{}_{label}", field.name), members));
        }
        let mesh = Arc::make_mut(&mut dataset.mesh);
        let groups = if field.location == Location::Nodes { &mut mesh.node_groups } else { &mut mesh.cell_groups };
        Group::add(groups, named);
    }
    Ok(())
}

/// The nodes or cells that have each label.
fn labelled(field: &Field) -> Result<BTreeMap<i64, Vec<u32>>> {
    let name = &field.name;
    let is_plain = matches!(field.location, Location::Nodes | Location::Cells) && field.width() == 1;
    ensure!(is_plain, Unsuitable: "{name} cannot give groups: expected one label on each cell or node");
    let step = &field.steps[field.steps.len() - 1];
    let mut members: BTreeMap<i64, Vec<u32>> = BTreeMap::new();
    for (&entity, label) in step.support.entities().iter().zip(step.load()?) {
        if !label.is_nan() {
            ensure!(label.fract() == 0.0, Unsuitable: "{name} holds {label}, expected integer labels");
            members.entry(label as i64).or_default().push(entity);
        }
    }
    let count = members.len();
    ensure!(count <= MOST_LABELS, Unsuitable: "{name} has {count} labels, expected at most {MOST_LABELS}");
    Ok(members)
}
