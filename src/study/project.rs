//! The fields of one file on the mesh of another.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;
use std::sync::Arc;

use super::output::{MESHES, Output, TABLES};
use super::rows::NONE_LEFT;
use super::study::real;
use super::{ModelOptions, RowOptions, Selection, Study, Styles, ValueOptions};
use crate::base::error::{Context, Error, Result, ensure, error};
use crate::base::report::{Remark, Report};
use crate::element::CellType;
use crate::field::{Field, Location, Support};
use crate::format::{Contents, Extension};
use crate::post;
use crate::project::{self, Axis, Case, Map, Projector, Settings, Zone};

#[derive(clap::Args)]
pub(crate) struct Projection {
    /// Where the values go [default: points with --family, else where the source has them]
    #[arg(long, value_name = "LOCATION", ignore_case = true)]
    pub onto: Option<Location>,
    /// The target's points: RIGI, MASS, MATER, NOEU, FPG1... [default: those of stresses]
    #[arg(long, value_name = "NAME")]
    pub family: Option<String>,
    /// Which mesh of the source, when it has several
    #[arg(long, value_name = "NAME")]
    pub source_mesh: Option<String>,
    /// Only these cell groups of the source; repeatable
    #[arg(long = "source-group", value_name = "NAME")]
    pub source_groups: Vec<String>,
    /// A source group and the target group that it serves (VIS_A_VIS); repeatable, and the last wins
    #[arg(long = "zone", value_name = "SOURCE=TARGET", conflicts_with_all = ["source_groups", "groups"])]
    pub zones: Vec<String>,
    /// Which cells of the source count (CAS_FIGURE) [default: by its highest dimension]
    #[arg(long, ignore_case = true)]
    pub case: Option<Case>,
    /// Formulas of X, Y and Z that move the source, for locating only (TRANSF_GEOM_1)
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    pub map_source: Option<String>,
    /// The same for the target (TRANSF_GEOM_2)
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    pub map_target: Option<String>,
    /// Turn a 2D source, with X the radius and Y the axis, round this axis of the target
    #[arg(long, value_name = "AXIS", ignore_case = true)]
    pub axisymmetric: Option<Axis>,
    /// How --time goes on before the first step and after the last [default: it is an error]
    #[arg(long, value_name = "HOW", requires = "times", ignore_case = true)]
    pub extend: Option<project::Extension>,
    /// Points farther than this from the source get no value [default: the nearest, however far]
    #[arg(long, value_name = "LENGTH", value_parser = length, allow_negative_numbers = true)]
    pub max_distance: Option<f64>,
    /// The value of points that would have none
    #[arg(long, value_name = "VALUE", value_parser = real, allow_hyphen_values = true)]
    pub fill: Option<f64>,
    /// Add DISTANCE, from each point to the source
    #[arg(long)]
    pub distance: bool,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub values: ValueOptions,
    #[command(flatten)]
    pub rows: RowOptions,
}

fn length(text: &str) -> Result<f64> {
    real(text)
        .and_then(|value| if value >= 0.0 { Ok(value) } else { Err(error!("expected a length that is not negative")) })
}

pub(crate) fn project(
    paths: [&Path; 2],
    model: &ModelOptions,
    projection: &Projection,
    path: &Path,
    styles: &Styles,
    report: &Report,
) -> Result<()> {
    let (output, Projection { selection, values, rows, .. }) =
        (Output::new(Some(path), &[MESHES, TABLES], styles)?, projection);
    values.refuse_frame()?;
    if rows.top.is_some() && !output.is_table() {
        return Err(Error::usage("in project, --top applies only to tables"));
    }
    let settings = projection.settings()?;
    let (source, target) = open(paths, model, projection.source_mesh.as_deref(), report)?;
    let fields = projection.source_fields(&source, output.is_table())?;
    let (zones, groups) = projection.zones(&source, &target)?;
    let mut projector = Projector::new(&source.dataset.mesh, target.placer.clone(), zones, settings)?;

    let is_scattered = target.dataset.mesh.cells.kinds().iter().all(|kind| *kind == CellType::Poi1);
    let onto = projection
        .onto
        .or(projection.family.as_ref().map(|_| Location::Points))
        .or(is_scattered.then_some(Location::Nodes));
    let (mut supports, mut projected): (HashMap<Location, Arc<Support>>, Vec<Field>) = Default::default();
    for field in fields {
        let location = onto.unwrap_or(field.location);
        if model.model.is_some() && location != Location::Points {
            let remark = format!("put onto {}; --onto points gives the model's sub-points", location.name());
            report.note_of(&field.name, Remark::is(remark));
        }
        if let Entry::Vacant(slot) = supports.entry(location) {
            slot.insert(target.support(location, &groups, projection.family.as_deref())?);
        }
        let is_pruned = matches!(output.extension, Extension::Med | Extension::Gmsh);
        let mut field = values.shaped(
            &source.about(projector.project(&field, &supports[&location], is_pruned, report))?,
            &selection.components,
        );
        if projected.iter().any(|other| (&other.name, other.location) == (&field.name, location)) {
            field.name = format!("{}_{}", field.name, projected.len() + 1);
        }
        projected.push(field);
    }
    let distances = if projection.distance { projector.distances() } else { Vec::new() };
    match distances.first().filter(|_| output.is_table()) {
        Some(distance) => projected[0] = projected[0].beside(true, |_| Ok(distance.clone()))?,
        None => projected.extend(distances),
    }
    let finish = |field: &Field| {
        let field = rows.filtered(&target, field)?.ok_or_else(|| error!("{NONE_LEFT}"))?;
        let Some(count) = rows.top else { return values.enveloped_if_fit(field) };
        let (field, column, extreme) = rows.ranking(&target, &values.enveloped(field, true)?, values)?;
        post::ranked(&field, column, extreme, count.get(), report)
    };
    output.fields(&target, projected.iter().map(finish).collect::<Result<_>>()?, false)
}

/// `--mesh` names the target's mesh, or the source's when only that has one of the name.
fn open(
    [source_path, target_path]: [&Path; 2],
    model: &ModelOptions,
    source_mesh: Option<&str>,
    report: &Report,
) -> Result<(Study, Study)> {
    let (source, target) = (Contents::open(source_path, report)?, Contents::open(target_path, report)?);
    let held_by = |contents: &Contents| model.mesh.as_deref().filter(|name| contents.names().contains(name));
    let in_source = source_mesh.or(held_by(&source));
    let in_target = model
        .mesh
        .as_deref()
        .filter(|_| held_by(&target).is_some() || held_by(&source).is_none() || source_mesh.is_some());
    let source = Study::new(
        source_path,
        source.load_one(in_source, "--source-mesh", report)?,
        &ModelOptions::default(),
        report,
    )?;
    Ok((source, Study::new(target_path, target.load_one(in_target, "--mesh", report)?, model, report)?))
}

impl Projection {
    fn settings(&self) -> Result<Settings> {
        let map = |text: &Option<String>, option: &str| text.as_deref().map(Map::parse).transpose().at(|| option);
        Ok(Settings {
            case: self.case,
            source_map: map(&self.map_source, "--map-source")?,
            target_map: map(&self.map_target, "--map-target")?,
            axis: self.axisymmetric,
            max_distance: self.max_distance,
            fill: self.fill,
            keeps_distances: self.distance,
        })
    }

    /// The source's fields at the steps or the times asked for.
    fn source_fields(&self, source: &Study, is_for_table: bool) -> Result<Vec<Field>> {
        let Selection { fields: names, steps, times, components, .. } = &self.selection;
        if !steps.is_empty() && !times.is_empty() {
            return Err(Error::usage("give --step or --time, not both"));
        }
        let mut fields = source.named(names)?;
        let is_layered = |field: &mut Field| field.supports().iter().any(|support| support.has_sub_points());
        if names.is_empty() && !fields.iter_mut().all(is_layered) {
            for field in fields.extract_if(.., is_layered) {
                source.report.warn_of(&field.name, Remark::is("left out: sub-points cannot be a source"));
            }
        }
        fields = source.narrowed(fields, &Selection { steps: steps.clone(), ..Selection::default() })?;
        fields = self.values.fitting(source, fields, components)?;
        ensure!(!fields.is_empty(), "{}: there is no field to project", source.path.display());
        if is_for_table {
            fields = vec![source.about(super::table::only(fields, self.onto))?];
        }
        for field in &mut fields {
            source.caution(field);
            if post::is_local(&source.placer, field) {
                source.report.note_of(&field.name, Remark::is("left in the local axes of the source"));
            } else if post::is_of_solids(&source.placer, field) {
                // On the target's shells and beams, such a tensor would pass for a local one.
                field.marks.is_global = true;
            }
        }
        let mut times = times.clone();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let timed = |field: Field| {
            if times.is_empty() { Ok(field) } else { source.about(project::at_times(&field, &times, self.extend)) }
        };
        fields.into_iter().map(timed).collect()
    }

    /// Also returns the target's groups.
    fn zones(&self, source: &Study, target: &Study) -> Result<(Vec<Zone>, Vec<String>)> {
        let mesh = &source.dataset.mesh;
        let zone = |from: &[String], to: &[String]| {
            let source_cells =
                if from.is_empty() { mesh.all_cells() } else { source.about(mesh.cells_in(from, &source.report))? };
            target.scope(to).map(|(target_cells, target_nodes)| Zone { source_cells, target_cells, target_nodes })
        };
        if self.zones.is_empty() {
            return Ok((vec![zone(&self.source_groups, &self.selection.groups)?], self.selection.groups.clone()));
        }
        let pair = |text: &String| {
            let (from, to) = text
                .split_once('=')
                .ok_or_else(|| Error::usage(format_args!("--zone {text}: expected SOURCE=TARGET")))?;
            Ok((zone(&[from.to_owned()], &[to.to_owned()])?, to.to_owned()))
        };
        self.zones.iter().map(pair).collect()
    }
}
