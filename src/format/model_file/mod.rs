//! The model file: what AFFE_MODELE, AFFE_CARA_ELEM and DEFI_GEOM_FIBRE say, in TOML.

mod keys;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use reader::{conventions, read};
pub(crate) use writer::write;
