//! `.mail`, code_aster's own mesh format.

mod reader;
mod writer;

pub(super) use reader::read;
pub(crate) use writer::write;

/// code_aster reads no further on a line.
const COLUMNS: usize = 80;
