//! The `.inp` of Abaqus and CalculiX: its mesh, its sets and its surfaces.
//!
//! `deck` cuts the text into cards, `scope` gathers what they define in each part, and `assembly` places the parts.
//! Keywords and names are the same in either letter case.

mod assembly;
mod deck;
mod lists;
mod reader;
mod scope;
mod surfaces;
#[cfg(test)]
mod tests;
mod types;
mod writer;

pub(super) use reader::read;
pub(crate) use writer::write;
