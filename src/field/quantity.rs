//! What a field is. It is decided once, on reading, and no later module looks at a component's name.
//!
//! The names give the tensor and the vectors (`recognise`). The mesh and the model then give their bearers, which say
//! where a component means something, and which absent terms are zero (`model::interpret`). A command file may add
//! that the study turned the field.

use std::sync::Arc;

use super::bearer::{Bearers, Measure};
use super::component::Term;
use crate::base::choice::choices;
use crate::element::Vector;

#[derive(Debug, Clone, Default)]
pub(crate) struct Quantity {
    pub tensor: Option<TensorFacts>,
    /// In the order of their first components.
    pub vectors: Vec<VectorFacts>,
    pub axes: Axes,
    /// `None` when the mesh has solids alone, or is not the one that was computed on.
    pub bearers: Option<Arc<Bearers>>,
    /// A displacement or one of its rates, and not the forces that share its component names.
    pub is_motion: bool,
    /// If it is a motion, it is a velocity or an acceleration.
    pub is_rate: bool,
    /// Its components come from different points or times, and so form no tensor.
    pub is_envelope: bool,
    /// Its Gauss points, if it has any, are those of its elements' stresses.
    pub is_with_stresses: bool,
    /// The user chose among the components, so an absent one cannot be taken for zero.
    pub is_cut: bool,
    /// We made it, and found nothing missing, whatever cells it is now on.
    pub is_vouched_for: bool,
    /// The rows that failed a condition have no value, and tables leave them out.
    pub is_sifted: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct TensorFacts {
    pub measure: Measure,
    /// It has nine terms, and need not be symmetric.
    pub is_full: bool,
    /// The name of each term, stored or not.
    pub names: [String; 9],
    /// Those that cannot be taken for zero on any cell. The bearers may ask for more.
    pub required: Vec<Term>,
    /// Those that its elements would have, and that are taken for zero since code_aster did not write the file.
    pub assumed: Vec<Term>,
}

#[derive(Debug, Clone)]
pub(crate) struct VectorFacts {
    pub sense: Sense,
    /// The name of each axis, stored or not.
    pub names: [String; 3],
    /// The axes that cannot be taken for zero.
    pub required: [bool; 3],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sense {
    Translation,
    Rotation,
    /// A principal direction of a tensor.
    Principal,
    Other,
}

/// The axes that a field's tensor and vectors are given in.
#[derive(Debug, Clone, Default)]
pub(crate) enum Axes {
    #[default]
    Global,
    /// As code_aster writes a tensor: in each element's own axes, which in a solid are the global ones.
    Element,
    /// In shells' axes, about another reference direction than the model's.
    #[cfg_attr(not(feature = "comm"), expect(dead_code, reason = "only a command file tells of a turn"))]
    Shell(Arc<ShellDirections>),
    /// Says what made them unknown, as in `MODI_REPERE at line 12`.
    Unknown(Arc<str>),
}

/// The reference directions that MODI_REPERE gave to shells.
#[derive(Debug)]
pub(crate) struct ShellDirections {
    pub source: Arc<str>,
    pub of_cell: Vec<Option<Vector>>,
}

/// What the files that we write record of a quantity, since its names and values do not show it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Marks {
    /// An absent component cannot be taken for zero.
    pub is_cut: bool,
    /// Its tensor is in global axes, whatever cells it is on. In version 1, this also stands for `is_whole`.
    pub is_global: bool,
    /// It is neither in global axes nor in those of its elements.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_turned: bool,
    /// The terms and axes that it lacks are zeros, whatever cells it is on.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_whole: bool,
}

/// What a field's components are, taken together.
///
/// ```
/// use souspoint::{Kind, Study};
///
/// let info = Study::open("fixtures/frame.rmed")?.info();
/// assert_eq!(info.fields[0].kind, Kind::Vector);
/// assert_eq!(info.fields[1].kind, Kind::SymmetricTensor);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// One component.
    Scalar,
    /// A vector, perhaps with other components after it.
    Vector,
    /// Some or all of six terms, perhaps beside section forces.
    SymmetricTensor,
    /// Nine terms.
    FullTensor,
    /// The forces or the generalised strains of beams and shells.
    SectionForces,
    /// Components that are none of these.
    Other,
}

choices!(Kind, "kind", {
    Scalar = "scalar",
    Vector = "vector",
    SymmetricTensor = "symmetric tensor",
    FullTensor = "full tensor",
    SectionForces = "section forces",
    Other = "other",
});

impl Axes {
    /// What turned the field out of the axes that the file and the model would suggest.
    pub fn turned_by(&self) -> Option<&Arc<str>> {
        match self {
            Self::Global | Self::Element => None,
            Self::Shell(directions) => Some(&directions.source),
            Self::Unknown(source) => Some(source),
        }
    }
}

impl TensorFacts {
    pub fn terms(&self) -> &'static [Term] {
        if self.is_full { Term::ALL } else { Term::SYMMETRIC }
    }

    pub fn require(&mut self, terms: &[Term]) {
        for &term in terms {
            if !self.required.contains(&term) {
                self.required.push(term);
            }
        }
    }
}

impl Quantity {
    pub fn take_marks(&mut self, marks: Marks) {
        self.is_cut = marks.is_cut;
        if marks.is_turned {
            self.turn(Axes::Unknown("the projection or the study that it comes from".into()));
        } else if marks.is_global {
            self.axes = Axes::Global;
        }
        self.is_vouched_for = (marks.is_whole || marks.is_global) && !marks.is_cut;
        if marks.is_cut {
            if let Some(tensor) = &mut self.tensor {
                tensor.require(tensor.terms());
            }
            for vector in &mut self.vectors {
                vector.required = [true; 3];
            }
        }
    }

    /// Gives it other axes than the usual ones. A displacement in those is not a shape to warp by.
    pub fn turn(&mut self, axes: Axes) {
        self.axes = axes;
        self.is_motion = false;
    }
}
