//! Tables: a field with the columns and the row order of CREA_TABLE, or a few records that are held in memory.

mod columns;
mod memory;
#[cfg(feature = "parquet")]
mod parquet;
mod pen;
mod printed;
mod records;
mod text;

pub(crate) use columns::{Labeller, Named, Table};
pub(crate) use memory::Collector;
pub use memory::{Column, Values};
#[cfg(feature = "parquet")]
pub(crate) use parquet::{write as write_parquet, write_records};
pub(crate) use pen::Dialect;
pub use pen::TableFormat;
pub(crate) use records::{Entries, Records};
pub(crate) use text::write as write_text;
