//! Writing groups, attributes and flat arrays in the forms that libmed accepts.

use std::ops::Range;
use std::path::Path;

use bytemuck::Pod;
use rust_hdf5::{DatatypeMessage, H5Dataset, H5File, H5Group, H5Type, LibverBound};

use crate::base::error::Result;
use crate::base::parallel;
use crate::format::deflate::{self, Deflater};

const ROWS_PER_WRITE: usize = 1 << 15;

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

pub(crate) struct NewFile {
    root: NewGroup,
    /// `None` once it is closed.
    file: Option<H5File>,
}

impl NewFile {
    /// libmed opens nothing newer than HDF5 1.8, and lists steps and families in their order of creation.
    pub fn create(path: &Path) -> Result<Self> {
        let options = H5File::options().no_locking().libver(LibverBound::V18).track_order(true).track_times(false);
        let file = options.create(path)?;
        Ok(Self { root: NewGroup(file.root_group()), file: Some(file) })
    }

    pub fn root(&self) -> &NewGroup {
        &self.root
    }

    pub fn close(mut self) -> Result<()> {
        Ok(self.file.take().map_or(Ok(()), H5File::close_no_sync)?)
    }
}

/// A file that is not closed has met a fault, which is told. Left to itself, `rust-hdf5` would print the next one.
impl Drop for NewFile {
    fn drop(&mut self) {
        drop(self.file.take().map(H5File::close_no_sync));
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

    /// A short array of reals.
    pub fn list(&self, name: &str, values: impl Iterator<Item = f64>) -> Result<()> {
        let values: Vec<f64> = values.collect();
        self.array::<f64>(name, values.len(), &[])?.write(0, &values)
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
            dataset = dataset.chunk(&shape).shuffle_deflate(deflate::LEVEL);
        }
        Ok(NewArray(dataset.create(name)?))
    }

    pub fn set_integers(&self, name: &str, values: &[i64]) -> Result<()> {
        Ok(self.0.set_attr_array_numeric(name, values)?)
    }

    /// `count` names padded to `width` bytes, each stored as an array of bytes. `spell` sets the one of some rank.
    pub fn names(
        &self,
        name: &str,
        (width, padding): (usize, u8),
        count: usize,
        spell: impl Fn(usize, &mut String) + Sync,
        attributes: &[(&str, Attribute)],
    ) -> Result<()> {
        let mut bytes = vec![0; count * width];
        parallel::each_of(bytes.chunks_mut(ROWS_PER_WRITE * width), |name: &mut String, batch, slots| {
            slots.fill(padding);
            for (rank, slot) in (batch * ROWS_PER_WRITE..).zip(slots.chunks_exact_mut(width)) {
                spell(rank, name);
                let length = name.len().min(width);
                slot[..length].copy_from_slice(&name.as_bytes()[..length]);
            }
            Ok(())
        })?;
        let datatype = DatatypeMessage::array(vec![width as u32], DatatypeMessage::i8_type());
        let dataset = self.0.new_dataset::<u8>().datatype(datatype).shape([count as u64]).create(name)?;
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

    /// Writes whole chunks of a compressed array, from the one of rank `first` on, compressing them on all cores.
    /// `make` gives the values of each, by its rank among these.
    pub fn write_chunks<T: Pod>(
        &self,
        first: usize,
        count: usize,
        make: impl Fn(usize) -> Result<Vec<T>> + Sync,
    ) -> Result<()> {
        let mut place = vec![0; self.0.ndims()?];
        let compress =
            |(deflater, packed): &mut (Deflater, Vec<u8>), rank| deflater.compress(&shuffled(&make(rank)?), packed);
        parallel::in_order(count, compress, |(_, packed), rank| {
            place[0] = (first + rank) as u64;
            Ok(self.0.write_chunk_raw_at(&place, packed, 0)?)
        })
    }

    /// Writes the whole of an array that is `columns` of `rows` each, on all cores. `make` appends some rows of one.
    pub fn fill<T: H5Type>(
        &self,
        rows: usize,
        columns: usize,
        make: impl Fn(usize, Range<usize>, &mut Vec<T>) + Sync,
    ) -> Result<()> {
        parallel::each(rows.div_ceil(ROWS_PER_WRITE), |values: &mut Vec<T>, batch| {
            let start = batch * ROWS_PER_WRITE;
            for column in 0..columns {
                values.clear();
                make(column, start..rows.min(start + ROWS_PER_WRITE), values);
                self.write(column * rows + start, values)?;
            }
            Ok(())
        })
    }
}

/// HDF5's shuffle: the first byte of every value, then every second byte, and so on.
fn shuffled<T: Pod>(values: &[T]) -> Vec<u8> {
    let bytes: &[u8] = bytemuck::cast_slice(values);
    let mut planes = Vec::with_capacity(bytes.len());
    for plane in 0..size_of::<T>() {
        planes.extend(bytes.chunks_exact(size_of::<T>()).map(|value| value[plane]));
    }
    planes
}
