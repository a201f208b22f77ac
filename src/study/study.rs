//! An input with its model, and the part of it that the user asks for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::modelling;
use crate::base::conventions::Conventions;
use crate::base::error::{Context, Error, Result, ensure};
use crate::base::report::{Remark, Report};
use crate::base::text;
use crate::cloud::Placer;
use crate::field::{Field, Location, StepFilter, Support, find_field};
use crate::format::Contents;
use crate::model::Dataset;

#[derive(Default, Clone, clap::Args)]
#[command(next_help_heading = "Mesh and model")]
pub(crate) struct ModelOptions {
    /// Which mesh, when the file has several
    #[arg(long, value_name = "NAME")]
    pub mesh: Option<String>,
    /// A model file, or the study's .comm
    #[arg(long, value_name = "FILE")]
    pub model: Option<PathBuf>,
    /// Which AFFE_CARA_ELEM or AFFE_MODELE of the .comm, when several fit
    #[arg(long, value_name = "NAME", requires = "model")]
    pub concept: Option<String>,
    /// The file of a section mesh's UNITE, when no .export gives it; repeatable
    #[arg(long = "unit", value_name = "N=FILE", value_parser = unit, requires = "model")]
    pub units: Vec<(usize, PathBuf)>,
    /// Which code_aster to mirror where the file does not say [default: the model's, else v15]
    #[arg(long, value_name = "VERSION", ignore_case = true)]
    pub conventions: Option<Conventions>,
}

fn unit(text: &str) -> Result<(usize, PathBuf), &'static str> {
    text.split_once('=')
        .and_then(|(number, path)| Some((number.trim().parse().ok()?, path.into())))
        .ok_or("expected a number and a file, as in 21=section.med")
}

pub(super) fn real(text: &str) -> Result<f64> {
    text::finite(text)
}

#[derive(Default, Clone, clap::Args)]
#[command(next_help_heading = "Selection")]
pub(crate) struct Selection {
    /// Only these groups; repeatable
    #[arg(long = "group", value_name = "NAME")]
    pub groups: Vec<String>,
    /// Only this field, by its name or the end of it; repeatable
    #[arg(long = "field", value_name = "NAME")]
    pub fields: Vec<String>,
    /// Only these components
    #[arg(long = "component", value_name = "NAME", value_delimiter = ',')]
    pub components: Vec<String>,
    /// Only these NUME_ORDRE
    #[arg(long = "step", value_name = "N", value_delimiter = ',', allow_hyphen_values = true)]
    pub steps: Vec<i64>,
    /// Only these times
    #[arg(long = "time", value_name = "T", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    pub times: Vec<f64>,
}

impl Selection {
    pub fn is_all(&self) -> bool {
        self.groups.is_empty()
            && self.fields.is_empty()
            && self.components.is_empty()
            && self.steps.is_empty()
            && self.times.is_empty()
    }
}

pub(crate) struct Study {
    pub path: PathBuf,
    pub dataset: Dataset,
    pub placer: Placer,
    pub report: Report,
}

impl Study {
    pub fn open(path: &Path, options: &ModelOptions, report: &Report) -> Result<Self> {
        Self::new(
            path,
            Contents::open(path, report)?.load_one(options.mesh.as_deref(), "--mesh", report)?,
            options,
            report,
        )
    }

    pub fn new(path: &Path, dataset: Dataset, options: &ModelOptions, report: &Report) -> Result<Self> {
        let (dataset, model) = modelling::with_model(dataset, options, report)?;
        let placer = Placer { mesh: Arc::clone(&dataset.mesh), model: Arc::new(model) };
        Ok(Self { path: path.to_owned(), dataset, placer, report: report.clone() })
    }

    /// Names the input in an error.
    pub fn about<T>(&self, result: Result<T>) -> Result<T> {
        result.at(|| self.path.display())
    }

    /// The cells and the nodes of these groups, or all of them.
    pub fn scope(&self, groups: &[String]) -> Result<(Vec<u32>, Vec<u32>)> {
        let mesh = &self.dataset.mesh;
        if groups.is_empty() {
            Ok((mesh.all_cells(), mesh.all_nodes()))
        } else {
            self.about(mesh.select(groups, &self.report))
        }
    }

    /// Rows at `location` on these groups, from the catalogue.
    pub fn support(&self, location: Location, groups: &[String], family: Option<&str>) -> Result<Arc<Support>> {
        if family.is_some() && location != Location::Points {
            return Err(Error::usage(format_args!(
                "--family chooses Gauss points, but the rows are on {}",
                location.name()
            )));
        }
        let (cells, nodes) = self.scope(groups)?;
        self.about(self.placer.support(
            location,
            if location == Location::Nodes { nodes } else { cells },
            family,
            &self.report,
        ))
    }

    /// The fields of these names, or all.
    pub fn named(&self, names: &[String]) -> Result<Vec<Field>> {
        let (all, mut chosen) = (&self.dataset.fields, Vec::new());
        for name in names {
            let name = self.about(find_field(all, name))?;
            chosen.extend((!chosen.contains(&name)).then_some(name));
        }
        Ok(if names.is_empty() {
            all.clone()
        } else {
            chosen.iter().flat_map(|name| all.iter().filter(move |field| field.name == *name)).cloned().collect()
        })
    }

    /// `fields` at the chosen steps and on the chosen groups, without those that have nothing there.
    pub fn narrowed(&self, fields: Vec<Field>, selection: &Selection) -> Result<Vec<Field>> {
        let filter = StepFilter { numbers: selection.steps.clone(), times: selection.times.clone() };
        let fields = self.about(filter.apply(fields, &self.report))?;
        if selection.groups.is_empty() {
            return Ok(fields);
        }
        let ((cells, nodes), mut kept) = (self.scope(&selection.groups)?, Vec::new());
        for field in fields {
            let mut part = field.restrict(if field.location == Location::Nodes { &nodes } else { &cells })?;
            part.steps.retain(|step| step.support.rows() > 0);
            if part.steps.is_empty() {
                let is_asked = !selection.fields.is_empty()
                    && self.dataset.fields.iter().filter(|other| other.name == field.name).count() == 1;
                ensure!(!is_asked, "{}: {} has no value on the chosen groups", self.path.display(), field.name);
                let remark = format!("no value on the {} of the chosen groups", field.location.name());
                self.report.note_of(&field.name, Remark::has(remark));
            } else {
                kept.push(part);
            }
        }
        Ok(kept)
    }
}
