//! Where the tasks of a plan put their values, which become the little-endian numbers of its arrays.

use super::numbers::Kind;
use crate::base::error::Result;
use crate::format::arrays::Array;
use crate::format::blocks::Blocks;

pub(super) struct Sink<'a> {
    /// With an array for each entry of the plan, whose numbers are of these `kinds`.
    blocks: &'a Blocks<'a>,
    kinds: &'a [Kind],
    bytes: &'a mut Vec<u8>,
}

macro_rules! convert {
    ($sink:ident, $entry:ident, $first:ident, $values:expr, $($kind:pat => $type:ty),*) => {{
        let values = $values;
        $sink.bytes.resize(values.len() * $sink.kinds[$entry].size(), 0);
        match $sink.kinds[$entry] {
            $($kind => {
                let slots = $sink.bytes.as_chunks_mut().0.iter_mut();
                for (out, value) in slots.zip(values) {
                    *out = (value as $type).to_le_bytes();
                }
            })*
        }
        $sink.put($entry, $first, $sink.bytes)
    }};
}

impl<'a> Sink<'a> {
    /// `bytes` is a buffer to reuse.
    pub fn new(blocks: &'a Blocks, kinds: &'a [Kind], bytes: &'a mut Vec<u8>) -> Self {
        Self { blocks, kinds, bytes }
    }

    fn put(&self, entry: usize, first: usize, bytes: &[u8]) -> Result<()> {
        self.blocks.put(entry, (first * self.kinds[entry].size()) as u64, bytes)
    }

    /// Values of any array, from its `first` number on.
    pub fn reals(&mut self, entry: usize, first: usize, values: &[f64]) -> Result<()> {
        if self.kinds[entry] == Kind::F64 && cfg!(target_endian = "little") {
            return self.put(entry, first, bytemuck::cast_slice(values));
        }
        let values = values.iter().copied();
        convert!(self, entry, first, values,
            Kind::U8 => u8, Kind::I32 => i32, Kind::I64 => i64, Kind::F32 => f32, _ => f64)
    }

    pub fn integers(&mut self, entry: usize, first: usize, values: impl ExactSizeIterator<Item = usize>) -> Result<()> {
        convert!(self, entry, first, values, Kind::U8 => u8, Kind::I16 => i16, Kind::I32 => i32, _ => i64)
    }

    /// Indices of 32 bits, which need no copy.
    pub fn indices(&mut self, entry: usize, first: usize, values: &[u32]) -> Result<()> {
        if self.kinds[entry] == Kind::I32 && cfg!(target_endian = "little") {
            return self.put(entry, first, bytemuck::cast_slice(values));
        }
        self.integers(entry, first, values.iter().map(|&value| value as usize))
    }

    /// Rows of a field, from the `first` on, shared out among its arrays.
    pub fn rows(
        &mut self,
        entries: &[(usize, Array)],
        first: usize,
        values: &[f64],
        width: usize,
        picked: &mut Vec<f64>,
    ) -> Result<()> {
        for (entry, Array { columns, .. }) in entries {
            if columns.iter().copied().eq((0..width).map(Some)) {
                self.reals(*entry, first * width, values)?;
                continue;
            }
            picked.resize(values.len() / width * columns.len(), 0.0);
            match columns[..] {
                [Some(a)] => pick_present([a], values, width, picked),
                [Some(a), Some(b), Some(c)] => pick_present([a, b, c], values, width, picked),
                [Some(a), Some(b), Some(c), Some(d), Some(e), Some(f)] => {
                    pick_present([a, b, c, d, e, f], values, width, picked)
                }
                _ => pick(columns, values, width, picked),
            }
            self.reals(*entry, first * columns.len(), picked)?;
        }
        Ok(())
    }
}

/// A column that the field lacks is zero, except in a row that has no value.
fn pick(columns: &[Option<usize>], values: &[f64], width: usize, picked: &mut [f64]) {
    for (out, row) in picked.chunks_exact_mut(columns.len()).zip(values.chunks_exact(width)) {
        let zero = if row[0].is_nan() { f64::NAN } else { 0.0 };
        for (out, column) in out.iter_mut().zip(columns) {
            *out = column.map_or(zero, |column| row[column]);
        }
    }
}

/// As [`pick`], for a whole scalar, vector or tensor, whose loop the compiler unrolls.
fn pick_present<const COUNT: usize>(columns: [usize; COUNT], values: &[f64], width: usize, picked: &mut [f64]) {
    for (out, row) in picked.as_chunks_mut::<COUNT>().0.iter_mut().zip(values.chunks_exact(width)) {
        for rank in 0..COUNT {
            out[rank] = row[columns[rank]];
        }
    }
}
