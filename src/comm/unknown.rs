//! Places in the command files, and the reason why something could not be worked out.

use std::fmt;
use std::rc::Rc;

use crate::base::error::{Error, ErrorKind};

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Line {
    /// `None` in the file that the user named.
    pub file: Option<Rc<str>>,
    pub number: usize,
}

impl fmt::Display for Line {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(formatter, "line {} of {file}", self.number),
            None => write!(formatter, "line {}", self.number),
        }
    }
}

/// Why a value is not known.
#[derive(Debug, Clone)]
pub(super) struct Unknown {
    /// The statement that meets it fills this in.
    pub line: Option<Line>,
    pub reason: Rc<str>,
    /// It comes from what a command computes.
    pub is_computed: bool,
}

pub(super) type Known<T> = Result<T, Unknown>;

impl Unknown {
    pub fn new(reason: impl Into<Rc<str>>) -> Self {
        Self { line: None, reason: reason.into(), is_computed: false }
    }
}

pub(super) fn unknown<T>(reason: impl Into<Rc<str>>) -> Known<T> {
    Err(Unknown::new(reason))
}

impl From<Unknown> for Error {
    fn from(Unknown { line, reason, is_computed }: Unknown) -> Self {
        let kind = if is_computed { ErrorKind::Undetermined } else { ErrorKind::Invalid };
        match line {
            Some(line) => Self::new(kind, format_args!("cannot be worked out: at {line}, {reason}")),
            None => Self::new(kind, reason),
        }
    }
}

/// The most items in one list, or characters in one string.
const LARGEST: usize = 200_000;

pub(super) fn bounded(size: usize) -> Known<usize> {
    if size <= LARGEST { Ok(size) } else { unknown(format!("a list or a string has more than {LARGEST} items")) }
}
