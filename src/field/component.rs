//! One column of a field: its name, and its role in the field's quantity.
//!
//! A role moves with its column, so choosing or reordering components needs no second look at their names.

use std::collections::HashSet;
use std::sync::Arc;

use super::variable::Variable;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Component {
    pub name: String,
    pub unit: String,
    pub role: Role,
    /// Added by post-processing; VTK output gives it an array of its own.
    pub is_derived: bool,
    /// The number of a point or a step, which tables print as an integer.
    pub is_count: bool,
    /// The texts that its values stand for, counted from 0, such as the names of groups.
    pub legend: Option<Arc<[String]>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    /// A term of the field's tensor.
    Term(Term),
    /// Along X, Y or Z, counted from 0, in one of the field's vectors.
    Axis {
        vector: usize,
        axis: usize,
    },
    /// A force or a moment in a section, or the generalised strain that goes with it.
    Section(Effort),
    VonMises,
    /// Any other function of a tensor.
    Invariant,
    /// A variable of the material's law.
    Internal,
    /// What AFFE_VARC may give to a law, such as a temperature.
    Variable(Variable),
    /// Where or when an envelope found its extreme.
    Place,
}

/// A term of a 3 x 3 tensor, counted row by row. A symmetric tensor has only those on and above the diagonal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Term(usize);

/// The sets of section forces that an element has whole or not at all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// N
    Tension,
    /// VY and VZ
    Shear,
    /// MT, MFY and MFZ
    Moment,
    /// BX
    Warping,
    /// NXX, NYY and NXY
    Membrane,
    /// EXX, which is also the strain of a grid's bars.
    Stretch,
    /// MXX, MYY, MXY, QX and QY
    Bending,
    /// GAX: the warping of a beam, or the shear of a shell.
    Slide,
}

impl Term {
    pub const XX: Self = Self(0);
    pub const XY: Self = Self(1);
    pub const XZ: Self = Self(2);
    pub const YY: Self = Self(4);
    pub const YZ: Self = Self(5);
    pub const ZZ: Self = Self(8);
    /// In code_aster's order.
    pub const SYMMETRIC: &[Self] = &[Self::XX, Self::YY, Self::ZZ, Self::XY, Self::XZ, Self::YZ];
    pub const PLANE: &[Self] = &[Self::XX, Self::YY, Self::ZZ, Self::XY];
    pub const ALL: &[Self] = &[Self(0), Self(1), Self(2), Self(3), Self(4), Self(5), Self(6), Self(7), Self(8)];

    pub fn at(row: usize, column: usize) -> Self {
        Self(3 * row + column)
    }

    pub fn index(self) -> usize {
        self.0
    }

    pub fn row(self) -> usize {
        self.0 / 3
    }

    pub fn column(self) -> usize {
        self.0 % 3
    }
}

impl Component {
    pub fn new(name: impl Into<String>) -> Self {
        Self::with_role(name, Role::Plain)
    }

    pub fn with_role(name: impl Into<String>, role: Role) -> Self {
        Self { name: name.into(), unit: String::new(), role, is_derived: false, is_count: false, legend: None }
    }

    pub fn derived(name: impl Into<String>, role: Role) -> Self {
        Self { is_derived: true, ..Self::with_role(name, role) }
    }

    /// Components named as a file has them, with C1, C2... for blanks, and repeats told apart.
    pub fn distinct(names: impl IntoIterator<Item = String>) -> Vec<Self> {
        let mut taken = HashSet::new();
        let mut components = Vec::new();
        for (mut name, rank) in names.into_iter().zip(1..) {
            if name.is_empty() {
                name = format!("C{rank}");
            }
            while !taken.insert(name.clone()) {
                name = format!("{name}_{rank}");
            }
            components.push(Self::new(name));
        }
        components
    }
}
