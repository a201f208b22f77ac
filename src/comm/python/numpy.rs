//! NumPy's functions, and the methods of its arrays. `None` stands for one that is not evaluated.

use ruff_python_ast::Operator;

use super::array::{Array, size_of};
use super::containers::range;
use super::operators::{arithmetic, as_array, finite, item_by_item};
use super::value::{Keywords, Value};
use crate::comm::unknown::{Known, bounded, unknown};
use crate::formula::Function;

/// What a star import gives. It is not `abs`, `max`, `min` or `round` in every version.
pub(super) const NAMES: &str = "absolute all any arange arccos arcsin arctan arctan2 array asarray cbrt ceil \
                                concatenate copysign cos cosh cross cumsum deg2rad degrees dot exp fabs float64 floor \
                                hypot linspace log log10 log2 maximum mean minimum norm ones power rad2deg radians \
                                rint sign sin sinh sqrt square sum tan tanh transpose trunc zeros";

/// Whether a function that is not evaluated may write into an argument, even without `out=`.
pub(super) fn writes_in_place(name: &str, argument_count: usize) -> bool {
    const WRITERS: &str = "copyto fill_diagonal place put put_along_axis putmask";
    const BINARY: &str = "add divide maximum minimum multiply power subtract";
    let is_in = |names: &str| names.split(' ').any(|known| known == name);
    let is_unary = name == "negative" || matches!(Function::named(name), Some(Function::One(_)));
    is_in(WRITERS) || is_in(BINARY) && argument_count > 2 || is_unary && argument_count > 1
}

/// Whether a `dtype` is of integers.
fn is_integer_type(dtype: &Value) -> Known<bool> {
    match dtype {
        Value::Named(_, name) | Value::Text(name) if ["int", "int64"].contains(&&**name) => Ok(true),
        Value::Named(_, name) | Value::Text(name) if ["float", "float64", "double"].contains(&&**name) => Ok(false),
        _ => dtype.expected("the type int or float"),
    }
}

fn shape_of(lengths: &Value) -> Known<Vec<usize>> {
    let lengths = if lengths.is_number() { vec![lengths.clone()] } else { lengths.items()? };
    lengths.iter().map(|length| usize::try_from(length.int()?).or(length.expected("a length"))).collect()
}

fn copy(array: &Array, is_integer: bool) -> Known<Array> {
    Array::new(array.values()?, array.shape.clone(), is_integer)
}

pub(super) fn call<'a>(name: &str, arguments: &[Value<'a>], keywords: Keywords<'a>) -> Known<Option<Value<'a>>> {
    let is_integer = match &keywords[..] {
        [] => None,
        [(key, dtype)] if &**key == "dtype" => Some(is_integer_type(dtype)?),
        _ => return unknown(format!("{name}() is not supported with these keywords")),
    };
    let array = match (name, arguments) {
        // Names in an array are only ever looked up.
        ("array" | "asarray", [names @ Value::Items(..)]) if is_integer.is_none() && are_texts(names)? => {
            return Ok(Some(Value::tuple(names.items()?)));
        }
        ("array" | "asarray", [items]) => {
            let array = as_array(items)?;
            let is_integer = is_integer.unwrap_or(array.is_integer);
            if name == "asarray" && is_integer == array.is_integer { array } else { copy(&array, is_integer)? }
        }
        ("zeros" | "ones", [lengths]) => {
            let shape = shape_of(lengths)?;
            Array::new(vec![f64::from(name == "ones"); size_of(&shape)?], shape, is_integer.unwrap_or(false))?
        }
        _ if is_integer.is_some() => return Ok(None),
        ("linspace", [start, end, count]) => evenly_spaced(start.real()?, end.real()?, count)?,
        ("arange", [end]) => stepped(&Value::Int(0), end, &Value::Int(1))?,
        ("arange", [start, end]) => stepped(start, end, &Value::Int(1))?,
        ("arange", [start, end, step]) => stepped(start, end, step)?,
        ("concatenate", [parts]) => joined(&parts.items()?)?,
        ("dot", [left, right]) => product(&as_array(left)?, &as_array(right)?)?,
        ("cross", [left, right]) => cross(&as_array(left)?, &as_array(right)?)?,
        ("float64", [value]) => return Ok(Some(Value::Real(value.real()?))),
        ("cumsum" | "max" | "mean" | "min" | "norm" | "sum" | "transpose", [items]) => {
            return method(&as_array(items)?, name, &[]);
        }
        _ => return item_function(name, arguments),
    };
    Ok(Some(array.into()))
}

fn are_texts(list: &Value) -> Known<bool> {
    Ok(list.size() > 0 && list.items()?.iter().all(|item| matches!(item, Value::Text(_))))
}

fn evenly_spaced(start: f64, end: f64, count: &Value) -> Known<Array> {
    let count = bounded(usize::try_from(count.int()?).or(count.expected("a count"))?)?;
    let step = (end - start) / (count.max(2) - 1) as f64;
    let at = |rank: usize| if rank > 0 && rank + 1 == count { end } else { start + rank as f64 * step };
    Array::vector((0..count).map(at).collect(), false)
}

fn stepped<'a>(start: &Value<'a>, end: &Value<'a>, step: &Value<'a>) -> Known<Array> {
    if [start, end, step].iter().all(|bound| bound.is_integer()) {
        return Array::vector(range(start.int()?, end.int()?, step.int()?)?.map(|value| value as f64).collect(), true);
    }
    let start = start.real()?;
    let count = bounded(finite(((end.real()? - start) / step.real()?).ceil())?.real()? as usize)?;
    // NumPy takes the step again from the first two values.
    let step = (start + step.real()?) - start;
    Array::vector((0..count).map(|rank| start + rank as f64 * step).collect(), false)
}

fn joined(parts: &[Value]) -> Known<Array> {
    let mut values = Vec::new();
    let mut is_integer = true;
    for part in parts {
        let part = as_array(part)?;
        if part.shape.len() != 1 {
            return unknown("only arrays of one axis are joined");
        }
        is_integer &= part.is_integer;
        values.extend(part.values()?);
        bounded(values.len())?;
    }
    if parts.is_empty() { unknown("a list is empty") } else { Array::vector(values, is_integer) }
}

/// Of vectors and matrices.
pub(super) fn product(left: &Array, right: &Array) -> Known<Array> {
    let (rows, inner, columns) = match (&left.shape[..], &right.shape[..]) {
        ([rows @ .., inner], [same, columns @ ..]) if inner == same && rows.len() < 2 && columns.len() < 2 => {
            (rows, *inner, columns)
        }
        _ => return unknown("the shapes of a product's arrays do not fit"),
    };
    let shape = [rows, columns].concat();
    let width: usize = columns.iter().product();
    let size = size_of(&shape)?;
    bounded(size.saturating_mul(inner))?;
    let a = left.values()?;
    let b = right.values()?;
    let term =
        |item: usize| (0..inner).fold(0.0, |sum, k| sum + a[item / width * inner + k] * b[k * width + item % width]);
    Array::new((0..size).map(term).collect(), shape, left.is_integer && right.is_integer)
}

fn cross(left: &Array, right: &Array) -> Known<Array> {
    if left.shape != [3] || right.shape != [3] {
        return unknown("cross() is only evaluated for two vectors of three numbers");
    }
    let a = left.values()?;
    let b = right.values()?;
    let term = |i: usize| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
    Array::vector((0..3).map(term).collect(), left.is_integer && right.is_integer)
}

/// A function that acts on each item.
fn item_function<'a>(name: &str, arguments: &[Value<'a>]) -> Known<Option<Value<'a>>> {
    let keeps_integers = ["abs", "absolute", "sign", "square", "round", "minimum", "maximum"].contains(&name);
    let value = match (Function::named(name), arguments) {
        // Here the second argument is an axis.
        (_, [_, _]) if name == "min" || name == "max" => return Ok(None),
        (_, [left, right]) if name == "power" => {
            item_by_item(left, right, true, |a, b| arithmetic(Operator::Pow, a, b))?
        }
        (Some(Function::One(function)), [items]) => {
            let array = as_array(items)?;
            if array.is_integer && ["floor", "ceil", "trunc"].contains(&name) {
                return unknown(format!("the type of {name}() on integers depends on NumPy's version"));
            }
            let values = array.values()?.into_iter().map(function).collect();
            Array::new(values, array.shape, keeps_integers && array.is_integer)?.into()
        }
        (Some(Function::Two(function)), [left, right]) => item_by_item(left, right, keeps_integers, |a, b| {
            Ok(Value::number(function(a.real()?, b.real()?), keeps_integers && a.is_integer() && b.is_integer()))
        })?,
        _ => return Ok(None),
    };
    Ok(Some(value))
}

pub(super) fn attribute<'a>(array: &Array, name: &str) -> Option<Value<'a>> {
    match name {
        "T" => Some(array.transposed().into()),
        "size" => Some(Value::Int(array.size() as i64)),
        "shape" => Some(Value::tuple(array.shape.iter().map(|length| Value::Int(*length as i64)).collect())),
        _ => None,
    }
}

pub(super) fn method<'a>(array: &Array, name: &str, arguments: &[Value<'a>]) -> Known<Option<Value<'a>>> {
    let values = array.values()?;
    let is_integer = array.is_integer;
    let number = |value: f64, is_integer: bool| Array::new(vec![value], Vec::new(), is_integer);
    let sum = values.iter().fold(0.0, |sum, value| sum + value);
    let result = match (name, arguments) {
        ("tolist", []) => return nested_list(&array.clone().into()).map(Some),
        ("fill", [value]) => return array.fill(&number(value.real()?, false)?).map(|()| Some(Value::None)),
        ("copy", []) => copy(array, is_integer)?,
        ("astype", [dtype]) => copy(array, is_integer_type(dtype)?)?,
        ("flatten", []) => Array::vector(values, is_integer)?,
        ("ravel", []) => array.reshaped(vec![array.size()]).map_or_else(|| Array::vector(values, is_integer), Ok)?,
        ("reshape", [lengths]) => reshaped(array, lengths)?,
        ("reshape", [_, _, ..]) => reshaped(array, &Value::tuple(arguments.to_vec()))?,
        ("transpose", []) => array.transposed(),
        ("dot", [other]) => product(array, &as_array(other)?)?,
        ("sum", []) => number(sum, is_integer)?,
        ("mean", []) => number(sum / values.len() as f64, false)?,
        ("norm", []) => number(values.iter().fold(0.0, |sum, value| sum + value * value).sqrt(), false)?,
        ("min", []) => number(values.into_iter().fold(f64::INFINITY, f64::min), is_integer)?,
        ("max", []) => number(values.into_iter().fold(f64::NEG_INFINITY, f64::max), is_integer)?,
        ("cumsum", []) => {
            let mut sums = values;
            for rank in 1..sums.len() {
                sums[rank] += sums[rank - 1];
            }
            Array::vector(sums, is_integer)?
        }
        _ => return Ok(None),
    };
    Ok(Some(result.into()))
}

fn nested_list<'a>(value: &Value<'a>) -> Known<Value<'a>> {
    match value {
        Value::Array(_) => Ok(Value::list(value.items()?.iter().map(nested_list).collect::<Known<_>>()?)),
        number => Ok(number.clone()),
    }
}

/// One length may be -1, for what is left.
fn reshaped(array: &Array, lengths: &Value) -> Known<Array> {
    let mut lengths = if lengths.is_number() { vec![lengths.clone()] } else { lengths.items()? };
    if let Some(free) = lengths.iter().position(|length| matches!(length, Value::Int(-1))) {
        lengths[free] = Value::Int(1);
        let others = size_of(&shape_of(&Value::tuple(lengths.clone()))?)?;
        lengths[free] = Value::Int(array.size().checked_div(others).map_or(-1, |length| length as i64));
    }
    let shape = shape_of(&Value::tuple(lengths))?;
    if size_of(&shape)? != array.size() {
        return unknown("an array is given a shape of another size");
    }
    array.reshaped(shape).map_or_else(|| unknown("reshape() may or may not copy a slice"), Ok)
}
