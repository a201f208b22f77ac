//! Finding the nodes where a mean over cells would mix unlike things.
//!
//! ```text
//!   a fold: the axes differ        a flipped cell: the top of one is the bottom of the next
//!        z ^   | --> z                    n ^
//!   -------o---+                     -------o-------
//!              |                                 v n
//! ```
//!
//! Each cell at a node is compared with the first there. Where the model does not give a cell's axes, its normal or
//! its tangent is compared, which is all that the mesh tells.

use crate::base::report::{Remark, Report};
use crate::cloud::{Division, Placer};
use crate::element::Vector;
use crate::field::{Field, Label, Layout, Support};
use crate::model::{Element, Placed, Section};

/// Axes that are closer than this, in degrees, count as the same.
const LEAST_ANGLE: f64 = 1.0;
/// A right-angled fold still has one outside.
const SHARPEST_FOLD: f64 = 100.0;
/// From one beam or pipe to the next, a sub-point may swing round by less than half the usual sector.
const MOST_SWING: f64 = 10.0;

/// The values that a cell has in its own axes. Only those of one sort meet in a mean.
#[derive(Clone, Copy)]
enum Sort {
    Tensor,
    LineForces,
    SurfaceForces,
}

/// The local x and z, as far as they are known.
#[derive(Clone, Copy)]
struct Directions {
    x: Option<Vector>,
    z: Option<Vector>,
}

/// Where a cell's sub-points are, seen from a node.
#[derive(Clone, Copy)]
enum Side {
    /// Along a shell's normal.
    Shell(Vector),
    /// A shell's whole section.
    Plate,
    /// At this arm, which may turn by so many degrees from cell to cell.
    Arm(Vector, f64),
}

/// The first cell's value of something, at each node.
struct Firsts<T> {
    rank_of_node: Vec<u32>,
    values: Vec<T>,
}

/// What would be mixed, each with a node where it is.
#[derive(Default)]
pub(crate) struct Folds {
    /// The widest angle between axes, in degrees.
    widest: Option<(f64, u32)>,
    unlike_sides: Option<u32>,
    /// Surfaces meet whose reference directions are unknown.
    has_unknown_axes: bool,
}

impl<T: Copy> Firsts<T> {
    fn new() -> Self {
        Self { rank_of_node: Vec::new(), values: Vec::new() }
    }

    /// The value that the node has already. If it has none, it takes this one.
    fn meet(&mut self, node: u32, value: T) -> Option<T> {
        let node = node as usize;
        if node >= self.rank_of_node.len() {
            self.rank_of_node.resize(node + 1, 0);
        }
        if let Some(rank) = self.rank_of_node[node].checked_sub(1) {
            return Some(self.values[rank as usize]);
        }
        self.values.push(value);
        self.rank_of_node[node] = self.values.len() as u32;
        None
    }
}

impl Directions {
    /// In degrees.
    fn angle_to(self, other: Self) -> f64 {
        let pairs = [self.x.zip(other.x), self.z.zip(other.z)];
        pairs.into_iter().flatten().map(|(ours, theirs)| ours.angle(&theirs).to_degrees()).fold(0.0, f64::max)
    }
}

impl Side {
    fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Shell(ours), Self::Shell(theirs)) => ours.angle(&theirs).to_degrees() < SHARPEST_FOLD,
            (Self::Arm(ours, most), Self::Arm(theirs, _)) => {
                let is_as_long = (ours.norm() - theirs.norm()).abs() <= 0.01 * ours.norm();
                is_as_long && ours.angle(&theirs).to_degrees() < most
            }
            (Self::Plate, Self::Plate) => true,
            _ => false,
        }
    }
}

impl Folds {
    /// `field` is at the nodes of cells.
    pub fn of(placer: &Placer, field: &Field) -> Self {
        let mut folds = Self::default();
        let has_own_axes = field.quantity.bearers.is_some();
        if has_own_axes || field.has_sub_points() || !placer.model.elements.is_empty() {
            for support in field.supports() {
                folds.survey(placer, field, support);
            }
        }
        folds
    }

    fn survey(&mut self, placer: &Placer, field: &Field, support: &Support) {
        let mesh = &placer.mesh;
        let has_local_tensor = field.is_local() || field.quantity.axes.turned_by().is_some();
        let is_in_sections = field.has_sub_points() || field.is_per_sub_point() || field.has_section_forces();
        let mut first_axes = [(); 3].map(|()| Firsts::<Directions>::new());
        let mut first_sides = Firsts::<Side>::new();
        let mut positions = Vec::new();
        for (cell, layout) in support.layouts(support.entities()) {
            let sort = sort_of(placer, field, has_local_tensor, cell);
            if sort.is_none() && mesh.cells.kind(cell).dimension() == 3 {
                continue;
            }
            mesh.gather(cell, &mut positions);
            let placed = placer.model.place(mesh, cell, &positions);
            let view = CellView { placer, cell, layout, positions: &positions, placed };
            let mut last_point = None;
            for label in layout.labels().filter(|label| last_point.replace(label.point) != Some(label.point)) {
                let node = mesh.cells.nodes(cell)[label.point];
                if let Some(sort) = sort {
                    let ours = view.directions(label, field.quantity.axes.turned_by().is_none());
                    if let Some(first) = first_axes[sort as usize].meet(node, ours) {
                        self.compare(node, first, ours);
                    }
                }
                if let Some(ours) = view.side(label).filter(|_| is_in_sections)
                    && first_sides.meet(node, ours).is_some_and(|first| !first.is_like(ours))
                {
                    self.unlike_sides.get_or_insert(node);
                }
            }
        }
    }

    fn compare(&mut self, node: u32, first: Directions, other: Directions) {
        let angle = first.angle_to(other);
        if angle > self.widest.map_or(LEAST_ANGLE, |(widest, _)| widest) {
            self.widest = Some((angle, node));
        }
        self.has_unknown_axes |= first.x.is_none() || other.x.is_none();
    }

    /// Warns of sub-points that are not at the same place.
    pub fn warn_of_sides(&self, placer: &Placer, field: &Field, report: &Report) {
        if let Some(node) = self.unlike_sides {
            let node = placer.mesh.node_name(node);
            let remark = format!(
                "averaged over unlike places in the section, as at node {node}: the cells there differ in their \
                 normals, offsets or sections. Choose like cells with <<groups>>, or keep them apart with \
                 <<on cell-nodes>>"
            );
            report.warn_of(&field.name, Remark::is(remark));
        }
    }

    /// Warns of axes that differ, and says what would avoid that.
    pub fn warn_of_axes(&self, placer: &Placer, field: &Field, remedy: &str, report: &Report) {
        let Some((angle, node)) = self.widest else { return };
        let node = placer.mesh.node_name(node);
        let turn = if field.is_local() { "turn them first with <<frame global>>, or " } else { "" };
        let remark = format!(
            "averaged over cells whose axes differ, by up to {angle:.0} degrees at node {node}; {turn}{remedy}"
        );
        report.warn_of(&field.name, Remark::is(remark));
    }

    pub fn warn_of_unknown_axes(&self, field: &Field, report: &Report) {
        if self.has_unknown_axes && self.widest.is_none() && field.quantity.axes.turned_by().is_none() {
            let remark = "averaged over shells or grids whose axes are taken to be the same; <<model>> would tell";
            report.warn_of(&field.name, Remark::is(remark));
        }
    }
}

fn sort_of(placer: &Placer, field: &Field, has_local_tensor: bool, cell: u32) -> Option<Sort> {
    let bearers = field.quantity.bearers.as_ref()?.at(false, cell);
    if field.tensor().is_some_and(|tensor| bearers.any(|bearer| !bearer.terms(tensor.measure).is_empty())) {
        return has_local_tensor.then_some(Sort::Tensor);
    }
    match placer.mesh.cells.kind(cell).dimension() {
        _ if !field.has_section_forces() => None,
        1 => Some(Sort::LineForces),
        2 => Some(Sort::SurfaceForces),
        _ => None,
    }
}

struct CellView<'a> {
    placer: &'a Placer,
    cell: u32,
    layout: &'a Layout,
    positions: &'a [Vector],
    placed: Option<Placed<'a>>,
}

impl CellView<'_> {
    /// What the mesh alone tells at the node of this rank.
    fn of_mesh(&self, rank: usize) -> Directions {
        let kind = self.placer.mesh.cells.kind(self.cell);
        let Some(&reference) = kind.reference_nodes().get(rank) else { return Directions { x: None, z: None } };
        let (_, [first, second, _]) = kind.map(self.positions, reference);
        match kind.dimension() {
            1 => Directions { x: Some(first), z: None },
            2 => Directions { x: None, z: Some(first.cross(&second)) },
            _ => Directions { x: Some(Vector::x()), z: Some(Vector::z()) },
        }
    }

    fn directions(&self, label: Label, are_the_models: bool) -> Directions {
        let Some(placed) = self.placed.as_ref().filter(|_| are_the_models) else { return self.of_mesh(label.point) };
        let Ok(axes) = placed.node_axes(label.point, label.sub_point) else { return self.of_mesh(label.point) };
        Directions { x: Some(axes.column(0).into()), z: Some(axes.column(2).into()) }
    }

    fn side(&self, label: Label) -> Option<Side> {
        let kind = self.placer.mesh.cells.kind(self.cell);
        if kind.dimension() == 2 && matches!(self.placer.division(self.cell, self.layout), Division::Layers(_)) {
            return self.of_mesh(label.point).z.map(Side::Shell);
        }
        let is_shell = |element: &Element| matches!(element.section, Section::Shell(_));
        if self.layout.sub_points == 1 && self.placer.model.element(self.cell).is_some_and(is_shell) {
            return Some(Side::Plate);
        }
        let element = self.placer.section(self.cell, self.layout)?;
        let most = match element.section {
            Section::Grid(_) | Section::Shell(_) => SHARPEST_FOLD,
            _ => MOST_SWING,
        };
        let has_arm = self.layout.sub_points > 1 || matches!(element.section, Section::Grid(_));
        let station = self.placed.as_ref()?.station(*kind.reference_nodes().get(label.point)?, Vector::zeros());
        has_arm.then(|| Side::Arm(station.at(element.sub_points[label.sub_point].at), most))
    }
}
