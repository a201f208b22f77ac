//! Nodes, cells in code_aster's node order, names and groups.
//!
//! Nodes and cells are indexed from 0, in the order of code_aster's numbers.

mod cells;
mod coincident;
#[cfg(feature = "comm")]
mod edit;
mod extract;
mod geometry;
mod grid;
mod groups;
mod labels;
mod ranks;
mod selection;
mod skin;
mod volumes;
mod whole;

pub(crate) use cells::{Cells, MOST_ENTITIES};
pub(crate) use coincident::Merged;
#[cfg(feature = "comm")]
pub(crate) use edit::{Lineage, Motion, Seed};
pub(crate) use grid::Grid;
pub(crate) use groups::{Families, Group, marks};
pub(crate) use labels::{LabelStyle, Labels, Names};
pub(crate) use ranks::{Listed, Ranks};
pub(crate) use selection::Selection;
pub(crate) use volumes::Volume;
pub(crate) use whole::Mesh;
