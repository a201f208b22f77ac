//! The model of an input: the user's, joined with the sections and the points that the input stores.

use std::path::Path;

use super::Options;
use crate::base::conventions::Conventions;
use crate::base::error::{Context, Error, Result, ensure};
use crate::base::report::Report;
use crate::format::output::folder_of;
use crate::format::{self, model_file};
use crate::model::{Authority, Dataset, Model};

/// The file that describes the model.
struct Description<'a> {
    path: &'a Path,
    text: String,
    is_command_file: bool,
}

/// The dataset, which is from the file `input`, comes back with its cells ranked as the stated conventions have them.
/// A command file may also change its mesh, and give axes to its fields.
pub(super) fn with_model(
    mut dataset: Dataset,
    input: Option<&Path>,
    options: &Options,
    report: &Report,
) -> Result<(Dataset, Model)> {
    let description = options.model.as_deref().map(|path| Description::read(path, report)).transpose()?;
    let mut conventions = options.conventions;
    match &description {
        Some(file) => conventions = conventions.or(file.conventions().at(|| file.path.display())?),
        None => {
            ensure!(!is_for_command_file(options), Usage: "<<concept>> and <<units>> need <<model>>");
        }
    }
    if conventions == Some(Conventions::V18) {
        dataset = ranked(dataset, options.conventions.is_some(), report)?;
    }
    let mut model = match &description {
        Some(file) => file.model(&mut dataset, input, options, report).at(|| file.path.display())?,
        None => dataset.sections.clone().unwrap_or_default(),
    };
    model.conventions = conventions;
    model.keeps_names = options.conventions.is_none();
    model.learn_points(&dataset.mesh, &dataset.fields, dataset.med.and_then(|origin| origin.conventions));
    Ok((dataset, model))
}

/// With code_aster 18's ranks. Stored numbers give way only if `is_asked`, and not to a model file alone: scripts that
/// read our own outputs with their model rely on those numbers.
fn ranked(dataset: Dataset, is_asked: bool, report: &Report) -> Result<Dataset> {
    let ranks = &dataset.newer_ranks.cells;
    if !ranks.is_empty() && dataset.med.is_some_and(|origin| origin.is_numbered) {
        if !is_asked {
            report.note(
                "the cells keep the numbers of the mesh that this file was made from; <<conventions v18>> gives \
                 those that code_aster would give this file",
            );
            return Ok(dataset);
        }
        report.warn(
            "the cells are ranked as code_aster 18 ranks this file, which is not as the mesh that it was made from \
             ranks them",
        );
    }
    if ranks.iter().any(|&rank| rank as usize > ranks.len()) {
        report.warn(
            "the file lists cells again for each group that they are in. code_aster makes a cell of each entry, and \
             only the first is here; give code_aster a MED conversion instead",
        );
    }
    dataset.in_newer_order()
}

fn is_for_command_file(options: &Options) -> bool {
    options.concept.is_some() || !options.units.is_empty()
}

/// Whether a model's text is a command file or an `.export`, and not TOML.
fn is_command_file(path: &Path, source: &str) -> bool {
    let mut has_elements = false;
    for line in source.lines() {
        let code = line.split('#').next().unwrap_or_default().to_uppercase().replace([' ', '\t'], "");
        if ["AFFE_MODELE(", "DEBUT(", "POURSUITE("].iter().any(|command| code.contains(command)) {
            return true;
        }
        has_elements |= code == "[[ELEMENTS]]";
    }
    let is_named_comm = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("comm"));
    !has_elements && (is_named_comm || format::export::is_named_so(path))
}

impl<'a> Description<'a> {
    fn read(path: &'a Path, report: &Report) -> Result<Self> {
        let text = format::read_text(path, report)?;
        Ok(Self { path, is_command_file: is_command_file(path, &text), text })
    }

    fn conventions(&self) -> Result<Option<Conventions>> {
        if self.is_command_file { Ok(None) } else { model_file::conventions(&self.text).map_err(Error::in_file) }
    }

    fn model(&self, dataset: &mut Dataset, input: Option<&Path>, options: &Options, report: &Report) -> Result<Model> {
        let model = if self.is_command_file {
            self.follow_commands(dataset, input, options, report)?
        } else {
            ensure!(
                !is_for_command_file(options),
                Usage: "<<concept>> and <<units>> are for a .comm, and this is a model file"
            );
            model_file::read(&self.text, folder_of(self.path), &dataset.mesh, report).map_err(Error::in_file)?
        };
        let Some(stored) = &dataset.sections else { return Ok(model) };
        let authority = if dataset.may_mix_sections() { Authority::Model } else { Authority::File };
        model.with_stored(stored, authority, &dataset.mesh, report)
    }

    #[cfg(feature = "comm")]
    fn follow_commands(
        &self,
        dataset: &mut Dataset,
        input: Option<&Path>,
        options: &Options,
        report: &Report,
    ) -> Result<Model> {
        let Options { concept, fields, units, conventions, .. } = options;
        let options =
            crate::comm::Options { input, concept: concept.as_deref(), fields, units, conventions: *conventions };
        crate::comm::read(&self.text, self.path, dataset, &options, report)
    }

    #[cfg(not(feature = "comm"))]
    fn follow_commands(&self, _: &mut Dataset, _: Option<&Path>, _: &Options, _: &Report) -> Result<Model> {
        crate::base::error::bail!(Usage: "found a command file, which a build without the feature `comm` cannot read")
    }
}
