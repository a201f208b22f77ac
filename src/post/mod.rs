//! From raw components to answers: invariants, changes of frame, selections and envelopes.
//!
//! Each of these wraps a field in another, so all of them stream.

mod derive;
mod envelope;
mod frame;
mod rows;
mod top;

pub use derive::Invariant;
pub(crate) use derive::{Fit, derive};
pub(crate) use envelope::envelope;
pub use envelope::{Extreme, Over};
pub use frame::Frame;
pub(crate) use frame::to_global;
pub use rows::Level;
pub(crate) use rows::RowFilter;
pub(crate) use top::{Ranking, ranked, worst_rows};
