//! Values on nodes, cells, cell nodes or points, read on demand, and what they are.
//!
//! A [`Step`] only describes its values. Opening it gives a [`Reader`], which any thread can ask for the values of
//! some entities. Projection, formulas and post-processing wrap one step in another, so that a writer pulls each batch
//! through the whole chain and nothing is held whole. NaN is "no value".

mod bearer;
mod component;
mod means;
mod mend;
mod nature;
mod node_means;
mod padding;
mod quantity;
mod recognise;
mod renumber;
mod scan;
mod select;
mod sieve;
mod step;
mod support;
mod tensor;
mod timeline;
mod values;
mod variable;
mod vectors;

pub(crate) use bearer::{Bearer, BearerSet, Bearers, Measure};
pub(crate) use component::{Component, Role, Term};
pub(crate) use means::per_cell_or_node;
pub(crate) use mend::{merge, mirror};
pub(crate) use node_means::average_at_nodes;
pub(crate) use padding::{Padding, Pattern};
pub use quantity::Kind;
pub(crate) use quantity::{Axes, Marks, Sense, ShellDirections, TensorFacts, VectorFacts};
pub(crate) use renumber::{explode, extract};
pub(crate) use select::{StepFilter, find_fields};
pub(crate) use sieve::Sieve;
pub(crate) use step::{Reader, Stamp, Step};
pub use support::Location;
pub(crate) use support::{Label, Layout, MOST_COMPONENTS, MOST_SUB_POINTS, Part, Slot, Support};
pub(crate) use tensor::Tensor;
pub(crate) use timeline::{Snapshot, last_snapshot, snapshots};
pub(crate) use values::{Field, Side, Stretch, is_blank};
pub use variable::Variable;
pub(crate) use vectors::VectorColumns;
