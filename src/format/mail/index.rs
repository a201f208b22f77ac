//! The nodes or the cells of a `.mail`, by name.
//!
//! Meshers name them by a prefix and a number, as in N12, and those are found by the number. Only others are hashed.

use rustc_hash::FxHashMap;

use super::{HEXADECIMAL_COUNT, SEPARATORS};
use crate::base::error::{Result, error};
use crate::base::names;
use crate::format::scanner::Scanner;
use crate::format::tags::Tags;
use crate::mesh::Names;

pub(super) struct Index<'a> {
    /// `node` or `cell`.
    what: &'static str,
    pattern: Pattern<'a>,
    numbered: Tags,
    others: FxHashMap<&'a [u8], u32>,
}

/// Two that have one name.
pub(super) struct Twins {
    pub first: u32,
    pub second: u32,
}

/// How most names are made. No two names of a pattern have one number.
#[derive(Clone, Copy)]
enum Pattern<'a> {
    Decimal { prefix: &'a [u8] },
    Hexadecimal { letter: u8 },
}

impl<'a> Pattern<'a> {
    fn of(names: &'a Names) -> Self {
        // Those that a user has named are few, and tend to come first or last.
        let middle = names.len() as u32 / 2;
        let typical = if names.len() == 0 { "" } else { names.get(middle) };
        let decimal = Self::Decimal { prefix: typical.trim_end_matches(|c: char| c.is_ascii_digit()).as_bytes() };
        let fits = |pattern: &Self| {
            (middle..middle + 16).all(|index| pattern.number_of(names.get(index).as_bytes()).is_some())
        };
        let hexadecimal = typical.bytes().next().map(|letter| Self::Hexadecimal { letter });
        hexadecimal
            .filter(|other| names.len() >= HEXADECIMAL_COUNT && !fits(&decimal) && fits(other))
            .unwrap_or(decimal)
    }

    /// Takes the word that starts at the cursor, if it fits.
    #[inline(always)]
    fn take(self, scanner: &mut Scanner) -> Option<i64> {
        match self {
            Self::Decimal { prefix } => scanner.numbered(prefix),
            Self::Hexadecimal { letter } => scanner.numbered_in_hexadecimal(letter),
        }
        .map(i64::from)
    }

    fn number_of(self, name: &[u8]) -> Option<i64> {
        self.take(&mut Scanner::with(name, &SEPARATORS))
    }
}

impl<'a> Index<'a> {
    pub fn new(what: &'static str, names: &'a Names) -> Result<Self, Twins> {
        let pattern = Pattern::of(names);
        let mut pairs = Vec::with_capacity(names.len());
        let mut others = FxHashMap::default();
        let mut has_twins = false;
        for (name, index) in names.iter().map(str::as_bytes).zip(0..) {
            match pattern.number_of(name) {
                Some(number) => pairs.push((number, index)),
                None => has_twins |= others.insert(name, index).is_some(),
            }
        }
        match Tags::of_pairs(what, pairs.iter().copied()) {
            Ok(numbered) if !has_twins => Ok(Self { what, pattern, numbered, others }),
            _ => Err(first_twins(names)),
        }
    }

    fn exactly(&self, name: &[u8]) -> Option<u32> {
        match self.pattern.number_of(name) {
            Some(number) => self.numbered.get(number),
            None => self.others.get(name).copied(),
        }
    }

    /// The one of this name, or else of this name in upper or in lower case.
    pub fn get(&self, name: &[u8]) -> Option<u32> {
        self.exactly(name).or_else(|| {
            let name = str::from_utf8(name).ok()?;
            [name.to_uppercase(), name.to_lowercase()].iter().find_map(|name| self.exactly(name.as_bytes()))
        })
    }

    /// The one that the next word names.
    #[inline(always)]
    pub fn take(&self, scanner: &mut Scanner) -> Result<u32> {
        let start = scanner.next_word_start();
        if let Some(index) = self.pattern.take(scanner).and_then(|number| self.numbered.get(number)) {
            return Ok(index);
        }
        scanner.move_to(start);
        self.find(scanner.token())
    }

    fn find(&self, name: &[u8]) -> Result<u32> {
        self.get(name).ok_or_else(|| {
            error!("found `{}`, expected the name of a {}", names::excerpt(&String::from_utf8_lossy(name)), self.what)
        })
    }
}

#[cold]
fn first_twins(names: &Names) -> Twins {
    let mut seen = FxHashMap::default();
    let twins = |(name, second)| seen.insert(name, second).map(|first| Twins { first, second });
    names.iter().zip(0..).find_map(twins).unwrap_or(Twins { first: 0, second: 0 })
}
