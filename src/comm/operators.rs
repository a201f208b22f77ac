//! Python's arithmetic, comparisons, indexing and string formats.

use ruff_python_ast::{CmpOp, Operator};

use super::value::{Known, Sequence, Value, position, unknown};
use crate::formula;

/// The most items in one list, or characters in one string.
pub(super) const LARGEST: usize = 200_000;

pub(super) fn bounded(size: usize) -> Known<usize> {
    if size <= LARGEST { Ok(size) } else { unknown(format!("a list or a string has more than {LARGEST} items")) }
}

/// Applies `scalar` to a number, or to each one in an array of one or two dimensions.
pub(super) fn each_number<'a>(value: &Value<'a>, scalar: &dyn Fn(&Value<'a>) -> Known<Value<'a>>) -> Known<Value<'a>> {
    let row = |value: &Value<'a>, inner: &dyn Fn(&Value<'a>) -> Known<Value<'a>>| match value {
        Value::Items(..) => {
            Ok(Value::sequence(Sequence::Array, value.items()?.iter().map(inner).collect::<Known<_>>()?))
        }
        _ => scalar(value),
    };
    if let Value::Items(..) = value {
        bounded(value.items()?.iter().map(Value::size).sum())?;
    }
    row(value, &|item| row(item, scalar))
}

pub(super) fn binary<'a>(operator: Operator, left: &Value<'a>, right: &Value<'a>) -> Known<Value<'a>> {
    use Value::{Int, Items, Real, Text};
    match (operator, left, right) {
        (Operator::Mod, Text(template), _) => percent(template, right),
        (_, Items(Sequence::Array, _), Int(_) | Real(_)) => {
            each_number(left, &|item| arithmetic(operator, item, right))
        }
        (_, Int(_) | Real(_), Items(Sequence::Array, _)) => {
            each_number(right, &|item| arithmetic(operator, left, item))
        }
        (_, Items(a, _), Items(b, _)) if *a == Sequence::Array || *b == Sequence::Array => {
            let ours = left.items()?;
            let theirs = right.items()?;
            let items = ours.iter().zip(&theirs).map(|(a, b)| arithmetic(operator, a, b)).collect::<Known<_>>()?;
            if ours.len() == theirs.len() {
                Ok(Value::sequence(Sequence::Array, items))
            } else {
                unknown("arrays differ in length")
            }
        }
        (Operator::Add, Text(a), Text(b)) => bounded(a.len() + b.len()).map(|_| Value::text(format!("{a}{b}"))),
        (Operator::Add, Items(kind, _), Items(..)) => {
            bounded(left.size() + right.size())?;
            Ok(Value::sequence(*kind, [left.items()?, right.items()?].concat()))
        }
        (Operator::Mult, Int(_), Text(_) | Items(..)) => binary(operator, right, left),
        (Operator::Mult, Text(text), Int(times)) => bounded(text.len().max(1).saturating_mul(*times.max(&0) as usize))
            .map(|_| Value::text(text.repeat(*times.max(&0) as usize))),
        (Operator::Mult, Items(kind, _), Int(times)) => {
            let size = bounded(left.size().saturating_mul(*times.max(&0) as usize))?;
            Ok(Value::sequence(*kind, left.items()?.into_iter().cycle().take(size).collect()))
        }
        _ => right.check().and_then(|()| arithmetic(operator, left, right)),
    }
}

fn arithmetic<'a>(operator: Operator, left: &Value<'a>, right: &Value<'a>) -> Known<Value<'a>> {
    if let (&Value::Int(a), &Value::Int(b)) = (left, right) {
        let floor = || a.checked_div(b).map(|quotient| quotient - i64::from(a % b != 0 && (a < 0) != (b < 0)));
        let exact = match operator {
            Operator::Add => a.checked_add(b),
            Operator::Sub => a.checked_sub(b),
            Operator::Mult => a.checked_mul(b),
            Operator::FloorDiv => floor(),
            Operator::Mod => floor().map(|quotient| a.wrapping_sub(quotient.wrapping_mul(b))),
            Operator::Pow => u32::try_from(b).ok().and_then(|power| a.checked_pow(power)),
            _ => None,
        };
        if let Some(exact) = exact {
            return Ok(Value::Int(exact));
        }
    }
    let a = left.real()?;
    let b = right.real()?;
    finite(match operator {
        Operator::Add => a + b,
        Operator::Sub => a - b,
        Operator::Mult => a * b,
        Operator::Div => a / b,
        Operator::FloorDiv => (a / b).floor(),
        Operator::Mod => formula::remainder(a, b),
        Operator::Pow => a.powf(b),
        _ => return unknown(format!("the operator {} is not supported", operator.as_str())),
    })
}

pub(super) fn finite<'a>(value: f64) -> Known<Value<'a>> {
    if value.is_finite() {
        Ok(Value::Real(value))
    } else {
        unknown("the arithmetic has no finite result, as in a division by zero")
    }
}

pub(super) fn order<'a>(left: &Value<'a>, right: &Value<'a>) -> Known<std::cmp::Ordering> {
    match (left, right) {
        (Value::Text(a), Value::Text(b)) => Ok(a.cmp(b)),
        _ => Ok((left.real()? + 0.0).total_cmp(&(right.real()? + 0.0))),
    }
}

pub(super) fn compare<'a>(operator: CmpOp, left: &Value<'a>, right: &Value<'a>) -> Known<bool> {
    let contains = || match right {
        Value::Text(whole) => Ok(whole.contains(&*left.str()?)),
        _ => right.items()?.iter().try_fold(false, |found, item| Ok(found || item.equals(left)?)),
    };
    Ok(match operator {
        CmpOp::Eq | CmpOp::Is => left.equals(right)?,
        CmpOp::NotEq | CmpOp::IsNot => !left.equals(right)?,
        CmpOp::Lt => order(left, right)?.is_lt(),
        CmpOp::LtE => order(left, right)?.is_le(),
        CmpOp::Gt => order(left, right)?.is_gt(),
        CmpOp::GtE => order(left, right)?.is_ge(),
        CmpOp::In => contains()?,
        CmpOp::NotIn => !contains()?,
    })
}

/// An index from either end.
pub(super) fn offset(index: &Value, size: usize) -> Known<usize> {
    let index = index.int()?;
    let offset =
        usize::try_from(if index < 0 { index + size as i64 } else { index }).ok().filter(|offset| *offset < size);
    offset.map_or_else(|| unknown(format!("the index {index} is outside a list of {size}")), Ok)
}

pub(super) fn index<'a>(container: &Value<'a>, key: &Value<'a>) -> Known<Value<'a>> {
    match (container, key) {
        (Value::Items(Sequence::Array, _), Value::Items(Sequence::Tuple, _)) => {
            key.items()?.iter().try_fold(container.clone(), |inner, key| key.int().and_then(|_| index(&inner, key)))
        }
        (Value::Items(_, items), _) => {
            items.borrow().as_ref().map_err(Clone::clone).and_then(|items| Ok(items[offset(key, items.len())?].clone()))
        }
        (Value::Pairs(_), _) => {
            let pairs = container.pairs()?;
            position(&pairs, key)?
                .map_or_else(|| key.expected("a key of the dictionary"), |rank| Ok(pairs[rank].1.clone()))
        }
        _ => container.items().and_then(|items| Ok(items[offset(key, items.len())?].clone())),
    }
}

pub(super) fn slice<'a>(container: &Value<'a>, [lower, upper, step]: [Option<i64>; 3]) -> Known<Value<'a>> {
    let items = container.items()?;
    let step = step.unwrap_or(1);
    let size = items.len() as i64;
    let (first, last) = if step > 0 { (0, size) } else { (size - 1, -1) };
    let clamp = |bound: i64| if bound < 0 { bound + size } else { bound }.clamp(first.min(last), first.max(last));
    let picked =
        range(lower.map_or(first, clamp), upper.map_or(last, clamp), step)?.map(|rank| items[rank as usize].clone());
    match container {
        Value::Items(kind, _) => Ok(Value::sequence(*kind, picked.collect())),
        _ => Ok(Value::text(picked.map(|item| item.to_text()).collect::<Known<String>>()?)),
    }
}

pub(super) fn range(start: i64, end: i64, step: i64) -> Known<impl Iterator<Item = i64>> {
    if step == 0 {
        return unknown("a step is zero");
    }
    let count = bounded(((end as f64 - start as f64) / step as f64).ceil() as usize)?;
    Ok((0..count as i64).map(move |rank| start.wrapping_add(rank.wrapping_mul(step))))
}

/// A value under a specification such as `02d`, `s` or `.1f`.
pub(super) fn format(value: &Value, specification: &str) -> Known<String> {
    let sizes = specification.trim_end_matches(char::is_alphabetic);
    let (width, precision) =
        sizes.split_once('.').map_or((sizes, None), |(width, precision)| (width, precision.parse::<u8>().ok()));
    let text = match (&specification[sizes.len()..], precision) {
        ("" | "s", None) => value.to_text()?,
        ("d" | "i", digits) => format!("{:0digits$}", value.real()? as i64, digits = digits.unwrap_or(0).into()),
        ("f", digits) => format!("{:.*}", digits.unwrap_or(6).into(), value.real()?),
        _ => return unknown(format!("the format `{specification}` is not supported")),
    };
    match (width, width.parse::<u8>()) {
        ("", _) => Ok(text),
        (_, Ok(size)) if width.starts_with('0') && value.real()? >= 0.0 => {
            Ok(format!("{text:0>size$}", size = size.into()))
        }
        _ => unknown(format!("the format `{specification}` is not supported")),
    }
}

fn percent<'a>(mut template: &str, arguments: &Value<'a>) -> Known<Value<'a>> {
    let mut values =
        if let Value::Items(Sequence::Tuple, _) = arguments { arguments.items()? } else { vec![arguments.clone()] }
            .into_iter();
    let mut text = String::new();
    while let Some((before, after)) = template.split_once('%') {
        let length = after.find(|c: char| c.is_ascii_alphabetic() || c == '%').map_or(after.len(), |at| at + 1);
        text += before;
        text += &match &after[..length] {
            "%" => "%".to_owned(),
            specification => {
                format(&values.next().map_or_else(|| unknown("a format lacks a value"), Ok)?, specification)?
            }
        };
        template = &after[length..];
        bounded(text.len())?;
    }
    Ok(Value::text(text + template))
}

/// `str.format`.
pub(super) fn braces<'a>(
    mut template: &str,
    arguments: &[Value<'a>],
    keywords: &[(std::rc::Rc<str>, Value<'a>)],
) -> Known<Value<'a>> {
    let mut text = String::new();
    let mut next = 0..;
    while let Some((before, (inside, after))) =
        template.split_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?)))
    {
        let (name, specification) = inside.split_once(':').unwrap_or((inside, ""));
        let by_name = || keywords.iter().find(|(key, _)| **key == *name).map(|(_, value)| value);
        let value = if name.is_empty() { next.next() } else { name.parse().ok() }
            .map_or_else(by_name, |rank| arguments.get(rank));
        text = text + before + &format(value.map_or_else(|| unknown("a format lacks a value"), Ok)?, specification)?;
        template = after;
        bounded(text.len())?;
    }
    Ok(Value::text(text + template))
}
