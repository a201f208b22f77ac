//! Text as people save it: any usual encoding and line end, and Fortran's numbers.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::error::{Result, bail, error};
use crate::base::names::excerpt;

/// UTF-16 is known by its byte-order mark, or by the zero half of each ASCII letter.
pub(crate) fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(16)];
    let is_ascii_pair = |pair: &[u8], letter: usize| pair[letter] != 0 && pair[1 - letter] == 0;
    let all = |letter| start.len() >= 8 && start.chunks_exact(2).take(4).all(|pair| is_ascii_pair(pair, letter));
    if start.starts_with(&[0xFF, 0xFE]) || all(0) {
        Some(UTF_16LE)
    } else {
        (start.starts_with(&[0xFE, 0xFF]) || all(1)).then_some(UTF_16BE)
    }
}

/// UTF-16 turned into UTF-8 and any byte-order mark removed. Other bytes, perhaps binary, stay.
pub(crate) fn narrow(mut bytes: Vec<u8>) -> Vec<u8> {
    if let Some(encoding) = utf16(&bytes) {
        bytes = encoding.decode_without_bom_handling(&bytes).0.into_owned().into_bytes();
    }
    while bytes.starts_with("\u{feff}".as_bytes()) {
        bytes.drain(..3);
    }
    bytes
}

/// UTF-8, or else Windows-1252, which includes Latin-1.
pub(crate) fn guess(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// A whole text file, with `\n` for every line end.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String> {
    let mut bytes = narrow(bytes);
    if let Some(first) = memchr::memchr2(0, b'\r', &bytes) {
        if let Some(offset) = memchr::memchr(0, &bytes[first..]) {
            bail!("line {}: found a zero byte, expected text", line_of(&bytes, first + offset));
        }
        unify_line_ends(&mut bytes);
    }
    // One Latin-1 comment must not spoil the UTF-8 names on other lines.
    let mut text = String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().split_inclusive(|byte| *byte == b'\n').map(guess).collect());
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    Ok(text)
}

/// In place, since the text may be a large mesh.
fn unify_line_ends(bytes: &mut Vec<u8>) {
    let mut read = 0;
    let mut kept = 0;
    while let Some(length) = memchr::memchr(b'\r', &bytes[read..]) {
        bytes.copy_within(read..read + length, kept);
        read += length + 1;
        kept += length;
        if bytes.get(read) != Some(&b'\n') {
            bytes[kept] = b'\n';
            kept += 1;
        }
    }
    bytes.drain(kept..read);
}

/// The line, from 1, that holds a byte.
pub(crate) fn line_of(text: &[u8], offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &text[..offset.min(text.len())]).count() + 1
}

/// The end of the line that `offset` is in.
pub(crate) fn line_end(text: &str, offset: usize) -> usize {
    memchr::memchr(b'\n', &text.as_bytes()[offset..]).map_or(text.len(), |length| offset + length)
}

/// A real number, whose exponent may be written with a D.
#[inline]
pub(crate) fn number(token: impl AsRef<[u8]>) -> Option<f64> {
    fast_float2::parse(token.as_ref()).ok().or_else(|| fortran_number(token.as_ref()))
}

/// One whose exponent is. Whole files are written so, which is why this avoids the heap.
pub(crate) fn fortran_number(token: &[u8]) -> Option<f64> {
    let exponent = token.iter().rposition(|byte| matches!(byte, b'd' | b'D'))?;
    let mut buffer = [0; 40];
    let Some(copy) = buffer.get_mut(..token.len()) else {
        return fast_float2::parse([&token[..exponent], b"e", &token[exponent + 1..]].concat()).ok();
    };
    copy.copy_from_slice(token);
    copy[exponent] = b'e';
    fast_float2::parse(copy).ok()
}

pub(crate) fn finite(token: &str) -> Result<f64> {
    let value = number(token.trim()).filter(|value| value.is_finite());
    value.ok_or_else(|| error!("found `{}`, expected a finite number", excerpt(token)))
}

/// `text` with its Fortran numbers, such as `1.D3` and `.5`, written as Python and TOML both want
/// them. Quoted text, comments and names are left alone, and no line moves.
pub(crate) fn plain_numbers(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let until =
            |is_end: &dyn Fn(char) -> bool| rest.char_indices().skip(1).find(|(_, c)| is_end(*c)).map(|(at, _)| at);
        let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
        let mut length = match first {
            '#' => until(&|c| c == '\n'),
            '"' | '\'' => {
                let mut is_escaped = false;
                let is_end = |&(_, c): &(usize, char)| {
                    let is_end = c == '\n' || c == first && !is_escaped;
                    is_escaped = c == '\\' && !is_escaped;
                    is_end
                };
                rest.char_indices().skip(1).find(is_end).map(|(at, _)| at + 1)
            }
            _ if is_word(first) => until(&|c| !is_word(c)),
            _ => Some(first.len_utf8()),
        }
        .unwrap_or(rest.len());
        let is_numeric = first.is_ascii_digit() || first == '.';
        if is_numeric && rest[..length].ends_with(['d', 'D', 'e', 'E']) && rest[length..].starts_with(['+', '-']) {
            length += 1 + rest[length + 1..].bytes().take_while(u8::is_ascii_digit).count();
        }
        let (token, after) = rest.split_at(length);
        match number(token).filter(|value| is_numeric && value.is_finite() && token.contains(['.', 'd', 'D'])) {
            Some(value) => plain.push_str(&format!("{value:?}")),
            None => plain.push_str(token),
        }
        rest = after;
    }
    plain
}

/// Controls, other than a line's end, and the marks that reverse the direction of text.
fn is_harmful(c: char) -> bool {
    (c.is_control() && c != '\n') || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// JSON or TOML with its harmful characters, which can only be in strings, escaped.
pub(crate) fn escaped(code: &str) -> String {
    code.chars().map(|c| if is_harmful(c) { format!("\\u{:04x}", c as u32) } else { c.to_string() }).collect()
}

/// A string as JSON and TOML both write it.
pub(crate) fn quoted(text: &str) -> String {
    escaped(&serde_json::Value::from(text).to_string())
}

/// Text from a file, made harmless at a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if is_harmful(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// To five digits, for people to read.
pub(crate) fn brief(value: f64) -> String {
    let rounded: f64 = format!("{value:.4e}").parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

/// A position for people to read, without the round-off that a zero may have.
pub(crate) fn place(position: [f64; 3]) -> String {
    let noise = 1e-12 * position.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    format!("({})", position.map(|x| brief(if x.abs() < noise { 0.0 } else { x })).join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let wide =
            |to_bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>();
        for bytes in [
            "\u{feff}name é\r\nb".into(),
            b"name \xe9\rb".to_vec(),
            wide(u16::to_le_bytes, "\u{feff}name é\nb"),
            wide(u16::to_be_bytes, "name é\r\nb"),
        ] {
            assert_eq!(decode(bytes).unwrap(), "name é\nb");
        }
    }

    #[test]
    fn fortran_numbers_are_rewritten_but_names_and_strings_are_not() {
        assert_eq!(
            plain_numbers("a1d2 = [1.D-2, .5, 3., 7, '2D3', 3D] # 1d1"),
            "a1d2 = [0.01, 0.5, 3.0, 7, '2D3', 3D] # 1d1"
        );
    }
}
