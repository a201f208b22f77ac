//! A cursor on a file that is not held: words and lines, numbers in bulk, and binary blocks between them.

use std::ops::Range;

use super::ahead::Numbers;
use super::scanner::{self, Scanner};
use super::source::Source;
use crate::base::error::{Result, ensure};

/// The least that is read at a time.
const STRETCH: usize = 1 << 15;

pub(super) struct Window<'a> {
    source: &'a Source<'a>,
    /// Some of the source, from `origin` on.
    bytes: Vec<u8>,
    origin: usize,
    offset: usize,
    /// While numbers are being taken, these have the cursor.
    numbers: Option<Numbers<'a>>,
}

impl<'a> Window<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        Self::at(source, 0)
    }

    pub fn at(source: &'a Source<'a>, offset: usize) -> Self {
        Self { source, bytes: Vec::new(), origin: offset, offset, numbers: None }
    }

    pub fn source(&self) -> &'a Source<'a> {
        self.source
    }

    /// For messages.
    pub fn place(&self) -> String {
        format!("line {}", self.source.line_of(self.offset().saturating_sub(1)))
    }

    pub fn offset(&self) -> usize {
        self.numbers.as_ref().map_or(self.offset, Numbers::offset)
    }

    /// At least `length` bytes from the cursor on, or all that are left.
    #[inline]
    fn ahead(&mut self, length: usize) -> Result<&[u8]> {
        if let Some(numbers) = &self.numbers {
            self.offset = numbers.offset();
            self.numbers = None;
        }
        if self.offset.saturating_add(length).min(self.source.len()) > self.origin + self.bytes.len() {
            self.origin = self.offset;
            self.source.read(self.offset..self.offset.saturating_add(length.max(STRETCH)), &mut self.bytes)?;
        }
        Ok(&self.bytes[self.offset - self.origin..])
    }

    /// Reads a few words or a line. `read` is called again, with more text, whenever it comes to the end of some.
    fn scan<T>(&mut self, read: impl Fn(&mut Scanner) -> T) -> Result<T> {
        let mut length = 1;
        loop {
            let mut scanner = Scanner::new(self.ahead(length)?);
            let found = read(&mut scanner);
            let used = scanner.offset();
            if !scanner.rest().is_empty() || self.offset + used == self.source.len() {
                self.offset += used;
                return Ok(found);
            }
            length = 2 * used;
        }
    }

    /// The next word; empty at the end.
    pub fn word(&mut self) -> Result<String> {
        self.scan(|scanner| scanner.word().into_owned())
    }

    /// Reads one word or one line, without taking it.
    pub fn look(&mut self, read: fn(&mut Self) -> Result<String>) -> Result<String> {
        self.ahead(0)?;
        let before = self.offset;
        let text = read(self);
        self.offset = before;
        text
    }

    /// The next word, without taking it.
    pub fn peek(&mut self) -> Result<String> {
        self.look(Self::word)
    }

    /// Whether the next word is `keyword`, in any case. If so it is taken.
    pub fn accept(&mut self, keyword: &str) -> Result<bool> {
        let is_next = self.peek()?.eq_ignore_ascii_case(keyword);
        if is_next {
            self.word()?;
        }
        Ok(is_next)
    }

    pub fn expect(&mut self, keyword: &str) -> Result<()> {
        if self.accept(keyword)? { Ok(()) } else { Err(scanner::unexpected(&self.word()?, keyword)) }
    }

    /// The rest of the line, without the blanks round it. Its end is taken too.
    pub fn line(&mut self) -> Result<String> {
        self.scan(|scanner| scanner.line().into_owned())
    }

    /// The rest of the line, or the next one that holds anything. Empty at the end.
    pub fn filled_line(&mut self) -> Result<String> {
        self.scan(|scanner| scanner.filled_line().into_owned())
    }

    /// Moves to where `mark` next starts, in any case. Says whether it does.
    pub fn skip_to(&mut self, mark: &str) -> Result<bool> {
        loop {
            let bytes = self.ahead(2 * mark.len())?;
            let found = bytes.windows(mark.len()).position(|word| word.eq_ignore_ascii_case(mark.as_bytes()));
            if found.is_none() && bytes.len() < 2 * mark.len() {
                return Ok(false);
            }
            self.offset += found.unwrap_or(bytes.len() + 1 - mark.len());
            if found.is_some() {
                return Ok(true);
            }
        }
    }

    /// The numbers that come next.
    #[inline(always)]
    pub fn numbers(&mut self) -> &mut Numbers<'a> {
        self.numbers.get_or_insert_with(|| Numbers::new(self.source, self.offset))
    }

    /// How many of something follow, each taking at least a byte.
    pub fn count(&mut self) -> Result<usize> {
        let count = self.numbers().integer()?;
        self.plausible(count)
    }

    #[inline]
    pub fn plausible(&self, count: i64) -> Result<usize> {
        scanner::plausible(count, self.source.len())
    }

    /// Passes over a binary block, and says where it is in the source.
    pub fn skip(&mut self, length: usize) -> Result<Range<usize>> {
        self.check_length(length)?;
        self.offset += length;
        Ok(self.offset - length..self.offset)
    }

    /// Fails unless so many bytes are left.
    fn check_length(&mut self, length: usize) -> Result<()> {
        self.ahead(0)?;
        let left = self.source.len() - self.offset;
        ensure!(length <= left, "the file is cut short: expected {length} more bytes, found {left}");
        Ok(())
    }

    #[inline]
    pub fn take(&mut self, length: usize) -> Result<&[u8]> {
        if self.ahead(length)?.len() < length {
            self.check_length(length)?;
        }
        let start = self.offset - self.origin;
        self.offset += length;
        Ok(&self.bytes[start..start + length])
    }
}
