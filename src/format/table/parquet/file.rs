//! Pages as a Parquet file. They are held until they make a group of rows, which is written column by column.

use std::fs::File;
use std::io::Write;
use std::sync::Arc;

use parquet::basic::{Compression, Encoding, LogicalType, Repetition, Type as Physical};
use parquet::column::page::{CompressedPage, PageWriter};
use parquet::errors::ParquetError;
use parquet::file::metadata::{
    ColumnChunkMetaData, FileMetaData, ParquetMetaData, ParquetMetaDataWriter, RowGroupMetaData,
};
use parquet::file::statistics::{Statistics, ValueStatistics};
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{ColumnDescPtr, SchemaDescPtr, SchemaDescriptor, Type};

use super::page::{Bounds, Encoder, Page, Value};
use crate::base::error::{Error, Result};
use crate::format::Appender;
use crate::format::table::printed::Sort;

/// A group is held whole, so its rows are bounded by its number of values.
const VALUES_PER_GROUP: usize = 1 << 21;
const MAGIC: &[u8] = b"PAR1";

impl From<ParquetError> for Error {
    fn from(error: ParquetError) -> Self {
        match error {
            ParquetError::External(cause) => {
                cause.downcast::<std::io::Error>().map_or_else(Self::invalid, |io| (*io).into())
            }
            _ => Self::invalid(error),
        }
    }
}

/// Some rows of one column.
pub(super) enum Part {
    Plain(Page),
    /// From [`Encoder::counts`].
    Counts(Page),
    /// One value for them all, whose index only the whole group can give.
    Same(Value),
}

/// One column of the group that is being gathered.
#[derive(Default)]
struct Chunk {
    pages: Vec<Page>,
    dictionary: Vec<Value>,
}

impl Chunk {
    fn add(&mut self, part: Part, rows: usize, encoder: &mut Encoder) -> Result<()> {
        let page = match part {
            Part::Plain(page) => page,
            Part::Counts(page) => {
                if let Some(Bounds { highest: Value::Integer(highest), .. }) = page.bounds {
                    self.dictionary.extend((self.dictionary.len() as i64 + 1..=highest).map(Value::Integer));
                }
                page
            }
            Part::Same(value) => {
                let known = self.dictionary.iter().rposition(|other| *other == value);
                let index = known.unwrap_or(self.dictionary.len());
                self.dictionary.extend(known.is_none().then(|| value.clone()));
                encoder.repeated(rows, index as u32, value)?
            }
        };
        self.pages.push(page);
        Ok(())
    }

    fn statistics(&self, physical: Physical) -> Statistics {
        let nulls = Some(self.pages.iter().map(|page| page.nulls as u64).sum());
        let bounds = || self.pages.iter().filter_map(|page| page.bounds.as_ref());
        let lowest = bounds().map(|bounds| &bounds.lowest).reduce(|a, b| if b < a { b } else { a });
        let highest = bounds().map(|bounds| &bounds.highest).reduce(|a, b| if b > a { b } else { a });
        match (lowest, highest) {
            (Some(&Value::Real(lowest)), Some(&Value::Real(highest))) => {
                // A zero at either end must take in the zero of the other sign.
                let lowest = if lowest == 0.0 { -0.0 } else { lowest };
                let statistics = ValueStatistics::new(Some(lowest), Some(highest + 0.0), None, nulls, false);
                Statistics::Double(statistics.with_nan_count(Some(0)).with_backwards_compatible_min_max(true))
            }
            (Some(&Value::Integer(lowest)), Some(&Value::Integer(highest))) => {
                let statistics = ValueStatistics::new(Some(lowest), Some(highest), None, nulls, false);
                Statistics::Int64(statistics.with_backwards_compatible_min_max(true))
            }
            (Some(Value::Text(lowest)), Some(Value::Text(highest))) => {
                Statistics::byte_array(Some(lowest.as_str().into()), Some(highest.as_str().into()), None, nulls, false)
            }
            _ if physical == Physical::INT64 => Statistics::int64(None, None, None, nulls, false),
            _ => Statistics::double(None, None, None, nulls, false),
        }
    }
}

pub(super) struct Writer {
    out: TrackedWrite<Appender>,
    schema: SchemaDescPtr,
    groups: Vec<RowGroupMetaData>,
    chunks: Vec<Chunk>,
    /// Those in `chunks`.
    rows: usize,
    encoder: Encoder,
}

impl Writer {
    pub fn new<'a>(file: File, columns: impl Iterator<Item = (&'a str, Sort)>) -> Result<Self> {
        let mut fields = Vec::new();
        for (name, sort) in columns {
            let (physical, logical) = match sort {
                Sort::Text { .. } => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
                Sort::Integer => (Physical::INT64, None),
                Sort::Real => (Physical::DOUBLE, None),
            };
            let field = Type::primitive_type_builder(name, physical).with_repetition(Repetition::OPTIONAL);
            fields.push(Arc::new(field.with_logical_type(logical).build()?));
        }
        let chunks = fields.iter().map(|_| Chunk::default()).collect();
        let table = Type::group_type_builder("table").with_fields(fields).build()?;
        let schema = Arc::new(SchemaDescriptor::new(Arc::new(table)));
        let mut out = TrackedWrite::new(Appender::new(file));
        out.write_all(MAGIC)?;
        Ok(Self { out, schema, groups: Vec::new(), chunks, rows: 0, encoder: Encoder::default() })
    }

    /// Adds so many rows, from a part for each column.
    pub fn add(&mut self, rows: usize, parts: impl Iterator<Item = Part>) -> Result<()> {
        if rows == 0 {
            return Ok(());
        }
        for (chunk, part) in self.chunks.iter_mut().zip(parts) {
            chunk.add(part, rows, &mut self.encoder)?;
        }
        self.rows += rows;
        if self.rows * self.chunks.len() >= VALUES_PER_GROUP { self.write_group() } else { Ok(()) }
    }

    fn write_group(&mut self) -> Result<()> {
        let start = self.out.bytes_written();
        let mut columns = Vec::new();
        for rank in 0..self.chunks.len() {
            let chunk = std::mem::take(&mut self.chunks[rank]);
            columns.push(self.write_chunk(chunk, self.schema.column(rank))?);
        }
        let group = RowGroupMetaData::builder(Arc::clone(&self.schema))
            .set_num_rows(std::mem::take(&mut self.rows) as i64)
            .set_total_byte_size(columns.iter().map(ColumnChunkMetaData::uncompressed_size).sum())
            .set_file_offset(start as i64)
            .set_column_metadata(columns);
        self.groups.push(group.build()?);
        Ok(())
    }

    fn write_chunk(&mut self, chunk: Chunk, column: ColumnDescPtr) -> Result<ColumnChunkMetaData> {
        let statistics = chunk.statistics(column.physical_type());
        let start = self.out.bytes_written() as i64;
        let has_dictionary = !chunk.dictionary.is_empty();
        let mut encodings = vec![Encoding::PLAIN, Encoding::RLE];
        let mut unpacked = 0;
        if has_dictionary {
            encodings.push(Encoding::RLE_DICTIONARY);
            let page = self.encoder.dictionary(&chunk.dictionary)?;
            unpacked += self.write_page(page)?;
        }
        let data = self.out.bytes_written() as i64;
        for page in chunk.pages {
            unpacked += self.write_page(page.packed)?;
        }
        let metadata = ColumnChunkMetaData::builder(column)
            .set_compression(Compression::SNAPPY)
            .set_encodings(encodings)
            .set_num_values(self.rows as i64)
            .set_total_compressed_size(self.out.bytes_written() as i64 - start)
            .set_total_uncompressed_size(unpacked as i64)
            .set_dictionary_page_offset(has_dictionary.then_some(start))
            .set_data_page_offset(data)
            .set_statistics(statistics);
        Ok(metadata.build()?)
    }

    /// Returns its size when unpacked, with its header.
    fn write_page(&mut self, page: CompressedPage) -> Result<usize> {
        Ok(SerializedPageWriter::new(&mut self.out).write_page(page)?.uncompressed_size)
    }

    pub fn close(mut self) -> Result<()> {
        if self.rows > 0 {
            self.write_group()?;
        }
        let rows = self.groups.iter().map(RowGroupMetaData::num_rows).sum();
        let maker = format!("souspoint version {}", env!("CARGO_PKG_VERSION"));
        let metadata =
            ParquetMetaData::new(FileMetaData::new(1, rows, Some(maker), None, self.schema, None), self.groups);
        let mut footer = Vec::new();
        ParquetMetaDataWriter::new(&mut footer, &metadata).finish()?;
        self.out.write_all(&footer)?;
        Ok(self.out.into_inner()?.flush()?)
    }
}
