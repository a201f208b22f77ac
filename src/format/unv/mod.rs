//! I-DEAS universal files: numbered datasets, each between two lines of `-1`. Those of the mesh are read and written.

mod frame;
mod groups;
mod reader;
#[cfg(test)]
mod tests;
mod types;
mod writer;

pub(super) use reader::read;
pub(crate) use writer::write;

const HEADER: i64 = 151;
const NODES: i64 = 2411;
const ELEMENTS: i64 = 2412;
/// The one dataset of groups that code_aster, SALOME and Gmsh all read.
const GROUPS: i64 = 2477;

/// What a group's member is.
const NODE: i64 = 7;
const ELEMENT: i64 = 8;
