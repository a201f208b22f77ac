//! Python's values, and one more for whatever could not be worked out.

use std::cell::RefCell;
use std::rc::Rc;

use ruff_python_ast::{Expr, Parameters, Stmt};

use crate::base::error::{Error, error};
use crate::base::names;

/// Why a value is not known.
#[derive(Debug, Clone)]
pub(super) struct Unknown {
    /// Zero until the statement that met it fills it in.
    pub line: usize,
    pub reason: Rc<str>,
}

pub(super) type Known<T> = Result<T, Unknown>;

pub(super) fn unknown<T>(reason: impl Into<Rc<str>>) -> Known<T> {
    Err(Unknown { line: 0, reason: reason.into() })
}

impl From<Unknown> for Error {
    fn from(Unknown { line, reason }: Unknown) -> Self {
        if line == 0 { error!("{reason}") } else { error!("cannot be worked out: at line {line}, {reason}") }
    }
}

/// Contents that every alias shares, and that code we cannot follow may spoil.
pub(super) type Shared<T> = Rc<RefCell<Known<Vec<T>>>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sequence {
    Tuple,
    List,
    /// numpy's, whose arithmetic is item by item.
    Array,
}

#[derive(Clone)]
pub(super) enum Value<'a> {
    None,
    Int(i64),
    Real(f64),
    Text(Rc<str>),
    Items(Sequence, Shared<Value<'a>>),
    /// A `dict` or an `_F`.
    Pairs(Shared<(Value<'a>, Value<'a>)>),
    /// What a command returned: its position among the calls.
    Concept(usize),
    /// `math`, `numpy` or code_aster's own.
    Module,
    /// A command or a built-in function.
    Named(Rc<str>),
    Function(Rc<Function<'a>>),
    Unknown(Unknown),
}

pub(super) struct Function<'a> {
    pub parameters: Option<&'a Parameters>,
    pub defaults: Vec<Option<Value<'a>>>,
    pub body: Body<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    Statements(&'a [Stmt]),
    Expression(&'a Expr),
}

pub(super) type Keywords<'a> = Vec<(Rc<str>, Value<'a>)>;

impl<'a> From<Known<Value<'a>>> for Value<'a> {
    fn from(known: Known<Self>) -> Self {
        known.unwrap_or_else(Self::Unknown)
    }
}

impl<'a> Value<'a> {
    pub fn sequence(kind: Sequence, items: Vec<Self>) -> Self {
        Self::Items(kind, Rc::new(RefCell::new(Ok(items))))
    }

    pub fn dictionary(pairs: Vec<(Self, Self)>) -> Self {
        Self::Pairs(Rc::new(RefCell::new(Ok(pairs))))
    }

    pub fn text(text: impl Into<Rc<str>>) -> Self {
        Self::Text(text.into())
    }

    pub fn expected<T>(&self, what: &str) -> Known<T> {
        let found = match self {
            Self::Unknown(unknown) => return Err(unknown.clone()),
            Self::Items(..) => "a list".to_owned(),
            Self::Pairs(_) => "a dictionary".to_owned(),
            other => other.to_text().map_or("an object".to_owned(), |text| format!("`{}`", names::excerpt(&text))),
        };
        unknown(format!("found {found}, expected {what}"))
    }

    pub fn real(&self) -> Known<f64> {
        match self {
            Self::Int(value) => Ok(*value as f64),
            Self::Real(value) => Ok(*value),
            _ => self.expected("a number"),
        }
    }

    pub fn int(&self) -> Known<i64> {
        if let Self::Int(value) = self { Ok(*value) } else { self.expected("an integer") }
    }

    pub fn str(&self) -> Known<Rc<str>> {
        if let Self::Text(text) = self { Ok(Rc::clone(text)) } else { self.expected("text") }
    }

    pub fn pairs(&self) -> Known<Vec<(Self, Self)>> {
        if let Self::Pairs(pairs) = self { pairs.borrow().clone() } else { self.expected("a dictionary") }
    }

    /// What a loop over it gives.
    pub fn items(&self) -> Known<Vec<Self>> {
        match self {
            Self::Items(_, items) => items.borrow().clone(),
            Self::Pairs(_) => Ok(self.pairs()?.into_iter().map(|(key, _)| key).collect()),
            Self::Text(text) => Ok(text.chars().map(|c| Self::text(c.to_string())).collect()),
            _ => self.expected("a list"),
        }
    }

    /// Its items or characters; zero for anything else.
    pub fn size(&self) -> usize {
        match self {
            Self::Items(_, items) => items.borrow().as_ref().map_or(0, Vec::len),
            Self::Pairs(pairs) => pairs.borrow().as_ref().map_or(0, Vec::len),
            Self::Text(text) => text.chars().count(),
            _ => 0,
        }
    }

    pub fn is_true(&self) -> Known<bool> {
        match self {
            Self::None => Ok(false),
            Self::Int(_) | Self::Real(_) | Self::Unknown(_) => Ok(self.real()? != 0.0),
            Self::Text(_) | Self::Items(..) | Self::Pairs(_) => self.check().map(|()| self.size() > 0),
            _ => Ok(true),
        }
    }

    /// Fails if it, or its list of contents, is not known.
    pub fn check(&self) -> Known<()> {
        match self {
            Self::Unknown(unknown) => Err(unknown.clone()),
            Self::Items(_, items) => items.borrow().as_ref().map(drop).map_err(Clone::clone),
            Self::Pairs(pairs) => pairs.borrow().as_ref().map(drop).map_err(Clone::clone),
            _ => Ok(()),
        }
    }

    /// Marks its contents as unknown, for every alias.
    pub fn spoil(&self, why: &Unknown) {
        match self {
            Self::Items(_, items) => *items.borrow_mut() = Err(why.clone()),
            Self::Pairs(pairs) => *pairs.borrow_mut() = Err(why.clone()),
            _ => {}
        }
    }

    /// Python's `str`, for the values that go into names.
    pub fn to_text(&self) -> Known<String> {
        match self {
            Self::None => Ok("None".to_owned()),
            Self::Int(value) => Ok(value.to_string()),
            Self::Real(value) => Ok(format!("{value:?}")),
            Self::Text(text) => Ok(text.to_string()),
            Self::Unknown(unknown) => Err(unknown.clone()),
            _ => unknown("only numbers and text can be turned into text"),
        }
    }

    /// Python's `==`, for anything but containers of containers.
    pub fn equals(&self, other: &Self) -> Known<bool> {
        self.check().and(other.check())?;
        match (self, other) {
            (Self::Int(_) | Self::Real(_), Self::Int(_) | Self::Real(_)) => Ok(self.real()? == other.real()?),
            (Self::Text(a), Self::Text(b)) => Ok(a == b),
            (Self::Concept(a), Self::Concept(b)) => Ok(a == b),
            (Self::Items(a, _), Self::Items(b, _)) if a == b && *a != Sequence::Array => {
                let ours = self.items()?;
                let theirs = other.items()?;
                let same = |(a, b): (&Self, &Self)| {
                    if matches!(a, Self::Items(..)) { unknown("nested lists are compared") } else { a.equals(b) }
                };
                ours.iter().zip(&theirs).try_fold(ours.len() == theirs.len(), |all, pair| Ok(all && same(pair)?))
            }
            (Self::Items(Sequence::Array, _), _)
            | (_, Self::Items(Sequence::Array, _))
            | (Self::Pairs(_), Self::Pairs(_)) => unknown("arrays or dictionaries are compared"),
            _ => Ok(matches!((self, other), (Self::None, Self::None))),
        }
    }
}

/// The position of a key among a dictionary's pairs.
pub(super) fn position<'a>(pairs: &[(Value<'a>, Value<'a>)], key: &Value<'a>) -> Known<Option<usize>> {
    key.check()?;
    pairs
        .iter()
        .enumerate()
        .find_map(|(rank, (other, _))| other.equals(key).map(|is| is.then_some(rank)).transpose())
        .transpose()
}

pub(super) fn insert<'a>(pairs: &mut Vec<(Value<'a>, Value<'a>)>, key: Value<'a>, value: Value<'a>) -> Known<()> {
    match position(pairs, &key)? {
        Some(rank) => pairs[rank].1 = value,
        None => pairs.push((key, value)),
    }
    Ok(())
}
