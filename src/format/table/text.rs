//! The rows of a field as text.

use std::io::Write;

use super::columns::{Column, Labeller, Rows, Table, decode};
use super::pen::{Dialect, Heading, TableFormat, Width};
use super::printed;
use crate::base::error::Result;
use crate::base::report::Report;
use crate::field::{Label, Step};
use crate::format::digits::{Sheet, Speller};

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
        |step, entities, rows, sheet| {
            printer.print(step, entities, rows, sheet);
            Ok(())
        },
        |sheet: &mut Sheet| Ok(out.write_all(sheet.text())?),
    )?;
    out.write_all(dialect.foot(table.is_newer()).as_bytes())?;
    Ok(out.flush()?)
}

impl Printer<'_> {
    fn print(&self, step: &Step, entities: &[u32], rows: &Rows, out: &mut Sheet) {
        const FIRST: Label = Label { point: 0, sub_point: 0 };
        // What all the rows of an entity share is formatted once.
        let count = |is_shared: &dyn Fn(Column) -> bool| {
            self.columns.iter().take_while(|(column, _)| is_shared(*column)).count()
        };
        let of_step = count(&|column| matches!(column, Column::Constant(_) | Column::Time | Column::Step));
        let of_entity = of_step + 1;
        let of_row = count(&|column| !column.is_stored());
        let is_plain = self.dialect.format == TableFormat::Csv
            && !self.dialect.has_decimal_comma
            && !self.columns[of_row..].iter().any(|(column, _)| column.is_integer() || column.is_text());

        let mut line = Vec::new();
        let mut name = String::new();
        let mut reals = Vec::new();
        let mut speller = Speller::default();
        let mut rows_to_come = 0..;
        out.clear();
        self.dialect.start_line(&mut line);
        self.labels(0..of_step, step, 0, FIRST, &mut name, &mut line);
        let step_length = line.len();
        for (entity, layout) in step.support.layouts(entities) {
            line.truncate(step_length);
            self.labels(of_step..of_entity, step, entity, FIRST, &mut name, &mut line);
            let entity_length = line.len();
            for (label, row) in layout.labels().zip(&mut rows_to_come) {
                if rows.is_left_out(row) {
                    continue;
                }
                line.truncate(entity_length);
                self.labels(of_entity..of_row, step, entity, label, &mut name, &mut line);
                reals.clear();
                if self.has_coordinates {
                    reals.extend_from_slice(&rows.positions[row]);
                }
                reals.extend_from_slice(&rows.values[row * step.width..][..step.width]);
                if is_plain {
                    out.push(&line);
                    speller.put(&reals, self.dialect.separator, out);
                } else {
                    self.numbers(of_row, &reals, &mut line);
                    out.push(&line);
                }
                Dialect::end_line(out.text_mut());
            }
        }
    }

    /// The entries of the columns from `first` on.
    fn numbers(&self, first: usize, values: &[f64], out: &mut Vec<u8>) {
        for (&value, &(column, width)) in values.iter().zip(&self.columns[first..]) {
            match column {
                Column::Integer(_) => self.dialect.count(value, width, out),
                Column::Coded(_, legend) => self.dialect.text(decode(legend, value), width, out),
                _ => self.dialect.real(value, width, out),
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
