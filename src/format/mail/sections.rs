//! The text of a `.mail` as sections, each opened by a keyword and closed by FINSF.

use super::body::Body;
use super::{COLUMNS, SEPARATORS};
use crate::base::error::{Context, Result, bail, error};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::element::CellType;
use crate::format::scanner;

const KEYWORDS: [&str; 8] = ["TITRE", "COOR_1D", "COOR_2D", "COOR_3D", "GROUP_NO", "GROUP_MA", "FINSF", "FIN"];
/// Sections that say nothing of the mesh.
const IGNORED: [&str; 8] = ["DUMP", "DEBUG", "SYS_UNIT", "SYS_COOR", "MACRO_AR", "MACRO_FA", "MACRO_EL", "MATERIAU"];

pub(super) struct Section<'a> {
    pub keyword: String,
    /// The words of the keyword's line, and of the others that NBLIGE counts.
    pub header: Vec<&'a str>,
    pub body: Body<'a>,
}

impl Section<'_> {
    /// The line of its keyword.
    pub fn place(&self) -> String {
        place(self.body.file(), self.header[0])
    }

    pub fn option(&self, name: &str) -> Option<&str> {
        option(&self.header, name)
    }
}

fn option<'a>(header: &[&'a str], name: &str) -> Option<&'a str> {
    header[1..].windows(2).find(|pair| pair[0].eq_ignore_ascii_case(name)).map(|pair| pair[1])
}

/// With blanks for its comments, and for the spaces that do not break, which text that is pasted from a page brings.
pub(super) fn blanked(mut text: String) -> String {
    if memchr::memmem::find(text.as_bytes(), "\u{a0}".as_bytes()).is_some() {
        text = text.replace('\u{a0}', " ");
    }
    let mut offset = 0;
    while let Some(start) = memchr::memchr(b'%', &text.as_bytes()[offset..]).map(|length| offset + length) {
        offset = text::line_end(&text, start);
        text.replace_range(start..offset, &" ".repeat(offset - start));
    }
    text
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    scanner::words(line, &SEPARATORS)
}

/// A line of dashes or stars, which sets sections apart.
fn is_rule(line: &str) -> bool {
    !line.contains(char::is_alphanumeric)
}

fn is_end(word: &str) -> bool {
    word.eq_ignore_ascii_case("FINSF") || word.eq_ignore_ascii_case("FIN")
}

/// Where `word`, which is a slice of `text`, starts.
fn offset_of(text: &str, word: &str) -> usize {
    word.as_ptr() as usize - text.as_ptr() as usize
}

fn place(text: &str, word: &str) -> String {
    format!("line {}", text::line_of(text.as_bytes(), offset_of(text, word)))
}

struct Lines<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Lines<'a> {
    fn next_if(&mut self, is_wanted: impl FnOnce(&str) -> bool) -> Option<&'a str> {
        let end = text::line_end(self.text, self.offset);
        let line =
            Some(&self.text[self.offset..end]).filter(|line| self.offset < self.text.len() && is_wanted(line))?;
        self.offset = self.text.len().min(end + 1);
        Some(line)
    }

    fn next(&mut self) -> Option<&'a str> {
        self.next_if(|_| true)
    }

    /// Comments count among the header's lines. If it goes on past them, its `KEY=value` items show it.
    fn finish_header(&mut self, header: &mut Vec<&'a str>, lines: usize) {
        let mut counted = 1;
        let mut filled = 1;
        while let Some(line) =
            self.next_if(|line| filled < lines && (counted < lines || line.trim().is_empty() || line.contains('=')))
        {
            header.extend(words(line));
            counted += 1;
            filled += usize::from(!line.trim().is_empty());
        }
    }

    /// Takes the lines up to the word that ends a title, and returns that word. A title may speak of a FIN.
    fn end_of_title(&mut self) -> Option<&'a str> {
        loop {
            let mut words = words(self.next()?);
            let first = words.next().unwrap_or_default();
            if first.eq_ignore_ascii_case("FINSF") || is_end(first) && words.next().is_none() {
                return Some(first);
            }
        }
    }

    /// As [`Lines::end_of_title`], for any other section.
    fn end_of_body(&mut self) -> Option<&'a str> {
        let rest = &self.text[self.offset..];
        let opens_word = |start: &usize| *start == 0 || SEPARATORS.has(rest.as_bytes()[start - 1]);
        let starts = memchr::memchr2_iter(b'F', b'f', rest.as_bytes()).filter(opens_word);
        let end = starts.filter_map(|start| words(&rest[start..]).next()).find(|word| is_end(word))?;
        self.offset = offset_of(self.text, end);
        self.next();
        Some(end)
    }
}

/// Those of a text that has been [`blanked`].
pub(super) fn sections<'a>(text: &'a str, report: &Report) -> Result<Vec<Section<'a>>> {
    let known: Vec<&str> = KEYWORDS.into_iter().chain(CellType::standard().map(CellType::name)).collect();
    let mut sections = Vec::new();
    let mut lines = Lines { text, offset: 0 };
    while let Some(line) = lines.next() {
        let mut header: Vec<&str> = words(line).collect();
        let keyword = match header.first().map(|word| word.to_uppercase()) {
            Some(keyword) if keyword == "FIN" => return Ok(sections),
            Some(keyword) if keyword != "FINSF" && !is_rule(line) => keyword,
            _ => continue,
        };
        let opening = header[0];
        if !known.contains(&keyword.as_str()) && !IGNORED.contains(&keyword.as_str()) {
            return Err(names::unknown("keyword", opening, &known)).at(|| place(text, opening));
        }
        let is_title = keyword == "TITRE";
        let early_end = header.last().copied().filter(|word| word.eq_ignore_ascii_case("FINSF"));
        let header_lines = option(&header, "NBLIGE").and_then(|count| count.parse().ok()).filter(|_| !is_title);
        lines.finish_header(&mut header, header_lines.unwrap_or(1));

        let start = lines.offset;
        let end = early_end.or_else(|| if is_title { lines.end_of_title() } else { lines.end_of_body() });
        let end =
            end.ok_or_else(|| error!("{}: the file ends inside this {keyword}, expected FINSF", place(text, opening)))?;
        let body = Body::new(text, start..offset_of(text, end).max(start))?;
        if body.has_long_line() && !is_title {
            report.warn(format!(
                "some lines pass column {COLUMNS}: they are read whole, whereas code_aster drops the excess"
            ));
        }
        sections.push(Section { keyword, header, body });
        if end.eq_ignore_ascii_case("FIN") {
            return Ok(sections);
        }
    }
    bail!("line {}: the file ends without FIN, so it may be cut short", text.lines().count())
}
