//! The names and numbers of nodes or cells.

use std::collections::HashMap;

use crate::base::error::{Error, error};
use crate::base::names;

/// Many short strings in one allocation.
#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    pub fn append(&mut self, other: &Self) {
        let before = self.text.len();
        self.text.push_str(&other.text);
        self.ends.extend(other.ends.iter().map(|end| before + end));
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: u32) -> &str {
        let index = index as usize;
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|index| self.get(index))
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(items: I) -> Self {
        let mut names = Self::default();
        for name in items {
            names.push(name.as_ref());
        }
        names
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Labels {
    /// An empty name stands for the one that code_aster would make.
    pub names: Option<Names>,
    /// code_aster's numbers, ascending, when they are not 1, 2, 3...
    pub numbers: Option<Vec<u32>>,
    /// A mesher's own numbers, which code_aster ignores; MED output keeps them.
    pub mesher_numbers: Option<Vec<i64>>,
    /// code_aster 15's numbers, when the cells have been ranked as 18 does. A name such as M12 keeps its cell.
    pub older_numbers: Option<Vec<u32>>,
}

/// How a table writes a label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LabelStyle {
    /// The stored name, or else a letter and the number.
    Name,
    /// The stored name, or else the bare number.
    NameOrRank,
    Rank,
}

impl Labels {
    #[inline]
    pub fn number(&self, index: u32) -> u32 {
        self.numbers.as_ref().map_or(index + 1, |numbers| numbers[index as usize])
    }

    pub fn set_numbers(&mut self, numbers: Vec<u32>) {
        self.numbers = (!numbers.iter().copied().eq(1..numbers.len() as u32 + 1)).then_some(numbers);
    }

    #[inline]
    pub fn stored_name(&self, index: u32) -> Option<&str> {
        self.names.as_ref().map(|names| names.get(index)).filter(|name| !name.is_empty())
    }

    /// The stored name, or the one code_aster makes from `letter` and the number.
    pub fn name(&self, index: u32, letter: char) -> String {
        let mut name = String::new();
        self.write(index, letter, LabelStyle::Name, &mut name);
        name
    }

    #[inline]
    pub fn write(&self, index: u32, letter: char, style: LabelStyle, out: &mut String) {
        out.clear();
        if style != LabelStyle::Rank
            && let Some(name) = self.stored_name(index)
        {
            return out.push_str(name);
        }
        let mut number = self.number(index);
        if style == LabelStyle::Name {
            out.push(letter);
            number = self.older_numbers.as_ref().map_or(number, |older| older[index as usize]);
        }
        out.push_str(itoa::Buffer::new().format(number));
    }

    /// Whether the names say more than `letter` and the number do.
    pub fn has_own_names(&self, letter: char) -> bool {
        let is_made = |(index, name): (u32, &str)| {
            name.is_empty() || name.strip_prefix(letter) == Some(itoa::Buffer::new().format(self.number(index)))
        };
        self.names.as_ref().is_some_and(|names| !(0..).zip(names.iter()).all(is_made))
    }

    /// Whether some name is `letter` and a number that is not the entity's own.
    pub fn has_false_ranks(&self, letter: char) -> bool {
        let is_false = |(index, name): (u32, &str)| {
            let number = name.strip_prefix(letter).and_then(|digits| digits.parse::<u32>().ok());
            number.is_some_and(|number| number != self.number(index))
        };
        self.names.as_ref().is_some_and(|names| (0..).zip(names.iter()).any(is_false))
    }

    /// Finds entities by name or by bare number. An unnamed one also answers to `letter` and its number.
    pub fn finder(&self, count: usize, letter: char) -> impl Fn(&str) -> Option<u32> {
        let by_name: HashMap<&str, u32> = self.names.iter().flat_map(|names| names.iter().zip(0..)).collect();
        let by_older: Option<HashMap<u32, u32>> =
            self.older_numbers.as_ref().map(|older| older.iter().copied().zip(0..).collect());
        move |name| {
            for spelling in [name.to_owned(), name.to_uppercase(), name.to_lowercase()] {
                if let Some(&index) = by_name.get(spelling.as_str()) {
                    return Some(index);
                }
            }
            let Some(digits) = name.strip_prefix([letter, letter.to_ascii_lowercase()]) else {
                return self.index_of(name.parse().ok()?, count);
            };
            let number = digits.parse().ok()?;
            let index = match &by_older {
                Some(by_older) => *by_older.get(&number)?,
                None => self.index_of(number, count)?,
            };
            self.stored_name(index).is_none().then_some(index)
        }
    }

    /// The error for a name that none of `count` entities has, with the near matches.
    pub fn unknown(&self, what: &str, name: &str, count: usize, letter: char) -> Error {
        let number = name.trim_start_matches([letter, letter.to_ascii_lowercase()]).parse::<u64>();
        if let Some(last) = (count as u32).checked_sub(1)
            && number.is_ok_and(|number| number > self.number(last).into())
            && !self.has_own_names(letter)
        {
            return error!(NotFound: "no {what} `{name}`; the last is {}", self.name(last, letter));
        }
        let known: Vec<String> = (0..count.min(10_000) as u32).map(|index| self.name(index, letter)).collect();
        names::unknown(what, name, &known.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// Which of `count` entities has this number.
    pub fn index_of(&self, number: u32, count: usize) -> Option<u32> {
        let index = match &self.numbers {
            Some(numbers) => numbers.binary_search(&number).ok()? as u32,
            None => number.checked_sub(1)?,
        };
        ((index as usize) < count).then_some(index)
    }

    /// The names and mesher's numbers of these entities; code_aster's numbers start again from 1.
    pub fn pick(&self, indices: &[u32]) -> Self {
        Self {
            names: self.names.as_ref().map(|names| indices.iter().map(|&index| names.get(index)).collect()),
            numbers: None,
            older_numbers: None,
            mesher_numbers: (self.mesher_numbers.as_ref())
                .map(|all| indices.iter().map(|&i| all[i as usize]).collect()),
        }
    }
}
