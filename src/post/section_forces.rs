//! The forces that a section carries, from the stresses at its sub-points: code_aster's EFGE.
//!
//! With w the thickness or the area that a sub-point stands for, and y and z its place from the mesh:
//!
//! ```text
//! shell, grid   NXX = Σ w SIXX      MXX = Σ w z SIXX      likewise YY and XY      QX = Σ w SIXZ      QY = Σ w SIYZ
//! fibres        N = Σ w SIXX        MFY = Σ w z SIXX      MFZ = -Σ w y SIXX
//! pipe          the same, and       MT = -a Σ w SIXY      (VY, VZ) = Σ w (SIXY hoop + SIXZ outward)
//! ```
//!
//! Every ring of a pipe counts at the mean radius a, in w as well. Fibres give no shear and no torque. An element
//! without sub-points stores its forces in place of stresses, and keeps those.

use std::sync::Arc;

use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::{Remark, Report};
use crate::cloud::Placer;
use crate::field::{Axes, Bearer, Component, Field, Layout, Location, Measure, Part, Reader, Support, Tensor};
use crate::model::{Placed, Section};

const OF_LINES: [&str; 6] = ["N", "VY", "VZ", "MT", "MFY", "MFZ"];
const OF_SURFACES: [&str; 8] = ["NXX", "NYY", "NXY", "MXX", "MYY", "MXY", "QX", "QY"];
/// Those of lines, and then those of surfaces.
type Forces = [f64; 14];

/// Where a cell's forces come from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Layers,
    Grid,
    Fibres,
    Pipe,
    /// The field's own columns.
    Stored,
}

struct Summation {
    placer: Placer,
    tensor: Option<Tensor>,
    /// The column of the field that stores each force, if one does.
    stored: [Option<usize>; 14],
    /// Which of the [`Forces`] each column of the result is.
    columns: Vec<usize>,
}

/// Whether it holds stresses that could be summed over sections.
pub(crate) fn has_stresses(field: &Field) -> bool {
    field.location != Location::Nodes && field.tensor().is_some_and(|tensor| tensor.measure == Measure::Stress)
}

/// A row for each point. The rows that a choice of fibres has left give their share.
pub(crate) fn section_forces(placer: &Placer, field: &Field, report: &Report) -> Result<Field> {
    check(field)?;
    let names: Vec<&str> = OF_LINES.into_iter().chain(OF_SURFACES).collect();
    let stored = std::array::from_fn(|force| field.position(names[force]));
    let mut is_had = [false; 14];
    let mut left_out = 0;
    let mut supports = Vec::new();
    for held in field.supports() {
        let mut cells = Vec::new();
        for (cell, layout) in held.layouts(held.entities()) {
            let Some(source) = source_of(placer, field, cell, layout)? else { continue };
            for force in source.forces(placer.mesh.cells.kind(cell).dimension()) {
                is_had[force] |= source != Source::Stored || field.position(names[force]).is_some();
            }
            cells.push(cell);
        }
        left_out = left_out.max(held.entities().len() - cells.len());
        supports.push(Arc::new(held.restrict(&cells)));
    }
    ensure!(
        is_had.contains(&true),
        Unsuitable: "{} is on no shell, grid, pipe or beam, so it has no section", field.name
    );
    if left_out > 0 {
        report.note_of(&field.name, Remark::has(format!("no section on {}, left out", names::count(left_out, "cell"))));
    }

    let columns: Vec<usize> = (0..names.len()).filter(|&force| is_had[force]).collect();
    let components: Vec<Component> = columns.iter().map(|&force| Component::new(names[force])).collect();
    let summation = Arc::new(Summation { placer: placer.clone(), tensor: field.tensor(), stored, columns });
    let mut supports = supports.into_iter();
    let rows = |held: &Arc<Support>| Ok(Arc::new(points_of(supports.next().as_ref().unwrap_or(held))));
    let summed = field.map_steps(components.clone(), rows, |step, support| {
        let summation = Arc::clone(&summation);
        step.wrap(Arc::clone(support), summation.columns.len(), move |inner, cells, out| {
            summation.fill(inner, cells, out)
        })
    })?;

    let mut forces = Field::new(forces_name(field), field.location, components, summed.steps);
    forces.quantity.bearers = field.quantity.bearers.clone();
    forces.time_unit = field.time_unit.clone();
    Ok(forces)
}

fn check(field: &Field) -> Result<()> {
    let name = &field.name;
    ensure!(!field.quantity.is_envelope, Unsuitable: "{name} is an envelope, whose stresses do not occur together");
    ensure!(
        matches!(field.quantity.axes, Axes::Element),
        Unsuitable: "{name} is not in the axes of its elements, which the forces of a section need"
    );
    let missing = names::list(field.missing_terms().into_iter().map(|term| field.term_name(term)));
    ensure!(missing.is_empty(), Undetermined: "{name} lacks {missing}, which cannot be taken for zero; write it whole");
    Ok(())
}

/// SIEF_ELGA gives EFGE_ELGA.
fn forces_name(field: &Field) -> String {
    let stem = field.name.trim_end_matches('_');
    let renamed = ["SIEF_ELGA", "SIGM_ELGA"].iter().find_map(|end| stem.strip_suffix(end));
    renamed.map_or_else(|| format!("{stem}_EFGE"), |result| format!("{result}EFGE_ELGA"))
}

/// `None` in a solid.
fn source_of(placer: &Placer, field: &Field, cell: u32, layout: &Layout) -> Result<Option<Source>> {
    let lacks = |what: &str| {
        let cell = placer.mesh.cell_name(cell);
        bail!(
            Undetermined: "the forces of {} need {what}, as on cell {cell}; give the study's .comm to <<model>>",
            field.name
        )
    };
    let element = placer.section(cell, layout);
    let bearers = field.quantity.bearers.as_ref().map(|all| all.at(false, cell)).unwrap_or_default();
    let is_layered = placer.model.element(cell).is_some_and(|element| element.sub_points.len() > 1);
    match element.map(|element| &element.section) {
        Some(Section::Shell(shell)) if shell.layers > 0 => Ok(Some(Source::Layers)),
        Some(Section::Pipe(_)) => Ok(Some(Source::Pipe)),
        Some(Section::Beam(beam)) if beam.fibres().any(|fibre| fibre.area.is_nan()) => lacks("the areas of the fibres"),
        Some(Section::Beam(beam)) if !beam.groups.is_empty() => Ok(Some(Source::Fibres)),
        Some(Section::Grid(grid)) if grid.area.is_some() => Ok(Some(Source::Grid)),
        _ if bearers.contains(Bearer::Grid) => lacks("the section of the bars"),
        _ if layout.sub_points > 1 => lacks("the section"),
        _ if is_layered => {
            let cell = placer.mesh.cell_name(cell);
            bail!(Unsuitable: "{} has a single sub-point on cell {cell}, and a section's forces need all", field.name)
        }
        _ if !bearers.any(Bearer::has_own_axes) => Ok(None),
        // Without a model, this may as well be a grid.
        _ if bearers.contains(Bearer::UnknownSurface) || !field.has_section_forces() => lacks("the element"),
        _ => Ok(Some(Source::Stored)),
    }
}

/// The points of `held`, without their sub-points.
fn points_of(held: &Support) -> Support {
    let mut parts = Vec::new();
    for Part { entities, layout } in held.parts() {
        parts.push(Part { entities: entities.clone(), layout: Layout { sub_points: 1, kept: None, ..layout.clone() } });
    }
    Support::new(held.location, parts)
}

impl Source {
    /// Which of the [`Forces`] it gives, on a cell of this dimension.
    fn forces(self, dimension: usize) -> Vec<usize> {
        match self {
            Self::Layers => (6..14).collect(),
            Self::Grid => vec![6, 9],
            Self::Fibres => vec![0, 4, 5],
            Self::Stored if dimension == 2 => (6..14).collect(),
            Self::Pipe | Self::Stored => (0..6).collect(),
        }
    }
}

impl Summation {
    fn fill(&self, inner: &Reader, cells: &[u32], out: &mut [f64]) -> Result<()> {
        let mesh = &self.placer.mesh;
        let values = inner.read(cells)?;
        let mut rows = values.chunks_exact(inner.width);
        let mut out = out.chunks_exact_mut(self.columns.len());
        let mut nodes = Vec::new();
        for (cell, layout) in inner.support.layouts(cells) {
            mesh.gather(cell, &mut nodes);
            let placed = self.placer.model.place(mesh, cell, &nodes);
            let mut of_points = vec![[f64::NAN; 14]; layout.points];
            let mut last_point = None;
            for (label, row) in layout.labels().zip(&mut rows) {
                let share = placed.as_ref().and_then(|placed| self.share_of(placed, label.sub_point, row));
                let share = share.unwrap_or_else(|| self.stored_in(row, mesh.cells.kind(cell).dimension()));
                let is_first = last_point.replace(label.point) != Some(label.point);
                for (sum, share) in of_points[label.point].iter_mut().zip(share) {
                    *sum = if is_first { share } else { *sum + share };
                }
            }
            for (forces, out) in of_points.iter().zip(&mut out) {
                for (out, &force) in out.iter_mut().zip(&self.columns) {
                    // Adding zero turns -0 into 0.
                    *out = forces[force] + 0.0;
                }
            }
        }
        Ok(())
    }

    fn stored_in(&self, row: &[f64], dimension: usize) -> Forces {
        let mut forces = [f64::NAN; 14];
        for force in Source::Stored.forces(dimension) {
            forces[force] = self.stored[force].map_or(f64::NAN, |column| row[column]);
        }
        forces
    }

    /// What one sub-point adds. `None` on an element that has no stresses.
    fn share_of(&self, placed: &Placed, sub_point: usize, row: &[f64]) -> Option<Forces> {
        let s = self.tensor?.read(row);
        let w = placed.scale * placed.element.sub_points[sub_point].share;
        let [y, z] = placed.local(sub_point);
        let none = f64::NAN;
        let mut forces = [none; 14];
        let (of_line, of_surface) = forces.split_at_mut(OF_LINES.len());
        match &placed.element.section {
            Section::Shell(shell) if shell.layers > 0 => {
                let stresses = [s.m11, s.m22, s.m12, z * s.m11, z * s.m22, z * s.m12, s.m13, s.m23];
                of_surface.copy_from_slice(&stresses.map(|stress| w * stress));
            }
            Section::Grid(grid) => {
                let tension = grid.area? * s.m11;
                of_surface.copy_from_slice(&[tension, none, none, z * tension, none, none, none, none]);
            }
            Section::Beam(beam) if !beam.groups.is_empty() => {
                of_line.copy_from_slice(&[w * s.m11, none, none, none, w * z * s.m11, -w * y * s.m11]);
            }
            Section::Pipe(pipe) => {
                let a = pipe.radius - pipe.thickness / 2.0;
                let radius = y.hypot(z);
                // The outward direction. At the very centre of a full rod it has none, and no weight either.
                let [y, z] = if radius > 0.0 { [y / radius, z / radius] } else { [0.0; 2] };
                let w = if radius > 0.0 { w * a / radius } else { 0.0 };
                let shears = [s.m12 * z + s.m13 * y, s.m13 * z - s.m12 * y];
                let stresses = [s.m11, shears[0], shears[1], -a * s.m12, a * z * s.m11, -a * y * s.m11];
                of_line.copy_from_slice(&stresses.map(|stress| w * stress));
            }
            _ => return None,
        }
        Some(forces)
    }
}
