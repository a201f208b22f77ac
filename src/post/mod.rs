//! From raw components to answers, with one file for each operation.
//!
//! Most wrap a field in another, and so stream. The others go once through a field, and keep a few figures.

mod assemble;
mod derive;
mod describe;
mod difference;
mod envelope;
mod extrapolate;
pub(crate) mod extremes;
mod folds;
mod formulas;
mod frame;
mod integral;
mod join;
mod linearise;
mod places;
mod resultant;
mod rows;
mod section_forces;
mod top;
mod vocabulary;
mod whole_cells;

pub(crate) use assemble::tensor;
pub use derive::{Average, Invariant};
pub(crate) use derive::{Fit, derive};
pub(crate) use describe::{described, descriptions};
pub(crate) use difference::{Largest, Pair};
pub(crate) use envelope::envelope;
pub use envelope::{Extreme, Over};
pub(crate) use extrapolate::{from_nodes, to_cell_nodes};
pub(crate) use folds::Folds;
pub(crate) use formulas::Formulas;
pub use frame::Frame;
pub(crate) use frame::to_global;
pub(crate) use integral::{Integral, Integrals};
pub(crate) use join::joined;
pub(crate) use linearise::{QUANTITIES, linearised};
pub(crate) use places::Places;
pub(crate) use resultant::{Resultant, check_nodal, resultants};
pub use rows::Level;
pub(crate) use rows::RowFilter;
pub(crate) use section_forces::{has_stresses, section_forces};
pub(crate) use top::{Ranking, ranked, worst_rows};
pub(crate) use vocabulary::{Vocabulary, names_in};
pub(crate) use whole_cells::in_whole_cells;
