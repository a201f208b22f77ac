//! The position, weight and local axes of each row.
//!
//! A Gauss point is the sum of its cell's nodes, each times its shape function. Its weight is the rule's, times the
//! Jacobian there, times the radius in an axisymmetric model. A sub-point takes its share of that.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::{Placer, Visit};
use crate::base::error::{Result, ensure};
use crate::element::{CellType, Rule, Vector, measure};
use crate::field::{Field, Label, Layout, Location, Support};
use crate::model::{Modelisation, Section, Station, Trihedron};

/// The image of one of a rule's points in the cell with these nodes.
#[inline]
pub(super) fn image(rule: &Rule, point: usize, nodes: &[Vector]) -> Vector {
    rule.shares(point, nodes.len()).zip(nodes).fold(Vector::zeros(), |sum, (share, node)| sum + node * share)
}

/// A point of the mesh, and the section that stands there.
#[derive(Clone, Copy)]
pub(super) struct Post {
    pub centre: Vector,
    pub station: Station,
}

impl Visit<'_> {
    /// Replaces `out` with the section at each Gauss point of the cell.
    pub(super) fn stations(&self, rule: &Rule, out: &mut Vec<Post>) {
        out.clear();
        for (point, &reference) in rule.points.iter().enumerate() {
            let centre = image(rule, point, self.nodes);
            let station = match &self.placed {
                Some(placed) => placed.gauss_station(point, reference, centre),
                None => Station::at_point(centre),
            };
            out.push(Post { centre, station });
        }
    }

    #[inline]
    pub(super) fn offset(&self, sub_point: usize) -> [f64; 2] {
        self.placed.as_ref().map_or([0.0; 2], |placed| placed.element.sub_points[sub_point].at)
    }
}

impl Placer {
    /// Replaces `out` with the position of each row of `entities`.
    pub fn positions(&self, support: &Support, entities: &[u32], out: &mut Vec<[f64; 3]>) {
        let mesh = &self.mesh;
        out.clear();
        match support.location {
            Location::Nodes if support.has_sub_points() => {
                for (node, layout) in support.layouts(entities) {
                    out.extend(std::iter::repeat_n(mesh.nodes[node as usize], layout.rows()));
                }
            }
            Location::Nodes => out.extend(entities.iter().map(|&node| mesh.nodes[node as usize])),
            Location::Cells => {
                for (cell, layout) in support.layouts(entities) {
                    let centre: [f64; 3] = mesh.mean_of(mesh.cells.nodes(cell)).into();
                    out.extend(std::iter::repeat_n(centre, layout.rows()));
                }
            }
            Location::CellNodes => {
                for (cell, layout) in support.layouts(entities) {
                    let nodes = mesh.cells.nodes(cell);
                    out.extend(layout.labels().map(|label| mesh.nodes[nodes[label.point] as usize]));
                }
            }
            Location::Points => {
                for (part, cells) in support.runs(entities) {
                    self.gauss_positions(support, &support.parts()[part].layout, cells, out);
                }
            }
        }
    }

    /// Where one row of a support is.
    pub fn position(&self, support: &Support, entity: u32, label: Label) -> [f64; 3] {
        let mut positions = Vec::new();
        self.positions(support, &[entity], &mut positions);
        let rank = support.layout(entity).and_then(|layout| layout.labels().position(|other| other == label));
        rank.map_or([f64::NAN; 3], |rank| positions[rank])
    }

    fn gauss_positions(&self, support: &Support, layout: &Layout, cells: &[u32], out: &mut Vec<[f64; 3]>) {
        let Some(rule) = &layout.rule else { return };
        let is_whole = layout.rows() == rule.len() && layout.sub_points == 1;
        match rule.kind {
            CellType::Tetra4 if is_whole => self.volume_points::<4>(rule, cells, out),
            CellType::Hexa8 if is_whole => self.volume_points::<8>(rule, cells, out),
            CellType::Tetra10 if is_whole => self.volume_points::<10>(rule, cells, out),
            CellType::Hexa20 if is_whole => self.volume_points::<20>(rule, cells, out),
            _ => self.section_points(support, rule, cells, out),
        }
    }

    /// With the node count known, the compiler unrolls and vectorises the sums.
    fn volume_points<const NODES: usize>(&self, rule: &Rule, cells: &[u32], out: &mut Vec<[f64; 3]>) {
        let (table, _) = rule.table().as_chunks::<NODES>();
        let start = out.len();
        out.resize(start + cells.len() * table.len(), [0.0; 3]);
        for (&cell, points) in cells.iter().zip(out[start..].chunks_exact_mut(table.len().max(1))) {
            let indices = &self.mesh.cells.nodes(cell)[..NODES];
            let nodes: [[f64; 3]; NODES] = std::array::from_fn(|k| self.mesh.nodes[indices[k] as usize]);
            for (point, shapes) in points.iter_mut().zip(table) {
                let mut sum = [0.0; 3];
                for k in 0..NODES {
                    for axis in 0..3 {
                        sum[axis] += nodes[k][axis] * shapes[k];
                    }
                }
                *point = sum;
            }
        }
    }

    fn section_points(&self, support: &Support, rule: &Rule, cells: &[u32], out: &mut Vec<[f64; 3]>) {
        let mut posts = Vec::new();
        self.visit(support, cells, |visit| {
            visit.stations(rule, &mut posts);
            if let (Some(placed), None) = (&visit.placed, &visit.layout.kept) {
                for Post { station, .. } in &posts {
                    let sub_points = placed.element.sub_points.iter();
                    out.extend(sub_points.map(|sub_point| <[f64; 3]>::from(station.at(sub_point.at))));
                }
                return;
            }
            for Label { point, sub_point } in visit.layout.labels() {
                out.push(posts[point].station.at(visit.offset(sub_point)).into());
            }
        });
    }

    /// COOR_ELGA's W: the length, area or volume that each row stands for.
    pub fn weights(&self, support: &Arc<Support>) -> Result<Field> {
        ensure!(
            support.location == Location::Points, Unsuitable: "weights belong to Gauss points, but the rows are on {}",
            support.location.name()
        );
        let placer = self.clone();
        let shared = Arc::clone(support);
        Ok(Field::computed("W", &["W"], support, move |cells, out| {
            placer.fill_weights(&shared, cells, out);
            Ok(())
        }))
    }

    /// Writes the W of each row of `cells`, whose rows are on points.
    pub fn fill_weights(&self, support: &Support, cells: &[u32], out: &mut [f64]) {
        let mut out = out.iter_mut();
        self.visit(support, cells, |visit| {
            let Some(rule) = &visit.layout.rule else { return };
            let of_points: Vec<f64> = (0..rule.len()).map(|point| self.point_weight(&visit, rule, point)).collect();
            let unknown = if visit.layout.sub_points == 1 { 1.0 } else { f64::NAN };
            for (Label { point, sub_point }, out) in visit.layout.labels().zip(&mut out) {
                let share =
                    visit.placed.as_ref().map(|placed| placed.scale * placed.element.sub_points[sub_point].share);
                *out = of_points[point] * share.unwrap_or(unknown);
            }
        });
    }

    fn point_weight(&self, visit: &Visit, rule: &Rule, point: usize) -> f64 {
        if rule.kind.is_poly() {
            return self.mesh.poly_measure(visit.cell).abs() * rule.weights[point];
        }
        let (position, tangents) = rule.kind.map(visit.nodes, rule.points[point]);
        let modelisation = self.model.element(visit.cell).map(|element| &element.modelisation);
        if rule.kind == CellType::Poi1 && modelisation.is_some_and(Modelisation::is_discrete) {
            return 0.0;
        }
        let is_revolved = modelisation.is_some_and(|modelisation| modelisation.weighs_by_radius(rule.kind));
        measure(rule.kind.dimension(), tangents) * rule.weights[point] * if is_revolved { position.x } else { 1.0 }
    }

    /// Calls `visit` with the cell and the axes of the stresses at each row, or why they are unknown.
    pub fn for_each_axes(&self, support: &Support, cells: &[u32], mut visit: impl FnMut(u32, Trihedron)) {
        let mut nodes = Vec::new();
        for (cell, layout) in support.layouts(cells) {
            self.mesh.gather(cell, &mut nodes);
            let kind = self.mesh.cells.kind(cell);
            let placed = self.model.place(&self.mesh, cell, &nodes);
            let obstacle = self.axes_obstacle(cell, layout);
            for Label { point, sub_point } in layout.labels() {
                let axes = || match (&placed, &layout.rule, support.location) {
                    (None, ..) => Ok(Matrix3::identity()),
                    (Some(placed), Some(rule), _) => placed.axes(rule.points[point], sub_point),
                    (Some(placed), None, Location::CellNodes) => placed.node_axes(point, sub_point),
                    (Some(placed), None, _) => placed.axes(kind.reference_centre(), sub_point),
                };
                visit(cell, obstacle.map_or_else(axes, Err));
            }
        }
    }

    /// The axes that a flat shell would have with another reference direction. `None` on any other cell.
    pub fn flat_shell_axes(&self, cell: u32, direction: Vector) -> Option<Trihedron> {
        let mut nodes = Vec::new();
        self.mesh.gather(cell, &mut nodes);
        self.model.place(&self.mesh, cell, &nodes)?.flat_shell_axes(direction)
    }

    /// What keeps us from knowing the axes of a cell's rows, before looking at its geometry.
    pub fn axes_obstacle(&self, cell: u32, layout: &Layout) -> Option<&'static str> {
        let kind = self.mesh.cells.kind(cell);
        let is_solid =
            layout.sub_points == 1 && (kind.dimension() == 3 || kind.dimension() == 2 && self.is_level(cell));
        match self.model.element(cell) {
            _ if self.model.disputed_axes.binary_search(&cell).is_ok() => {
                Some("several models fit, and differ in its axes; choose one with <<concept>>")
            }
            None => (!is_solid).then_some("its element is unknown; give it with <<model>>"),
            Some(element) if matches!(element.section, Section::Pipe(_)) && self.section(cell, layout).is_none() => {
                Some("a pipe's axes differ at each sub-point, and the field does not say which it holds")
            }
            Some(_) => None,
        }
    }

    /// Why a cell's rows have no axes, as seen at its centre.
    pub fn why_no_axes(&self, cell: u32, layout: &Layout) -> Option<&'static str> {
        if let Some(obstacle) = self.axes_obstacle(cell, layout) {
            return Some(obstacle);
        }
        let mut nodes = Vec::new();
        self.mesh.gather(cell, &mut nodes);
        let placed = self.model.place(&self.mesh, cell, &nodes)?;
        placed.axes(self.mesh.cells.kind(cell).reference_centre(), 0).err()
    }

    fn is_level(&self, cell: u32) -> bool {
        self.mesh.cells.nodes(cell).iter().all(|&node| self.mesh.nodes[node as usize][2] == 0.0)
    }

    /// One of the three local axes, from 0, as a vector; NaN where it is unknown.
    pub fn axis(&self, support: &Arc<Support>, axis: usize) -> Result<Field> {
        ensure!(
            support.location != Location::Nodes,
            Unsuitable: "local axes belong to cells, but the rows are on nodes; add <<on points>>"
        );
        let placer = self.clone();
        let shared = Arc::clone(support);
        let name = format!("AXIS_{}", axis + 1);
        Ok(Field::computed(
            &name,
            &["X", "Y", "Z"].map(|along| format!("{name}_{along}")),
            support,
            move |cells, out| {
                let mut rows = out.as_chunks_mut::<3>().0.iter_mut();
                placer.for_each_axes(&shared, cells, |_, axes| {
                    if let Some(row) = rows.next() {
                        // Adding zero turns -0 into 0.
                        *row = axes.map_or([f64::NAN; 3], |axes| axes.column(axis).add_scalar(0.0).into());
                    }
                });
                Ok(())
            },
        ))
    }
}
