//! Writing groups, attributes and flat arrays in the forms that libmed accepts.

use std::path::Path;

use rust_hdf5::{DatatypeMessage, H5Dataset, H5File, H5Group, H5Type, LibverBound};

use crate::base::error::Result;

#[derive(Clone, Copy)]
pub(crate) enum Attribute<'a> {
    Integer(i64),
    Real(f64),
    /// Of fixed length, and ended by a NUL.
    Text(&'a str),
    /// With no NUL, which older VTK would take for part of it.
    Word(&'a str),
}

impl Attribute<'_> {
    fn encode(self) -> (DatatypeMessage, Vec<u8>) {
        match self {
            Self::Integer(value) => match i32::try_from(value) {
                Ok(value) => (DatatypeMessage::i32_type(), value.to_le_bytes().into()),
                Err(_) => (DatatypeMessage::i64_type(), value.to_le_bytes().into()),
            },
            Self::Real(value) => (DatatypeMessage::f64_type(), value.to_le_bytes().into()),
            Self::Text(text) => {
                (DatatypeMessage::fixed_string(text.len() as u32 + 1), [text.as_bytes(), &[0]].concat())
            }
            Self::Word(word) => (DatatypeMessage::fixed_string(word.len() as u32), word.into()),
        }
    }
}

pub(crate) struct NewFile(H5File);

impl NewFile {
    /// libmed opens nothing newer than HDF5 1.8, and lists steps and families in their order of creation.
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self(
            H5File::options()
                .no_locking()
                .libver(LibverBound::V18)
                .track_order(true)
                .track_times(false)
                .create(path)?,
        ))
    }

    pub fn root(&self) -> NewGroup {
        NewGroup(self.0.root_group())
    }

    pub fn close(self) -> Result<()> {
        Ok(self.0.close_no_sync()?)
    }
}

pub(crate) struct NewGroup(H5Group);

impl NewGroup {
    pub fn group(&self, name: &str, attributes: &[(&str, Attribute)]) -> Result<Self> {
        let group = self.0.create_group(name)?;
        for (name, attribute) in attributes {
            let (datatype, bytes) = attribute.encode();
            group.set_attr_typed(name, datatype, bytes)?;
        }
        Ok(Self(group))
    }

    pub fn array<T: H5Type>(&self, name: &str, len: usize, attributes: &[(&str, Attribute)]) -> Result<NewArray> {
        NewArray::new(self.0.new_dataset::<T>().shape([len as u64]).create(name)?, attributes)
    }

    /// An array of `shape`. With `chunk`, it is compressed in stretches of so many rows.
    pub fn table<T: H5Type>(&self, name: &str, shape: &[usize], chunk: Option<usize>) -> Result<NewArray> {
        let mut shape: Vec<u64> = shape.iter().map(|&size| size as u64).collect();
        let mut dataset = self.0.new_dataset::<T>().shape(&shape);
        if let Some(rows) = chunk.filter(|_| shape[0] > 0) {
            shape[0] = shape[0].min(rows as u64);
            dataset = dataset.chunk(&shape).shuffle_deflate(2);
        }
        Ok(NewArray(dataset.create(name)?))
    }

    pub fn set_integers(&self, name: &str, values: &[i64]) -> Result<()> {
        Ok(self.0.set_attr_array_numeric(name, values)?)
    }

    /// Names padded to `width` bytes, each stored as an array of bytes.
    pub fn names<'a>(
        &self,
        name: &str,
        (width, padding): (usize, u8),
        names: impl Iterator<Item = &'a str>,
        attributes: &[(&str, Attribute)],
    ) -> Result<()> {
        let bytes: Vec<u8> =
            names.flat_map(|name| name.bytes().chain(std::iter::repeat(padding)).take(width)).collect();
        let datatype = DatatypeMessage::array(vec![width as u32], DatatypeMessage::i8_type());
        let dataset =
            self.0.new_dataset::<u8>().datatype(datatype).shape([(bytes.len() / width) as u64]).create(name)?;
        Ok(NewArray::new(dataset, attributes)?.0.write_raw_bytes(&bytes)?)
    }
}

pub(crate) struct NewArray(H5Dataset);

impl NewArray {
    fn new(dataset: H5Dataset, attributes: &[(&str, Attribute)]) -> Result<Self> {
        for (name, attribute) in attributes {
            let (datatype, bytes) = attribute.encode();
            dataset.set_attr_typed(name, datatype, bytes)?;
        }
        Ok(Self(dataset))
    }

    pub fn write<T: H5Type>(&self, start: usize, values: &[T]) -> Result<()> {
        if !values.is_empty() {
            self.0.write_slice(&[start as u64], &[values.len() as u64], values)?;
        }
        Ok(())
    }

    /// Whole rows of an array of any shape, from the `first` on.
    pub fn write_rows<T: H5Type>(&self, first: usize, values: &[T]) -> Result<()> {
        let mut count = self.0.shape()?;
        let mut start = vec![0; count.len()];
        start[0] = first as u64;
        count[0] = values.len() as u64 / count[1..].iter().product::<u64>();
        if !values.is_empty() {
            self.0.write_slice(&start, &count, values)?;
        }
        Ok(())
    }

    /// Writes the whole array, a stretch at a time.
    pub fn fill<T: H5Type>(&self, mut values: impl Iterator<Item = T>) -> Result<()> {
        let mut start = 0;
        let mut stretch = Vec::new();
        loop {
            stretch.clear();
            stretch.extend(values.by_ref().take(1 << 16));
            if stretch.is_empty() {
                return Ok(());
            }
            self.write(start, &stretch)?;
            start += stretch.len();
        }
    }
}
