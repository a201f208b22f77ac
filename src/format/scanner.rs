//! The cursor that every reader of text shares: words, lines and numbers.
//!
//! It works on bytes, and makes text only of what is kept or shown.

use std::borrow::Cow;
use std::ops::Range;

use super::leading_digits::Digits;
use crate::base::error::{Error, Result, error};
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

    #[inline]
    pub fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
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

    pub fn move_to(&mut self, offset: usize) {
        self.offset = offset;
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
        while self.bytes.get(self.offset).is_some_and(|byte| self.separators.has(*byte) == is_separator) {
            self.offset += 1;
        }
    }

    /// Moves to the next word, or to the end, and says where that is.
    #[inline]
    pub fn next_word_start(&mut self) -> usize {
        self.skip_while(true);
        self.offset
    }

    /// Moves past the word that the cursor is in, if any.
    pub fn finish_word(&mut self) {
        self.skip_while(false);
    }

    /// Takes `length` bytes if a word ends there, and says whether one does.
    #[inline]
    fn accept_length(&mut self, length: usize) -> bool {
        let is_word = length > 0 && self.bytes.get(self.offset + length).is_none_or(|byte| self.separators.has(*byte));
        if is_word {
            self.offset += length;
        }
        is_word
    }

    /// Takes the word that starts at the cursor, if it is one to nine digits.
    #[inline]
    pub fn small_integer(&mut self) -> Option<u32> {
        let Digits { value, count } = Digits::at(self.rest());
        self.accept_length(count).then_some(value)
    }

    /// Takes the word that starts at the cursor, if it is `prefix` and then a small integer with no leading zero.
    #[inline(always)]
    pub fn numbered(&mut self, prefix: &[u8]) -> Option<u32> {
        let (start, rest) = self.rest().split_at_checked(prefix.len())?;
        let Digits { value, count } = Digits::at(rest);
        // A loop is faster than a call to compare a letter or two.
        let fits = start.iter().zip(prefix).all(|(a, b)| a == b) && count > 0 && rest[0] != b'0';
        (fits && self.accept_length(prefix.len() + count)).then_some(value)
    }

    /// As [`Scanner::numbered`], for a `letter` and up to seven hexadecimal digits in upper case.
    #[inline(always)]
    pub fn numbered_in_hexadecimal(&mut self, letter: u8) -> Option<u32> {
        // Whether a digit is a letter is too random to branch on.
        const VALUES: [u8; 256] = {
            let mut values = [u8::MAX; 256];
            let mut value = 0;
            while value < 16 {
                values[b"0123456789ABCDEF"[value] as usize] = value as u8;
                value += 1;
            }
            values
        };
        let rest = self.rest().strip_prefix(&[letter]).filter(|rest| rest.first() != Some(&b'0'))?;
        let mut value = 0;
        let mut count = 0;
        for digit in rest.iter().take(7).map(|&byte| VALUES[usize::from(byte)]).take_while(|digit| *digit < 16) {
            value = 16 * value + u32::from(digit);
            count += 1;
        }
        (count > 0 && self.accept_length(1 + count)).then_some(value)
    }

    /// Takes the word that starts at the cursor, if it is a number.
    #[inline]
    pub fn number(&mut self) -> Option<f64> {
        if let Ok((value, length)) = fast_float2::parse_partial(self.rest())
            && self.accept_length(length)
        {
            return Some(value);
        }
        let word = self.peek();
        let value = text::fortran_number(word)?;
        self.offset += word.len();
        Some(value)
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
        self.skip_while(true);
        self.number().ok_or_else(|| unexpected_bytes(self.token(), "a number"))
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
}

/// The words of some text, each a slice of it.
pub(super) fn words<'a>(text: &'a str, separators: &'static Separators) -> impl Iterator<Item = &'a str> {
    let mut scanner = Scanner::with(text.as_bytes(), separators);
    std::iter::from_fn(move || {
        let length = scanner.token().len();
        (length > 0).then(|| &text[scanner.offset - length..scanner.offset])
    })
}

/// Cuts `text`, from `start` on, into stretches for threads to share. Each ends with a line, and if it can with one
/// that `is_good_end`.
pub(super) fn stretches_of_lines(text: &[u8], mut start: usize, is_good_end: fn(&[u8]) -> bool) -> Vec<Range<usize>> {
    const LENGTH: usize = 1 << 18;
    const MOST_TRIES: usize = 8;
    let mut stretches = Vec::new();
    while start < text.len() {
        let least = text.len().min(start + LENGTH);
        let mut ends = memchr::memchr_iter(b'\n', &text[least..]).map(|length| least + length + 1);
        let good = ends.by_ref().take(MOST_TRIES).find(|&end| is_good_end(&text[start..end]));
        let end = good.or_else(|| ends.next()).unwrap_or(text.len());
        stretches.push(start..end);
        start = end;
    }
    stretches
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
    text::number(word).ok_or_else(|| unexpected_bytes(word, "a number"))
}

/// A count of things that each take at least a byte, in a file of `bytes`.
#[inline]
pub(super) fn plausible(count: i64, bytes: usize) -> Result<usize> {
    let fitting = usize::try_from(count).ok().filter(|count| *count <= bytes);
    fitting.ok_or_else(|| error!("found the count {count}, which a file of {bytes} bytes cannot hold"))
}

#[cold]
pub(super) fn unexpected(found: &str, expected: &str) -> Error {
    match found {
        "" => error!("the file is cut short: expected {expected}"),
        _ => error!("found `{}`, expected {expected}", names::excerpt(found)),
    }
}

#[cold]
pub(super) fn unexpected_bytes(found: &[u8], expected: &str) -> Error {
    unexpected(&text::guess(found), expected)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_has_a_number_only_in_one_spelling() {
        let numbers = |word: &str| {
            let scanner = || Scanner::new(word.as_bytes());
            [scanner().numbered(b"N"), scanner().numbered_in_hexadecimal(b'N')]
        };
        assert_eq!(numbers("N12 3"), [Some(12), Some(0x12)]);
        assert_eq!(numbers("N1A"), [None, Some(0x1a)]);
        for other in ["N", "N012", "N1a", "M12", "N12X", "N1234567890"] {
            assert_eq!(numbers(other), [None; 2], "{other}");
        }
    }
}
