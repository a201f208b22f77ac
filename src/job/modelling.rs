//! The model of an input: the user's, joined with the sections and the points that the input stores.

use std::collections::HashSet;
use std::path::Path;

use super::ModelOptions;
use crate::conventions::Conventions;
use crate::dataset::Dataset;
use crate::error::{Context, Error, Result};
use crate::field::Location;
use crate::io::output::folder_of;
use crate::io::{self, comm, model_file};
use crate::model::{Authority, Model};
use crate::report::Report;

/// The file that `--model` names.
struct Description<'a> {
    path: &'a Path,
    text: String,
    is_command_file: bool,
}

/// The dataset comes back with its cells ranked as the stated conventions have them.
pub(super) fn with_model(mut dataset: Dataset, options: &ModelOptions, report: &Report) -> Result<(Dataset, Model)> {
    let description = options.model.as_deref().map(|path| Description::read(path, report)).transpose()?;
    let mut conventions = options.conventions;
    if let Some(description) = &description {
        conventions = conventions.or(description.conventions().at(|| description.path.display())?);
    }
    if conventions == Some(Conventions::V18) {
        dataset = dataset.in_newer_order()?;
    }
    let mut model = match &description {
        Some(description) => description.model(&dataset, options, report).at(|| description.path.display())?,
        None => dataset.sections.clone().unwrap_or_default(),
    };
    model.conventions = conventions;
    model.learn_points(&dataset.mesh, &dataset.fields, dataset.med.and_then(|origin| origin.conventions));
    Ok((dataset, model))
}

impl<'a> Description<'a> {
    fn read(path: &'a Path, report: &Report) -> Result<Self> {
        let text = io::read_text(path, report)?;
        Ok(Self { path, is_command_file: comm::is_command_file(path, &text), text })
    }

    fn conventions(&self) -> Result<Option<Conventions>> {
        if self.is_command_file { Ok(None) } else { model_file::conventions(&self.text) }
    }

    fn model(&self, dataset: &Dataset, options: &ModelOptions, report: &Report) -> Result<Model> {
        let model = if self.is_command_file {
            let options = comm::Options {
                concept: options.concept.as_deref(),
                units: &options.units,
                conventions: options.conventions,
            };
            comm::read(&self.text, self.path, dataset, &options, report)?
        } else if options.concept.is_some() || !options.units.is_empty() {
            return Err(Error::usage("--concept and --unit are for a .comm, and this is a model file"));
        } else {
            model_file::read(&self.text, folder_of(self.path), &dataset.mesh, report)?
        };
        match &dataset.sections {
            Some(stored) => model.with_stored(stored, authority(dataset, stored), &dataset.mesh, report),
            None => Ok(model),
        }
    }
}

/// The stored sections are surely a field's own only if all the fields that have them are of one result.
fn authority(dataset: &Dataset, stored: &Model) -> Authority {
    let mut results = HashSet::new();
    for field in dataset.fields.iter().filter(|field| field.location == Location::Points) {
        let has_sections = field.supports().iter().flat_map(|support| support.parts()).any(|part| {
            let element = part.entities.first().and_then(|&cell| stored.element(cell));
            element.is_some_and(|element| element.sub_points.len() == part.layout.sub_points)
        });
        if has_sections {
            // A field that the user named may be of any result.
            let (result, _) = field.result_and_quantity();
            results.insert(if result.is_empty() { &field.name } else { result });
        }
    }
    if results.len() > 1 { Authority::Model } else { Authority::File }
}
