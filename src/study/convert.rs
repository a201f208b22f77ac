//! From one mesh format to another, whole or in part.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::output::{MESHES, Output};
use super::{ModelOptions, Selection, Study, Styles, ValueOptions};
use crate::base::error::{Result, bail, ensure};
use crate::base::report::Report;
use crate::field::Location;
use crate::format::{Contents, Extension};
use crate::mesh::Group;
use crate::model::Dataset;

const MOST_LABELS: usize = 100_000;

#[derive(Default, clap::Args)]
pub(crate) struct Conversion {
    /// Write the mesh alone
    #[arg(long, conflicts_with = "fields")]
    pub no_fields: bool,
    /// Make a group ARRAY_N for each value N of an array of integer labels; repeatable
    #[arg(long, value_name = "ARRAY")]
    pub groups_from: Vec<String>,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub values: ValueOptions,
}

pub(crate) fn convert(
    input: &Path,
    model: &ModelOptions,
    conversion: &Conversion,
    path: &Path,
    styles: &Styles,
    report: &Report,
) -> Result<()> {
    let output = Output::new(Some(path), &[MESHES, &[Extension::Mail]], styles)?;
    let contents = Contents::open(input, report)?;
    let is_whole = conversion.selection.is_all()
        && conversion.groups_from.is_empty()
        && conversion.values.derive.is_empty()
        && model.model.is_none();
    let datasets = if output.extension == Extension::Med && is_whole {
        contents.load(model.mesh.as_deref(), report)?
    } else {
        vec![contents.load_one(model.mesh.as_deref(), "--mesh", report)?]
    };
    let mut converted = Vec::new();
    for mut dataset in datasets {
        for name in &conversion.groups_from {
            dataset = with_groups(Study::new(input, dataset, &ModelOptions::default(), report)?, name)?;
        }
        converted.push(prepare(&Study::new(input, dataset, model, report)?, conversion, output.extension)?);
    }
    output.meshes(&converted, report)
}

fn prepare(
    study: &Study,
    Conversion { no_fields, selection, values, .. }: &Conversion,
    extension: Extension,
) -> Result<Dataset> {
    let named = if *no_fields { Vec::new() } else { study.named(&selection.fields)? };
    let mut dataset = Dataset { fields: Vec::new(), ..study.dataset.clone() };
    let chosen = values.fitting(study, study.narrowed(named, selection)?, &selection.components)?;
    if values.frame.is_some() {
        study.check_sections(&chosen)?;
    }
    for field in chosen {
        study.caution(&field);
        let turned = values.turned(study, &field, extension == Extension::Med)?;
        dataset.fields.push(values.enveloped_if_fit(values.shaped(&turned, &selection.components))?);
    }
    let has_points = dataset.fields.iter().any(|field| field.location == Location::Points);
    dataset.sections = dataset.sections.filter(|_| has_points);
    if selection.groups.is_empty() {
        return Ok(dataset);
    }
    let (cells, nodes) = study.scope(&selection.groups)?;
    ensure!(!nodes.is_empty(), "{}: the chosen groups are empty", study.path.display());
    // Only whether there were sections matters now, for the writer's warning.
    Ok(Dataset { sections: dataset.sections.as_ref().map(|_| Default::default()), ..dataset.extract(cells, nodes)? })
}

/// The dataset with the groups that a field's last step labels. The field stays.
fn with_groups(study: Study, name: &str) -> Result<Dataset> {
    let mut dataset = study.dataset.clone();
    for field in study.named(&[name.to_owned()])? {
        let (step, place) = (&field.steps[field.steps.len() - 1], study.path.display());
        let is_plain = matches!(field.location, Location::Nodes | Location::Cells) && field.width() == 1;
        ensure!(is_plain, "{place}: {} cannot give groups: expected one label on each cell or node", field.name);
        let mut members: BTreeMap<i64, Vec<u32>> = BTreeMap::new();
        for (&entity, label) in step.support.entities().iter().zip(step.load()?).filter(|(_, label)| !label.is_nan()) {
            if label.fract() != 0.0 {
                bail!("{place}: {} holds {label}, expected integer labels", field.name);
            }
            members.entry(label as i64).or_default().push(entity);
        }
        ensure!(
            members.len() <= MOST_LABELS,
            "{place}: {} has {} labels, expected at most {MOST_LABELS}",
            field.name,
            members.len()
        );
        let mesh = Arc::make_mut(&mut dataset.mesh);
        let groups = if field.location == Location::Nodes { &mut mesh.node_groups } else { &mut mesh.cell_groups };
        let new = members.into_iter().map(|(label, members)| (format!("{}_{label}", field.name), members));
        *groups =
            Group::collect(std::mem::take(groups).into_iter().map(|group| (group.name, group.members)).chain(new));
    }
    Ok(dataset)
}
