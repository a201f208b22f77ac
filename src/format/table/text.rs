//! The rows of a field as text.

use std::io::Write;

use super::columns::{Column, Labeller, Rows, Table, decode};
use super::pen::{Dialect, Heading, TableFormat, Width};
use super::printed;
use crate::base::error::Result;
use crate::base::report::Report;
use crate::field::{Label, Step};
use crate::format::positional::LONGEST_WRITE;

struct Printer<'a> {
    labeller: Labeller<'a>,
    dialect: Dialect,
    /// Each with its width, which is zero in CSV.
    columns: Vec<(Column<'a>, Width)>,
    has_coordinates: bool,
}

pub(crate) fn write(out: &mut (dyn Write + Send), table: &Table, dialect: Dialect, report: &Report) -> Result<()> {
    let mut columns = table.columns();
    if dialect.is_printed() {
        columns.retain(|(_, column)| !printed::is_dropped(table, *column));
    }
    let heading = |(name, column): &(String, Column)| {
        printed::heading(name, dialect, table.is_newer(), || printed::sort_of(table, name, *column))
    };
    let headings: Vec<Heading> = columns.iter().map(heading).collect();
    let printer = Printer {
        labeller: table.labeller(dialect.is_printed()),
        dialect,
        columns: columns.iter().zip(&headings).map(|((_, column), heading)| (*column, heading.width)).collect(),
        has_coordinates: columns.iter().any(|(_, column)| matches!(column, Column::Coordinate(_))),
    };

    let title = format!("{} {}", table.placer.mesh.name, table.field.name);
    out.write_all(&dialect.head(&title, &headings, || table.has_accents()))?;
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
    out.write_all(dialect.foot(table.is_newer()).as_bytes())?;
    Ok(out.flush()?)
}

impl Printer<'_> {
    fn print(&self, step: &Step, entities: &[u32], rows: &Rows, out: &mut Vec<u8>) {
        const FIRST: Label = Label { point: 0, sub_point: 0 };
        // What all the rows of an entity share is formatted once.
        let count = |is_shared: &dyn Fn(Column) -> bool| {
            self.columns.iter().take_while(|(column, _)| is_shared(*column)).count()
        };
        let of_step = count(&|column| matches!(column, Column::Constant(_) | Column::Time | Column::Step));
        let of_entity = of_step + 1;
        let of_row = count(&|column| !column.is_stored());
        let mut prefix = Vec::new();
        let mut name = String::new();
        let mut row = 0;
        self.dialect.start_line(&mut prefix);
        self.labels(0..of_step, step, 0, FIRST, &mut name, &mut prefix);
        let step_length = prefix.len();
        let is_plain = self.dialect.format == TableFormat::Csv
            && !self.dialect.has_decimal_comma
            && !self.columns[of_row..].iter().any(|(column, _)| column.is_integer() || column.is_text());
        out.clear();
        for (entity, layout) in step.support.layouts(entities) {
            prefix.truncate(step_length);
            self.labels(of_step..of_entity, step, entity, FIRST, &mut name, &mut prefix);
            for label in layout.labels() {
                if rows.is_left_out(row) {
                    row += 1;
                    continue;
                }
                out.extend_from_slice(&prefix);
                self.labels(of_entity..of_row, step, entity, label, &mut name, out);
                let position = if self.has_coordinates { &rows.positions[row][..] } else { &[] };
                let numbers = [position, &rows.values[row * step.width..][..step.width]];
                if is_plain {
                    for numbers in numbers {
                        for &value in numbers {
                            self.dialect.exact(value, out);
                        }
                    }
                } else {
                    for (&value, &(column, width)) in numbers.into_iter().flatten().zip(&self.columns[of_row..]) {
                        match column {
                            Column::Integer(_) => self.dialect.count(value, width, out),
                            Column::Coded(_, legend) => self.dialect.text(decode(legend, value), width, out),
                            _ => self.dialect.real(value, width, out),
                        }
                    }
                }
                Dialect::end_line(out);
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
                Column::Point => self.dialect.integer(point as i64 + 1, width, out),
                Column::SubPoint => self.dialect.integer(sub_point as i64 + 1, width, out),
                Column::Step => self.dialect.integer(step.stamp.order(), width, out),
                Column::Time => self.dialect.real(step.stamp.time, width, out),
                Column::Constant(text) => self.dialect.text(text, width, out),
                Column::Label(names) => self.dialect.text(names.get(entity), width, out),
                Column::Cell => {
                    self.labeller.write_cell(entity, name);
                    self.dialect.text(name, width, out);
                }
                _ => {
                    self.labeller.write_node(entity, point, name);
                    self.dialect.text(name, width, out);
                }
            }
        }
    }
}
