//! Interpolating nodal, ELNO and per-cell values at Gauss points and sub-points.
//!
//! A value is the same through a section, but for a motion: a sub-point at the arm r from the mesh moves by `u + θ × r`.

use std::sync::Arc;

use super::Placer;
use super::positions::Post;
use crate::base::error::{Result, bail};
use crate::base::report::{Remark, Report};
use crate::element::{Rule, Vector};
use crate::field::{Field, Label, Location, Reader, Sense, Step, Support, VectorColumns};
use crate::mesh::Mesh;

/// The values of one step at every node.
pub(crate) struct Nodal {
    values: Vec<f64>,
    pub width: usize,
    /// The translation and the rotation, in a field of motion.
    motion: Option<[VectorColumns; 2]>,
}

impl Nodal {
    pub fn load(mesh: &Mesh, field: &Field, step: &Step) -> Result<Self> {
        let mut nodal = Self { values: step.load_dense(mesh.nodes.len())?, width: step.width, motion: None };
        if let (Some(translation), Some(rotation)) = (field.vector(Sense::Translation), field.vector(Sense::Rotation)) {
            if translation.is_whole() && field.has_axis(Sense::Rotation, 0) {
                nodal.mend_shell_centres(mesh, &translation);
            }
            nodal.motion = field.is_motion().then_some([translation, rotation]);
        }
        Ok(nodal)
    }

    /// COQUE_3D has no translation at a cell's centre node, and code_aster writes zero there. The value that the other
    /// nodes give takes its place.
    fn mend_shell_centres(&mut self, mesh: &Mesh, translation: &VectorColumns) {
        for cell in 0..mesh.cells.len() as u32 {
            let Some(ring) = mesh.cells.kind(cell).without_centre() else { continue };
            let (&centre, outer) = mesh.cells.nodes(cell).split_last().unwrap_or((&0, &[]));
            if translation.read(self.row(centre)) == Vector::zeros() {
                let shapes = ring.shapes(ring.reference_centre());
                let shares = outer.iter().zip(shapes).map(|(&node, shape)| shape * translation.read(self.row(node)));
                translation.write(&shares.sum(), &mut self.values[centre as usize * self.width..]);
            }
        }
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    #[inline]
    pub fn row(&self, node: u32) -> &[f64] {
        &self.values[node as usize * self.width..][..self.width]
    }

    pub(super) fn interpolate(&self, nodes: &[u32], rule: &Rule, point: usize, out: &mut [f64]) {
        blend(rule, point, nodes.len(), |rank| self.row(nodes[rank]), out);
    }

    /// Adds the motion that the section's rotation gives a point at `arm` from the mesh.
    pub(super) fn swing(&self, row: &mut [f64], arm: Vector) {
        if let Some([translation, rotation]) = &self.motion {
            let swing = rotation.read(row).cross(&arm);
            if swing.iter().all(|x| x.is_finite()) {
                translation.write(&(translation.read(row) + swing), row);
            }
        }
    }
}

fn blend<'a>(rule: &Rule, point: usize, nodes: usize, row: impl Fn(usize) -> &'a [f64], out: &mut [f64]) {
    out.fill(0.0);
    // A node that has no share must not pass its NaN on.
    for (rank, share) in rule.shares(point, nodes).enumerate().filter(|(_, share)| *share != 0.0) {
        for (sum, value) in out.iter_mut().zip(row(rank)) {
            *sum += share * value;
        }
    }
}

impl Placer {
    /// A field that is not on points, at those rows of `points` where it has values.
    pub fn carry(&self, field: &Field, points: &Arc<Support>, report: &Report) -> Result<Field> {
        let outline = Arc::new(Field { steps: Vec::new(), ..field.clone() });
        let covered = |held: &Arc<Support>| self.covered(&field.name, held, points);
        let carried = field.map_steps(field.components.clone(), covered, |step, points| {
            if field.location == Location::Nodes {
                return self.nodal_step(&outline, step, points);
            }
            let shared = Arc::clone(points);
            step.wrap(Arc::clone(points), step.width, move |inner, cells, out| from_cells(&shared, inner, cells, out))
        })?;
        if !field.is_motion() && !field.has_sub_points() && carried.has_sub_points() {
            report.note_of(&field.name, Remark::is("repeated through the section, having no sub-points"));
        }
        Ok(Field { is_integer: field.is_integer && field.location == Location::Cells, ..carried })
    }

    /// The part of `points` on the cells where a field that is `held` so has all its values.
    fn covered(&self, name: &str, held: &Support, points: &Arc<Support>) -> Result<Arc<Support>> {
        let is_covered = |&cell: &u32| match held.location {
            Location::Nodes => self.mesh.cells.nodes(cell).iter().all(|&node| held.contains(node)),
            _ => held.contains(cell),
        };
        let cells: Vec<u32> = points.entities().iter().copied().filter(is_covered).collect();
        if held.has_sub_points() {
            for (cell, layout) in points.layouts(&cells) {
                let found = held.layout(cell).map_or(1, |layout| layout.sub_points);
                if found > 1 && found != layout.sub_points {
                    let cell = self.mesh.cell_name(cell);
                    bail!("{name} has {found} sub-points on cell {cell}, where the points have {}", layout.sub_points);
                }
            }
        }
        Ok(if cells.len() == points.entities().len() { Arc::clone(points) } else { Arc::new(points.restrict(&cells)) })
    }

    fn nodal_step(&self, outline: &Arc<Field>, step: &Step, points: &Arc<Support>) -> Step {
        let placer = self.clone();
        let outline = Arc::clone(outline);
        let inner = step.clone();
        let shared = Arc::clone(points);
        let open = move || {
            let nodal = Nodal::load(&placer.mesh, &outline, &inner)?;
            let placer = placer.clone();
            let points = Arc::clone(&shared);
            Ok(move |cells: &[u32], out: &mut [f64]| {
                placer.spread_nodal(&points, &nodal, cells, out);
                Ok(())
            })
        };
        Step::new(step.stamp, Arc::clone(points), step.width, open).holding(self.mesh.nodes.len() * step.width)
    }

    fn spread_nodal(&self, points: &Support, nodal: &Nodal, cells: &[u32], out: &mut [f64]) {
        let mut rows = out.chunks_exact_mut(nodal.width);
        let mut stations = Vec::new();
        let mut at_points = Vec::new();
        self.visit(points, cells, |visit| {
            let Some(rule) = &visit.layout.rule else { return };
            at_points.resize(rule.len() * nodal.width, 0.0);
            for (point, values) in at_points.chunks_exact_mut(nodal.width).enumerate() {
                nodal.interpolate(self.mesh.cells.nodes(visit.cell), rule, point, values);
            }
            let is_swung = nodal.motion.is_some() && visit.placed.is_some();
            if is_swung {
                visit.stations(rule, &mut stations);
            }
            for (Label { point, sub_point }, row) in visit.layout.labels().zip(&mut rows) {
                row.copy_from_slice(&at_points[point * nodal.width..][..nodal.width]);
                if is_swung {
                    let Post { centre, station } = stations[point];
                    nodal.swing(row, station.at(visit.offset(sub_point)) - centre);
                }
            }
        });
    }
}

fn from_cells(points: &Support, inner: &Reader, cells: &[u32], out: &mut [f64]) -> Result<()> {
    let values = inner.read(cells)?;
    let width = inner.width;
    let mut rows = out.chunks_exact_mut(width);
    let mut start = 0;
    for ((_, held), (_, layout)) in inner.support.layouts(cells).zip(points.layouts(cells)) {
        for (Label { point, sub_point }, out) in layout.labels().zip(&mut rows) {
            let row = |rank: usize| {
                &values[(start + rank * held.sub_points + sub_point % held.sub_points) * width..][..width]
            };
            match layout.rule.as_ref().filter(|_| held.points > 1) {
                Some(rule) => blend(rule, point, held.points, row, out),
                None => out.copy_from_slice(row(0)),
            }
        }
        start += held.rows();
    }
    Ok(())
}
