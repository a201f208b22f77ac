//! What a job works on: a mesh with its fields and its model.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Options, Query, modelling};
use crate::base::error::{Context, Result};
use crate::base::report::Report;
use crate::cloud::Placer;
use crate::field::{Field, Location, StepFilter, find_fields};
use crate::model::{self, Dataset, Model};
use crate::post;

#[derive(Clone)]
pub(super) struct Subject {
    pub origin: Origin,
    pub dataset: Arc<Dataset>,
    pub placer: Placer,
    pub report: Report,
}

#[derive(Clone)]
pub(super) struct Origin {
    /// For messages: the path of the file.
    pub name: String,
    /// As in `MED 4.1.0`.
    pub format: String,
    /// The file, as long as the mesh is as that has it.
    pub path: Option<PathBuf>,
}

impl Subject {
    pub fn new(mut origin: Origin, dataset: Dataset, options: &Options, report: &Report) -> Result<Self> {
        let (dataset, model) = modelling::with_model(dataset, origin.path.as_deref(), options, report)?;
        origin.path.take_if(|_| model.is_on_changed_mesh);
        Ok(Self::modelled(origin, dataset, Arc::new(model), report))
    }

    fn modelled(origin: Origin, mut dataset: Dataset, model: Arc<Model>, report: &Report) -> Self {
        model::interpret(&mut dataset, &model);
        let placer = Placer { mesh: Arc::clone(&dataset.mesh), model };
        Self { origin, dataset: Arc::new(dataset), placer, report: report.clone() }
    }

    /// With other fields or groups on the same cells, and so with the same model.
    pub fn with(&self, dataset: Dataset) -> Self {
        Self::modelled(self.origin.clone(), dataset, Arc::clone(&self.placer.model), &self.report)
    }

    pub fn with_report(&self, report: &Report) -> Self {
        report.follow(&self.report);
        Self { report: report.clone(), ..self.clone() }
    }

    pub fn name(&self) -> &str {
        &self.origin.name
    }

    /// Names the input in an error.
    pub fn about<T>(&self, result: Result<T>) -> Result<T> {
        result.at(|| self.name())
    }

    /// The fields of these names, or all.
    pub fn named(&self, names: &[String]) -> Result<Vec<Field>> {
        let all = &self.dataset.fields;
        if names.is_empty() {
            return Ok(all.clone());
        }
        self.about(find_fields(all, names))
    }

    /// The fields that a query names. By default they are all, or for section forces the stresses.
    pub fn asked(&self, query: &Query) -> Result<Vec<Field>> {
        let mut fields = if query.no_fields { Vec::new() } else { self.named(&query.fields)? };
        let has_sections = |field: &Field| post::has_stresses(field) && field.location == Location::Points;
        if query.section_forces && query.fields.is_empty() && fields.iter().any(has_sections) {
            fields.retain(has_sections);
        }
        Ok(fields)
    }

    pub fn at_steps(&self, fields: Vec<Field>, filter: &StepFilter) -> Result<Vec<Field>> {
        self.about(filter.apply(fields, &self.report))
    }
}
