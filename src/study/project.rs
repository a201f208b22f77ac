//! The fields of one study on the mesh of another.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use super::chain::Chain;
use super::loader::{self, Intake};
use super::query::is_of_conversion;
use super::subject::Subject;
use super::{Projection, Query, table};
use crate::base::error::{Result, ensure};
use crate::base::report::Remark;
use crate::element::CellType;
use crate::field::{Field, Location, Side, StepFilter, Support, Variable};
use crate::format::loader::Load;
use crate::format::{Extension, points};
use crate::project::{self, Projector, Zone};

pub(super) struct Transfer<'a> {
    pub source: &'a Subject,
    pub target: &'a Subject,
    pub projection: &'a Projection,
    pub query: &'a Query,
    /// What the values are for. A table takes one field, and MED and Gmsh leave out the rows that get no value.
    pub extension: Extension,
}

impl Transfer<'_> {
    pub fn fields(&self) -> Result<Vec<Field>> {
        let Self { source, target, projection, query, extension } = *self;
        self.check()?;
        let settings = projection.settings()?;
        let mut fields = self.source_fields()?;
        if extension.is_table() {
            fields = vec![source.about(table::only(fields, query.on))?];
        }
        let fields = fields.iter().map(|field| self.at_times(field)).collect::<Result<_>>()?;
        let mut projector = Projector::new(&source.dataset.mesh, target.placer.clone(), self.zones()?, settings)?;
        let mut projected = self.carried(fields, &mut projector)?;

        let distances = if projection.distance { projector.distances() } else { Vec::new() };
        match distances.first().filter(|_| extension.is_table()) {
            Some(distance) => projected[0] = projected[0].beside(Side::After, |_| Ok(distance.clone()))?,
            None => projected.extend(distances),
        }

        let chain = Chain { subject: target, query };
        let mut finished = Vec::new();
        for field in projected {
            let field = chain.filtered(field)?;
            finished.push(match query.top {
                Some(_) => chain.ranked(chain.enveloped(field)?)?,
                None => chain.enveloped_if_fit(field)?,
            });
        }
        Ok(finished)
    }

    /// The source's command variables, on the target's model.
    pub fn loads(&self, variable: Option<Variable>) -> Result<Vec<Load>> {
        let Self { source, target, projection, query, .. } = *self;
        self.check()?;
        ensure!(!projection.distance, Usage: "<<distance>> does not apply to a loader");
        let settings = projection.settings()?;
        let mut intake = Intake::new(target, query, &self.target_groups())?;
        let chain = Chain { subject: source, query };
        let fields: Vec<Field> = self.source_fields()?.iter().map(|field| chain.shaped(field)).collect();
        let candidates = source.about(loader::candidates(&fields, variable))?;

        let mut projector = Projector::new(&source.dataset.mesh, target.placer.clone(), self.zones()?, settings)?;
        let mut loads = Vec::new();
        for candidate in candidates {
            loads.push(intake.load(candidate, |field, support| {
                source.about(projector.project(&self.at_times(field)?, support, false, &source.report))
            })?);
        }
        Ok(loads)
    }

    fn check(&self) -> Result<()> {
        let Self { projection, query, extension, .. } = *self;
        ensure!(
            query.frame.is_none(),
            Usage: "<<frame>> does not apply to project: turn the source first, with convert"
        );
        let is_refused =
            |setting: &str| ["no_fields", "weights", "axes"].contains(&setting) || is_of_conversion(setting);
        query.check("a projection", |setting| !is_refused(setting))?;
        ensure!(query.top.is_none() || extension.is_table(), Usage: "in project, <<top>> applies only to tables");
        ensure!(query.steps.is_empty() || query.times.is_empty(), Usage: "give <<steps>> or <<times>>, not both");
        ensure!(projection.extend.is_none() || !query.times.is_empty(), Usage: "<<extend>> needs <<times>>");
        let has_groups = !projection.source_groups.is_empty() || !query.groups.is_empty();
        let has_zones = !projection.zones.is_empty();
        ensure!(!(has_zones && has_groups), Usage: "<<zones>> replaces <<groups>> and <<source_groups>>");
        Ok(())
    }

    /// The source's fields at the steps asked for.
    fn source_fields(&self) -> Result<Vec<Field>> {
        let Self { source, query, .. } = *self;
        let mut fields = source.named(&query.fields)?;
        if query.fields.is_empty() && !fields.iter().all(Field::has_sub_points) {
            for field in fields.extract_if(.., |field| field.has_sub_points()) {
                source.report.warn_of(&field.name, Remark::is("left out: sub-points cannot be a source"));
            }
        }
        fields = source.at_steps(fields, &StepFilter { numbers: query.steps.clone(), times: Vec::new() })?;
        fields = Chain { subject: source, query }.fitting(fields)?;
        ensure!(!fields.is_empty(), Unsuitable: "{}: there is no field to project", source.name());
        Ok(fields)
    }

    /// A field of the source at the times asked for, with the warnings that go with it.
    fn at_times(&self, field: &Field) -> Result<Field> {
        let Self { source, projection, query, .. } = *self;
        source.caution(field);
        if field.is_local() {
            source.report.note_of(&field.name, Remark::is("left in the local axes of the source"));
        } else if let Some(turn) = field.quantity.axes.turned_by() {
            source.report.note_of(&field.name, Remark::is(format!("left in the axes of {turn}")));
        }
        if query.times.is_empty() {
            return Ok(field.clone());
        }
        let mut times = query.times.clone();
        times.sort_by(f64::total_cmp);
        times.dedup();
        source.about(project::at_times(field, &times, projection.extend))
    }

    /// None stands for the whole target.
    fn target_groups(&self) -> Vec<String> {
        let of_zones = self.projection.zones.iter().map(|(_, to)| to);
        self.query.groups.iter().chain(of_zones).cloned().collect()
    }

    fn zones(&self) -> Result<Vec<Zone>> {
        let Self { source, target, projection, query, .. } = *self;
        let mesh = &source.dataset.mesh;
        points::warn_of_missing_z(&target.dataset, mesh, &source.report);
        let zone = |from: &[String], to: &[String]| {
            let source_cells =
                if from.is_empty() { mesh.all_cells() } else { source.about(mesh.cells_in(from, &source.report))? };
            let scope = target.scope(to)?;
            Ok(Zone { source_cells, target_cells: scope.cells, target_nodes: scope.nodes })
        };
        if projection.zones.is_empty() {
            return Ok(vec![zone(&projection.source_groups, &query.groups)?]);
        }
        projection.zones.iter().map(|(from, to)| zone(std::slice::from_ref(from), std::slice::from_ref(to))).collect()
    }

    /// Each field on the target, with its invariants.
    fn carried(&self, fields: Vec<Field>, projector: &mut Projector) -> Result<Vec<Field>> {
        let Self { source, target, query, extension, .. } = *self;
        let groups = self.target_groups();
        let is_scattered = target.dataset.mesh.cells.kinds().iter().all(|kind| *kind == CellType::Poi1);
        let onto = query.location().or(is_scattered.then_some(Location::Nodes));
        let is_pruned = matches!(extension, Extension::Med | Extension::Gmsh);

        let mut supports: HashMap<Location, Arc<Support>> = HashMap::new();
        let mut projected: Vec<Field> = Vec::new();
        for field in fields {
            let location = onto.unwrap_or(field.location);
            if target.placer.model.is_complete && location != Location::Points {
                let remark = format!("put onto {location}; <<onto points>> gives the model's sub-points");
                source.report.note_of(&field.name, Remark::is(remark));
            }
            if let Entry::Vacant(slot) = supports.entry(location) {
                slot.insert(target.support(location, &groups, query.family.as_deref())?);
            }
            let field = source.about(projector.project(&field, &supports[&location], is_pruned, &source.report))?;
            let mut field = Chain { subject: target, query }.shaped(&field);
            if extension == Extension::Med {
                field = target.off_load_cells(field, !groups.is_empty())?;
            }
            if projected.iter().any(|other| other.name == field.name && other.location == location) {
                field.name = format!("{}_{}", field.name, projected.len() + 1);
            }
            projected.push(field);
        }
        Ok(projected)
    }
}
