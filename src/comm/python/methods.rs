//! The methods of text, lists and dictionaries. `None` stands for one that is not evaluated.

use std::rc::Rc;

use super::builtins::sorted;
use super::containers::{insert, merged, offset, position};
use super::operators::equals;
use super::value::{Keywords, Pair, Sequence, Shared, Shown, Value, change, peek, shared};
use super::{formats, numpy};
use crate::comm::unknown::{Known, bounded};

pub(super) fn call<'a>(
    object: &Value<'a>,
    name: &str,
    arguments: &[Value<'a>],
    keywords: Keywords<'a>,
) -> Known<Option<Value<'a>>> {
    object.check()?;
    match (object, name) {
        (Value::Text(text), "format") => formats::braces(text, arguments, &keywords).map(Some),
        (Value::Pairs(pairs), "update") => {
            let updated = merged(object.pairs()?, arguments, keywords)?;
            drop(pairs.replace(Ok(updated)));
            Ok(Some(Value::None))
        }
        _ if !keywords.is_empty() => Ok(None),
        (Value::Text(text), _) => of_text(text, name, arguments),
        (Value::Pairs(pairs), _) => of_dictionary(pairs, name, arguments),
        (Value::Array(array), _) => numpy::method(array, name, arguments),
        (Value::Items(..), "index" | "count") => search(&object.items()?, name, arguments),
        (Value::Items(Sequence::List, items), _) => of_list(items, name, arguments),
        _ => Ok(None),
    }
}

fn of_text<'a>(text: &Rc<str>, name: &str, arguments: &[Value<'a>]) -> Known<Option<Value<'a>>> {
    Ok(Some(match (name, arguments) {
        ("upper", []) => Value::text(text.to_uppercase()),
        ("lower", []) => Value::text(text.to_lowercase()),
        ("strip", []) => Value::text(text.trim()),
        ("zfill", [width]) => Value::text(formats::zero_padded(text, bounded(width.int()?.max(0) as usize)?)),
        ("split", []) => Value::list(text.split_whitespace().map(Value::text).collect()),
        ("split", [mark]) if mark.size() > 0 => Value::list(text.split(&*mark.str()?).map(Value::text).collect()),
        ("startswith", [start]) => Value::Bool(text.starts_with(&*start.str()?)),
        ("endswith", [end]) => Value::Bool(text.ends_with(&*end.str()?)),
        ("replace", [from, to]) => {
            bounded((text.matches(&*from.str()?).count() * to.size()).max(text.len()))?;
            Value::text(text.replace(&*from.str()?, &to.str()?))
        }
        ("join", [items]) => {
            let items = items.items()?.iter().map(Value::str).collect::<Known<Vec<_>>>()?;
            bounded(items.iter().map(|item| item.len() + text.len()).sum())?;
            Value::text(items.join(text))
        }
        _ => return Ok(None),
    }))
}

fn of_dictionary<'a>(pairs: &Shared<Vec<Pair<'a>>>, name: &str, arguments: &[Value<'a>]) -> Known<Option<Value<'a>>> {
    let find = |key: &Value<'a>| peek(pairs, |pairs| position(pairs, key))?;
    let value_at = |rank: usize| peek(pairs, |pairs| pairs[rank].1.clone());
    let default = arguments.get(1).cloned().unwrap_or(Value::None);
    Ok(Some(match (name, arguments) {
        ("keys", []) => Value::View(Shown::Keys, Rc::clone(pairs)),
        ("values", []) => Value::View(Shown::Values, Rc::clone(pairs)),
        ("items" | "iteritems", []) => Value::View(Shown::Items, Rc::clone(pairs)),
        ("copy", []) => Value::Pairs(shared(peek(pairs, Vec::clone)?)),
        ("get", [key] | [key, _]) => find(key)?.map_or(Ok(default), value_at)?,
        ("setdefault", [key] | [key, _]) => match find(key)? {
            Some(rank) => value_at(rank)?,
            None => change(pairs, |pairs| insert(pairs, key.clone(), default.clone())).map(|()| default)?,
        },
        ("pop", [key] | [key, _]) => match find(key)? {
            Some(rank) => change(pairs, |pairs| Ok(pairs.remove(rank).1))?,
            None if arguments.len() == 2 => default,
            None => key.expected("a key of the dictionary")?,
        },
        _ => return Ok(None),
    }))
}

/// Where `wanted` first stands in a list.
fn rank_of<'a>(items: &[Value<'a>], wanted: &Value<'a>) -> Known<usize> {
    for (rank, item) in items.iter().enumerate() {
        if equals(item, wanted)? {
            return Ok(rank);
        }
    }
    wanted.expected("an item of the list")
}

fn search<'a>(items: &[Value<'a>], name: &str, arguments: &[Value<'a>]) -> Known<Option<Value<'a>>> {
    let [wanted] = arguments else { return Ok(None) };
    if name == "index" {
        return Ok(Some(Value::Int(rank_of(items, wanted)? as i64)));
    }
    let mut count = 0;
    for item in items {
        count += i64::from(equals(item, wanted)?);
    }
    Ok(Some(Value::Int(count)))
}

fn of_list<'a>(list: &Shared<Vec<Value<'a>>>, name: &str, arguments: &[Value<'a>]) -> Known<Option<Value<'a>>> {
    // The list may be extended by itself.
    let added = match (name, arguments) {
        ("extend", [added]) => added.items()?,
        _ => Vec::new(),
    };
    change(list, |items| {
        match (name, arguments) {
            ("copy", []) => return Ok(Some(Value::list(items.clone()))),
            ("pop", [] | [_]) => {
                let rank = offset(arguments.first().unwrap_or(&Value::Int(-1)), items.len())?;
                return Ok(Some(items.remove(rank)));
            }
            ("append", [item]) => items.push(item.clone()),
            ("extend", [_]) => items.extend(added),
            ("insert", [index, item]) => {
                let size = items.len() as i64;
                let index = index.int()?;
                items.insert(if index < 0 { index + size } else { index }.clamp(0, size) as usize, item.clone());
            }
            ("remove", [item]) => drop(items.remove(rank_of(items, item)?)),
            ("reverse", []) => items.reverse(),
            ("sort", []) => *items = sorted(items.clone())?,
            _ => return Ok(None),
        }
        bounded(items.len()).map(|_| Some(Value::None))
    })
}
