//! The little of HDF5 that MED, VTKHDF and XDMF need. Only this module knows the `rust-hdf5` crate.

mod latin1;
mod reader;
mod writer;

pub(super) use reader::{Array, Group};
pub(super) use writer::{Attribute, NewArray, NewFile, NewGroup};

impl From<rust_hdf5::Hdf5Error> for crate::base::error::Error {
    fn from(error: rust_hdf5::Hdf5Error) -> Self {
        Self::invalid(error)
    }
}
