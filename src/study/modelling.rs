//! The model of an input: the user's, joined with the sections and the points that the input stores.

use std::path::Path;

use super::ModelOptions;
use crate::base::conventions::Conventions;
use crate::base::error::{Context, Error, Result};
use crate::base::report::Report;
use crate::comm;
use crate::format::output::folder_of;
use crate::format::{self, model_file};
use crate::model::{Authority, Dataset, Model};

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
    model.keeps_names = options.conventions.is_none();
    model.learn_points(&dataset.mesh, &dataset.fields, dataset.med.and_then(|origin| origin.conventions));
    Ok((dataset, model))
}

impl<'a> Description<'a> {
    fn read(path: &'a Path, report: &Report) -> Result<Self> {
        let text = format::read_text(path, report)?;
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
        let Some(stored) = &dataset.sections else { return Ok(model) };
        let authority = if dataset.may_mix_sections() { Authority::Model } else { Authority::File };
        model.with_stored(stored, authority, &dataset.mesh, report)
    }
}
