//! Tables as Parquet, with typed columns. A missing value is null.
//!
//! Each batch becomes one page of each column, on the thread that computed it. A table knows how its columns repeat, so
//! none is hashed to find out: what a step's rows share, and the numbers of points, go by a dictionary, and the rest is
//! plain. All is compressed with Snappy. The `parquet` crate writes the headers and the footer.

mod file;
mod page;

use std::fs::File;

use self::file::{Part, Writer};
use self::page::{Encoder, Value};
use super::columns::{Column, Labeller, Rows, Table, decode};
use super::printed::sort_of;
use super::records::{Entries, Records};
use crate::base::error::Result;
use crate::base::report::Report;
use crate::field::{Label, Step};

pub(crate) fn write_records(file: File, records: &Records) -> Result<()> {
    let mut writer =
        Writer::new(file, records.columns().iter().map(|(name, entries)| (name.as_str(), entries.sort())))?;
    let mut encoder = Encoder::default();
    let mut parts = Vec::new();
    for (_, entries) in records.columns() {
        parts.push(Part::Plain(match entries {
            Entries::Texts(texts) | Entries::Labels(texts, _) => {
                encoder.texts(texts.len(), |put| texts.iter().for_each(|text| put(text, 1)))?
            }
            Entries::Integers(numbers) => encoder.numbers(numbers, true)?,
            Entries::Reals(numbers) => encoder.numbers(numbers, false)?,
        }));
    }
    writer.add(records.rows(), parts.into_iter())?;
    writer.close()
}

pub(crate) fn write(file: File, table: &Table, report: &Report) -> Result<()> {
    let columns = table.columns();
    let mut writer =
        Writer::new(file, columns.iter().map(|(name, column)| (name.as_str(), sort_of(table, name, *column))))?;
    let labeller = table.labeller(false);
    let encode = |step: &Step, entities: &[u32], rows: &Rows, encoded: &mut Encoded| {
        let count = rows.positions.len() - rows.failed.iter().filter(|failed| **failed).count();
        let batch = Batch { labeller: &labeller, step, entities, rows, count };
        encoded.rows = count;
        encoded.parts.clear();
        for (_, column) in &columns {
            encoded.parts.push(batch.part(*column, &mut encoded.buffers)?);
        }
        Ok(())
    };
    table.stream(report, encode, |encoded| writer.add(encoded.rows, encoded.parts.drain(..)))?;
    writer.close()
}

#[derive(Default)]
struct Encoded {
    rows: usize,
    parts: Vec<Part>,
    buffers: Buffers,
}

/// What a thread reuses.
#[derive(Default)]
struct Buffers {
    encoder: Encoder,
    numbers: Vec<f64>,
    ranks: Vec<u32>,
}

struct Batch<'a> {
    labeller: &'a Labeller<'a>,
    step: &'a Step,
    entities: &'a [u32],
    rows: &'a Rows,
    /// Of the rows that are not left out.
    count: usize,
}

impl Batch<'_> {
    fn part(&self, column: Column, Buffers { encoder, numbers, ranks }: &mut Buffers) -> Result<Part> {
        let Self { step, rows, .. } = self;
        numbers.clear();
        match column {
            Column::Constant(text) => return Ok(Part::Same(Value::Text(text.to_owned()))),
            Column::Time if step.stamp.time.is_nan() => numbers.resize(rows.positions.len(), f64::NAN),
            Column::Time => return Ok(Part::Same(Value::Real(step.stamp.time))),
            Column::Step => return Ok(Part::Same(Value::Integer(step.stamp.order()))),
            Column::Point | Column::SubPoint => {
                self.fill_ranks(matches!(column, Column::Point), ranks);
                return encoder.counts(ranks).map(Part::Counts);
            }
            Column::Coordinate(axis) => numbers.extend(rows.positions.iter().map(|position| position[axis])),
            Column::Real(k) | Column::Integer(k) => {
                numbers.extend(rows.values.chunks_exact(step.width).map(|row| row[k]))
            }
            Column::Cell | Column::Node | Column::Label(_) | Column::Coded(..) => {
                return encoder.texts(self.count, |put| self.texts(column, put)).map(Part::Plain);
            }
        }
        self.sift(numbers);
        encoder.numbers(numbers, column.is_integer()).map(Part::Plain)
    }

    /// Takes out the rows that failed a condition.
    fn sift<T>(&self, values: &mut Vec<T>) {
        if self.count < values.len() {
            let mut failed = self.rows.failed.iter();
            values.retain(|_| failed.next() == Some(&false));
        }
    }

    /// Those of the point of each row, or else of its sub-point.
    fn fill_ranks(&self, is_of_points: bool, ranks: &mut Vec<u32>) {
        ranks.clear();
        for (_, layout) in self.step.support.layouts(self.entities) {
            ranks.extend(layout.labels().map(|label| if is_of_points { label.point } else { label.sub_point } as u32));
        }
        self.sift(ranks);
    }

    /// Calls `put` with each text of a column, and with how many rows in turn have it.
    fn texts(&self, column: Column, put: &mut dyn FnMut(&str, usize)) {
        let Self { labeller, step, rows, .. } = self;
        let mut name = String::new();
        let mut first = 0;
        for (entity, layout) in step.support.layouts(self.entities) {
            let own = first..first + layout.rows();
            first = own.end;
            let failed = rows.failed.get(own.clone()).unwrap_or_default();
            let kept = own.len() - failed.iter().filter(|failed| **failed).count();
            match column {
                Column::Label(names) => put(names.get(entity), kept),
                Column::Coded(k, legend) => {
                    for row in own.filter(|row| !rows.is_left_out(*row)) {
                        put(decode(legend, rows.values[row * step.width + k]), 1);
                    }
                }
                Column::Node => {
                    for (_, Label { point, .. }) in own.zip(layout.labels()).filter(|(row, _)| !rows.is_left_out(*row))
                    {
                        labeller.write_node(entity, point, &mut name);
                        put(&name, 1);
                    }
                }
                _ => {
                    labeller.write_cell(entity, &mut name);
                    put(&name, kept);
                }
            }
        }
    }
}
