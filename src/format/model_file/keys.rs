//! TOML tables whose keys have aliases and any letter case, and whose errors give the line.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::base::error::{Context, Error, Result, bail, error};
use crate::base::{names, text};

/// Each key, then code_aster's keywords for it.
pub(super) type Vocabulary = &'static [&'static [&'static str]];

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    source: &'a str,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

/// The items of a table that have not been taken yet, under their own names.
pub(super) struct Keys<'a>(Vec<(&'static str, Item<'a>)>);

fn items<'a>(source: &'a str, table: &'a DeTable<'a>) -> Vec<Item<'a>> {
    let mut items: Vec<Item> = table.iter().map(|(key, value)| Item { source, key: key.get_ref(), value }).collect();
    items.sort_by_key(|item| item.value.span().start);
    items
}

impl<'a> Keys<'a> {
    pub fn new(source: &'a str, table: &'a DeTable<'a>, vocabulary: Vocabulary) -> Result<Self> {
        let mut keys: Vec<(&str, Item)> = Vec::new();
        for item in items(source, table) {
            let Some(spellings) =
                vocabulary.iter().find(|spellings| spellings.iter().any(|name| name.eq_ignore_ascii_case(item.key)))
            else {
                return Err(names::unknown("key", item.key, &vocabulary.concat())).at(|| item.line());
            };
            if let Some((_, other)) = keys.iter().find(|(name, _)| *name == spellings[0]) {
                bail!("{}: `{}` says again what `{}` said", item.line(), item.key, other.key);
            }
            keys.push((spellings[0], item));
        }
        Ok(Self(keys))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(other, _)| *other == name)
    }

    pub fn take(&mut self, name: &str) -> Option<Item<'a>> {
        self.0.iter().position(|(other, _)| *other == name).map(|position| self.0.remove(position).1)
    }

    pub fn get<T>(&mut self, name: &str, read: impl FnOnce(Item<'a>) -> Result<T>) -> Result<Option<T>> {
        self.take(name).map(read).transpose()
    }

    /// The one of `names` that is there, with its position among them.
    pub fn one_of(&mut self, names: &[&str]) -> Result<Option<(usize, Item<'a>)>> {
        match names.iter().enumerate().filter_map(|(rank, name)| Some((rank, self.take(name)?))).collect::<Vec<_>>()[..]
        {
            [(_, first), (_, second), ..] => {
                bail!("{}: found both `{}` and `{}`, expected one", second.line(), first.key, second.key)
            }
            ref found => Ok(found.first().copied()),
        }
    }

    /// Fails if a key was not taken.
    pub fn finish(self, owner: &str) -> Result<()> {
        self.0
            .first()
            .map_or(Ok(()), |(_, item)| Err(error!("{}: `{}` does not apply to {owner}", item.line(), item.key)))
    }
}

impl<'a> Item<'a> {
    pub fn line(self) -> String {
        format!("line {}", text::line_of(self.source.as_bytes(), self.value.span().start))
    }

    pub fn key(self) -> &'a str {
        self.key
    }

    pub fn expected(self, what: &str) -> Error {
        let found = self.source.get(self.value.span()).and_then(|text| text.lines().next()).unwrap_or_default();
        error!("{}: {} is `{}`, expected {what}", self.line(), self.key, names::excerpt(found))
    }

    /// The items of a list, or this item alone.
    pub fn each(self) -> Vec<Self> {
        self.value
            .get_ref()
            .as_array()
            .map_or_else(|| vec![self], |list| list.iter().map(|value| Self { value, ..self }).collect())
    }

    pub fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    fn table(self) -> Result<&'a DeTable<'a>> {
        self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))
    }

    pub fn keys(self, vocabulary: Vocabulary) -> Result<Keys<'a>> {
        Keys::new(self.source, self.table()?, vocabulary)
    }

    /// The items of a table whose keys the user chooses.
    pub fn children(self) -> Result<Vec<Self>> {
        Ok(items(self.source, self.table()?))
    }

    pub fn text(self) -> Result<&'a str> {
        match self.value.get_ref() {
            DeValue::Boolean(true) => Ok("true"),
            value => value.as_str().ok_or_else(|| self.expected("text in quotes")),
        }
    }

    /// Names, some perhaps bare numbers.
    pub fn names(self) -> Result<Vec<String>> {
        let name = |item: Self| {
            item.value
                .get_ref()
                .as_integer()
                .map_or_else(|| item.text(), |number| Ok(number.as_str()))
                .map(str::to_owned)
        };
        Some(self.each())
            .filter(|items| !items.is_empty())
            .ok_or_else(|| self.expected("at least one name"))?
            .into_iter()
            .map(name)
            .collect()
    }

    pub fn real(self) -> Result<f64> {
        let value = match self.value.get_ref() {
            DeValue::Integer(number) => {
                i64::from_str_radix(number.as_str(), number.radix()).ok().map(|number| number as f64)
            }
            DeValue::Float(number) => text::number(number.as_str()),
            _ => None,
        };
        value.filter(|value| value.is_finite()).ok_or_else(|| self.expected("a finite number"))
    }

    pub fn count(self) -> Result<usize> {
        let count = self.real().ok().filter(|value| *value >= 1.0 && value.fract() == 0.0);
        count.map(|count| count as usize).ok_or_else(|| self.expected("a whole number from 1"))
    }

    pub fn reals<const N: usize>(self) -> Result<[f64; N]> {
        let values = self.each().into_iter().map(Self::real).collect::<Result<Vec<_>>>()?;
        values.try_into().map_err(|_| self.expected(&format!("a list of {N} numbers")))
    }
}
