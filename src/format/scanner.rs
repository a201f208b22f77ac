//! The cursor that every reader of text shares: words, lines, numbers, and binary blocks between them.
//!
//! It works on bytes, and makes text only of what is kept or shown.

use std::borrow::Cow;

use crate::base::error::{Error, Result, ensure, error};
use crate::base::{names, text};

/// The bytes that stand between words.
pub(super) struct Separators([bool; 256]);

impl Separators {
    /// Blanks, line ends, the Ctrl-Z of DOS, and `others`, which are ASCII.
    pub const fn blanks_and(others: &[u8]) -> Self {
        let mut table = [false; 256];
        let mut byte = 0_u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_whitespace() || byte == 0x1a;
            byte += 1;
        }
        let mut rank = 0;
        while rank < others.len() {
            table[others[rank] as usize] = true;
            rank += 1;
        }
        Self(table)
    }
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    offset: usize,
    separators: &'static Separators,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::with(bytes, &const { Separators::blanks_and(b"") })
    }

    pub fn with(bytes: &'a [u8], separators: &'static Separators) -> Self {
        Self { bytes, offset: 0, separators }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.offset..]
    }

    /// For messages.
    pub fn place(&self) -> String {
        format!("line {}", text::line_of(self.bytes, self.offset.saturating_sub(1)))
    }

    #[inline]
    fn skip_while(&mut self, is_separator: bool) {
        let is_skipped = |byte: &&u8| self.separators.0[usize::from(**byte)] == is_separator;
        self.offset += self.rest().iter().take_while(is_skipped).count();
    }

    /// The next word; empty at the end.
    #[inline]
    pub fn token(&mut self) -> &'a [u8] {
        self.skip_while(true);
        let start = self.offset;
        self.skip_while(false);
        &self.bytes[start..self.offset]
    }

    /// The next word, without taking it.
    pub fn peek(&self) -> &'a [u8] {
        self.clone().token()
    }

    pub fn word(&mut self) -> Cow<'a, str> {
        text::guess(self.token())
    }

    /// Whether the next word is `keyword`, in any case. If so it is taken.
    pub fn accept(&mut self, keyword: &str) -> bool {
        let is_next = self.peek().eq_ignore_ascii_case(keyword.as_bytes());
        if is_next {
            self.token();
        }
        is_next
    }

    pub fn expect(&mut self, keyword: &str) -> Result<()> {
        if self.accept(keyword) { Ok(()) } else { Err(unexpected(&self.word(), keyword)) }
    }

    /// The rest of the line, without the blanks round it. Its end is taken too.
    #[inline]
    pub fn line_bytes(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let length = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        self.offset += length + if rest[length..].starts_with(b"\r\n") { 2 } else { usize::from(length < rest.len()) };
        rest[..length].trim_ascii()
    }

    pub fn line(&mut self) -> Cow<'a, str> {
        text::guess(self.line_bytes())
    }

    /// The rest of the line, or the next one that holds anything. Empty at the end.
    #[inline]
    pub fn filled_line_bytes(&mut self) -> &'a [u8] {
        self.skip_while(true);
        self.line_bytes()
    }

    pub fn filled_line(&mut self) -> Cow<'a, str> {
        text::guess(self.filled_line_bytes())
    }

    #[inline]
    pub fn integer(&mut self) -> Result<i64> {
        integer(self.token())
    }

    #[inline]
    pub fn real(&mut self) -> Result<f64> {
        real(self.token())
    }

    /// Appends every number that is left.
    pub fn reals_into(mut self, values: &mut Vec<f64>) -> Result<()> {
        loop {
            match self.token() {
                [] => return Ok(()),
                word => values.push(real(word)?),
            }
        }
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

/// The words of some text, each a slice of it.
pub(super) fn words<'a>(text: &'a str, separators: &'static Separators) -> impl Iterator<Item = &'a str> {
    let mut scanner = Scanner::with(text.as_bytes(), separators);
    std::iter::from_fn(move || {
        let length = scanner.token().len();
        (length > 0).then(|| &text[scanner.offset - length..scanner.offset])
    })
}

#[inline]
pub(super) fn integer(word: &[u8]) -> Result<i64> {
    // Nearly all are a few digits, which cannot overflow.
    if (1..=18).contains(&word.len()) && word.iter().all(u8::is_ascii_digit) {
        return Ok(word.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0')));
    }
    let word = text::guess(word);
    word.parse().map_err(|_| unexpected(&word, "an integer"))
}

#[inline]
pub(super) fn real(word: &[u8]) -> Result<f64> {
    str::from_utf8(word).ok().and_then(text::number).ok_or_else(|| unexpected(&text::guess(word), "a number"))
}

#[cold]
pub(super) fn unexpected(found: &str, expected: &str) -> Error {
    match found {
        "" => error!("the file is cut short: expected {expected}"),
        _ => error!("found `{}`, expected {expected}", names::excerpt(found)),
    }
}
