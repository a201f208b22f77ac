//! Tables as CSV, or laid out as IMPR_TABLE prints them.

use std::io::Write;

use super::columns::{Column, Labeller, Rows, Table};
use super::printed::{self, Width};
use crate::base::choice::choices;
use crate::base::error::Result;
use crate::base::report::Report;
use crate::base::text;
use crate::field::{Label, Step};
use crate::format::positional::LONGEST_WRITE;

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
}

struct Printer<'a> {
    labeller: Labeller<'a>,
    dialect: Dialect,
    /// Each with its width, which is zero in CSV.
    columns: Vec<(Column<'a>, Width)>,
    has_coordinates: bool,
}

pub(crate) fn write(out: &mut (dyn Write + Send), table: &Table, dialect: Dialect, report: &Report) -> Result<()> {
    let mut columns = table.columns();
    let is_printed = dialect.format != TableFormat::Csv;
    if is_printed {
        columns.retain(|(_, column)| !printed::is_dropped(table, *column));
    }
    let type_and_width = |(name, column): &(String, Column)| match is_printed {
        true => printed::type_and_width(table, name, *column, dialect.digits),
        false => Default::default(),
    };
    let types: Vec<(String, Width)> = columns.iter().map(type_and_width).collect();
    let printer = Printer {
        labeller: table.labeller(is_printed),
        dialect,
        columns: columns.iter().zip(&types).map(|((_, column), (_, width))| (*column, *width)).collect(),
        has_coordinates: columns.iter().any(|(_, column)| matches!(column, Column::Coordinate(_))),
    };

    let title =
        text::printable(&format!("souspoint {} {}", table.placer.mesh.name, table.field.name)).replace('\n', " ");
    let mut head = match dialect.format {
        TableFormat::Csv => String::new(),
        TableFormat::Tableau => format!("#\n#{}\n##{}\n", "-".repeat(80), title.trim_end()),
        TableFormat::Aster => format!("#\n#{}\n##DEBUT_TABLE\n#TITRE {}\n", "-".repeat(80), title.trim_end()),
    }
    .into_bytes();
    printer.heading(columns.iter().map(|(name, _)| name), &mut head);
    if dialect.format == TableFormat::Aster {
        printer.heading(types.iter().map(|(name, _)| name), &mut head);
    }
    out.write_all(&head)?;
    table.stream(
        report,
        |step, entities, rows, text| printer.print(step, entities, rows, text),
        |text: &mut Vec<u8>| {
            for stretch in text.chunks(LONGEST_WRITE) {
                out.write_all(stretch)?;
            }
            Ok(())
        },
    )?;
    if dialect.format == TableFormat::Aster {
        out.write_all(b"#FIN_TABLE\n")?;
    }
    if is_printed && table.is_newer() {
        out.write_all(b"\n")?;
    }
    Ok(out.flush()?)
}

impl Printer<'_> {
    fn start_line(&self, out: &mut Vec<u8>) {
        out.extend((self.dialect.format == TableFormat::Aster).then_some(b' '));
    }

    /// Every entry is followed by a separator, and the last one's becomes the end of the line.
    #[inline]
    fn end_line(out: &mut [u8]) {
        if let Some(last) = out.last_mut() {
            *last = b'\n';
        }
    }

    fn heading<'a>(&self, names: impl Iterator<Item = &'a String>, out: &mut Vec<u8>) {
        self.start_line(out);
        for (name, (_, width)) in names.zip(&self.columns) {
            self.text(name, if self.dialect.separator == b' ' { *width } else { Width::default() }, out);
        }
        Self::end_line(out);
    }

    fn print(&self, step: &Step, entities: &[u32], rows: &Rows, out: &mut Vec<u8>) {
        const FIRST: Label = Label { point: 0, sub_point: 0 };
        // What all the rows of an entity share is formatted once.
        let count = |is_shared: &dyn Fn(Column) -> bool| {
            self.columns.iter().take_while(|(column, _)| is_shared(*column)).count()
        };
        let of_step = count(&|column| matches!(column, Column::Constant(_) | Column::Time | Column::Step));
        let of_entity = of_step + 1;
        let of_row = count(&|column| !matches!(column, Column::Coordinate(_) | Column::Real(_) | Column::Integer(_)));
        let mut prefix = Vec::new();
        let mut name = String::new();
        let mut row = 0;
        self.start_line(&mut prefix);
        self.labels(0..of_step, step, 0, FIRST, &mut name, &mut prefix);
        let step_length = prefix.len();
        let is_plain = self.dialect.format == TableFormat::Csv
            && !self.dialect.has_decimal_comma
            && !self.columns[of_row..].iter().any(|(column, _)| column.is_integer());
        out.clear();
        for (entity, layout) in step.support.layouts(entities) {
            prefix.truncate(step_length);
            self.labels(of_step..of_entity, step, entity, FIRST, &mut name, &mut prefix);
            for label in layout.labels() {
                out.extend_from_slice(&prefix);
                self.labels(of_entity..of_row, step, entity, label, &mut name, out);
                let position = if self.has_coordinates { &rows.positions[row][..] } else { &[] };
                let numbers = [position, &rows.values[row * step.width..][..step.width]];
                if is_plain {
                    for numbers in numbers {
                        for &value in numbers {
                            self.exact(value, out);
                        }
                    }
                } else {
                    for (&value, &(column, width)) in numbers.into_iter().flatten().zip(&self.columns[of_row..]) {
                        if column.is_integer() && !value.is_nan() {
                            self.integer(value as i64, width, out)
                        } else {
                            self.real(value, width, out)
                        }
                    }
                }
                Self::end_line(out);
                row += 1;
            }
        }
    }

    #[inline(always)]
    fn labels(
        &self,
        columns: std::ops::Range<usize>,
        step: &Step,
        entity: u32,
        Label { point, sub_point }: Label,
        name: &mut String,
        out: &mut Vec<u8>,
    ) {
        for &(column, width) in &self.columns[columns] {
            match column {
                Column::Point => self.integer(point as i64 + 1, width, out),
                Column::SubPoint => self.integer(sub_point as i64 + 1, width, out),
                Column::Step => self.integer(step.stamp.order(), width, out),
                Column::Time => self.real(step.stamp.time, width, out),
                Column::Constant(text) => self.text(text, width, out),
                Column::Label(names) => self.text(names.get(entity), width, out),
                Column::Cell => {
                    self.labeller.write_cell(entity, name);
                    self.text(name, width, out);
                }
                _ => {
                    self.labeller.write_node(entity, point, name);
                    self.text(name, width, out);
                }
            }
        }
    }

    /// The shortest digits that read back as the same number.
    #[inline]
    fn exact(&self, value: f64, out: &mut Vec<u8>) {
        if !value.is_nan() {
            out.extend_from_slice(zmij::Buffer::new().format(value).as_bytes());
        }
        out.push(self.dialect.separator);
    }

    fn real(&self, value: f64, width: Width, out: &mut Vec<u8>) {
        let start = out.len();
        if self.dialect.format == TableFormat::Csv {
            self.exact(value, out);
        } else if value.is_nan() {
            self.text("", width, out);
        } else {
            // C gives the exponent a sign and two digits.
            let plain = format!("{value:.*E}", self.dialect.digits);
            let parts = plain
                .split_once('E')
                .and_then(|(digits, exponent)| Some(format!("{digits}E{:+03}", exponent.parse::<i32>().ok()?)));
            self.padded(parts.as_ref().unwrap_or(&plain), width, out);
        }
        if self.dialect.has_decimal_comma {
            for byte in out[start..].iter_mut().filter(|byte| **byte == b'.') {
                *byte = b',';
            }
        }
    }

    #[inline(always)]
    fn integer(&self, value: i64, width: Width, out: &mut Vec<u8>) {
        match value {
            0..10 if width.column == 0 => out.extend_from_slice(&[b'0' + value as u8, self.dialect.separator]),
            _ => self.padded(itoa::Buffer::new().format(value), width, out),
        }
    }

    #[inline]
    fn padded(&self, number: &str, width: Width, out: &mut Vec<u8>) {
        out.resize(out.len() + width.column.saturating_sub(number.len()), b' ');
        out.extend_from_slice(number.as_bytes());
        out.push(self.dialect.separator);
    }

    fn text(&self, text: &str, width: Width, out: &mut Vec<u8>) {
        let end = out.len() + width.column;
        out.resize(end - width.entry, b' ');
        if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            out.extend_from_slice(if text.is_empty() && self.dialect.format != TableFormat::Csv {
                b"-"
            } else {
                text.as_bytes()
            });
        } else {
            out.extend_from_slice(self.harmless(text).as_bytes());
        }
        out.resize(end.max(out.len()), b' ');
        out.push(self.dialect.separator);
    }

    /// Text that stays one entry, and that no spreadsheet takes for a formula.
    fn harmless(&self, text: &str) -> String {
        let mut text = text::printable(text);
        let separator = char::from(self.dialect.separator);
        if text.trim_start().starts_with(['=', '+', '-', '@'])
            && !text::number(&text.replace(',', ".")).is_some_and(f64::is_finite)
        {
            text.insert(0, '\'');
        }
        match self.dialect.format {
            TableFormat::Csv if text.contains([separator, '"', '\n', ',', ';']) => {
                format!("\"{}\"", text.replace('"', "\"\""))
            }
            TableFormat::Csv => text,
            _ => text.replace([separator, '\n'], "_"),
        }
    }
}
