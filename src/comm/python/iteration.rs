//! Going through a value, as a `for` loop does.

use super::array::Pick;
use super::value::{Cursor, Shown, Value, change, peek, shared};
use crate::comm::unknown::{Known, bounded, unknown};

/// Iterators of iterators, which are advanced by recursion.
const DEEPEST: usize = 20;

impl<'a> Value<'a> {
    pub fn iterator(cursor: Cursor<'a>) -> Self {
        Self::Iterator(shared(cursor))
    }

    /// Python's `iter`.
    pub fn iterate(&self) -> Known<Self> {
        match self {
            Self::Iterator(_) => Ok(self.clone()),
            _ => Ok(Self::iterator(Cursor::Forwards { source: self.indexable()?, next: 0 })),
        }
    }

    /// Python's `reversed`.
    pub fn iterate_backwards(&self) -> Known<Self> {
        Ok(Self::iterator(Cursor::Backwards { source: self.indexable()?, left: self.length()? }))
    }

    /// Itself, if [`Value::item`] can go through it.
    fn indexable(&self) -> Known<Self> {
        match self {
            Self::Text(text) => Ok(Self::tuple(text.chars().map(|c| Self::text(c.to_string())).collect())),
            _ => self.length().map(|_| self.clone()),
        }
    }

    /// Python's `next`, on an iterator.
    pub fn next_item(&self) -> Known<Option<Self>> {
        self.advance(0)
    }

    fn advance(&self, depth: usize) -> Known<Option<Self>> {
        let Self::Iterator(cursor) = self else { return self.expected("an iterator") };
        if depth > DEEPEST {
            return unknown("iterators nest too deeply");
        }
        let item = change(cursor, |cursor| {
            let item = cursor.advance(depth + 1)?;
            if item.is_none() {
                // It stays at its end, even if its list grows.
                *cursor = Cursor::Zip(Vec::new());
            }
            Ok(item)
        });
        item.inspect_err(|why| self.spoil(why))
    }

    /// All that a loop over it gives. An iterator is used up.
    pub fn items(&self) -> Known<Vec<Self>> {
        if let Self::Items(_, items) = self {
            return peek(items, Vec::clone);
        }
        let iterator = self.iterate()?;
        let mut items = Vec::new();
        while let Some(item) = iterator.next_item()? {
            items.push(item);
            bounded(items.len())?;
        }
        Ok(items)
    }

    /// `None` past its end.
    fn item(&self, rank: usize) -> Known<Option<Self>> {
        match self {
            Self::Items(_, items) => peek(items, |items| items.get(rank).cloned()),
            Self::Pairs(pairs) => Self::View(Shown::Keys, pairs.clone()).item(rank),
            Self::View(shown, pairs) => {
                let pair = peek(pairs, |pairs| pairs.get(rank).cloned())?;
                Ok(pair.map(|(key, value)| match shown {
                    Shown::Keys => key,
                    Shown::Values => value,
                    Shown::Items => Self::tuple(vec![key, value]),
                }))
            }
            Self::Array(array) => Ok((rank < array.shape[0]).then(|| array.pick(&[Pick::One(rank)]).into())),
            _ => self.expected("a list"),
        }
    }
}

impl<'a> Cursor<'a> {
    fn advance(&mut self, depth: usize) -> Known<Option<Value<'a>>> {
        match self {
            Self::Forwards { source, next } => {
                *next += 1;
                source.item(*next - 1)
            }
            Self::Backwards { left: 0, .. } => Ok(None),
            Self::Backwards { source, left } => {
                *left -= 1;
                source.item(*left)
            }
            Self::Enumerate { inner, count } => {
                let number = Value::Int(*count);
                *count = count.saturating_add(1);
                Ok(inner.advance(depth)?.map(|item| Value::tuple(vec![number, item])))
            }
            Self::Zip(columns) => {
                let mut row = Vec::new();
                for column in columns {
                    let Some(item) = column.advance(depth)? else { return Ok(None) };
                    row.push(item);
                }
                Ok((!row.is_empty()).then(|| Value::tuple(row)))
            }
        }
    }
}
