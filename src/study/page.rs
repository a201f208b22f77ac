//! Text for people to read in a terminal, in at most 120 columns.

use std::fmt;

use crate::base::text;

const WIDTH: usize = 120;
const GAP: &str = "  ";

/// Which side of its column an entry keeps to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Align {
    Left,
    Right,
}

fn length(text: &str) -> usize {
    text.chars().count()
}

/// A user's text on one line, with its middle cut out if it is too long.
fn fitted(text: &str, most: usize) -> String {
    let letters: Vec<char> = text::printable(text).replace(['\n', '\t'], " ").chars().collect();
    if letters.len() <= most {
        return String::from_iter(letters);
    }
    let kept = most.saturating_sub(1);
    let [start, end] = [&letters[..kept / 2], &letters[letters.len() - kept.div_ceil(2)..]].map(String::from_iter);
    format!("{start}~{end}")
}

/// Words, on as many lines as they need.
pub(super) fn paragraph(out: &mut fmt::Formatter, indent: usize, text: &str) -> fmt::Result {
    let mut line = " ".repeat(indent);
    for word in text.split(' ').map(|word| fitted(word, WIDTH - indent - GAP.len())) {
        if length(&line) + length(&word) > WIDTH {
            writeln!(out, "{}", line.trim_end())?;
            line = " ".repeat(indent) + GAP;
        }
        line += &word;
        line.push(' ');
    }
    writeln!(out, "{}", line.trim_end())
}

/// Rows in aligned columns. Where they are too wide, the widest columns give way.
pub(super) fn table<const N: usize>(
    out: &mut fmt::Formatter,
    indent: usize,
    aligns: [Align; N],
    rows: &[[String; N]],
) -> fmt::Result {
    let widest = |column: usize| rows.iter().map(|row| length(&fitted(&row[column], WIDTH))).max().unwrap_or(0);
    let mut widths: [usize; N] = std::array::from_fn(widest);
    while indent + widths.iter().sum::<usize>() + (N - 1) * GAP.len() > WIDTH {
        let Some(widest) = widths.iter_mut().max() else { break };
        *widest -= 1;
    }
    for row in rows {
        let mut entries = Vec::new();
        for ((entry, width), align) in row.iter().zip(widths).zip(aligns) {
            let entry = fitted(entry, width);
            entries.push(if align == Align::Left { format!("{entry:<width$}") } else { format!("{entry:>width$}") });
        }
        writeln!(out, "{}{}", " ".repeat(indent), entries.join(GAP).trim_end())?;
    }
    Ok(())
}
