//! Reading and writing the items of lists, dictionaries and arrays.

use super::array::{Array, Pick};
use super::operators::{as_array, check_key, equals};
use super::value::{Keywords, Pair, Sequence, Value, change, peek, shared};
use crate::comm::unknown::{Known, bounded, unknown};

/// What stands between square brackets.
pub(super) enum Index<'a> {
    Key(Value<'a>),
    Slice(Slice),
    /// One for each axis of an array.
    Axes(Vec<Index<'a>>),
}

#[derive(Clone, Copy)]
pub(super) struct Slice {
    pub lower: Option<i64>,
    pub upper: Option<i64>,
    pub step: i64,
}

pub(super) fn range(start: i64, end: i64, step: i64) -> Known<impl Iterator<Item = i64>> {
    if step == 0 {
        return unknown("a step is zero");
    }
    let count = bounded(((end as f64 - start as f64) / step as f64).ceil() as usize)?;
    Ok((0..count as i64).map(move |rank| start.wrapping_add(rank.wrapping_mul(step))))
}

impl Slice {
    /// Where it starts and ends in a list of `size` items.
    fn bounds(self, size: usize) -> [i64; 2] {
        let size = size as i64;
        let [first, last] = if self.step > 0 { [0, size] } else { [size - 1, -1] };
        let clamp = |bound: i64| if bound < 0 { bound + size } else { bound }.clamp(first.min(last), first.max(last));
        [self.lower.map_or(first, clamp), self.upper.map_or(last, clamp)]
    }

    fn ranks(self, size: usize) -> Known<Vec<usize>> {
        let [start, end] = self.bounds(size);
        Ok(range(start, end, self.step)?.map(|rank| rank as usize).collect())
    }
}

/// An index from either end.
pub(super) fn offset(index: &Value, size: usize) -> Known<usize> {
    let index = index.int()?;
    match usize::try_from(if index < 0 { index + size as i64 } else { index }) {
        Ok(offset) if offset < size => Ok(offset),
        _ => unknown(format!("the index {index} is outside a list of {size}")),
    }
}

/// The position of a key among a dictionary's pairs.
pub(super) fn position<'a>(pairs: &[Pair<'a>], key: &Value<'a>) -> Known<Option<usize>> {
    check_key(key)?;
    for (rank, (other, _)) in pairs.iter().enumerate() {
        if equals(other, key)? {
            return Ok(Some(rank));
        }
    }
    Ok(None)
}

pub(super) fn insert<'a>(pairs: &mut Vec<Pair<'a>>, key: Value<'a>, value: Value<'a>) -> Known<()> {
    match position(pairs, &key)? {
        Some(rank) => pairs[rank].1 = value,
        None => pairs.push((key, value)),
    }
    Ok(())
}

/// `pairs` with what `dict(...)` or `update` is given.
pub(super) fn merged<'a>(
    mut pairs: Vec<Pair<'a>>,
    arguments: &[Value<'a>],
    keywords: Keywords<'a>,
) -> Known<Vec<Pair<'a>>> {
    let two = |item: &Value<'a>| match <[_; 2]>::try_from(item.items()?) {
        Ok([key, value]) => Ok((key, value)),
        Err(_) => item.expected("a pair"),
    };
    let mut more = match arguments {
        [] => Vec::new(),
        [dictionary @ Value::Pairs(_)] => dictionary.pairs()?,
        [list] => list.items()?.iter().map(two).collect::<Known<_>>()?,
        _ => return unknown("a dictionary is made from several arguments"),
    };
    more.extend(keywords.into_iter().map(|(key, value)| (Value::Text(key), value)));
    bounded((pairs.len() + more.len()) * more.len() / 100)?;
    for (key, value) in more {
        insert(&mut pairs, key, value)?;
    }
    Ok(pairs)
}

/// The part of an array that plain integers and slices select.
fn view(array: &Array, index: &Index) -> Known<Array> {
    let axes = match index {
        Index::Axes(axes) => &axes[..],
        Index::Key(key @ Value::Items(Sequence::Tuple, _)) => {
            return view(array, &Index::Axes(key.items()?.into_iter().map(Index::Key).collect()));
        }
        one => std::slice::from_ref(one),
    };
    if axes.len() > array.shape.len() {
        return unknown("an array has fewer axes than indices");
    }
    let mut picks = Vec::new();
    for (index, &length) in axes.iter().zip(&array.shape) {
        picks.push(match index {
            Index::Key(key @ (Value::Int(_) | Value::Unknown(_))) => Pick::One(offset(key, length)?),
            Index::Slice(slice) => Pick::Several(slice.ranks(length)?),
            _ => return unknown("an array is indexed by neither an integer nor a slice"),
        });
    }
    Ok(array.pick(&picks))
}

/// `container[index]`
pub(super) fn load<'a>(container: &Value<'a>, index: &Index<'a>) -> Known<Value<'a>> {
    match (container, index) {
        (Value::Array(array), _) => Ok(view(array, index)?.into()),
        (Value::Items(_, items), Index::Key(key)) => peek(items, |items| Ok(items[offset(key, items.len())?].clone()))?,
        (Value::Pairs(pairs), Index::Key(key)) => {
            let found = peek(pairs, |pairs| Ok(position(pairs, key)?.map(|rank| pairs[rank].1.clone())))??;
            found.map_or_else(|| key.expected("a key of the dictionary"), Ok)
        }
        (Value::Text(_), Index::Key(key)) => Ok(container.items()?.swap_remove(offset(key, container.size())?)),
        (Value::Items(..) | Value::Text(_), Index::Slice(slice)) => {
            let items = container.items()?;
            let picked = slice.ranks(items.len())?.into_iter().map(|rank| items[rank].clone());
            match container {
                Value::Items(kind, _) => Ok(Value::Items(*kind, shared(picked.collect()))),
                _ => Ok(Value::text(picked.map(|item| item.to_text()).collect::<Known<String>>()?)),
            }
        }
        _ => container.expected("something that takes this index"),
    }
}

/// `container[index] = value`
pub(super) fn store<'a>(container: &Value<'a>, index: &Index<'a>, value: Value<'a>) -> Known<()> {
    match (container, index) {
        (Value::Array(array), _) => view(array, index)?.fill(&as_array(&value)?),
        (Value::Pairs(pairs), Index::Key(key)) => change(pairs, |pairs| insert(pairs, key.clone(), value)),
        (Value::Items(Sequence::List, items), Index::Key(key)) => change(items, |items| {
            let rank = offset(key, items.len())?;
            items[rank] = value;
            Ok(())
        }),
        (Value::Items(Sequence::List, items), Index::Slice(slice)) if slice.step == 1 => {
            let added = value.items()?;
            change(items, |items| {
                let [start, end] = slice.bounds(items.len()).map(|bound| bound as usize);
                items.splice(start..end.max(start), added);
                bounded(items.len()).map(drop)
            })
        }
        _ => container.expected("something whose items can be set in this way"),
    }
}
