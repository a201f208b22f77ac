//! Changes to a mesh, with the order of nodes and the ranks that code_aster 18 gives.
//!
//! They leave the groups alone. One that renumbers returns a [`Lineage`], by which the caller's groups follow.

mod add;
mod corners;
mod degree;
mod lineage;
mod motion;
mod names;
mod orient;

pub(crate) use lineage::Lineage;
pub(crate) use motion::Motion;
pub(crate) use orient::Seed;
