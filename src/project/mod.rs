//! Carrying fields from one mesh to the rows of another, as PROJ_CHAMP does.
//!
//! Each target row is located once, as a host cell and a point in its reference cell. Every field
//! and step that has values on the same source cells then reuses those [`hits::Hits`].

mod apply;
mod axisymmetric;
mod boundary;
mod hits;
mod invert;
mod locate;
mod map;
mod pieces;
mod projector;
mod setup;
mod summary;
#[cfg(test)]
mod tests;
mod time;
mod tree;

pub use axisymmetric::Axis;
pub use locate::Case;
pub(crate) use map::Map;
pub(crate) use projector::Projector;
pub(crate) use setup::{Settings, Zone};
pub use time::Extrapolation;
pub(crate) use time::at_times;
