//! Python's three ways to put values into text, as far as names of groups need them.

use super::value::{Keywords, Sequence, Value, with_python_exponent};
use crate::comm::unknown::{Known, bounded, unknown};

/// What follows `%` or `:`, as in `02d` or `.1f`.
struct Specification<'a> {
    /// Padding is with zeros.
    width: usize,
    precision: Option<usize>,
    kind: &'a str,
}

impl<'a> Specification<'a> {
    fn parse(text: &'a str) -> Known<Self> {
        let sizes = text.trim_end_matches(char::is_alphabetic);
        let (width, precision) = sizes.split_once('.').map_or((sizes, None), |(width, rest)| (width, Some(rest)));
        let count = |digits: &str| match digits.parse::<u8>() {
            Ok(count) if !digits.starts_with('+') => Ok(usize::from(count)),
            _ => unsupported(text),
        };
        let width = match width {
            "" => 0,
            _ if width.starts_with('0') => count(width)?,
            _ => return unsupported(text),
        };
        Ok(Self { width, precision: precision.map(count).transpose()?, kind: &text[sizes.len()..] })
    }

    fn apply(&self, value: &Value) -> Known<String> {
        let digits = self.precision.unwrap_or(6);
        let text = match self.kind {
            "" | "s" if self.precision.is_none() && self.width == 0 => return value.to_text(),
            "d" if self.precision.is_none() => value.int()?.to_string(),
            "f" => format!("{:.digits$}", value.real()?),
            "e" => with_python_exponent(&format!("{:.digits$e}", value.real()?)),
            kind => return unsupported(kind),
        };
        Ok(zero_padded(&text, self.width))
    }
}

fn unsupported<T>(specification: &str) -> Known<T> {
    unknown(format!("the format `{specification}` is not supported"))
}

/// `str.zfill`: the zeros come after a sign.
pub(super) fn zero_padded(text: &str, width: usize) -> String {
    let (sign, digits) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    format!("{sign}{digits:0>width$}", width = width.saturating_sub(sign.len()))
}

/// Python's `format`.
pub(super) fn format(value: &Value, specification: &str) -> Known<String> {
    if specification == "s" {
        value.str()?;
    }
    Specification::parse(specification)?.apply(value)
}

/// `template % arguments`
pub(super) fn percent<'a>(mut template: &str, arguments: &Value<'a>) -> Known<Value<'a>> {
    let is_tuple = matches!(arguments, Value::Items(Sequence::Tuple, _));
    let mut values = if is_tuple { arguments.items()? } else { vec![arguments.clone()] }.into_iter();
    let mut text = String::new();
    while let Some((before, after)) = template.split_once('%') {
        let length = after.find(|c: char| c.is_ascii_alphabetic() || c == '%').map_or(after.len(), |at| at + 1);
        text += before;
        text += &match &after[..length] {
            "%" => "%".to_owned(),
            specification => match values.next() {
                Some(value) => percent_field(&value, specification)?,
                None => return unknown("a format lacks a value"),
            },
        };
        template = &after[length..];
        bounded(text.len())?;
    }
    if values.next().is_some() {
        return unknown("a format has too many values");
    }
    Ok(Value::text(text + template))
}

fn percent_field(value: &Value, text: &str) -> Known<String> {
    let specification = Specification::parse(text)?;
    match specification.kind {
        "" => unsupported(text),
        // Here a real is cut, and a precision is a count of digits.
        "d" | "i" if value.real()?.abs() < 1e15 => {
            let integer = value.real()? as i64;
            let digits = specification.precision.unwrap_or(0) + usize::from(integer < 0);
            Ok(zero_padded(&integer.to_string(), digits.max(specification.width)))
        }
        _ => specification.apply(value),
    }
}

/// `str.format`
pub(super) fn braces<'a>(mut template: &str, arguments: &[Value<'a>], keywords: &Keywords<'a>) -> Known<Value<'a>> {
    if template.contains("{{") || template.contains("}}") {
        return unsupported("{{");
    }
    let mut text = String::new();
    let mut next = 0..;
    while let Some((before, rest)) = template.split_once('{') {
        let Some((inside, after)) = rest.split_once('}') else { return unsupported(rest) };
        let (name, specification) = inside.split_once(':').unwrap_or((inside, ""));
        let rank = if name.is_empty() { next.next() } else { name.parse().ok() };
        let by_name = || keywords.iter().find(|(key, _)| **key == *name).map(|(_, value)| value);
        let Some(value) = rank.map_or_else(by_name, |rank| arguments.get(rank)) else {
            return unknown("a format lacks a value");
        };
        text += before;
        text += &format(value, specification)?;
        template = after;
        bounded(text.len())?;
    }
    Ok(Value::text(text + template))
}
