//! A cursor over files that mix words, numbers and binary blocks, as legacy VTK and Gmsh do.

use std::borrow::Cow;

use crate::base::error::{Error, Result, ensure, error};
use crate::base::{names, text};

pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    offset: usize,
}

fn is_blank(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || *byte == 0x1a
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0 }
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.offset..]
    }

    /// For messages.
    pub fn place(&self) -> String {
        format!("line {}", text::line_of(self.bytes, self.offset.saturating_sub(1)))
    }

    /// The next word, without taking it; empty at the end.
    pub fn peek(&self) -> &'a [u8] {
        let rest = self.rest();
        let rest = &rest[rest.iter().take_while(|byte| is_blank(byte)).count()..];
        &rest[..rest.iter().position(is_blank).unwrap_or(rest.len())]
    }

    /// Whether the next word is `keyword`, in any case. If so it is taken.
    pub fn accept(&mut self, keyword: &str) -> bool {
        let is_next = self.peek().eq_ignore_ascii_case(keyword.as_bytes());
        if is_next {
            self.word();
        }
        is_next
    }

    pub fn expect(&mut self, keyword: &str) -> Result<()> {
        if self.accept(keyword) { Ok(()) } else { Err(unexpected(&self.word(), keyword)) }
    }

    pub fn word(&mut self) -> Cow<'a, str> {
        self.offset += self.rest().iter().take_while(|byte| is_blank(byte)).count();
        let word = self.peek();
        self.offset += word.len();
        text::guess(word)
    }

    /// The rest of the line, whose end is taken too.
    pub fn line(&mut self) -> Cow<'a, str> {
        let rest = self.rest();
        let length = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        self.offset += length + if rest[length..].starts_with(b"\r\n") { 2 } else { usize::from(length < rest.len()) };
        text::guess(rest[..length].trim_ascii())
    }

    /// The rest of the line, or the next one that holds anything.
    pub fn filled_line(&mut self) -> Cow<'a, str> {
        self.offset += self.rest().iter().take_while(|byte| is_blank(byte)).count();
        self.line()
    }

    pub fn integer(&mut self) -> Result<i64> {
        let word = self.word();
        word.parse().map_err(|_| unexpected(&word, "an integer"))
    }

    pub fn real(&mut self) -> Result<f64> {
        let word = self.word();
        text::number(&word).ok_or_else(|| unexpected(&word, "a number"))
    }

    /// How many of something follow, each taking at least a byte.
    pub fn count(&mut self) -> Result<usize> {
        let count = self.integer()?;
        self.plausible(count)
    }

    pub fn plausible(&self, count: i64) -> Result<usize> {
        let fitting = usize::try_from(count).ok().filter(|count| *count <= self.bytes.len());
        fitting.ok_or_else(|| error!("found the count {count}, which a file of {} bytes cannot hold", self.bytes.len()))
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        let rest = self.rest();
        ensure!(length <= rest.len(), "the file is cut short: expected {length} more bytes, found {}", rest.len());
        self.offset += length;
        Ok(&rest[..length])
    }
}

pub(super) fn unexpected(found: &str, expected: &str) -> Error {
    match found {
        "" => error!("the file is cut short: expected {expected}"),
        _ => error!("found `{}`, expected {expected}", names::excerpt(found)),
    }
}
