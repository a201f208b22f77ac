//! The forces that a section carries, from the stresses at its sub-points: code_aster's EFGE.
//!
//! With w the thickness or the area that a sub-point stands for, and y and z its place from the mesh:
//!
//! ```text
//! shell, grid   NXX = Σ w SIXX      MXX = Σ w z SIXX      likewise YY and XY      QX = Σ w SIXZ      QY = Σ w SIYZ
//! fibres        N = Σ w SIXX        MFY = Σ w z SIXX      MFZ = -Σ w y SIXX
//! pipe          the same, and       MT = -a Σ w SIXY      VY = -Σ w (SIXY cos φ + SIXZ sin φ)
//!                                                         VZ =  Σ w (SIXY sin φ - SIXZ cos φ)
//! ```
//!
//! Every ring of a pipe counts at the mean radius a, in w as well, so y = -a sin φ and z = -a cos φ. Fibres give no
//! shear and no torque. An element without sub-points stores its forces in place of stresses, and keeps those.

use std::sync::Arc;

use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::base::report::{Remark, Report};
use crate::cloud::Placer;
use crate::field::{Axes, Bearer, Component, Field, Layout, Location, Measure, Reader, Support, Tensor};
use crate::model::{Placed, Section};

const NAMES: [&str; 14] = ["N", "VY", "VZ", "MT", "MFY", "MFZ", "NXX", "NYY", "NXY", "MXX", "MYY", "MXY", "QX", "QY"];
/// Which of those each sort of element has.
const OF_LINES: &[usize] = &[0, 1, 2, 3, 4, 5];
const OF_SURFACES: &[usize] = &[6, 7, 8, 9, 10, 11, 12, 13];
const OF_FIBRES: &[usize] = &[0, 4, 5];
const OF_GRIDS: &[usize] = &[6, 9];

/// NaN for those that an element does not have.
type Forces = [f64; NAMES.len()];

/// `values` are those of the forces `which`.
fn forces(which: &[usize], values: impl IntoIterator<Item = f64>) -> Forces {
    let mut forces = [f64::NAN; NAMES.len()];
    for (&force, value) in which.iter().zip(values) {
        forces[force] = value;
    }
    forces
}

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
    stored: [Option<usize>; NAMES.len()],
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
    let stored = NAMES.map(|name| field.position(name));
    let columns = forces_had(placer, field, &stored, report)?;
    let components: Vec<Component> = columns.iter().map(|&force| Component::new(NAMES[force])).collect();
    let summation = Arc::new(Summation { placer: placer.clone(), tensor: field.tensor(), stored, columns });
    let rows = |held: &Arc<Support>| {
        let has_section =
            |(cell, layout): &(u32, &Layout)| matches!(source_of(placer, field, *cell, layout), Ok(Some(_)));
        let cells: Vec<u32> = held.layouts(held.entities()).filter(has_section).map(|(cell, _)| cell).collect();
        Ok(held.restrict(&cells).with_layouts(Layout::without_sub_points))
    };
    let summed = field.map_steps(components.clone(), rows, |step, support| {
        let summation = Arc::clone(&summation);
        step.wrap(Arc::clone(support), summation.columns.len(), move |inner, cells, out| {
            summation.fill(inner, cells, out)
        })
    })?;

    let mut result = Field::new(forces_name(field), field.location, components, summed.steps);
    result.quantity.bearers = field.quantity.bearers.clone();
    result.time_unit = field.time_unit.clone();
    Ok(result)
}

/// Which of the [`Forces`] any cell has. Fails if the section of one is unknown.
fn forces_had(placer: &Placer, field: &Field, stored: &[Option<usize>], report: &Report) -> Result<Vec<usize>> {
    let mut is_had = [false; NAMES.len()];
    let mut has_solids = false;
    for held in field.supports() {
        for (cell, layout) in held.layouts(held.entities()) {
            let Some(source) = source_of(placer, field, cell, layout)? else {
                has_solids = true;
                continue;
            };
            for &force in source.forces(placer.mesh.cells.kind(cell).dimension()) {
                is_had[force] |= source != Source::Stored || stored[force].is_some();
            }
        }
    }
    let name = &field.name;
    ensure!(is_had.contains(&true), Unsuitable: "{name} is on no shell, grid, pipe or beam, so it has no section");
    if has_solids {
        report.note_of(name, Remark::is("left out on solids, which have no section"));
    }
    Ok((0..NAMES.len()).filter(|&force| is_had[force]).collect())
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

impl Source {
    /// Which of the [`Forces`] it gives, on a cell of this dimension.
    fn forces(self, dimension: usize) -> &'static [usize] {
        match self {
            Self::Layers => OF_SURFACES,
            Self::Grid => OF_GRIDS,
            Self::Fibres => OF_FIBRES,
            Self::Stored if dimension == 2 => OF_SURFACES,
            Self::Pipe | Self::Stored => OF_LINES,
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
            let mut of_points = vec![[f64::NAN; NAMES.len()]; layout.points];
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
        let which = Source::Stored.forces(dimension);
        forces(which, which.iter().map(|&force| self.stored[force].map_or(f64::NAN, |column| row[column])))
    }

    /// What one sub-point adds. `None` on an element that has no stresses.
    fn share_of(&self, placed: &Placed, sub_point: usize, row: &[f64]) -> Option<Forces> {
        let s = self.tensor?.read(row);
        let w = placed.scale * placed.element.sub_points[sub_point].share;
        let [y, z] = placed.local(sub_point);
        match &placed.element.section {
            Section::Shell(shell) if shell.layers > 0 => {
                let stresses = [s.m11, s.m22, s.m12, z * s.m11, z * s.m22, z * s.m12, s.m13, s.m23];
                Some(forces(OF_SURFACES, stresses.map(|stress| w * stress)))
            }
            Section::Grid(grid) => {
                let tension = grid.area? * s.m11;
                Some(forces(OF_GRIDS, [tension, z * tension]))
            }
            Section::Beam(beam) if !beam.groups.is_empty() => {
                let tension = w * s.m11;
                Some(forces(OF_FIBRES, [tension, z * tension, -y * tension]))
            }
            Section::Pipe(pipe) => {
                let a = pipe.radius - pipe.thickness / 2.0;
                let (sine, cosine) = pipe.angle_of(sub_point).sin_cos();
                let shears = [-s.m12 * cosine - s.m13 * sine, s.m12 * sine - s.m13 * cosine];
                let stresses = [s.m11, shears[0], shears[1], -a * s.m12, -a * s.m11 * cosine, a * s.m11 * sine];
                let w = a * pipe.share_per_radius(sub_point);
                Some(forces(OF_LINES, stresses.map(|stress| w * stress)))
            }
            _ => None,
        }
    }
}
