//! Python's arithmetic and comparisons.

use std::cmp::Ordering;

use ruff_python_ast::{CmpOp, Operator};

use super::array::{Array, common_shape};
use super::formats;
use super::value::{Sequence, Value, shared};
use crate::comm::unknown::{Known, bounded, unknown};

/// Lists within lists, which are compared or made into an array by recursion.
const DEEPEST: usize = 4;

pub(super) fn finite<'a>(value: f64) -> Known<Value<'a>> {
    if value.is_finite() {
        Ok(Value::Real(value))
    } else {
        unknown("the arithmetic has no finite result, as in a division by zero")
    }
}

/// The integer part of a real.
pub(super) fn whole<'a>(value: f64) -> Known<Value<'a>> {
    if value.abs() < i64::MAX as f64 { Ok(Value::Int(value as i64)) } else { unknown("an integer is too large") }
}

/// NumPy's `asarray`. A number makes an array with no axis.
pub(super) fn as_array(value: &Value) -> Known<Array> {
    array_within(value, DEEPEST)
}

fn array_within(value: &Value, depth: usize) -> Known<Array> {
    match value {
        Value::Array(array) => Ok(array.clone()),
        Value::Int(_) | Value::Real(_) => Array::new(vec![value.real()?], Vec::new(), value.is_integer()),
        Value::Items(..) if depth > 0 => {
            let mut values = Vec::new();
            let mut rows: Vec<Array> = Vec::new();
            for item in value.items()? {
                let row = array_within(&item, depth - 1)?;
                if rows.first().is_some_and(|first| first.shape != row.shape) {
                    return unknown("the rows of an array differ in length");
                }
                values.extend(row.values()?);
                bounded(values.len().max(rows.len() * row.shape.iter().sum::<usize>()))?;
                rows.push(row);
            }
            let is_integer = !rows.is_empty() && rows.iter().all(|row| row.is_integer);
            let inner = rows.first().map(|row| row.shape.clone()).unwrap_or_default();
            Array::new(values, [vec![rows.len()], inner].concat(), is_integer)
        }
        _ => value.expected("numbers for an array"),
    }
}

/// `combine` on each two items, with broadcasting. `keeps_integers` says that two integers give one.
pub(super) fn item_by_item<'a>(
    left: &Value<'a>,
    right: &Value<'a>,
    keeps_integers: bool,
    combine: impl Fn(&Value<'a>, &Value<'a>) -> Known<Value<'a>>,
) -> Known<Value<'a>> {
    let left = as_array(left)?;
    let right = as_array(right)?;
    let shape = common_shape(&left.shape, &right.shape);
    let is_integer = keeps_integers && left.is_integer && right.is_integer;
    let mut values = Vec::new();
    for (a, b) in left.spread(&shape)?.into_iter().zip(right.spread(&shape)?) {
        let value = combine(&Value::number(a, left.is_integer), &Value::number(b, right.is_integer))?;
        values.push(if is_integer { value.int()? as f64 } else { value.real()? });
    }
    Ok(Array::new(values, shape, is_integer)?.into())
}

pub(super) fn binary<'a>(operator: Operator, left: &Value<'a>, right: &Value<'a>) -> Known<Value<'a>> {
    use Value::{Bool, Int, Items, Text};
    match (operator, left, right) {
        (Operator::Mod, Text(template), _) => formats::percent(template, right),
        (_, Value::Array(_), _) | (_, _, Value::Array(_)) => {
            item_by_item(left, right, operator != Operator::Div, |a, b| arithmetic(operator, a, b))
        }
        (Operator::Add, Text(a), Text(b)) => bounded(a.len() + b.len()).map(|_| Value::text(format!("{a}{b}"))),
        (Operator::Add, Items(kind, _), Items(other, _)) if kind == other => {
            bounded(left.size() + right.size())?;
            Ok(Items(*kind, shared([left.items()?, right.items()?].concat())))
        }
        (Operator::Mult, Int(_) | Bool(_), Text(_) | Items(..)) => binary(operator, right, left),
        (Operator::Mult, Text(text), Int(_) | Bool(_)) => {
            let times = right.int()?.max(0) as usize;
            bounded(text.len().max(1).saturating_mul(times))?;
            Ok(Value::text(text.repeat(times)))
        }
        (Operator::Mult, Items(kind, _), Int(_) | Bool(_)) => {
            let size = bounded(left.size().saturating_mul(right.int()?.max(0) as usize))?;
            Ok(Items(*kind, shared(left.items()?.into_iter().cycle().take(size).collect())))
        }
        _ => right.check().and_then(|()| arithmetic(operator, left, right)),
    }
}

pub(super) fn arithmetic<'a>(operator: Operator, left: &Value<'a>, right: &Value<'a>) -> Known<Value<'a>> {
    let gives_real = operator == Operator::Div || operator == Operator::Pow && right.real()? < 0.0;
    if left.is_integer() && right.is_integer() && !gives_real {
        return integer_arithmetic(operator, left.int()?, right.int()?);
    }
    let a = left.real()?;
    let b = right.real()?;
    finite(match operator {
        Operator::Add => a + b,
        Operator::Sub => a - b,
        Operator::Mult => a * b,
        Operator::Div => a / b,
        // The remainder is exact, so 1 // 0.1 is 9 although 1 / 0.1 rounds to 10.
        Operator::FloorDiv => ((a - remainder(a, b)) / b).round().copysign(a / b),
        Operator::Mod => remainder(a, b),
        Operator::Pow => a.powf(b),
        _ => return unknown(format!("the operator {} is not supported", operator.as_str())),
    })
}

/// It has the sign of the divisor.
fn remainder(a: f64, b: f64) -> f64 {
    let towards_zero = a % b;
    let is_opposed = towards_zero != 0.0 && (towards_zero < 0.0) != (b < 0.0);
    if is_opposed { towards_zero + b } else { towards_zero.copysign(b) }
}

fn integer_arithmetic<'a>(operator: Operator, a: i64, b: i64) -> Known<Value<'a>> {
    let floor = || a.checked_div(b).map(|quotient| quotient - i64::from(a % b != 0 && (a < 0) != (b < 0)));
    let exact = match operator {
        Operator::Add => a.checked_add(b),
        Operator::Sub => a.checked_sub(b),
        Operator::Mult => a.checked_mul(b),
        Operator::FloorDiv => floor(),
        Operator::Mod => floor().map(|quotient| a.wrapping_sub(quotient.wrapping_mul(b))),
        Operator::Pow => u32::try_from(b).ok().and_then(|power| a.checked_pow(power)),
        _ => return unknown(format!("the operator {} is not supported", operator.as_str())),
    };
    exact.map_or_else(|| unknown("an integer is too large, or there is a division by zero"), |n| Ok(Value::Int(n)))
}

pub(super) fn order<'a>(left: &Value<'a>, right: &Value<'a>) -> Known<Ordering> {
    match (left, right) {
        (Value::Text(a), Value::Text(b)) => Ok(a.cmp(b)),
        _ if left.is_integer() && right.is_integer() => Ok(left.int()?.cmp(&right.int()?)),
        _ => Ok((left.real()? + 0.0).total_cmp(&(right.real()? + 0.0))),
    }
}

pub(super) fn equals<'a>(left: &Value<'a>, right: &Value<'a>) -> Known<bool> {
    equals_within(left, right, 2)
}

fn equals_within<'a>(left: &Value<'a>, right: &Value<'a>, depth: usize) -> Known<bool> {
    use Value::{Concept, Items, Pairs, Text, View};
    left.check().and(right.check())?;
    match (left, right) {
        _ if left.is_number() && right.is_number() => Ok(order(left, right)?.is_eq()),
        (Text(a), Text(b)) => Ok(a == b),
        (Value::None, Value::None) => Ok(true),
        (Items(kind, _), Items(other, _)) if depth > 0 => {
            if kind != other || left.size() != right.size() {
                return Ok(false);
            }
            for (a, b) in left.items()?.iter().zip(&right.items()?) {
                if !equals_within(a, b, depth - 1)? {
                    return Ok(false);
                }
            }
            Ok(true)
        }
        (Concept(a), Concept(b)) if a == b => Ok(true),
        (Value::Array(_) | View(..), _) | (_, Value::Array(_) | View(..)) | (Pairs(_), Pairs(_)) => {
            unknown("arrays or dictionaries are compared")
        }
        _ if std::mem::discriminant(left) == std::mem::discriminant(right) => unknown("objects are compared"),
        _ => Ok(false),
    }
}

/// Python's `is`, where the language says what it gives.
fn is_same<'a>(left: &Value<'a>, right: &Value<'a>) -> Known<bool> {
    use Value::{Bool, Items, Pairs, Unknown};
    match (left, right) {
        (Unknown(why), _) | (_, Unknown(why)) => Err(why.clone()),
        (Value::None, Value::None) => Ok(true),
        (Bool(a), Bool(b)) => Ok(a == b),
        (Value::None | Bool(_), _) | (_, Value::None | Bool(_)) => Ok(false),
        (Items(..) | Pairs(_), Items(..) | Pairs(_)) if left.identity() == right.identity() => Ok(true),
        _ if !equals(left, right)? => Ok(false),
        _ => unknown("`is` compares two equal values"),
    }
}

fn contains<'a>(container: &Value<'a>, wanted: &Value<'a>) -> Known<bool> {
    if let Value::Text(whole) = container {
        return Ok(whole.contains(&*wanted.str()?));
    }
    if matches!(container, Value::Pairs(_) | Value::View(..)) {
        check_key(wanted)?;
    }
    let iterator = container.iterate()?;
    while let Some(item) = iterator.next_item()? {
        if equals(&item, wanted)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Fails unless a dictionary can have it as a key.
pub(super) fn check_key(key: &Value) -> Known<()> {
    let is_plain = |value: &Value| value.is_number() || matches!(value, Value::None | Value::Text(_));
    match key {
        Value::Items(Sequence::Tuple, _) if key.items()?.iter().all(is_plain) => Ok(()),
        _ if is_plain(key) => Ok(()),
        _ => key.expected("a key for a dictionary"),
    }
}

pub(super) fn compare<'a>(operator: CmpOp, left: &Value<'a>, right: &Value<'a>) -> Known<bool> {
    Ok(match operator {
        CmpOp::Eq => equals(left, right)?,
        CmpOp::NotEq => !equals(left, right)?,
        CmpOp::Is => is_same(left, right)?,
        CmpOp::IsNot => !is_same(left, right)?,
        CmpOp::Lt => order(left, right)?.is_lt(),
        CmpOp::LtE => order(left, right)?.is_le(),
        CmpOp::Gt => order(left, right)?.is_gt(),
        CmpOp::GtE => order(left, right)?.is_ge(),
        CmpOp::In => contains(right, left)?,
        CmpOp::NotIn => !contains(right, left)?,
    })
}
