//! The values of an array, whatever their type and their storage.

use std::ops::Range;
use std::sync::Arc;

use rust_hdf5::{ByteOrder, DatatypeMessage, H5Dataset, StorageLayout};

use super::source::Source;
use super::unpacked::Unpacked;
use crate::base::error::{Context, Result, bail, ensure};

/// Deflate shrinks nothing by more than this.
const MOST_COMPRESSION: u64 = 1100;

/// How an array's numbers are stored.
#[derive(Clone, Copy, PartialEq)]
enum Storage {
    Double,
    Long,
    Int,
    OtherReal,
    OtherInteger,
    Bytes,
}

pub(crate) struct Array {
    source: Arc<Source>,
    inner: Arc<H5Dataset>,
    pub path: String,
    len: usize,
    storage: Storage,
    /// Only for a compressed array of one axis.
    chunks: Option<Box<Chunks>>,
}

struct Chunks {
    len: usize,
    reals: Unpacked<f64>,
    integers: Unpacked<i64>,
}

impl Chunks {
    fn new(array_len: usize, len: usize) -> Box<Self> {
        Box::new(Self { len, reals: Unpacked::new(array_len, len), integers: Unpacked::new(array_len, len) })
    }
}

impl Array {
    pub(super) fn new(source: &Arc<Source>, inner: H5Dataset, path: String) -> Result<Self> {
        let len = inner.total_elements()?;
        let layout = inner.storage_layout()?;
        let is_here = layout != StorageLayout::Virtual && inner.external_files()?.is_empty();
        ensure!(is_here, "its values are in another file, which is not followed");
        let room = source.size.saturating_mul(if layout == StorageLayout::Chunked { MOST_COMPRESSION } else { 1 });
        let bytes = len.saturating_mul(inner.element_size().max(1) as u64);
        ensure!(bytes <= room, "it claims {len} values, more than a file of {} bytes can hold", source.size);
        let storage = match inner.datatype()? {
            same if same == DatatypeMessage::f64_type() => Storage::Double,
            DatatypeMessage::FloatingPoint { .. } => Storage::OtherReal,
            DatatypeMessage::FixedPoint { size: 8, byte_order: ByteOrder::LittleEndian, signed: true, .. } => {
                Storage::Long
            }
            DatatypeMessage::FixedPoint { size: 4, byte_order: ByteOrder::LittleEndian, signed: true, .. } => {
                Storage::Int
            }
            DatatypeMessage::FixedPoint { .. } => Storage::OtherInteger,
            _ => Storage::Bytes,
        };
        let len = len as usize;
        let chunks = match inner.chunk_dims().as_deref() {
            Some(&[chunk]) if !inner.filters()?.is_empty() => Some(Chunks::new(len, len.min(chunk as usize))),
            _ => None,
        };
        Ok(Self { source: Arc::clone(source), inner: Arc::new(inner), path, len, storage, chunks })
    }

    /// A handle for one pass over the values. What it has unpacked goes with it.
    pub fn reopened(&self) -> Self {
        Self {
            source: Arc::clone(&self.source),
            inner: Arc::clone(&self.inner),
            path: self.path.clone(),
            chunks: self.chunks.as_ref().map(|chunks| Chunks::new(self.len, chunks.len)),
            ..*self
        }
    }

    /// The most values that stay unpacked while so many stretches are being read.
    pub fn held(&self, stretches: usize) -> usize {
        self.chunks.as_ref().map_or(0, |chunks| self.len.min(chunks.len.saturating_mul(stretches)))
    }

    /// Those that hold these values. `None` too for values out of range, which the file's own reader refuses.
    fn chunks_for(&self, start: usize, count: usize) -> Option<&Chunks> {
        self.chunks.as_deref().filter(|_| start.saturating_add(count) <= self.len)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Fails unless the array has so many values.
    pub fn sized(self, expected: usize) -> Result<Self> {
        ensure!(self.len == expected, "{} has {} values, expected {expected}", self.path, self.len);
        Ok(self)
    }

    pub fn shape(&self) -> Result<Vec<usize>> {
        Ok(self.inner.shape()?.into_iter().map(|size| size as usize).collect())
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.storage, Storage::Long | Storage::Int | Storage::OtherInteger)
    }

    pub fn holds_numbers(&self) -> bool {
        self.storage != Storage::Bytes
    }

    /// Some stretches of the first axis of an array of any shape, as reals.
    pub fn rows(&self, rows: Range<usize>) -> Result<Vec<f64>> {
        let mut count = self.inner.shape()?;
        let length = count.first().copied().unwrap_or(0);
        ensure!(rows.end as u64 <= length, "{} has {length} rows, expected at least {}", self.path, rows.end);
        if rows.is_empty() || self.len == 0 {
            return Ok(Vec::new());
        }
        let mut start = vec![0; count.len()];
        start[0] = rows.start as u64;
        count[0] = rows.len() as u64;
        let place = || &self.path;
        if self.is_integer() {
            let integers = self.inner.read_numeric_slice_as::<i64>(&start, &count).at(place)?;
            return Ok(integers.into_iter().map(|value| value as f64).collect());
        }
        self.inner.read_numeric_slice_as(&start, &count).at(place)
    }

    /// As [`Array::rows`], where a row must be one value.
    pub fn sized_rows(&self, rows: Range<usize>) -> Result<Vec<f64>> {
        let values = self.rows(rows.clone())?;
        ensure!(values.len() == rows.len(), "{} has several columns, expected one", self.path);
        Ok(values)
    }

    /// The whole of an array of any shape.
    pub fn all_rows(&self) -> Result<Vec<f64>> {
        self.rows(0..self.shape()?.first().copied().unwrap_or(0))
    }

    pub fn reals(&self) -> Result<Vec<f64>> {
        let mut values = vec![0.0; self.len];
        self.read_reals(0, &mut values).map(|()| values)
    }

    pub fn integers(&self) -> Result<Vec<i64>> {
        let mut values = vec![0; self.len];
        self.read_integers(0, &mut values).map(|()| values)
    }

    pub fn read_reals(&self, start: usize, out: &mut [f64]) -> Result<()> {
        match self.chunks_for(start, out.len()) {
            Some(chunks) => chunks.reals.read(start, out, |start, out| self.fetch_reals(start, out)),
            None => self.fetch_reals(start, out),
        }
    }

    pub fn read_integers(&self, start: usize, out: &mut [i64]) -> Result<()> {
        match self.chunks_for(start, out.len()) {
            Some(chunks) => chunks.integers.read(start, out, |start, out| self.fetch_integers(start, out)),
            None => self.fetch_integers(start, out),
        }
    }

    fn fetch_reals(&self, start: usize, out: &mut [f64]) -> Result<()> {
        let start = [start as u64];
        let count = [out.len() as u64];
        let place = || &self.path;
        match self.storage {
            _ if out.is_empty() => {}
            Storage::Double => self.inner.read_slice_into(out, &start, &count).at(place)?,
            Storage::OtherReal => out.copy_from_slice(&self.inner.read_numeric_slice_as(&start, &count).at(place)?),
            _ => {
                let integers = self.inner.read_numeric_slice_as::<i64>(&start, &count).at(place)?;
                for (out, value) in out.iter_mut().zip(integers) {
                    *out = value as f64;
                }
            }
        }
        Ok(())
    }

    fn fetch_integers(&self, start: usize, out: &mut [i64]) -> Result<()> {
        let start = [start as u64];
        let count = [out.len() as u64];
        let place = || &self.path;
        match self.storage {
            _ if out.is_empty() => {}
            Storage::Long => self.inner.read_slice_into(out, &start, &count).at(place)?,
            Storage::Int => {
                for (out, value) in out.iter_mut().zip(self.inner.read_slice::<i32>(&start, &count).at(place)?) {
                    *out = value.into();
                }
            }
            Storage::OtherInteger => out.copy_from_slice(&self.inner.read_numeric_slice_as(&start, &count).at(place)?),
            _ => bail!("{} does not hold integers", self.path),
        }
        Ok(())
    }

    /// Calls `visit` with each name, whether the array's items are names of `width` bytes or single bytes.
    pub fn for_each_name(&self, width: usize, mut visit: impl FnMut(&str)) -> Result<()> {
        let width = Some(self.inner.element_size()).filter(|size| *size > 1).unwrap_or(width);
        let bytes = if self.len == 0 { Vec::new() } else { self.inner.read_raw_bytes().at(|| &self.path)? };
        for name in bytes.chunks(width) {
            visit(self.source.decode(name).trim_start());
        }
        Ok(())
    }
}
