//! A mesh with its groups and fields, whole or in part, for another format.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::chain::Chain;
use super::query::RANKING;
use super::request::Request;
use super::subject::Subject;
use super::{Query, Style, mend};
use crate::base::error::{Result, ensure};
use crate::base::report::Remark;
use crate::field::{Field, Location, find_fields};
use crate::format::Extension;
use crate::mesh::Group;
use crate::model::{Dataset, Model};
use crate::post::Folds;

const MOST_LABELS: usize = 100_000;

pub(super) fn dataset(subject: &Subject, query: &Query, extension: Extension, style: &Style) -> Result<Dataset> {
    let job = "a conversion";
    query.refuse(&[RANKING, &["weights", "axes", "describe"]].concat(), job, "it is for a table or a cloud")?;
    query.check(job, |_| true)?;
    let request = Request::new(&with_groups(subject, &query.groups_from)?, query)?;
    let chain = request.chain();
    let fields = fields(chain, extension)?;
    if extension.is_vtk() && !style.discontinuous {
        warn_of_folds(chain, &fields);
    }
    mend::mended(selected(chain, fields)?, query, &subject.report)
}

fn fields(chain: Chain, extension: Extension) -> Result<Vec<Field>> {
    let Chain { subject, query } = chain;
    let sources = chain.fitting(subject.narrowed(subject.asked(query)?, query)?)?;
    let chooses_rows = !query.row_filter().is_all() || !chain.places().is_all() || !query.nodes.is_empty();
    ensure!(
        !sources.is_empty() || !chooses_rows && query.on.is_none(),
        Unsuitable: "{}: there is no field to choose values of; only <<groups>> and <<cells>> cut the mesh",
        subject.name()
    );
    if query.frame.is_some() || query.section_forces || chooses_rows && sources.iter().any(Field::has_sub_points) {
        subject.check_sections(&sources)?;
    }
    for field in &sources {
        subject.caution(field);
        // MED is read again by programs that know local axes.
        if extension != Extension::Med {
            chain.note_axes(field);
        }
    }
    let mut fields = Vec::new();
    for field in chain.apart(chain.moved(sources, query.location(), None)?)? {
        fields.push(chain.for_mesh(chain.enveloped_if_fit(field)?)?);
    }
    name_apart(&mut fields);
    Ok(fields)
}

/// A field that has moved, or been summed, may have come to be where one of its name is already.
pub(super) fn name_apart(fields: &mut [Field]) {
    for rank in 0..fields.len() {
        let (earlier, [field, ..]) = fields.split_at_mut(rank) else { break };
        if earlier.iter().any(|other| other.name == field.name && other.location == field.location) {
            field.name = format!("{}_{}", field.name, rank + 1);
        }
    }
}

/// A VTK mesh holds the means of values at the nodes of cells.
fn warn_of_folds(Chain { subject: Subject { placer, report, .. }, .. }: Chain, fields: &[Field]) {
    for field in fields.iter().filter(|field| field.location == Location::CellNodes && !field.has_sub_points()) {
        Folds::of(placer, field).warn_of_axes(placer, field, "keep the cells apart with <<discontinuous>>", report);
    }
}

/// The fields with their mesh, cut down to the chosen groups and cells.
fn selected(Chain { subject, query }: Chain, fields: Vec<Field>) -> Result<Dataset> {
    let mut dataset = subject.dataset.with_fields(fields);
    if dataset.fields.iter().all(|field| field.location != Location::Points) {
        dataset.sections = None;
    }
    if !query.chooses_cells() {
        return Ok(dataset);
    }

    let scope = subject.chosen(&Query { nodes: Vec::new(), ..query.clone() })?;
    ensure!(!scope.nodes.is_empty(), Unsuitable: "{}: the chosen groups are empty", subject.name());
    let mut part = dataset.extract(scope)?;
    // A group of nodes chooses values at the nodes of cells, but not those cells.
    for field in part.fields.extract_if(.., |field| field.steps.iter().all(|step| step.support.rows() == 0)) {
        subject
            .report
            .note_of(&field.name, Remark::has(format!("no value on the {} of the chosen groups", field.location)));
    }
    // Only whether there were sections matters now, for the writer's warning.
    Ok(Dataset { sections: dataset.sections.as_ref().map(|_| Model::default()), ..part })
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
