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
use crate::base::error::{Result, ensure};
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
}

#[derive(Debug, Clone)]
pub(crate) struct Shell {
    /// Evaluated at the mean of each cell's nodes, as is the offset.
    pub thickness: Formula,
    pub offset: Formula,
    /// Zero for plates without sub-points.
    pub layers: usize,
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

impl Beam {
    pub fn fibres(&self) -> impl Iterator<Item = &Fibre> {
        self.groups.iter().flat_map(|group| &group.fibres)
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

    fn radius_at(&self, ring: f64) -> f64 {
        self.radius - self.thickness + ring * self.thickness / (2 * self.layers) as f64
    }

    fn sub_points(&self) -> Vec<SubPoint> {
        let step = self.thickness / (2 * self.layers) as f64 * PI / self.sectors as f64;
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
            Self::Plain => 1,
            Self::Shell(Shell { direction, layers, .. }) => {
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
            Self::Shell(Shell { layers, .. }) if *layers > 0 => {
                let sub_point = |rank: usize| SubPoint {
                    at: [((rank / 3) as f64 + (rank % 3) as f64 / 2.0) / *layers as f64 - 0.5, 0.0],
                    share: simpson(rank % 3, 1) / (2 * layers) as f64,
                };
                (0..3 * layers).map(sub_point).collect()
            }
            Self::Beam(beam) if !beam.groups.is_empty() => {
                beam.fibres().map(|fibre| SubPoint { at: fibre.at, share: fibre.area }).collect()
            }
            Self::Pipe(pipe) => pipe.sub_points(),
            _ => vec![SubPoint { at: [0.0; 2], share: 1.0 }],
        }
    }
}
