//! The bytes of an input, which any thread can read from any place, so that a large file need not be held.

use std::borrow::Cow;
use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::positional::read_at;
use crate::base::error::Result;
use crate::base::{parallel, text};

/// How many bytes are read at a time, where all are wanted.
const STRETCH: usize = 1 << 21;

pub(super) enum Source<'a> {
    Memory(Cow<'a, [u8]>),
    File { file: Arc<File>, len: usize },
}

/// All the bytes of a file, as they are.
pub(super) fn read_whole(path: &Path) -> Result<Vec<u8>> {
    Source::unchanged(path)?.into_bytes()
}

impl<'a> Source<'a> {
    pub fn of(bytes: &'a [u8]) -> Self {
        Self::Memory(Cow::Borrowed(bytes))
    }

    /// A file as [`text::narrow`] leaves it. It is held only if that changes it.
    pub fn open(path: &Path) -> Result<Self> {
        let source = Self::unchanged(path)?;
        let mut start = Vec::new();
        source.read(0..16, &mut start)?;
        if text::narrow(start.clone()) == start {
            return Ok(source);
        }
        Ok(Self::Memory(text::narrow(source.into_bytes()?).into()))
    }

    fn unchanged(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        let len = file.metadata()?.len() as usize;
        Ok(Self::File { file: Arc::new(file), len })
    }

    /// As if it ended at `end`, which is within it.
    pub fn until(&self, end: usize) -> Source<'_> {
        match self {
            Self::Memory(bytes) => Source::of(&bytes[..end]),
            Self::File { file, .. } => Source::File { file: Arc::clone(file), len: end },
        }
    }

    /// The same bytes for other threads to keep, if they are in a file.
    pub fn shared(&self) -> Option<Arc<Source<'static>>> {
        match self {
            Self::Memory(_) => None,
            Self::File { file, len } => Some(Arc::new(Source::File { file: Arc::clone(file), len: *len })),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Memory(bytes) => bytes.len(),
            Self::File { len, .. } => *len,
        }
    }

    /// Fills `out` with as much of `range` as there is.
    pub fn read(&self, range: Range<usize>, out: &mut Vec<u8>) -> Result<()> {
        let end = range.end.min(self.len());
        let start = range.start.min(end);
        out.resize(end - start, 0);
        match self {
            Self::Memory(bytes) => out.copy_from_slice(&bytes[start..end]),
            Self::File { file, .. } => read_at(file, start as u64, out)?,
        }
        Ok(())
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        match self {
            Self::Memory(bytes) => Ok(bytes.into_owned()),
            Self::File { file, len } => {
                let mut bytes = vec![0; len];
                parallel::each_of(bytes.chunks_mut(STRETCH), |(), rank, out| {
                    read_at(&file, (rank * STRETCH) as u64, out)
                })?;
                Ok(bytes)
            }
        }
    }

    /// The line, from 1, that holds a byte. It is for a message, so a fault in reading only ends the count.
    pub fn line_of(&self, offset: usize) -> usize {
        let mut feeds = 0;
        let mut returns = 0;
        let mut bytes = Vec::new();
        for start in (0..offset).step_by(STRETCH) {
            if self.read(start..offset.min(start + STRETCH), &mut bytes).is_err() {
                break;
            }
            feeds += memchr::memchr_iter(b'\n', &bytes).count();
            returns += memchr::memchr_iter(b'\r', &bytes).count();
        }
        1 + if feeds > 0 { feeds } else { returns }
    }
}
