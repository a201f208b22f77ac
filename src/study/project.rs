//! The fields of one study on the mesh of another.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use super::chain::Chain;
use super::loader::{self, Intake};
use super::moves::Moved;
use super::query::is_of_conversion;
use super::request::Request;
use super::subject::Subject;
use super::{Projection, Query, convert, table};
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
    /// What the values are for. A table joins the fields, and MED and Gmsh leave out the rows that get no value.
    pub extension: Extension,
}

impl Transfer<'_> {
    pub fn fields(&self) -> Result<Vec<Field>> {
        self.check()?;
        let new_request = if self.extension.is_table() { Request::for_one_table } else { Request::new };
        let request = new_request(self.source, self.query)?;
        let transfer = Transfer { source: &request.subject, query: &request.query, ..*self };
        let mut fields = transfer.source_fields()?;
        let mut query = request.query.clone();
        if let Some(on) = self.projection.source_on {
            fields = transfer.moved_in_source(fields, on, &mut query)?;
        }
        if self.extension.is_table() {
            fields = self.source.about(table::one_of_each(fields, &query))?;
        }
        Transfer { query: &query, ..transfer }.projected(&fields)
    }

    /// The fields carried to the source's own nodes. If they have sub-points, the choice among those is made here, and
    /// is taken out of `rest`, which is for the target.
    fn moved_in_source(&self, fields: Vec<Field>, on: Location, rest: &mut Query) -> Result<Vec<Field>> {
        let Self { source, projection, query, .. } = *self;
        let of_zones = projection.zones.iter().map(|(from, _)| from);
        let mut own = Query { on: Some(on), average: query.average, derive: query.derive.clone(), ..Query::default() };
        own.groups = projection.source_groups.iter().chain(of_zones).cloned().collect();
        if fields.iter().any(Field::has_sub_points) {
            own.sub_points = std::mem::take(&mut rest.sub_points);
            own.layers = std::mem::take(&mut rest.layers);
            own.levels = std::mem::take(&mut rest.levels);
            own.angles = std::mem::take(&mut rest.angles);
        }
        own.check("a projection", |_| true)?;
        let chain = Chain { subject: source, query: &own };
        let Moved { fields, filter } = chain.moved(source.narrowed(fields, &own)?, Some(on), None)?;
        let has_sub_points = fields.iter().any(Field::has_sub_points);
        let mut moved = Vec::new();
        for field in fields {
            moved.push(chain.at_one_sub_point(field, filter, has_sub_points, "a source")?);
        }
        Ok(moved)
    }

    fn projected(&self, fields: &[Field]) -> Result<Vec<Field>> {
        let Self { source, target, projection, query, extension } = *self;
        let settings = projection.settings()?;
        let fields = fields.iter().map(|field| self.at_times(field)).collect::<Result<_>>()?;
        let mut projector = Projector::new(&source.dataset.mesh, target.placer.clone(), self.zones()?, settings)?;
        let projected = self.carried(fields, &mut projector)?;

        let distances = if projection.distance { projector.distances() } else { Vec::new() };
        let chain = Chain { subject: target, query };
        let moved = chain.moved(projected, None, None)?;
        if extension.is_table() {
            Ok(vec![as_table(chain, moved, distances.first())?])
        } else {
            self.apart(chain, moved, distances)
        }
    }

    fn apart(&self, chain: Chain, moved: Moved, distances: Vec<Field>) -> Result<Vec<Field>> {
        let Self { target, query, extension, .. } = *self;
        let filter = moved.filter;
        let mut fields = chain.apart(moved)?;
        if extension == Extension::Med {
            let is_chosen = !self.target_groups().is_empty() || !query.cells.is_empty();
            fields = fields.into_iter().map(|field| target.off_load_cells(field, is_chosen)).collect::<Result<_>>()?;
        }
        for distance in distances {
            fields.push(chain.filtered(distance, filter)?);
        }
        fields.into_iter().map(|field| chain.enveloped_if_fit(field)).collect()
    }

    /// The source's command variables, on the target's model.
    pub fn loads(&self, variable: Option<Variable>) -> Result<Vec<Load>> {
        let Self { source, target, projection, query, .. } = *self;
        self.check()?;
        ensure!(!projection.distance, Usage: "<<distance>> does not apply to a loader");
        ensure!(projection.source_on.is_none(), Usage: "<<source_on>> does not apply to a loader");
        let settings = projection.settings()?;
        let mut intake = Intake::new(target, query, &self.target_groups())?;
        let chain = Chain { subject: source, query };
        let fields: Vec<Field> =
            chain.chosen(self.source_fields()?.iter().map(|field| chain.derived(field)).collect())?;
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
        let reason = "a projected stress is not in the axes of the target's sections";
        query.refuse(&["section_forces"], "a projection", reason)?;
        let is_nodal = matches!(projection.source_on, None | Some(Location::Nodes | Location::CellNodes));
        ensure!(is_nodal, Usage: "<<source_on>> carries the source to nodes or cell-nodes; <<onto>> is for the target");
        ensure!(
            query.average.is_none() || projection.source_on.is_some(),
            Usage: "<<average>> needs <<source_on nodes>>"
        );
        let is_refused =
            |setting: &str| ["no_fields", "weights", "axes"].contains(&setting) || is_of_conversion(setting);
        Query { average: None, ..query.clone() }.check("a projection", |setting| !is_refused(setting))?;
        ensure!(query.top.is_none() || extension.is_table(), Usage: "in project, <<top>> applies only to tables");
        ensure!(!query.describe || extension.is_table(), Usage: "in project, <<describe>> applies only to tables");
        ensure!(
            query.steps.is_empty() && !query.last_step || query.times.is_empty(),
            Usage: "give <<steps>> or <<times>>, not both"
        );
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
        let is_moved = self.projection.source_on.is_some();
        if query.fields.is_empty() && !is_moved && !fields.iter().all(Field::has_sub_points) {
            for field in fields.extract_if(.., |field| field.has_sub_points()) {
                source.report.warn_of(&field.name, Remark::is("left out: sub-points cannot be a source"));
            }
        }
        fields = source.at_steps(fields, &StepFilter { times: Vec::new(), ..query.step_filter() })?;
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

    /// Each field on the target.
    fn carried(&self, fields: Vec<Field>, projector: &mut Projector) -> Result<Vec<Field>> {
        let Self { source, target, query, extension, .. } = *self;
        let scope = Query { groups: self.target_groups(), ..query.clone() };
        let is_scattered = target.dataset.mesh.cells.kinds().iter().all(|kind| *kind == CellType::Poi1);
        let onto = query.location().or((is_scattered || !query.nodes.is_empty()).then_some(Location::Nodes));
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
                let support = target.support(location, target.chosen(&scope)?, query.family.as_deref())?;
                slot.insert(near_places(Chain { subject: target, query }, support)?);
            }
            projected.push(source.about(projector.project(&field, &supports[&location], is_pruned, &source.report))?);
        }
        convert::name_apart(&mut projected);
        Ok(projected)
    }
}

/// Without the nodes or cells that the choice of places will leave out, which need not be located.
fn near_places(chain: Chain, support: Arc<Support>) -> Result<Arc<Support>> {
    if chain.places().is_all() {
        return Ok(support);
    }
    let bare = Field::computed("", &[""; 0], &support, |_, _| Ok(()));
    let kept = chain.filtered(bare, chain.query.row_filter())?.whole_support()?;
    Ok(Arc::new(support.restrict(kept.entities())))
}

fn as_table(chain: Chain, moved: Moved, distance: Option<&Field>) -> Result<Field> {
    let mut field = chain.together(moved)?;
    if let Some(distance) = distance {
        let at_rows =
            |rows: &Arc<Support>| Ok(distance.with(distance.components.clone(), vec![distance.steps[0].relaid(rows)]));
        field = field.beside(Side::After, at_rows)?;
    }
    let field = match chain.query.top {
        Some(_) => chain.ranked(chain.enveloped(field)?)?,
        None => chain.enveloped_if_fit(field)?,
    };
    table::with_other_columns(chain, field)
}
