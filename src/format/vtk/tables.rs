//! VTK's arrays in HDF5, with a row for each tuple.

use super::numbers::Kind;
use super::piece::{Data, Piece};
use super::plan::{Owner, Place};
use super::spool::Spool;
use super::{FAMILIES, RECORD, TIME};
use crate::base::error::Result;
use crate::format::hdf5::{Group, NewArray, NewGroup};
use crate::format::record::Record;

/// How many values are copied, and compressed, at a time.
const STRETCH: usize = 1 << 16;

/// Makes the arrays of one group of a file.
#[derive(Clone, Copy)]
pub(super) struct Shelf<'a> {
    pub group: &'a NewGroup,
    pub is_compressed: bool,
}

pub(super) struct Table {
    array: NewArray,
    kind: Kind,
    width: usize,
    is_compressed: bool,
}

impl Shelf<'_> {
    /// With a `width` of one, it has one axis.
    pub fn table(self, name: &str, kind: Kind, rows: usize, width: usize) -> Result<Table> {
        let shape = if width == 1 { &[rows][..] } else { &[rows, width] };
        let chunk = self.is_compressed.then_some(STRETCH.div_ceil(width));
        let array = match kind {
            Kind::U8 => self.group.table::<u8>(name, shape, chunk),
            Kind::I16 => self.group.table::<i16>(name, shape, chunk),
            Kind::I32 => self.group.table::<i32>(name, shape, chunk),
            Kind::I64 => self.group.table::<i64>(name, shape, chunk),
            Kind::F32 => self.group.table::<f32>(name, shape, chunk),
            _ => self.group.table::<f64>(name, shape, chunk),
        };
        Ok(Table { array: array?, kind, width, is_compressed: self.is_compressed })
    }

    /// A short array that is known already.
    pub fn list(self, name: &str, kind: Kind, values: &[f64]) -> Result<()> {
        Self { is_compressed: false, ..self }.table(name, kind, values.len(), 1)?.write(0, values)
    }

    /// The record and the families of each group, from the first round. Returns the name and the size of each.
    pub fn field_data(self, spool: &Spool, record: &Record) -> Result<Vec<(String, usize)>> {
        let json: Vec<f64> = record.to_json().bytes().map(f64::from).collect();
        self.list(RECORD, Kind::U8, &json)?;
        let mut written = vec![(RECORD.to_owned(), json.len())];
        for (index, entry) in spool.plan.entries.iter().enumerate() {
            if entry.place == Place::FieldData && entry.owner == Owner::Mesh {
                self.list(&entry.name, entry.kind, &spool.values(index)?)?;
                written.push((entry.name.clone(), entry.values));
            }
        }
        Ok(written)
    }
}

/// Evaluates `$body` with `$narrow` as the function from reals to the type of a `$kind`.
macro_rules! with_type {
    ($kind:expr, $narrow:ident => $body:expr) => {
        with_type!($kind, $narrow, $body,
            Kind::U8 => u8, Kind::I16 => i16, Kind::I32 => i32, Kind::I64 => i64, Kind::F32 => f32, _ => f64)
    };
    ($kind:expr, $narrow:ident, $body:expr, $($pattern:pat => $type:ty),*) => {
        match $kind {
            $($pattern => {
                let $narrow = |values: &[f64]| values.iter().map(|&value| value as $type).collect::<Vec<_>>();
                $body
            })*
        }
    };
}

impl Table {
    pub fn write(&self, first_row: usize, values: &[f64]) -> Result<()> {
        with_type!(self.kind, narrow => self.array.write_rows(first_row, &narrow(values)))
    }

    /// Writes `rows` rows from `first_row` on. `make` gives the values from the one of this rank to that.
    pub fn fill(
        &self,
        first_row: usize,
        rows: usize,
        make: impl Fn(usize, usize) -> Result<Vec<f64>> + Sync,
    ) -> Result<()> {
        let chunk = STRETCH.div_ceil(self.width);
        let make = |start: usize, count: usize| make(start * self.width, (start + count) * self.width);
        let mut done = 0;
        while done < rows {
            let row = first_row + done;
            let whole = (rows - done) / chunk;
            if self.is_compressed && row.is_multiple_of(chunk) && whole > 0 {
                let make = |rank: usize| make(done + rank * chunk, chunk);
                with_type!(self.kind, narrow => {
                    self.array.write_chunks(row / chunk, whole, |rank| Ok(narrow(&make(rank)?)))?
                });
                done += whole * chunk;
            } else {
                let count = (rows - done).min(chunk - row % chunk);
                self.write(row, &make(done, count)?)?;
                done += count;
            }
        }
        Ok(())
    }

    pub fn copy(&self, first_row: usize, spool: &Spool, entry: usize) -> Result<()> {
        let rows = spool.plan.entries[entry].values / self.width;
        self.fill(first_row, rows, |start, end| spool.stretch(entry, start..end))
    }
}

/// Adds the field data that say something of the mesh, and names the others. `size` says how much of an array is the
/// first step's.
pub(super) fn read_field_data(group: &Group, size: impl Fn(&str) -> Option<usize>, piece: &mut Piece) -> Result<()> {
    for name in group.children() {
        let is_ours = [RECORD, TIME].contains(&name) || FAMILIES.iter().any(|(_, prefix)| name.starts_with(prefix));
        if !is_ours {
            piece.skipped.insert(name.to_owned());
            continue;
        }
        let array = group.array(name)?;
        let values = size(name).map_or_else(|| array.all_rows(), |size| array.rows(0..size))?;
        piece.field_data.push(Data::new(name.to_owned(), 1, array.is_integer(), values)?);
    }
    Ok(())
}
