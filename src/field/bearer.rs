//! The sorts of element that bear a field, and the components that each has.
//!
//! MED gives every cell all the components of a field, so code_aster pads with zeros those that an element lacks.
//! The tables here are what CREA_TABLE shows for each element in code_aster 18.

use super::component::{Effort, Term};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bearer {
    Volume,
    /// D_PLAN, AXIS, or a plane element that is not known.
    Plane,
    PlaneStress,
    /// A shell with layers.
    Shell,
    /// COQUE_AXIS
    Meridian,
    /// A plate without layers.
    Plate,
    Membrane,
    Grid,
    Pipe,
    Fibres,
    Beam,
    /// POU_D_TG
    WarpingBeam,
    /// A bar or a cable.
    Bar,
    /// A spring without rotations.
    Spring,
    UnknownSurface,
    /// Or a point.
    UnknownLine,
}

use Bearer::*;

/// What a tensor measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    /// code_aster's SIXX...
    Stress,
    /// code_aster's EPXX...
    Strain,
    /// Any tensor of another program.
    Other,
}

impl Bearer {
    const ALL: [Self; 16] = [
        Volume,
        Plane,
        PlaneStress,
        Shell,
        Meridian,
        Plate,
        Membrane,
        Grid,
        Pipe,
        Fibres,
        Beam,
        WarpingBeam,
        Bar,
        Spring,
        UnknownSurface,
        UnknownLine,
    ];

    /// Whether its tensors are in its own axes, and not in global ones.
    pub fn has_own_axes(self) -> bool {
        !matches!(self, Volume | Plane | PlaneStress)
    }

    pub fn is_unknown(self) -> bool {
        matches!(self, UnknownSurface | UnknownLine)
    }

    /// The terms that it writes.
    pub fn terms(self, measure: Measure) -> &'static [Term] {
        match self {
            Volume | Shell | Pipe | UnknownSurface => Term::SYMMETRIC,
            Plane | PlaneStress => Term::PLANE,
            Meridian => &[Term::XX, Term::YY, Term::ZZ, Term::XZ],
            Grid | Fibres => &[Term::XX],
            Bar | UnknownLine if measure == Measure::Strain => &[Term::XX],
            Plate if measure == Measure::Strain => Term::SYMMETRIC,
            Plate | Membrane | Beam | WarpingBeam | Bar | Spring | UnknownLine => &[],
        }
    }

    /// The terms that may differ from zero on it. The others are zero by nature, as a plate's SIZZ is.
    pub fn live_terms(self, measure: Measure) -> &'static [Term] {
        match self {
            PlaneStress if measure == Measure::Stress => &[Term::XX, Term::YY, Term::XY],
            Shell | UnknownSurface => &[Term::XX, Term::YY, Term::XY, Term::XZ, Term::YZ],
            Pipe => &[Term::XX, Term::YY, Term::XY, Term::XZ],
            Meridian => &[Term::XX, Term::YY, Term::XZ],
            UnknownLine => &[Term::XX],
            _ => self.terms(measure),
        }
    }

    pub fn has(self, effort: Effort) -> bool {
        use Effort::{Bending, Moment, Shear, Slide, Stretch, Tension, Warping};
        let efforts: &[Effort] = match self {
            Volume | Plane | PlaneStress => &[],
            Shell | Meridian | Plate | UnknownSurface => &[Effort::Membrane, Stretch, Bending, Slide],
            Membrane => &[Effort::Membrane, Stretch],
            Grid => &[Stretch],
            Pipe | Beam => &[Tension, Shear, Moment],
            Fibres | WarpingBeam | UnknownLine => &[Tension, Shear, Moment, Warping, Slide],
            Bar => &[Tension],
            Spring => &[Tension, Shear],
        };
        efforts.contains(&effort)
    }
}

/// The bearer of a cell, or those round a node. Empty on a face that only carries loads.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct BearerSet(u16);

impl BearerSet {
    pub fn of(bearer: Bearer) -> Self {
        Self(1 << bearer as u16)
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn contains(self, bearer: Bearer) -> bool {
        self.with(Self::of(bearer)) == self
    }

    pub fn iter(self) -> impl Iterator<Item = Bearer> {
        Bearer::ALL.into_iter().filter(move |&bearer| self.contains(bearer))
    }

    pub fn any(self, test: impl Fn(Bearer) -> bool) -> bool {
        self.iter().any(test)
    }
}

/// The bearers throughout a mesh.
#[derive(Debug, Default)]
pub(crate) struct Bearers {
    pub of_cell: Vec<BearerSet>,
    pub of_node: Vec<BearerSet>,
}

impl Bearers {
    #[inline]
    pub fn at(&self, is_node: bool, entity: u32) -> BearerSet {
        let list = if is_node { &self.of_node } else { &self.of_cell };
        list.get(entity as usize).copied().unwrap_or_default()
    }
}
