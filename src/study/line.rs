//! Values along a straight line, as MACR_LIGN_COUPE gives them, and their linearisation.
//!
//! Only the cells near the line are searched and read. The points then make a little mesh of their own, on which
//! invariants and formulas are computed.

use std::sync::Arc;

use rayon::prelude::*;

use super::chain::Chain;
use super::moves::Moved;
use super::query::RANKING;
use super::request::Request;
use super::sheet::{Sheet, add_position, add_stamp, stamp_of};
use super::subject::{Origin, Subject};
use super::{Options, Query, table};
use crate::base::error::{Error, Result, ensure, error};
use crate::base::report::{Remark, Report};
use crate::base::{names, text};
use crate::element::Vector;
use crate::field::{Field, Location, Support, is_blank};
use crate::format::table::Records;
use crate::mesh::Mesh;
use crate::model::Dataset;
use crate::post::{self, Invariant, Over, RowFilter};
use crate::project::{Case, Projector, Settings, Zone};

const MOST_POINTS: usize = 1_000_000;

/// Evenly spaced points on a straight line, both ends included.
///
/// ```
/// use souspoint::{Line, Query, Study};
///
/// let block = Study::open("fixtures/block.mail")?;
/// let heated = block.evaluate("HEAT", &[("TEMP", "20 + 5*Z")], &Query::default()).study()?;
/// let mut line = Line::new([0.0, 0.0, 0.0], [0.0, 0.0, 1.0], 5);
/// line.linearise = true;
/// let sheet = heated.line(&line, &Query::default())?;
/// assert_eq!(sheet.texts("QUANTITE").unwrap()[1], "MOMENT_1");
/// assert!((sheet.numbers("TEMP").unwrap()[1] - 5.0).abs() < 1e-9);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// Where it starts.
    pub from: [f64; 3],
    /// Where it ends.
    pub to: [f64; 3],
    /// How many points it has.
    pub count: usize,
    /// Gives the membrane and bending parts of the values, in place of the values.
    pub linearise: bool,
    /// How far outside the mesh a point may be. The default is a millionth of the line's length.
    pub max_distance: Option<f64>,
}

impl Line {
    /// A line whose values are wanted at each of `count` points.
    ///
    /// ```
    /// assert!(!souspoint::Line::new([0.0; 3], [1.0, 0.0, 0.0], 11).linearise);
    /// ```
    pub fn new(from: [f64; 3], to: [f64; 3], count: usize) -> Self {
        Self { from, to, count, linearise: false, max_distance: None }
    }

    fn check(&self, query: &Query) -> Result<()> {
        let job = "a line";
        query.refuse(&["at", "within", "nodes", "points", "family"], job, "it has points of its own")?;
        query.refuse(RANKING, job, "it gives all its points")?;
        query.check_for_figures(job)?;
        ensure!(
            query.on != Some(Location::Points),
            Usage: "a line takes its values from nodes or cells, not <<on points>>"
        );
        let is_in_time = query.envelope.is_none() || query.over == [Over::Time];
        ensure!(is_in_time, Usage: "along a line, <<envelope>> can only be <<over time>>");
        if self.linearise {
            query.refuse(&["conditions", "average"], "<<linearise>>", "it needs the tensor at every point")?;
        }
        ensure!(
            (2..=MOST_POINTS).contains(&self.count),
            Usage: "<<count>> is {}, expected 2 to {MOST_POINTS}", self.count
        );
        ensure!(self.length().is_normal(), Usage: "<<from>> and <<to>> must be two different, finite places");
        ensure!(self.reach() >= 0.0, Usage: "<<max_distance>> must be a length that is not negative");
        Ok(())
    }

    fn length(&self) -> f64 {
        (Vector::from(self.to) - Vector::from(self.from)).norm()
    }

    fn reach(&self) -> f64 {
        self.max_distance.unwrap_or(1e-6 * self.length())
    }

    fn point(&self, rank: u32) -> [f64; 3] {
        Vector::from(self.from).lerp(&self.to.into(), f64::from(rank) / (self.count - 1) as f64).into()
    }

    fn distance_to(&self, position: Vector) -> f64 {
        let from = Vector::from(self.from);
        let chord = Vector::from(self.to) - from;
        let share = ((position - from).dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0);
        (from + chord * share - position).norm()
    }

    /// Those of `cells` that may hold one of its points.
    fn cells_near(&self, mesh: &Mesh, cells: &[u32]) -> Vec<u32> {
        let is_near = |cell: &u32| {
            let (centre, radius) = mesh.centre_and_radius(*cell);
            // A curved cell may bulge beyond its nodes.
            self.distance_to(centre) <= 1.5 * radius + self.reach()
        };
        cells.par_iter().copied().filter(is_near).collect()
    }
}

pub(super) fn along(subject: &Subject, line: &Line, query: &Query) -> Result<Sheet> {
    line.check(query)?;
    let mut request = Request::for_one_table(subject, query)?;
    let has_points = request.subject.asked(&request.query)?.iter().any(|field| field.location == Location::Points);
    if has_points && query.on.is_none() {
        subject.report.note("the values at Gauss points are first carried to the nodes, as with <<on nodes>>");
        request.query.on = Some(Location::Nodes);
    }
    let points = subject_of(subject, (0..line.count as u32).map(|rank| line.point(rank)).collect())?;
    let fields = sampled(request.chain(), line, &points)?;

    let Query { components, derive, formulas, conditions, envelope, over, average, .. } = request.query;
    let query = Query { components, derive, formulas, conditions, envelope, over, average, ..Query::default() };
    let reached = Support::union(fields.iter().flat_map(Field::supports));
    let reached = reached.as_ref().map_or(&[][..], |support| support.entities());
    if reached.len() < line.count {
        subject.report.warn(format!(
            "{} of {} points are outside the mesh, and are left out",
            line.count - reached.len(),
            line.count
        ));
    }
    if line.linearise {
        return linearised(subject, line, &fields, reached, query);
    }
    let spacing = line.length() / (line.count - 1) as f64;
    sheet(Chain { subject: &points, query: &query }, fields, |records, node| {
        records.real("ABSC_CURV", f64::from(node - reached[0]) * spacing);
        add_position(records, line.point(node));
    })
}

/// Some points alone, which speak as `subject` does.
fn subject_of(subject: &Subject, nodes: Vec<[f64; 3]>) -> Result<Subject> {
    let mesh = Mesh { name: subject.dataset.mesh.name.clone(), dimension: 3, nodes, ..Mesh::default() };
    let origin = Origin { path: None, ..subject.origin.clone() };
    Subject::new(origin, Dataset::new(mesh, Vec::new()), &Options::default(), &subject.report)
}

/// Each field, on those of the `points` that are in its cells.
fn sampled(chain: Chain, line: &Line, points: &Subject) -> Result<Vec<Field>> {
    let Chain { subject, query } = chain;
    let mesh = &subject.dataset.mesh;
    let sources = table::sources(chain)?;
    let scope = subject.chosen(query)?;
    let near = line.cells_near(mesh, &if scope.cells.is_empty() { mesh.all_cells() } else { scope.cells });
    let held_near = |field: &Field| -> Vec<u32> {
        let supports = field.supports();
        let is_held = |cell: &u32| field.location == Location::Nodes || supports.iter().any(|one| one.contains(*cell));
        let held: Vec<u32> = near.iter().copied().filter(is_held).collect();
        // A chosen skin has no values of its own, and takes those of its nodes.
        if held.is_empty() && query.chooses_cells() && query.on == Some(Location::Nodes) { near.clone() } else { held }
    };
    let hosts: Vec<Vec<u32>> = sources.iter().map(held_near).collect();
    if let Some(rank) = hosts.iter().position(Vec::is_empty) {
        return Err(miss(subject, line, &sources[rank]));
    }

    let focus = mesh.nodes_of(&near);
    let Moved { fields, filter } = chain.moved(sources.clone(), query.on, Some(&focus))?;
    let has_sub_points = fields.iter().any(Field::has_sub_points);
    let mut sampled = Vec::new();
    for ((field, hosts), source) in fields.into_iter().zip(hosts).zip(&sources) {
        let field = chain.at_one_sub_point(field, filter, has_sub_points, "a line")?;
        let field = field.restrict(if field.location == Location::Nodes { &focus } else { &near })?;
        sampled.push(
            in_cells(subject, line, points, &field.without_padding(), &hosts)
                .ok_or_else(|| miss(subject, line, source))?,
        );
    }
    Ok(sampled)
}

/// The field at the points that are in `cells`: in those of the highest dimension that holds any.
fn in_cells(subject: &Subject, line: &Line, points: &Subject, field: &Field, cells: &[u32]) -> Option<Field> {
    let mesh = &subject.dataset.mesh;
    let is_plane = mesh.lies_in_xy_plane();
    let mut target_nodes = points.dataset.mesh.all_nodes();
    target_nodes.retain(|&node| !is_plane || line.point(node)[2].abs() <= line.reach());
    let onto = Arc::new(Support::plain(Location::Nodes, target_nodes.clone()));
    for case in [Case::Volumes, if is_plane { Case::Plane } else { Case::Surfaces }, Case::Lines] {
        let is_of_case = |cell: &u32| mesh.cells.kind(*cell).dimension() == case.dimension();
        let source_cells: Vec<u32> = cells.iter().copied().filter(is_of_case).collect();
        let zone = Zone { source_cells, target_cells: Vec::new(), target_nodes: target_nodes.clone() };
        let settings = Settings { case: Some(case), max_distance: Some(line.reach()), ..Settings::default() };
        let mut projector = Projector::new(mesh, points.placer.clone(), vec![zone], settings).ok()?;
        // Nothing is read yet, so this fails only when no point is found. What it would say is about projections.
        if let Ok(found) = projector.project(field, &onto, true, &Report::default()) {
            return Some(found);
        }
    }
    None
}

/// The error for a line that has no point in the cells of a field.
fn miss(subject: &Subject, line: &Line, field: &Field) -> Error {
    let mesh = &subject.dataset.mesh;
    let held = field.steps[0].support.entities();
    let nodes = if field.location == Location::Nodes { held.to_vec() } else { mesh.nodes_of(held) };
    let distance = |node: &u32| line.distance_to(mesh.point(*node));
    let nearest = nodes.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let hint = nearest.map(|node| {
        let place = text::place(mesh.nodes[node as usize]);
        format!(
            "; the nearest node is {} at {place}, {} from the line",
            mesh.node_name(node),
            text::brief(distance(&node))
        )
    });
    error!(
        NotFound: "{}: no point of the line is in a cell that has {}{}",
        subject.name(), field.name, hint.unwrap_or_default()
    )
}

fn linearised(subject: &Subject, line: &Line, fields: &[Field], reached: &[u32], mut query: Query) -> Result<Sheet> {
    let [first, last] = [reached[0], reached[reached.len() - 1]];
    let is_whole = |field: &Field| field.supports().iter().all(|support| support.rows() == (last - first + 1) as usize);
    ensure!(
        first < last && fields.iter().all(is_whole),
        Unsuitable: "<<linearise>> needs one unbroken wall, and the line has values at {}, with a gap among them or \
        no length",
        names::count(reached.len(), "point")
    );
    let has_tresca = |field: &Field| field.tensor().is_some() && Invariant::Tresca.fits(field);
    if fields.iter().any(has_tresca) && !query.derive.contains(&Invariant::Tresca) {
        query.derive.push(Invariant::Tresca);
    }
    for field in fields.iter().filter(|field| field.tensor().is_some() && !has_tresca(field)) {
        subject.report.warn_of(&field.name, Remark::has("no TRESCA, for want of some terms"));
    }
    let [start, end] = [first, last].map(|rank| line.point(rank));
    let middle = Vector::from(start).lerp(&end.into(), 0.5).into();
    let places = subject_of(subject, vec![middle, middle, start, end])?;
    sheet(Chain { subject: &places, query: &query }, fields.iter().map(post::linearised).collect(), |records, node| {
        records.text("QUANTITE", post::QUANTITIES[node as usize]);
    })
}

/// A row for each step and node. `identify` writes the columns that tell the nodes apart.
fn sheet(chain: Chain, fields: Vec<Field>, identify: impl Fn(&mut Records, u32)) -> Result<Sheet> {
    let field = chain.enveloped(chain.together(Moved { fields, filter: RowFilter::default() })?)?;
    let progress = chain.subject.report.progress("line", field.steps.len());
    let mut records = Records::default();
    for (rank, step) in field.steps.iter().enumerate() {
        let values = step.load()?;
        for (&node, row) in step.support.entities().iter().zip(values.chunks_exact(field.width())) {
            if field.quantity.is_sifted && is_blank(row) {
                continue;
            }
            add_stamp(&mut records, stamp_of(&field, rank));
            identify(&mut records, node);
            for (component, &value) in field.components.iter().zip(row) {
                match component.is_count {
                    true => records.integer(&component.name, (!value.is_nan()).then_some(value as i64)),
                    false => records.real(&component.name, value),
                }
            }
            records.end_row();
        }
        progress.advance()?;
    }
    Ok(Sheet::new(chain.subject, &field.name, records))
}
