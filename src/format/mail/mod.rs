//! `.mail`, code_aster's own mesh format.

mod body;
mod index;
mod reader;
mod sections;
mod writer;

pub(super) use reader::read;
pub(crate) use writer::write;

use crate::format::scanner::Separators;

static SEPARATORS: Separators = Separators::blanks_and(b"=,;:()");
/// code_aster reads no further on a line.
const COLUMNS: usize = 80;
/// A name has room for seven decimal digits. From so many nodes or cells on, we number them in hexadecimal.
const HEXADECIMAL_COUNT: usize = 10_000_000;
