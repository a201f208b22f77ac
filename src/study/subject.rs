//! What a job works on: a mesh with its fields and its model, and the part of them that a query selects.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Options, Query, modelling};
use crate::base::error::{Context, Result, ensure};
use crate::base::report::{Remark, Report};
use crate::cloud::Placer;
use crate::field::{Field, Location, StepFilter, Support, find_fields};
use crate::mesh::Selection;
use crate::model::{self, Dataset, Model};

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

    pub fn name(&self) -> &str {
        &self.origin.name
    }

    /// Names the input in an error.
    pub fn about<T>(&self, result: Result<T>) -> Result<T> {
        result.at(|| self.name())
    }

    /// The cells and the nodes of these groups, or all of them.
    pub fn scope(&self, groups: &[String]) -> Result<Selection> {
        let mesh = &self.dataset.mesh;
        if groups.is_empty() {
            return Ok(Selection { cells: mesh.all_cells(), nodes: mesh.all_nodes() });
        }
        self.about(mesh.select(groups, &self.report))
    }

    /// Rows at `location` on these groups, from the catalogue.
    pub fn support(&self, location: Location, groups: &[String], family: Option<&str>) -> Result<Arc<Support>> {
        ensure!(
            family.is_none() || location == Location::Points,
            Usage: "<<family>> chooses Gauss points, but the rows are on {location}"
        );
        let scope = self.scope(groups)?;
        let entities = if location == Location::Nodes { scope.nodes } else { scope.cells };
        self.about(self.placer.support(location, entities, family, &self.report))
    }

    /// The fields of these names, or all.
    pub fn named(&self, names: &[String]) -> Result<Vec<Field>> {
        let all = &self.dataset.fields;
        if names.is_empty() {
            return Ok(all.clone());
        }
        self.about(find_fields(all, names))
    }

    /// The fields that a query names.
    pub fn asked(&self, query: &Query) -> Result<Vec<Field>> {
        if query.no_fields { Ok(Vec::new()) } else { self.named(&query.fields) }
    }

    pub fn at_steps(&self, fields: Vec<Field>, filter: &StepFilter) -> Result<Vec<Field>> {
        self.about(filter.apply(fields, &self.report))
    }

    /// `fields` at the chosen steps and on the chosen groups, without those that have nothing there.
    pub fn narrowed(&self, fields: Vec<Field>, query: &Query) -> Result<Vec<Field>> {
        let fields = self.at_steps(fields, &query.step_filter())?;
        if query.groups.is_empty() {
            return Ok(fields);
        }
        let scope = self.scope(&query.groups)?;
        let mut kept = Vec::new();
        for field in fields {
            let mut part =
                field.restrict(if field.location == Location::Nodes { &scope.nodes } else { &scope.cells })?;
            part.steps.retain(|step| step.support.rows() > 0);
            if !part.steps.is_empty() {
                kept.push(part);
                continue;
            }
            let namesakes = self.dataset.fields.iter().filter(|other| other.name == field.name).count();
            ensure!(
                query.fields.is_empty() || namesakes > 1,
                Unsuitable: "{}: {} has no value on the chosen groups", self.name(), field.name
            );
            let remark = format!("no value on the {} of the chosen groups", field.location);
            self.report.note_of(&field.name, Remark::has(remark));
        }
        Ok(kept)
    }
}
