//! One module per format. Each owns its node order and its numbering from 1.

mod arrays;
mod detect;
mod extension;
pub(crate) mod gmsh;
mod hdf5;
mod input;
pub(crate) mod mail;
pub(crate) mod med;
pub(crate) mod model_file;
pub(crate) mod output;
mod points;
mod positional;
mod scanner;
pub(crate) mod table;
#[cfg(test)]
mod tests;
pub(crate) mod vtk;

pub(crate) use extension::Extension;
pub(crate) use input::{Contents, read_text};

/// Reads one mesh of an open file.
type Load = Box<dyn FnOnce() -> crate::base::error::Result<crate::model::Dataset>>;
