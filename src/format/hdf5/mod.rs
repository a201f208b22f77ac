//! The little of HDF5 that MED needs. Only this module knows the `rust-hdf5` crate.

mod latin1;
mod reader;
mod writer;

pub(super) use reader::{Array, Group};
pub(super) use writer::{Attribute, NewFile, NewGroup};

impl From<rust_hdf5::Hdf5Error> for crate::base::error::Error {
    fn from(error: rust_hdf5::Hdf5Error) -> Self {
        Self::invalid(error)
    }
}
