//! One module per format. Each owns its node order and its numbering from 1.

pub(crate) mod abaqus;
mod ahead;
mod appender;
mod arrays;
mod bare;
mod blocks;
mod deflate;
mod detect;
mod digits;
mod elements;
pub(crate) mod export;
mod extension;
pub(crate) mod gmsh;
mod hdf5;
mod input;
#[cfg(test)]
mod large_tests;
mod leading_digits;
mod listing;
pub(crate) mod loader;
mod loose;
pub(crate) mod mail;
pub(crate) mod med;
pub(crate) mod model_file;
pub(crate) mod output;
pub(crate) mod points;
mod positional;
mod record;
mod scanner;
mod short_names;
mod source;
mod stretches;
pub(crate) mod table;
mod tags;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
pub(crate) mod unv;
pub(crate) mod vtk;
mod window;
mod xml;

pub(crate) use appender::Appender;
pub(crate) use extension::Extension;
pub(crate) use input::{Contents, read_text};
