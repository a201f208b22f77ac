//! The entries and the frame of a table of text: CSV, or one of IMPR_TABLE's layouts.
//!
//! Every entry is followed by a separator, and the last one's becomes the end of the line.

use crate::base::choice::choices;
use crate::base::text;
use crate::format::digits;

/// The layout of a table of text.
///
/// ```
/// let mut style = souspoint::Style::default();
/// style.format = Some(souspoint::TableFormat::Aster);
/// let mut text = Vec::new();
/// souspoint::Study::open("fixtures/block.mail")?.table(&Default::default()).print(&mut text, &style)?;
/// assert!(text.ends_with(b"#FIN_TABLE\n"));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// One header line, and reals that read back exactly.
    #[default]
    Csv,
    /// IMPR_TABLE's TABLEAU: a title, and padded columns.
    Tableau,
    /// IMPR_TABLE's ASTER, which LIRE_TABLE reads: also a line of types.
    Aster,
}

choices!(TableFormat, "table format", { Csv = "csv", Tableau = "tableau", Aster = "aster" });

#[derive(Debug, Clone, Copy)]
pub(crate) struct Dialect {
    pub format: TableFormat,
    pub separator: u8,
    pub has_decimal_comma: bool,
    /// After the decimal point, in IMPR_TABLE's layouts.
    pub digits: usize,
    /// A file, and not a stream that a program may be reading.
    pub is_for_file: bool,
}

/// Text starts at the left of its entry, and the entry ends at the right of its column.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Width {
    pub entry: usize,
    pub column: usize,
}

/// The head of a column. In CSV it has no type and no width.
pub(super) struct Heading {
    pub name: String,
    pub kind: String,
    pub width: Width,
}

impl Dialect {
    /// Whether it is one of IMPR_TABLE's layouts.
    pub(super) fn is_printed(&self) -> bool {
        self.format != TableFormat::Csv
    }

    /// All that comes before the rows. `has_accents` says whether any of the table's text is not ASCII.
    pub(super) fn head(&self, title: &str, headings: &[Heading], has_accents: impl FnOnce() -> bool) -> Vec<u8> {
        let title = text::printable(&format!("souspoint {title}")).replace('\n', " ");
        let mut head = match self.format {
            // Without this mark, Excel takes the text for Windows-1252.
            TableFormat::Csv if self.has_decimal_comma && (self.is_for_file || has_accents()) => "\u{feff}".to_owned(),
            TableFormat::Csv => String::new(),
            TableFormat::Tableau => format!("#\n#{}\n##{}\n", "-".repeat(80), title.trim_end()),
            TableFormat::Aster => format!("#\n#{}\n##DEBUT_TABLE\n#TITRE {}\n", "-".repeat(80), title.trim_end()),
        }
        .into_bytes();
        self.heading(headings, |heading| &heading.name, &mut head);
        if self.format == TableFormat::Aster {
            self.heading(headings, |heading| &heading.kind, &mut head);
        }
        head
    }

    /// All that comes after the rows. code_aster 18, which `is_newer`, ends with an empty line.
    pub(super) fn foot(&self, is_newer: bool) -> String {
        let mark = if self.format == TableFormat::Aster { "#FIN_TABLE\n" } else { "" };
        format!("{mark}{}", if self.is_printed() && is_newer { "\n" } else { "" })
    }

    fn heading(&self, headings: &[Heading], word: fn(&Heading) -> &str, out: &mut Vec<u8>) {
        self.start_line(out);
        for heading in headings {
            self.text(word(heading), if self.separator == b' ' { heading.width } else { Width::default() }, out);
        }
        Self::end_line(out);
    }

    /// A number that is whole, or else none.
    #[inline]
    pub(super) fn count(&self, value: f64, width: Width, out: &mut Vec<u8>) {
        if value.is_nan() { self.real(value, width, out) } else { self.integer(value as i64, width, out) }
    }

    pub(super) fn start_line(&self, out: &mut Vec<u8>) {
        out.extend((self.format == TableFormat::Aster).then_some(b' '));
    }

    #[inline]
    pub(super) fn end_line(out: &mut [u8]) {
        if let Some(last) = out.last_mut() {
            *last = b'\n';
        }
    }

    /// The shortest digits that read back as the same number.
    #[inline]
    fn exact(&self, value: f64, out: &mut Vec<u8>) {
        if !value.is_nan() {
            digits::shortest(value, out);
        }
        out.push(self.separator);
    }

    #[inline]
    pub(super) fn real(&self, value: f64, width: Width, out: &mut Vec<u8>) {
        let start = out.len();
        if self.format == TableFormat::Csv {
            self.exact(value, out);
        } else if value.is_nan() {
            self.text("", width, out);
        } else {
            digits::scientific(value, self.digits, width.column, out);
            out.push(self.separator);
        }
        if self.has_decimal_comma {
            for byte in out[start..].iter_mut().filter(|byte| **byte == b'.') {
                *byte = b',';
            }
        }
    }

    #[inline(always)]
    pub(super) fn integer(&self, value: i64, width: Width, out: &mut Vec<u8>) {
        match value {
            0..10 if width.column == 0 => out.extend_from_slice(&[b'0' + value as u8, self.separator]),
            _ => self.padded(itoa::Buffer::new().format(value), width, out),
        }
    }

    #[inline]
    fn padded(&self, number: &str, width: Width, out: &mut Vec<u8>) {
        digits::padded(number.as_bytes(), width.column, out);
        out.push(self.separator);
    }

    pub(super) fn text(&self, text: &str, width: Width, out: &mut Vec<u8>) {
        let end = out.len() + width.column;
        out.resize(end - width.entry, b' ');
        if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            out.extend_from_slice(if text.is_empty() && self.format != TableFormat::Csv {
                b"-"
            } else {
                text.as_bytes()
            });
        } else {
            out.extend_from_slice(self.harmless(text).as_bytes());
        }
        out.resize(end.max(out.len()), b' ');
        out.push(self.separator);
    }

    /// Text that stays one entry, and that no spreadsheet takes for a formula.
    fn harmless(&self, text: &str) -> String {
        let mut text = text::printable(text);
        let separator = char::from(self.separator);
        if text.trim_start().starts_with(['=', '+', '-', '@'])
            && !text::number(text.replace(',', ".")).is_some_and(f64::is_finite)
        {
            text.insert(0, '\'');
        }
        match self.format {
            TableFormat::Csv if text.contains([separator, '"', '\n', ',', ';']) => {
                format!("\"{}\"", text.replace('"', "\"\""))
            }
            TableFormat::Csv => text,
            _ => text.replace([separator, '\n'], "_"),
        }
    }
}
