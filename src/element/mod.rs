//! Cell types, shape functions and Gauss families. Knows no mesh and no format.

mod cell_type;
mod dual;
mod family;
mod fit;
mod reference;
mod rule;
mod shape;
#[cfg(test)]
mod tests;

pub use cell_type::CellType;
pub(crate) use cell_type::{MOST_NODES, Shape};
pub(crate) use family::Family;
pub(crate) use reference::Face;
pub(crate) use rule::{Rule, measure};

/// A position or a direction in space.
pub(crate) type Vector = nalgebra::Vector3<f64>;
