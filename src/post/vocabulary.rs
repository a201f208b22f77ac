//! What the names in a user's formula mean.
//!
//! A component goes by its name, or with its field's before it, as in `DEPL_DX`. A name that could mean two things is
//! refused. X, Y and Z are also COOR_X, COOR_Y and COOR_Z, which serve when components have those names.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::join::short_name;
use crate::base::error::{Result, bail, ensure};
use crate::base::names;
use crate::field::Field;
use crate::formula::{Formula, Meaning, VARIABLES, usual_meaning};

const COORDINATES: [&str; 3] = ["COOR_X", "COOR_Y", "COOR_Z"];

/// The columns that a formula can name: those of some fields side by side, and then those of earlier formulas.
#[derive(Clone, Default)]
pub(crate) struct Vocabulary {
    words: Vec<Word>,
}

#[derive(Clone)]
struct Word {
    name: String,
    full_name: String,
    /// The rank of its field.
    field: Option<usize>,
}

/// A formula whose variables are X, Y, Z, INST and then the columns.
#[derive(Clone)]
pub(super) struct Compiled {
    pub formula: Formula,
    /// Those that it names.
    pub columns: Vec<usize>,
    pub needs_positions: bool,
}

impl Vocabulary {
    pub fn of(fields: &[Field]) -> Self {
        let mut words = Vec::new();
        for (rank, field) in fields.iter().enumerate() {
            for name in field.component_names() {
                let full_name = format!("{}_{name}", short_name(field, fields));
                words.push(Word { name: name.to_owned(), full_name, field: Some(rank) });
            }
        }
        Self { words }
    }

    /// That of some of its fields, in this order. They keep their full names.
    pub(super) fn of_fields(&self, ranks: &[usize]) -> Self {
        let words_of =
            |rank: &usize| self.words.iter().filter(|word| word.field == Some(*rank)).cloned().collect::<Vec<_>>();
        Self { words: ranks.iter().flat_map(words_of).collect() }
    }

    /// Adds the column of a formula.
    pub(super) fn define(&mut self, name: &str) -> Result<()> {
        let is_word = name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        ensure!(is_word, Usage: "<<formulas>> names `{name}`, expected a letter and then letters, digits or _");
        let is_reserved = VARIABLES.iter().chain(&COORDINATES).any(|other| other.eq_ignore_ascii_case(name));
        let is_taken = is_reserved || self.words.iter().any(|word| word.name == name || word.full_name == name);
        ensure!(!is_taken, Unsuitable: "<<formulas>> names `{name}`, which is taken; choose another name");
        self.words.push(Word { name: name.to_owned(), full_name: name.to_owned(), field: None });
        Ok(())
    }

    pub(super) fn name(&self, column: usize) -> &str {
        &self.words[column].name
    }

    pub(super) fn field_of(&self, column: usize) -> Option<usize> {
        self.words[column].field
    }

    pub(super) fn compile(&self, text: &str) -> Result<Compiled> {
        let used = RefCell::new(BTreeSet::new());
        let formula = Formula::parse_with(text, &|name| {
            let meaning = self.meaning(name)?;
            if let Meaning::Variable(variable) = meaning {
                used.borrow_mut().insert(variable);
            }
            Ok(meaning)
        })?;
        let used = used.into_inner();
        let columns = used.iter().filter_map(|variable| variable.checked_sub(VARIABLES.len())).collect();
        Ok(Compiled { formula, columns, needs_positions: used.iter().any(|&variable| variable < COORDINATES.len()) })
    }

    /// Other letter case counts only where nothing has the name as it is written.
    fn meaning(&self, name: &str) -> Result<Meaning> {
        if let Some(axis) = COORDINATES.iter().position(|known| known.eq_ignore_ascii_case(name)) {
            return Ok(Meaning::Variable(axis));
        }
        let usual = usual_meaning(name).ok();
        let called = |is_same: fn(&str, &str) -> bool| -> Vec<usize> {
            let is_called = |word: &Word| is_same(&word.name, name) || is_same(&word.full_name, name);
            (0..self.words.len()).filter(|&column| is_called(&self.words[column])).collect()
        };
        let mut columns = called(|a, b| a == b);
        if columns.is_empty() && usual.is_none() {
            columns = called(str::eq_ignore_ascii_case);
        }
        let full_names = || names::list(columns.iter().map(|&column| &self.words[column].full_name));
        match (&columns[..], usual) {
            ([], Some(usual)) => Ok(usual),
            ([], None) => {
                let known: Vec<&str> = self.words.iter().map(|word| word.name.as_str()).chain(VARIABLES).collect();
                Err(names::unknown("variable", name, &known))
            }
            (_, Some(Meaning::Variable(_))) => {
                bail!(
                    Ambiguous: "`{name}` is also a component; write {}, or COOR_X and so on for the place", full_names()
                )
            }
            ([column], _) => Ok(Meaning::Variable(VARIABLES.len() + column)),
            _ => bail!(Ambiguous: "`{name}` is a component of several fields; write one of {}", full_names()),
        }
    }
}

/// The names that a formula uses. One that cannot be parsed has none.
pub(crate) fn names_in(text: &str) -> Vec<String> {
    let used = RefCell::new(Vec::new());
    drop(Formula::parse_with(text, &|name| {
        used.borrow_mut().push(name.to_owned());
        Ok(Meaning::Number(0.0))
    }));
    used.into_inner()
}
