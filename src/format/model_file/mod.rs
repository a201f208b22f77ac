//! The model file: what AFFE_MODELE, AFFE_CARA_ELEM and DEFI_GEOM_FIBRE say, in TOML.

mod keys;
mod reader;
mod writer;

pub(crate) use reader::{conventions, read};
pub(crate) use writer::write;
