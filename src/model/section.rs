//! Cross-sections, and where their sub-points are.
//!
//! ```text
//!  shell of 2 layers     pipe: ring by ring from the inside, each with 2 sectors + 1 angles, the last at the first
//!    6 ---- top                  1 = 17
//!    5                          .  ^  .        ^ is the generatrix
//!    4 = 3                    13   +   5       fibres: in the order of their groups
//!    2                          .     .
//!    1 ---- bottom                 9
//! ```
//!
//! Shares are Simpson's: 1/6, 4/6 and 1/6 of a layer, and the same round a pipe and through its wall, times the radius.

use std::f64::consts::PI;
use std::sync::Arc;

use super::{Fibre, FibreGroup};
use crate::base::error::{Error, Result, ensure};
use crate::element::Vector;
use crate::field::MOST_SUB_POINTS;
use crate::formula::Formula;

#[derive(Debug, Clone)]
pub(crate) enum Section {
    Plain,
    Shell(Shell),
    Grid(Grid),
    Beam(Beam),
    Pipe(Pipe),
    /// Nothing can be placed on these cells, and the others can still be worked on.
    #[cfg_attr(not(feature = "comm"), expect(dead_code))]
    Unknown(Arc<Gap>),
}

/// Why a section is not known.
#[derive(Debug)]
pub(crate) struct Gap {
    pub error: Error,
    /// It rests on a table that code_aster computes, so the user cannot mend it, and the cells are only left out.
    pub is_computed: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Shell {
    /// Evaluated at the mean of each cell's nodes, as is the offset.
    pub thickness: Formula,
    pub offset: Formula,
    /// Zero for plates without sub-points.
    pub layers: usize,
    /// The thickness of each layer from the bottom, of which only the ratios count. Empty where they are equal.
    pub plies: Vec<f64>,
    /// Its projection is the local x. `None` where a result file gives the section without it.
    pub direction: Option<Vector>,
}

#[derive(Debug, Clone)]
pub(crate) struct Grid {
    pub area: Option<f64>,
    pub offset: Formula,
    pub direction: Option<Vector>,
    /// The bars run across `direction`, not along it.
    pub is_transverse: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Beam {
    /// None for beams without sub-points.
    pub groups: Vec<Arc<FibreGroup>>,
    pub orientation: Orientation,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Orientation {
    /// ANGL_VRIL, in degrees.
    Twist(f64),
    /// VECT_Y
    YAxis(Vector),
    /// VECT_Z
    ZAxis(Vector),
}

#[derive(Debug, Clone)]
pub(crate) struct Pipe {
    /// The outer one.
    pub radius: f64,
    pub thickness: f64,
    pub layers: usize,
    pub sectors: usize,
    /// Copy CREA_TABLE's coordinates in elbows, whose rings are not normal to the pipe.
    pub has_tilted_rings: bool,
    /// PRECISION: the sine of the half-angle above which a cell is an elbow.
    pub precision: f64,
}

/// A sub-point's coordinates along a station's two axes, and its share of the section.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SubPoint {
    pub at: [f64; 2],
    pub share: f64,
}

/// The direction that ANGL_REP gives, from degrees.
pub(crate) fn direction_of([alpha, beta]: [f64; 2]) -> Vector {
    let alpha = alpha.to_radians();
    let beta = beta.to_radians();
    // A bare minus would print a level direction with -0.
    Vector::new(alpha.cos() * beta.cos(), alpha.sin() * beta.cos(), 0.0 - beta.sin())
}

/// The direction that ANGL_REP_2 gives: code_aster turns its second angle the other way.
pub(crate) fn transverse_of([alpha, beta]: [f64; 2]) -> Vector {
    direction_of([alpha, -beta])
}

impl Shell {
    /// Fails unless there is a ply for each layer, and they add up to the thickness.
    pub fn check_plies(plies: &[f64], thickness: Option<&Formula>, layers: Option<usize>) -> Result<()> {
        if let Some(layers) = layers {
            ensure!(plies.len() == layers, "found {} plies, expected one for each of {layers} layers", plies.len());
        }
        let total: f64 = plies.iter().sum();
        if let Some(thickness) = thickness.and_then(Formula::as_constant) {
            let is_close = (total - thickness).abs() <= 0.01 * thickness;
            ensure!(is_close, "the plies add up to {total}, expected the thickness, {thickness}");
        }
        Ok(())
    }

    /// Its layers, from the bottom.
    pub fn slices(&self) -> Vec<Slice> {
        let equal = vec![1.0; self.layers];
        let plies = if self.plies.is_empty() { &equal } else { &self.plies };
        let total: f64 = plies.iter().sum();
        let mut below = 0.0;
        let mut slices = Vec::new();
        for &ply in plies {
            slices.push(Slice { below, ply, total });
            below += ply;
        }
        slices
    }
}

/// One layer of a shell: how much lies below it, and its own thickness, out of a total.
#[derive(Clone, Copy)]
pub(crate) struct Slice {
    below: f64,
    ply: f64,
    total: f64,
}

impl Slice {
    /// As a fraction of the shell's thickness from its middle. `level` goes from 0 at the bottom to 2 at the top.
    pub fn height(self, level: f64) -> f64 {
        (self.below + self.ply * level / 2.0) / self.total - 0.5
    }
}

impl Beam {
    pub fn fibres(&self) -> impl Iterator<Item = &Fibre> {
        self.groups.iter().flat_map(|group| &group.fibres)
    }

    /// The name of the group of each fibre.
    pub fn group_names(&self) -> impl Iterator<Item = &str> {
        self.groups.iter().flat_map(|group| std::iter::repeat_n(group.name.as_str(), group.fibres.len()))
    }
}

impl Pipe {
    pub const LAYERS: usize = 3;
    pub const SECTORS: usize = 16;
    pub const PRECISION: f64 = 1e-4;

    pub fn new(radius: f64, thickness: f64, layers: usize, sectors: usize) -> Self {
        Self { radius, thickness, layers, sectors, has_tilted_rings: false, precision: Self::PRECISION }
    }

    /// The point at a ring and an angle, both counted from 0 and perhaps between two.
    pub fn point(&self, ring: f64, angle: f64) -> [f64; 2] {
        let (sine, cosine) = (angle * PI / self.sectors as f64).sin_cos();
        [self.radius_at(ring) * cosine, -self.radius_at(ring) * sine]
    }

    /// A sub-point's angle, in radians.
    pub fn angle_of(&self, sub_point: usize) -> f64 {
        (sub_point % (2 * self.sectors + 1)) as f64 * PI / self.sectors as f64
    }

    /// A sub-point's share of the section, without the factor of its radius.
    pub fn share_per_radius(&self, sub_point: usize) -> f64 {
        let stations = 2 * self.sectors + 1;
        self.step() * simpson(sub_point / stations, self.layers) * simpson(sub_point % stations, self.sectors)
    }

    /// The gap between two rings, times that between two angles.
    fn step(&self) -> f64 {
        self.thickness / (2 * self.layers) as f64 * PI / self.sectors as f64
    }

    fn radius_at(&self, ring: f64) -> f64 {
        self.radius - self.thickness + ring * self.thickness / (2 * self.layers) as f64
    }

    fn sub_points(&self) -> Vec<SubPoint> {
        let step = self.step();
        let sub_point = |ring: usize, angle: usize| SubPoint {
            at: self.point(ring as f64, angle as f64),
            share: self.radius_at(ring as f64) * step * simpson(ring, self.layers) * simpson(angle, self.sectors),
        };
        (0..=2 * self.layers).flat_map(|ring| (0..=2 * self.sectors).map(move |angle| sub_point(ring, angle))).collect()
    }
}

fn simpson(point: usize, panels: usize) -> f64 {
    let is_end = point == 0 || point == 2 * panels;
    (if is_end { 1.0 } else { [2.0, 4.0][point % 2] }) / 3.0
}

impl Section {
    pub fn check(&self) -> Result<()> {
        let is_direction = |vector: &Vector| vector.norm() > 0.0 && vector.norm().is_finite();
        let count = match self {
            Self::Plain | Self::Unknown(_) => 1,
            Self::Shell(Shell { direction, layers, plies, .. }) => {
                ensure!(plies.iter().all(|ply| *ply > 0.0), "a ply has no thickness, expected a positive one");
                ensure!(direction.as_ref().is_none_or(is_direction), "the direction is zero, expected a vector");
                layers.saturating_mul(3)
            }
            Self::Grid(Grid { direction, area, .. }) => {
                ensure!(direction.as_ref().is_none_or(is_direction), "the direction is zero, expected a vector");
                ensure!(area.is_none_or(|area| area >= 0.0), "the area of the bars is negative");
                1
            }
            Self::Beam(beam) => beam.groups.iter().map(|group| group.fibres.len()).sum(),
            Self::Pipe(Pipe { radius, thickness, layers, sectors, precision, .. }) => {
                ensure!(*radius > 0.0 && radius.is_finite(), "the radius is {radius}, expected a positive one");
                ensure!(*thickness > 0.0, "the thickness is {thickness}, expected a positive one");
                ensure!(*precision >= 0.0, "the precision is {precision}, expected a positive one");
                ensure!(
                    thickness <= radius,
                    "the wall is {thickness} thick, expected at most the outer radius, {radius}"
                );
                ensure!(
                    *layers > 0 && *sectors > 0,
                    "found {layers} layers and {sectors} sectors, expected at least one of each"
                );
                let stations = |panels: &usize| panels.saturating_mul(2).saturating_add(1);
                stations(layers).saturating_mul(stations(sectors))
            }
        };
        ensure!(count <= MOST_SUB_POINTS, "the section has {count} sub-points, expected at most {MOST_SUB_POINTS}");
        Ok(())
    }

    /// In the order of SOUS_POINT. A shell's are fractions of its thickness.
    pub(super) fn sub_points(&self) -> Vec<SubPoint> {
        match self {
            Self::Shell(shell) if shell.layers > 0 => {
                let mut sub_points = Vec::new();
                for slice in shell.slices() {
                    for level in 0..3 {
                        let share = simpson(level, 1) * slice.ply / (2.0 * slice.total);
                        sub_points.push(SubPoint { at: [slice.height(level as f64), 0.0], share });
                    }
                }
                sub_points
            }
            Self::Beam(beam) if !beam.groups.is_empty() => {
                beam.fibres().map(|fibre| SubPoint { at: fibre.at, share: fibre.area }).collect()
            }
            Self::Pipe(pipe) => pipe.sub_points(),
            _ => vec![SubPoint { at: [0.0; 2], share: 1.0 }],
        }
    }
}
