//! Tables with the columns and the row order of CREA_TABLE.

mod columns;
#[cfg(feature = "parquet")]
mod parquet;
mod printed;
mod text;

#[cfg(feature = "parquet")]
pub(crate) use parquet::write as write_parquet;
pub use text::TableFormat;
pub(crate) use text::{Dialect, write as write_text};

pub(crate) use columns::Table;
