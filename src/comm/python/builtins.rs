//! The functions of Python and of `math` that models are written with.

use ruff_python_ast::Operator;

use super::containers::{merged, range};
use super::numpy;
use super::operators::{binary, finite, order, whole};
use super::value::{Cursor, Keywords, Library, Value, shared};
use crate::comm::unknown::{Known, Unknown, unknown};
use crate::formula::Function;

const PYTHON: &str = "_f abs all any bool dict enumerate float int len list max min ordereddict pow print range \
                      reversed round sorted str sum tuple xrange zip";
/// They are not evaluated, and change nothing that they are given.
const HARMLESS: &str = "complex divmod format frozenset hasattr id isinstance open repr set type";
const MATH: &str = "acos asin atan atan2 cbrt ceil copysign cos cosh degrees exp fabs floor hypot log log10 log2 pow \
                    radians sin sinh sqrt tan tanh trunc";

fn has(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// Whether a name that the file never defines is a function, and not a command.
pub(super) fn is_known(name: &str) -> bool {
    has(PYTHON, name) || has(HARMLESS, name) || has(MATH, name) || numpy::NAMES.split(' ').any(|known| known == name)
}

/// What `from ... import *` defines, of the names that we know.
pub(super) fn names_in(library: Library) -> Vec<&'static str> {
    match library {
        Library::Math => MATH.split(' ').chain(["e", "pi", "tau"]).collect(),
        Library::Numpy => numpy::NAMES.split(' ').chain(["e", "pi"]).collect(),
        Library::Given | Library::Standard => Vec::new(),
    }
}

pub(super) fn not_evaluated(name: &str) -> Unknown {
    Unknown::new(format!("{name}() is not among the functions that are evaluated"))
}

pub(super) fn call<'a>(
    library: Library,
    name: &str,
    arguments: &[Value<'a>],
    keywords: Keywords<'a>,
) -> Known<Value<'a>> {
    let lower = name.to_lowercase();
    let is_given = library == Library::Given;
    let value = match (library, lower.as_str(), arguments) {
        (Library::Given | Library::Standard, "dict" | "_f" | "ordereddict", _) => {
            Some(Value::Pairs(shared(merged(Vec::new(), arguments, keywords)?)))
        }
        (Library::Given, "print", _) => Some(Value::None),
        (Library::Numpy, ..) => numpy::call(name, arguments, keywords)?,
        (Library::Given, ..) if !has(PYTHON, name) && !has(MATH, name) => numpy::call(name, arguments, keywords)?,
        _ if !keywords.is_empty() => return unknown(format!("{name}() is not supported with keywords")),
        _ if is_given && has(PYTHON, name) => on_lists(&lower, arguments)?.or(on_one_value(&lower, arguments)?),
        (Library::Given | Library::Math, ..) if has(MATH, name) => math(&lower, arguments)?,
        _ => None,
    };
    value.ok_or_else(|| not_evaluated(name))
}

/// A stable sort, which fails where Python's would.
pub(super) fn sorted(mut items: Vec<Value<'_>>) -> Known<Vec<Value<'_>>> {
    for pair in items.windows(2) {
        order(&pair[0], &pair[1]).map(drop)?;
    }
    items.sort_by(|a, b| order(a, b).unwrap_or(std::cmp::Ordering::Equal));
    Ok(items)
}

fn on_lists<'a>(name: &str, arguments: &[Value<'a>]) -> Known<Option<Value<'a>>> {
    let integers = |start, end, step| Ok(Value::list(range(start, end, step)?.map(Value::Int).collect()));
    let counted = |items: &Value<'a>, count| Ok(Value::iterator(Cursor::Enumerate { inner: items.iterate()?, count }));
    Ok(Some(match (name, arguments) {
        ("len", [items]) => Value::Int(items.length()? as i64),
        ("list", []) => Value::list(Vec::new()),
        ("list", [items]) => Value::list(items.items()?),
        ("tuple", []) => Value::tuple(Vec::new()),
        ("tuple", [items]) => Value::tuple(items.items()?),
        ("sorted", [items]) => Value::list(sorted(items.items()?)?),
        ("reversed", [items]) => items.iterate_backwards()?,
        ("range" | "xrange", [end]) => integers(0, end.int()?, 1)?,
        ("range" | "xrange", [start, end]) => integers(start.int()?, end.int()?, 1)?,
        ("range" | "xrange", [start, end, step]) => integers(start.int()?, end.int()?, step.int()?)?,
        ("enumerate", [items]) => counted(items, 0)?,
        ("enumerate", [items, start]) => counted(items, start.int()?)?,
        ("zip", _) => Value::iterator(Cursor::Zip(arguments.iter().map(Value::iterate).collect::<Known<_>>()?)),
        ("any" | "all", [items]) => {
            let decisive = name == "any";
            let iterator = items.iterate()?;
            while let Some(item) = iterator.next_item()? {
                if item.is_true()? == decisive {
                    return Ok(Some(Value::Bool(decisive)));
                }
            }
            Value::Bool(!decisive)
        }
        ("sum", [items]) => {
            let mut sum = Value::Int(0);
            for item in items.items()? {
                sum = binary(Operator::Add, &sum, &item)?;
            }
            sum
        }
        ("min" | "max", [first, more @ ..]) => {
            let mut items = if more.is_empty() { first.items()? } else { arguments.to_vec() }.into_iter();
            let Some(mut best) = items.next() else { return unknown("a list is empty") };
            for item in items {
                let order = order(&item, &best)?;
                if if name == "min" { order.is_lt() } else { order.is_gt() } {
                    best = item;
                }
            }
            best
        }
        _ => return Ok(None),
    }))
}

fn on_one_value<'a>(name: &str, arguments: &[Value<'a>]) -> Known<Option<Value<'a>>> {
    Ok(Some(match (name, arguments) {
        ("str", [value]) => Value::text(value.to_text()?),
        ("bool", [value]) => Value::Bool(value.is_true()?),
        ("int", [value @ Value::Text(text)]) => Value::Int(text.trim().parse().or(value.expected("an integer"))?),
        ("float", [value @ Value::Text(text)]) => finite(text.trim().parse().or(value.expected("a number"))?)?,
        ("int" | "round", [value]) | ("round", [value, Value::Int(0..)]) if value.is_integer() => {
            Value::Int(value.int()?)
        }
        ("int", [value]) => whole(value.real()?)?,
        ("float", [value]) => Value::Real(value.real()?),
        ("abs", [Value::Array(_)]) => return numpy::call("absolute", arguments, Vec::new()),
        ("abs", [value]) if value.is_integer() => Value::Int(value.int()?.saturating_abs()),
        ("abs", [value]) => Value::Real(value.real()?.abs()),
        ("round", [value]) => whole(value.real()?.round_ties_even())?,
        ("round", [value, Value::Int(digits @ 0..=30)]) => {
            finite(format!("{:.*}", *digits as usize, value.real()?).parse().unwrap_or(f64::NAN))?
        }
        ("pow", [base, power]) => binary(Operator::Pow, base, power)?,
        _ => return Ok(None),
    }))
}

fn math<'a>(name: &str, arguments: &[Value<'a>]) -> Known<Option<Value<'a>>> {
    Ok(Some(match (Function::named(name), arguments) {
        (Some(Function::One(function)), [value]) if ["floor", "ceil", "trunc"].contains(&name) => match value {
            Value::Int(_) => value.clone(),
            _ => whole(function(value.real()?))?,
        },
        (Some(Function::One(function)), [value]) => finite(function(value.real()?))?,
        (Some(Function::Two(function)), [a, b]) => finite(function(a.real()?, b.real()?))?,
        (_, [value, base]) if name == "log" && base.real()? > 0.0 => finite(value.real()?.ln() / base.real()?.ln())?,
        _ => return Ok(None),
    }))
}
