//! Where a dataset starts and ends: between two marks, each a `-1` alone on its line.

use std::ops::Range;

use crate::base::error::{Context, Result, bail};
use crate::format::source::Source;
use crate::format::window::Window;

const MARK: &str = "-1";
/// The column of a mark, from 0, as I-DEAS writes it.
const USUAL_INDENT: usize = 4;
/// More than a line.
const MARGIN: usize = 256;
const LONGEST_STRETCH: usize = 1 << 18;

pub(super) struct Frame {
    pub number: i64,
    /// From the line after its number up to its closing mark.
    pub body: Range<usize>,
    /// Just after that mark.
    pub end: usize,
}

impl Frame {
    /// The next one from `start` on; `None` if only blanks are left.
    pub fn at(source: &Source, start: usize) -> Result<Option<Self>> {
        let mut text = Window::at(source, start);
        if text.peek()?.is_empty() {
            return Ok(None);
        }
        text.expect(MARK).at(|| text.place())?;
        let indent = indent_of(source, text.offset() - MARK.len())?.max(USUAL_INDENT);
        let number = text.numbers().integer().at(|| text.place())?;
        text.line()?;
        let start = text.offset();
        let Some(mark) = next_mark(source, start, indent)? else {
            bail!("{}: the file is cut short: dataset {number} has no end", text.place())
        };
        Ok(Some(Self { number, body: start..mark, end: mark + MARK.len() }))
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r' | 0x1a)
}

/// How much of its line comes before `offset`.
fn indent_of(source: &Source, offset: usize) -> Result<usize> {
    let mut before = Vec::new();
    source.read(offset.saturating_sub(MARGIN)..offset, &mut before)?;
    Ok(before.iter().rev().take_while(|byte| !is_line_end(byte)).count())
}

/// A `-1` that is a value stands further right than `indent`, in a wider column.
fn is_mark(bytes: &[u8], at: usize, indent: usize) -> bool {
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
    let before = bytes[..at].iter().rev().take_while(is_blank).count();
    let opens_line = bytes[..at - before].last().is_some_and(is_line_end);
    opens_line
        && before <= indent
        && bytes[at + MARK.len()..].iter().find(|byte| !is_blank(byte)).is_none_or(is_line_end)
}

fn next_mark(source: &Source, mut start: usize, indent: usize) -> Result<Option<usize>> {
    let finder = memchr::memmem::Finder::new(MARK);
    let mut bytes = Vec::new();
    let mut length = MARGIN;
    while start < source.len() {
        let origin = start.saturating_sub(MARGIN);
        source.read(origin..start + length + MARGIN, &mut bytes)?;
        let own = start - origin..bytes.len().min(start - origin + length);
        let mut found = finder.find_iter(&bytes[own.start..]).map(|at| own.start + at).take_while(|at| *at < own.end);
        let mark = found.find(|&at| is_mark(&bytes, at, indent));
        if let Some(zero) = memchr::memchr(0, &bytes[own.start..mark.unwrap_or(own.end)]) {
            bail!("line {}: found a zero byte, expected text", source.line_of(start + zero));
        }
        if let Some(mark) = mark {
            return Ok(Some(origin + mark));
        }
        start += length;
        length = LONGEST_STRETCH.min(2 * length);
    }
    Ok(None)
}
