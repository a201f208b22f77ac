//! The little of HDF5 that MED, VTKHDF and XDMF need. Only this module knows the `rust-hdf5` crate.

mod array;
mod latin1;
mod reader;
mod source;
mod unpacked;
mod writer;

pub(super) use array::Array;
pub(super) use reader::Group;
pub(super) use writer::{Attribute, NewArray, NewFile, NewGroup};

impl From<rust_hdf5::Hdf5Error> for crate::base::error::Error {
    fn from(error: rust_hdf5::Hdf5Error) -> Self {
        match error {
            rust_hdf5::Hdf5Error::Io(error) if crate::base::error::lack_of_room(&error).is_some() => error.into(),
            _ => Self::invalid(error),
        }
    }
}
