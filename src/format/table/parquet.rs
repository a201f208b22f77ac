//! Tables as Parquet, with typed columns. A missing value is null.

use std::fs::File;
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::column::writer::{ColumnCloseResult, ColumnWriter, get_column_writer};
use parquet::data_type::ByteArray;
use parquet::errors::ParquetError;
use parquet::file::properties::{WriterProperties, WriterPropertiesPtr};
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{ColumnDescPtr, Type};

use super::columns::{Column, Labeller, Rows, Table, decode};
use super::printed::{Sort, sort_of};
use super::records::{Entries, Records};
use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::report::Report;
use crate::field::{Label, Step};

/// A row group is held whole, so its rows are bounded by its number of values.
const VALUES_PER_GROUP: usize = 1 << 21;

impl From<ParquetError> for Error {
    fn from(error: ParquetError) -> Self {
        Self::invalid(error)
    }
}

/// Some rows of one column: numbers, or runs of equal text.
#[derive(Default)]
struct Values {
    numbers: Vec<f64>,
    texts: Vec<(String, usize)>,
}

impl Values {
    fn len(&self) -> usize {
        self.numbers.len() + self.texts.iter().map(|(_, count)| count).sum::<usize>()
    }

    /// Without the rows that `failed`, which has a mark for each row or none at all.
    fn sifted(mut self, failed: &[bool]) -> Self {
        if failed.is_empty() {
            return self;
        }
        let mut marks = failed.iter();
        self.numbers.retain(|_| marks.next() == Some(&false));
        for (_, count) in &mut self.texts {
            *count = marks.by_ref().take(*count).filter(|failed| !**failed).count();
        }
        self
    }
}

fn start<'a>(file: File, columns: impl Iterator<Item = (&'a str, Sort)>) -> Result<SerializedFileWriter<File>> {
    let mut properties = WriterProperties::builder().set_compression(Compression::SNAPPY);
    let mut fields = Vec::new();
    for (name, sort) in columns {
        let (physical, logical) = match sort {
            Sort::Text { .. } => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            Sort::Integer => (Physical::INT64, None),
            Sort::Real => (Physical::DOUBLE, None),
        };
        let field = Type::primitive_type_builder(name, physical).with_repetition(Repetition::OPTIONAL);
        fields.push(Arc::new(field.with_logical_type(logical).build()?));
        if physical == Physical::DOUBLE && name != "INST" {
            properties = properties.set_column_dictionary_enabled(vec![name.to_owned()].into(), false);
        }
    }
    let schema = Arc::new(Type::group_type_builder("table").with_fields(fields).build()?);
    Ok(SerializedFileWriter::new(file, schema, Arc::new(properties.build()))?)
}

pub(crate) fn write_records(file: File, records: &Records) -> Result<()> {
    let mut writer = start(file, records.columns().iter().map(|(name, entries)| (name.as_str(), entries.sort())))?;
    let values = |(_, entries): &(String, Entries)| match entries {
        Entries::Texts(texts) | Entries::Labels(texts, _) => {
            Values { texts: texts.iter().map(|text| (text.clone(), 1)).collect(), numbers: Vec::new() }
        }
        Entries::Integers(numbers) | Entries::Reals(numbers) => Values { numbers: numbers.clone(), texts: Vec::new() },
    };
    flush(&mut writer, &mut records.columns().iter().map(values).collect::<Vec<_>>())?;
    Ok(writer.close().map(drop)?)
}

pub(crate) fn write(file: File, table: &Table, report: &Report) -> Result<()> {
    let columns = table.columns();
    let mut writer = start(file, columns.iter().map(|(name, column)| (name.as_str(), sort_of(table, name, *column))))?;
    let mut group: Vec<Values> = columns.iter().map(|_| Values::default()).collect();
    let labeller = table.labeller(false);
    let gather = |step: &Step, entities: &[u32], rows: &Rows, batch: &mut Vec<Values>| {
        *batch = columns.iter().map(|(_, column)| values(&labeller, *column, step, entities, rows)).collect();
    };
    table.stream(report, gather, |batch| {
        for (held, new) in group.iter_mut().zip(batch) {
            held.numbers.append(&mut new.numbers);
            held.texts.append(&mut new.texts);
        }
        if row_count(&group) * group.len() >= VALUES_PER_GROUP { flush(&mut writer, &mut group) } else { Ok(()) }
    })?;
    if row_count(&group) > 0 {
        flush(&mut writer, &mut group)?;
    }
    Ok(writer.close().map(drop)?)
}

fn row_count(group: &[Values]) -> usize {
    group.last().map_or(0, Values::len)
}

fn values(labeller: &Labeller, column: Column, step: &Step, entities: &[u32], rows: &Rows) -> Values {
    let count = rows.positions.len();
    let layouts = || step.support.layouts(entities);
    let labels = || layouts().flat_map(|(_, layout)| layout.labels());
    let name = |write: &dyn Fn(&mut String)| {
        let mut name = String::new();
        write(&mut name);
        name
    };
    let mut values = Values::default();
    match column {
        Column::Constant(text) => values.texts.push((text.to_owned(), count)),
        Column::Cell => values
            .texts
            .extend(layouts().map(|(cell, layout)| (name(&|out| labeller.write_cell(cell, out)), layout.rows()))),
        Column::Label(names) => {
            values.texts.extend(layouts().map(|(entity, layout)| (names.get(entity).to_owned(), layout.rows())))
        }
        Column::Node => {
            for (entity, layout) in layouts() {
                values.texts.extend(
                    layout
                        .labels()
                        .map(|Label { point, .. }| (name(&|out| labeller.write_node(entity, point, out)), 1)),
                );
            }
        }
        Column::Coded(k, legend) => {
            values.texts.extend(rows.values.chunks_exact(step.width).map(|row| (decode(legend, row[k]).to_owned(), 1)))
        }
        Column::Time => values.numbers.resize(count, step.stamp.time),
        Column::Step => values.numbers.resize(count, step.stamp.order() as f64),
        Column::Point => values.numbers.extend(labels().map(|Label { point, .. }| (point + 1) as f64)),
        Column::SubPoint => values.numbers.extend(labels().map(|Label { sub_point, .. }| (sub_point + 1) as f64)),
        Column::Coordinate(axis) => values.numbers.extend(rows.positions.iter().map(|position| position[axis])),
        Column::Real(k) | Column::Integer(k) => {
            values.numbers.extend(rows.values.chunks_exact(step.width).map(|row| row[k]))
        }
    }
    values.sifted(&rows.failed)
}

fn flush(writer: &mut SerializedFileWriter<File>, group: &mut [Values]) -> Result<()> {
    let properties = writer.properties();
    let descriptions = writer.schema_descr().columns();
    let mut encoded: Vec<Option<(Vec<u8>, ColumnCloseResult)>> = group.iter().map(|_| None).collect();
    parallel::each_of(group.iter_mut().zip(&mut encoded), |(), rank, (values, slot)| {
        *slot = Some(encode(std::mem::take(values), &descriptions[rank], properties)?);
        Ok(())
    })?;
    let mut row_group = writer.next_row_group()?;
    for (bytes, closed) in encoded.into_iter().flatten() {
        row_group.append_column(&bytes::Bytes::from(bytes), closed)?;
    }
    Ok(row_group.close().map(drop)?)
}

fn encode(
    Values { mut numbers, texts }: Values,
    column: &ColumnDescPtr,
    properties: &WriterPropertiesPtr,
) -> Result<(Vec<u8>, ColumnCloseResult)> {
    let mut bytes = TrackedWrite::new(Vec::new());
    let mut writer =
        get_column_writer(Arc::clone(column), Arc::clone(properties), Box::new(SerializedPageWriter::new(&mut bytes)));
    let is_present: Vec<i16> = numbers.iter().map(|number| i16::from(!number.is_nan())).collect();
    numbers.retain(|number| !number.is_nan());
    match &mut writer {
        ColumnWriter::DoubleColumnWriter(writer) => writer.write_batch(&numbers, Some(&is_present), None)?,
        ColumnWriter::Int64ColumnWriter(writer) => writer.write_batch(
            &numbers.iter().map(|&number| number as i64).collect::<Vec<_>>(),
            Some(&is_present),
            None,
        )?,
        ColumnWriter::ByteArrayColumnWriter(writer) => {
            let texts: Vec<ByteArray> = texts
                .into_iter()
                .flat_map(|(text, count)| std::iter::repeat_n(ByteArray::from(text.into_bytes()), count))
                .collect();
            writer.write_batch(&texts, Some(&vec![1; texts.len()]), None)?
        }
        _ => 0,
    };
    let closed = writer.close()?;
    Ok((bytes.into_inner()?, closed))
}
