//! The functions and methods of Python, `math` and `numpy` that models are written with.

use ruff_python_ast::Operator;

use super::operators::{self, binary, bounded, each_number, finite, order};
use super::value::{Keywords, Known, Sequence, Value, insert, position, unknown};
use crate::formula::{Function, constant};

pub(super) fn is_known(name: &str) -> bool {
    const NAMES: &str = "_f abs arange array asarray dict enumerate float float64 int len linspace list norm ones \
                         ordereddict print range reversed sorted str sum tuple xrange zeros zip";
    let lower = name.to_lowercase();
    NAMES.split(' ').any(|known| known == lower) || Function::named(&lower).is_some()
}

fn list<'a>(items: impl IntoIterator<Item = Value<'a>>) -> Value<'a> {
    Value::sequence(Sequence::List, items.into_iter().collect())
}

fn array<'a>(values: impl Iterator<Item = f64>) -> Value<'a> {
    Value::sequence(Sequence::Array, values.map(Value::Real).collect())
}

fn pair<'a>((a, b): (Value<'a>, Value<'a>)) -> Value<'a> {
    Value::sequence(Sequence::Tuple, vec![a, b])
}

/// What `dict(...)` and `update` take.
fn merged<'a>(
    mut pairs: Vec<(Value<'a>, Value<'a>)>,
    arguments: &[Value<'a>],
    keywords: Keywords<'a>,
) -> Known<Vec<(Value<'a>, Value<'a>)>> {
    let two = |item: &Value<'a>| {
        <[_; 2]>::try_from(item.items()?).map_or_else(|_| item.expected("a pair"), |[key, value]| Ok((key, value)))
    };
    for argument in arguments {
        let more = argument.pairs().or_else(|_| argument.items()?.iter().map(two).collect())?;
        bounded((pairs.len() + more.len()) * more.len() / 100)?;
        for (key, value) in more {
            insert(&mut pairs, key, value)?;
        }
    }
    for (key, value) in keywords {
        insert(&mut pairs, Value::Text(key), value)?;
    }
    Ok(pairs)
}

fn sorted(mut items: Vec<Value<'_>>) -> Known<Vec<Value<'_>>> {
    for pair in items.windows(2) {
        order(&pair[0], &pair[1]).map(drop)?;
    }
    items.sort_by(|a, b| order(a, b).unwrap_or(std::cmp::Ordering::Equal));
    Ok(items)
}

pub(super) fn call<'a>(name: &str, arguments: &[Value<'a>], keywords: Keywords<'a>) -> Known<Value<'a>> {
    let lower = name.to_lowercase();
    match (lower.as_str(), arguments) {
        ("dict" | "_f" | "ordereddict", _) => return merged(Vec::new(), arguments, keywords).map(Value::dictionary),
        ("print", _) => return Ok(Value::None),
        _ if !keywords.is_empty() => return unknown(format!("{name}() is not supported with keywords")),
        _ => {}
    }
    let ints = || arguments.iter().map(Value::int).collect::<Known<Vec<_>>>();
    Ok(match (lower.as_str(), arguments) {
        ("len", [items]) => Value::Int(items.items()?.len() as i64),
        ("list", []) => list([]),
        ("list", [items]) => list(items.items()?),
        ("tuple", [items]) => Value::sequence(Sequence::Tuple, items.items()?),
        ("sorted", [items]) => list(sorted(items.items()?)?),
        ("reversed", [items]) => list(items.items()?.into_iter().rev()),
        ("range" | "xrange", [_]) => list(operators::range(0, ints()?[0], 1)?.map(Value::Int)),
        ("range" | "xrange", [_, _] | [_, _, _]) => {
            let bounds = ints()?;
            list(operators::range(bounds[0], bounds[1], bounds.get(2).copied().unwrap_or(1))?.map(Value::Int))
        }
        ("enumerate", [items, start @ ..]) => {
            let start = start.first().map_or(Ok(0), Value::int)?;
            list((0..).map(|rank| Value::Int(start.wrapping_add(rank))).zip(items.items()?).map(pair))
        }
        ("zip", _) => {
            let columns = arguments.iter().map(Value::items).collect::<Known<Vec<_>>>()?;
            let row = |rank: usize| {
                Value::sequence(Sequence::Tuple, columns.iter().map(|column| column[rank].clone()).collect())
            };
            list((0..columns.iter().map(Vec::len).min().unwrap_or(0)).map(row))
        }
        ("str", [value]) => Value::text(value.to_text()?),
        ("int", [Value::Text(text)]) => {
            text.trim().parse().map_or_else(|_| arguments[0].expected("an integer"), |value| Ok(Value::Int(value)))?
        }
        ("int", [value]) => Value::Int(value.real()? as i64),
        ("float", [Value::Text(text)]) => {
            text.trim().parse().map_or_else(|_| arguments[0].expected("a number"), finite)?
        }
        ("float" | "float64", [value]) => Value::Real(value.real()?),
        ("abs", [Value::Int(value)]) => Value::Int(value.saturating_abs()),
        ("round", [value]) => Value::Int(value.real()?.round_ties_even() as i64),
        ("round", [value, digits]) => finite(
            format!(
                "{:.*}",
                usize::try_from(digits.int()?).map_or_else(|_| digits.expected("a count"), Ok)?.min(30),
                value.real()?
            )
            .parse()
            .unwrap_or(f64::NAN),
        )?,
        ("floor" | "ceil", [value @ (Value::Int(_) | Value::Real(_))]) => {
            Value::Int(if lower == "ceil" { value.real()?.ceil() } else { value.real()?.floor() } as i64)
        }
        ("pow", [base, power]) => binary(Operator::Pow, base, power)?,
        ("log", [value, base]) => finite(value.real()?.log(base.real()?))?,
        ("sum", [items]) => items
            .items()?
            .iter()
            .try_fold(Value::Int(0), |sum, item| item.real().and_then(|_| binary(Operator::Add, &sum, item)))?,
        ("min" | "max", [first, more @ ..]) => {
            let items = sorted(if more.is_empty() { first.items()? } else { arguments.to_vec() })?;
            if lower == "min" { items.first() } else { items.last() }
                .cloned()
                .map_or_else(|| unknown("a list is empty"), Ok)?
        }
        _ => return numeric(name, &lower, arguments),
    })
}

fn numeric<'a>(name: &str, lower: &str, arguments: &[Value<'a>]) -> Known<Value<'a>> {
    let reals = |value: &Value| value.items()?.iter().map(Value::real).collect::<Known<Vec<_>>>();
    Ok(match (lower, arguments, Function::named(lower)) {
        ("array" | "asarray", [items], _) => each_number(items, &|item| Ok(item.clone()))?,
        ("zeros" | "ones", [count], _) => {
            array(std::iter::repeat_n(f64::from(lower == "ones"), bounded(count.int()?.max(0) as usize)?))
        }
        ("norm", [vector], _) => finite(reals(vector)?.iter().map(|x| x * x).sum::<f64>().sqrt())?,
        ("linspace", [start, end, count], _) => {
            let start = start.real()?;
            let end = end.real()?;
            let count = bounded(count.int()?.max(0) as usize)?;
            array((0..count).map(|rank| {
                if rank > 0 && rank + 1 == count {
                    end
                } else {
                    start + rank as f64 * ((end - start) / (count.max(2) - 1) as f64)
                }
            }))
        }
        ("arange", _, _) if arguments.iter().all(|bound| bound.int().is_ok()) => {
            Value::sequence(Sequence::Array, call("range", arguments, Vec::new())?.items()?)
        }
        ("arange", [start, end, step], _) => {
            let start = start.real()?;
            let end = end.real()?;
            let step = step.real()?;
            array((0..bounded(((end - start) / step).ceil() as usize)?).map(|rank| start + rank as f64 * step))
        }
        (_, [value], Some(Function::One(function))) => each_number(value, &|item| finite(function(item.real()?)))?,
        (_, [a, b], Some(Function::Two(function))) => finite(function(a.real()?, b.real()?))?,
        _ => return unknown(format!("{name}() is not among the functions that are evaluated")),
    })
}

/// `None` for a method that is not supported, which may have changed its object.
pub(super) fn method<'a>(
    object: &Value<'a>,
    name: &str,
    arguments: &[Value<'a>],
    keywords: Keywords<'a>,
) -> Known<Option<Value<'a>>> {
    Ok(Some(match (object, name, arguments) {
        (Value::Text(text), "format", _) => operators::braces(text, arguments, &keywords)?,
        (Value::Pairs(pairs), "update", _) => {
            let updated = merged(object.pairs()?, arguments, keywords);
            *pairs.borrow_mut() = updated;
            Value::None
        }
        _ if !keywords.is_empty() => return Ok(None),
        (Value::Text(text), "upper", []) => Value::text(text.to_uppercase()),
        (Value::Text(text), "lower", []) => Value::text(text.to_lowercase()),
        (Value::Text(text), "strip", []) => Value::text(text.trim()),
        (Value::Text(text), "zfill", [width]) => {
            Value::text(format!("{text:0>width$}", width = width.int()?.clamp(0, 255) as usize))
        }
        (Value::Text(text), "split", []) => list(text.split_whitespace().map(Value::text)),
        (Value::Text(text), "split", [separator]) => list(text.split(&*separator.str()?).map(Value::text)),
        (Value::Text(text), "startswith", [start]) => Value::Int(text.starts_with(&*start.str()?).into()),
        (Value::Text(text), "endswith", [end]) => Value::Int(text.ends_with(&*end.str()?).into()),
        (Value::Text(text), "replace", [from, to]) => {
            bounded((text.matches(&*from.str()?).count() * to.size()).max(text.len()))?;
            Value::text(text.replace(&*from.str()?, &to.str()?))
        }
        (Value::Text(text), "join", [items]) => {
            let items = items.items()?.iter().map(Value::str).collect::<Known<Vec<_>>>()?;
            bounded(items.iter().map(|item| item.len() + text.len()).sum())?;
            Value::text(items.join(text))
        }
        (Value::Pairs(_), "keys", []) => list(object.items()?),
        (Value::Pairs(_), "values", []) => list(object.pairs()?.into_iter().map(|(_, value)| value)),
        (Value::Pairs(_), "items" | "iteritems", []) => list(object.pairs()?.into_iter().map(pair)),
        (Value::Pairs(_), "copy", []) => Value::dictionary(object.pairs()?),
        (Value::Pairs(_), "get", [key, default @ ..]) => {
            let pairs = object.pairs()?;
            position(&pairs, key)?.map(|rank| &pairs[rank].1).or(default.first()).cloned().unwrap_or(Value::None)
        }
        (Value::Items(kind, _), "copy", []) => Value::sequence(*kind, object.items()?),
        (Value::Items(..), "tolist", []) => list(
            object
                .items()?
                .into_iter()
                .map(|row| if let Value::Items(..) = row { row.items().map(list).into() } else { row }),
        ),
        (Value::Items(..), "flatten" | "ravel", []) => {
            bounded(object.items()?.iter().map(Value::size).sum())?;
            Value::sequence(
                Sequence::Array,
                object.items()?.into_iter().flat_map(|row| row.items().unwrap_or_else(|_| vec![row])).collect(),
            )
        }
        (Value::Items(..), "index", [wanted]) => {
            let pairs: Vec<_> = object.items()?.into_iter().map(|item| (item, Value::None)).collect();
            position(&pairs, wanted)?
                .map_or_else(|| wanted.expected("an item of the list"), |rank| Ok(Value::Int(rank as i64)))?
        }
        (Value::Items(Sequence::List, items), "append" | "extend", [added]) => {
            let added = if name == "append" { Ok(vec![added.clone()]) } else { added.items() };
            let held = std::mem::replace(&mut *items.borrow_mut(), Ok(Vec::new()));
            *items.borrow_mut() = held.and_then(|mut held| {
                held.extend(added?);
                bounded(held.len()).map(|_| held)
            });
            Value::None
        }
        _ => return Ok(None),
    }))
}

/// code_aster's commands and `math` are there without an import.
pub(super) fn member_of_module<'a>(name: &str) -> Value<'a> {
    match name {
        "linalg" | "Commands" | "CA" => Value::Module,
        _ => constant(name).map_or_else(|| Value::Named(name.into()), Value::Real),
    }
}
