//! A table that is small enough to hold, filled entry by entry. NaN and the empty text are no value.

use std::collections::HashMap;
use std::io::Write;

use super::columns::Named;
use super::memory::{Coding, Column, Values};
use super::pen::{Dialect, Heading};
use super::printed::{self, Sort};
use crate::base::error::Result;

#[derive(Debug, Clone)]
pub(crate) enum Entries {
    Texts(Vec<String>),
    Integers(Vec<f64>),
    Reals(Vec<f64>),
    /// Cells or nodes, with their names and their numbers.
    Labels(Vec<String>, Vec<f64>),
}

/// Each row must name the same columns, in the same order.
#[derive(Debug, Clone, Default)]
pub(crate) struct Records {
    columns: Vec<(String, Entries)>,
    positions: HashMap<String, usize>,
    rows: usize,
}

impl Entries {
    fn len(&self) -> usize {
        match self {
            Self::Texts(texts) | Self::Labels(texts, _) => texts.len(),
            Self::Integers(numbers) | Self::Reals(numbers) => numbers.len(),
        }
    }

    pub(super) fn sort(&self) -> Sort {
        match self {
            Self::Texts(texts) | Self::Labels(texts, _) => {
                Sort::Text { longest: texts.iter().map(String::len).max().unwrap_or(0) }
            }
            Self::Integers(_) => Sort::Integer,
            Self::Reals(_) => Sort::Real,
        }
    }
}

impl Records {
    pub fn columns(&self) -> &[(String, Entries)] {
        &self.columns
    }

    pub fn column(&self, name: &str) -> Option<&Entries> {
        self.positions.get(name).map(|&position| &self.columns[position].1)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn text(&mut self, name: &str, text: &str) {
        if let Entries::Texts(texts) = self.free_column(name, Entries::Texts(Vec::new())) {
            texts.push(text.to_owned());
        }
    }

    pub fn label(&mut self, name: &str, label: Option<&Named>) {
        if let Entries::Labels(texts, numbers) = self.free_column(name, Entries::Labels(Vec::new(), Vec::new())) {
            texts.push(label.map(|label| label.name.clone()).unwrap_or_default());
            numbers.push(label.map_or(f64::NAN, |label| label.number.into()));
        }
    }

    pub fn integer(&mut self, name: &str, value: Option<i64>) {
        if let Entries::Integers(numbers) = self.free_column(name, Entries::Integers(Vec::new())) {
            numbers.push(value.map_or(f64::NAN, |value| value as f64));
        }
    }

    pub fn real(&mut self, name: &str, value: f64) {
        if let Entries::Reals(numbers) = self.free_column(name, Entries::Reals(Vec::new())) {
            numbers.push(value);
        }
    }

    pub fn end_row(&mut self) {
        self.rows += 1;
    }

    /// A component may bear the name of an earlier column, which keeps it.
    fn free_column(&mut self, name: &str, empty: Entries) -> &mut Entries {
        match self.positions.get(name) {
            Some(&position) if self.columns[position].1.len() > self.rows => {
                self.free_column(&format!("{name}_"), empty)
            }
            Some(&position) => &mut self.columns[position].1,
            None => {
                let position = self.columns.len();
                self.positions.insert(name.to_owned(), position);
                self.columns.push((name.to_owned(), empty));
                &mut self.columns[position].1
            }
        }
    }

    pub fn to_columns(&self) -> Vec<Column> {
        let mut columns = Vec::new();
        for (name, entries) in &self.columns {
            let values = match entries {
                Entries::Reals(numbers) => Values::Reals(numbers.clone()),
                Entries::Integers(numbers) | Entries::Labels(_, numbers) => Values::Integers(
                    numbers.iter().map(|&number| (!number.is_nan()).then_some(number as i64)).collect(),
                ),
                Entries::Texts(texts) => {
                    let Coding { codes, legend } = Coding::of(texts.iter().map(String::as_str));
                    Values::Texts { codes, legend }
                }
            };
            columns.push(Column { name: name.clone(), values });
        }
        columns
    }

    pub fn write_text(&self, out: &mut dyn Write, title: &str, dialect: Dialect) -> Result<()> {
        let heading = |(name, entries): &(String, Entries)| printed::heading(name, dialect, false, || entries.sort());
        let headings: Vec<Heading> = self.columns.iter().map(heading).collect();
        let has_accents = |(name, entries): &(String, Entries)| match entries {
            Entries::Texts(texts) | Entries::Labels(texts, _) => {
                !texts.iter().chain([name]).all(|text| text.is_ascii())
            }
            _ => !name.is_ascii(),
        };
        let mut text = dialect.head(title, &headings, || self.columns.iter().any(has_accents));
        for row in 0..self.rows {
            dialect.start_line(&mut text);
            for ((_, entries), Heading { width, .. }) in self.columns.iter().zip(&headings) {
                match entries {
                    Entries::Texts(texts) | Entries::Labels(texts, _) => dialect.text(&texts[row], *width, &mut text),
                    Entries::Integers(numbers) => dialect.count(numbers[row], *width, &mut text),
                    Entries::Reals(numbers) => dialect.real(numbers[row], *width, &mut text),
                }
            }
            Dialect::end_line(&mut text);
        }
        text.extend(dialect.foot(false).bytes());
        out.write_all(&text)?;
        Ok(out.flush()?)
    }
}
