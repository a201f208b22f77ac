//! Python's values, and one more for whatever could not be worked out.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use ruff_python_ast::{Expr, Parameters, Stmt};

use super::array::Array;
use super::source::Program;
use crate::base::names;
use crate::comm::unknown::{Known, Unknown, unknown};

/// Contents that every alias shares, and that code we cannot follow may spoil.
pub(super) type Shared<T> = Rc<RefCell<Known<T>>>;
pub(super) type Pair<'a> = (Value<'a>, Value<'a>);
pub(super) type Keywords<'a> = Vec<(Rc<str>, Value<'a>)>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sequence {
    Tuple,
    List,
}

/// What a view shows of its dictionary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shown {
    Keys,
    Values,
    Items,
}

/// Where a function comes from. `floor` and `max` differ from one to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Library {
    /// What needs no import: Python's built-in functions, `math` and code_aster's commands.
    Given,
    Math,
    Numpy,
    /// Modules such as `os` and `sys`, which are always there and change nothing that they are given.
    Standard,
}

#[derive(Clone)]
pub(super) enum Value<'a> {
    None,
    Bool(bool),
    Int(i64),
    Real(f64),
    Text(Rc<str>),
    Items(Sequence, Shared<Vec<Value<'a>>>),
    /// A `dict` or an `_F`.
    Pairs(Shared<Vec<Pair<'a>>>),
    /// It follows its dictionary as that changes.
    View(Shown, Shared<Vec<Pair<'a>>>),
    /// It gives each item once, as its sources are at that moment.
    Iterator(Shared<Cursor<'a>>),
    Array(Array),
    /// What a command returned: its position among the calls.
    Concept(usize),
    Module(Library),
    /// A command or a library's function.
    Named(Library, Rc<str>),
    Function(Rc<Function<'a>>),
    Unknown(Unknown),
}

#[derive(Clone)]
pub(super) enum Cursor<'a> {
    Forwards { source: Value<'a>, next: usize },
    Backwards { source: Value<'a>, left: usize },
    Zip(Vec<Value<'a>>),
    Enumerate { inner: Value<'a>, count: i64 },
}

pub(super) struct Function<'a> {
    pub program: &'a Program,
    pub parameters: Option<&'a Parameters>,
    pub defaults: Vec<Option<Value<'a>>>,
    pub body: Body<'a>,
    /// The names that it assigns, which hide the global ones from its first line.
    pub locals: Vec<&'a str>,
}

#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    Statements(&'a [Stmt]),
    Expression(&'a Expr),
}

pub(super) fn shared<T>(contents: T) -> Shared<T> {
    Rc::new(RefCell::new(Ok(contents)))
}

/// Looks at shared contents, if they are known.
pub(super) fn peek<T, R>(shared: &Shared<T>, look: impl FnOnce(&T) -> R) -> Known<R> {
    shared.borrow().as_ref().map(look).map_err(Clone::clone)
}

/// Changes shared contents, if they are known. They are out of reach meanwhile, as a list may hold itself.
pub(super) fn change<T, R>(shared: &Shared<T>, act: impl FnOnce(&mut T) -> Known<R>) -> Known<R> {
    let mut contents = shared.replace(unknown("a container is used while it changes"));
    let outcome = contents.as_mut().map_err(|why| why.clone()).and_then(act);
    *shared.borrow_mut() = contents;
    outcome
}

impl<'a> From<Known<Value<'a>>> for Value<'a> {
    fn from(known: Known<Self>) -> Self {
        known.unwrap_or_else(Self::Unknown)
    }
}

impl From<Array> for Value<'_> {
    /// An array with no axis left is a number.
    fn from(array: Array) -> Self {
        if !array.shape.is_empty() {
            return Self::Array(array);
        }
        array.values().map(|values| Self::number(values[0], array.is_integer)).into()
    }
}

impl<'a> Value<'a> {
    pub fn list(items: Vec<Self>) -> Self {
        Self::Items(Sequence::List, shared(items))
    }

    pub fn tuple(items: Vec<Self>) -> Self {
        Self::Items(Sequence::Tuple, shared(items))
    }

    pub fn text(text: impl Into<Rc<str>>) -> Self {
        Self::Text(text.into())
    }

    pub fn number(value: f64, is_integer: bool) -> Self {
        if is_integer { Self::Int(value as i64) } else { Self::Real(value) }
    }

    pub fn expected<T>(&self, what: &str) -> Known<T> {
        Err(self.unexpected(what))
    }

    pub fn unexpected(&self, what: &str) -> Unknown {
        if let Err(why) = self.check() {
            return why;
        }
        if matches!(self, Self::Concept(_)) {
            return Unknown { is_computed: true, ..Unknown::new("it is taken from what code_aster computes") };
        }
        let found = match self {
            Self::Items(..) | Self::Array(_) => "a list".to_owned(),
            Self::Pairs(_) => "a dictionary".to_owned(),
            other => other.to_text().map_or("an object".to_owned(), |text| format!("`{}`", names::excerpt(&text))),
        };
        Unknown::new(format!("found {found}, expected {what}"))
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Bool(_) | Self::Int(_) | Self::Real(_))
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Bool(_) | Self::Int(_))
    }

    pub fn real(&self) -> Known<f64> {
        match self {
            Self::Real(value) => Ok(*value),
            _ if self.is_integer() => Ok(self.int()? as f64),
            _ => self.expected("a number"),
        }
    }

    pub fn int(&self) -> Known<i64> {
        match self {
            Self::Int(value) => Ok(*value),
            Self::Bool(value) => Ok((*value).into()),
            _ => self.expected("an integer"),
        }
    }

    pub fn str(&self) -> Known<Rc<str>> {
        if let Self::Text(text) = self { Ok(Rc::clone(text)) } else { self.expected("text") }
    }

    pub fn pairs(&self) -> Known<Vec<Pair<'a>>> {
        if let Self::Pairs(pairs) = self { peek(pairs, Vec::clone) } else { self.expected("a dictionary") }
    }

    /// Python's `len`.
    pub fn length(&self) -> Known<usize> {
        match self {
            Self::Items(_, items) => peek(items, Vec::len),
            Self::Pairs(pairs) | Self::View(_, pairs) => peek(pairs, Vec::len),
            Self::Text(text) => Ok(text.chars().count()),
            Self::Array(array) => Ok(array.shape[0]),
            _ => self.expected("a list"),
        }
    }

    /// How many things it holds, which is what it costs to go through.
    pub fn size(&self) -> usize {
        match self {
            Self::Array(array) => array.size(),
            Self::Items(..) | Self::Pairs(_) | Self::View(..) | Self::Text(_) => self.length().unwrap_or(0),
            _ => 0,
        }
    }

    /// With what its items hold.
    pub fn nested_size(&self) -> usize {
        let Self::Items(_, items) = self else { return self.size() };
        peek(items, |items| items.iter().map(|item| 1 + item.size()).sum()).unwrap_or(0)
    }

    pub fn is_true(&self) -> Known<bool> {
        match self {
            Self::None => Ok(false),
            Self::Bool(_) | Self::Int(_) | Self::Real(_) | Self::Unknown(_) => Ok(self.real()? != 0.0),
            Self::Text(_) | Self::Items(..) | Self::Pairs(_) | Self::View(..) => Ok(self.length()? > 0),
            Self::Array(_) => unknown("an array is taken as true or false"),
            _ => Ok(true),
        }
    }

    /// Fails if it, or its list of contents, is not known.
    pub fn check(&self) -> Known<()> {
        match self {
            Self::Unknown(unknown) => Err(unknown.clone()),
            Self::Items(_, items) => peek(items, |_| ()),
            Self::Pairs(pairs) | Self::View(_, pairs) => peek(pairs, |_| ()),
            Self::Iterator(cursor) => peek(cursor, |_| ()),
            Self::Array(array) => array.check(),
            _ => Ok(()),
        }
    }

    /// Tells one container or function from another, as `id` does.
    pub fn identity(&self) -> Option<usize> {
        match self {
            Self::Items(_, items) => Some(Rc::as_ptr(items) as usize),
            Self::Pairs(pairs) | Self::View(_, pairs) => Some(Rc::as_ptr(pairs) as usize),
            Self::Iterator(cursor) => Some(Rc::as_ptr(cursor) as usize),
            Self::Array(array) => Some(array.identity()),
            Self::Function(function) => Some(Rc::as_ptr(function) as usize),
            _ => None,
        }
    }

    /// The containers, functions, concepts and unknown values that can be reached from it, itself included.
    pub fn reachable(&self) -> Vec<Self> {
        let mut found = Vec::new();
        let mut seen = HashSet::new();
        let mut pending = vec![self.clone()];
        while let Some(value) = pending.pop() {
            let is_new = value.identity().is_some_and(|identity| seen.insert(identity));
            if is_new {
                pending.extend(value.held().unwrap_or_default());
            }
            if is_new || matches!(value, Self::Unknown(_) | Self::Concept(_)) {
                found.push(value);
            }
        }
        found
    }

    fn held(&self) -> Known<Vec<Self>> {
        match self {
            Self::Items(_, items) => peek(items, Vec::clone),
            Self::Pairs(pairs) | Self::View(_, pairs) => {
                peek(pairs, |pairs| pairs.iter().map(|(_, value)| value.clone()).collect())
            }
            Self::Iterator(cursor) => peek(cursor, |cursor| match cursor {
                Cursor::Forwards { source, .. } | Cursor::Backwards { source, .. } => vec![source.clone()],
                Cursor::Enumerate { inner, .. } => vec![inner.clone()],
                Cursor::Zip(inner) => inner.clone(),
            }),
            Self::Function(function) => Ok(function.defaults.iter().flatten().cloned().collect()),
            _ => Ok(Vec::new()),
        }
    }

    /// Marks its own contents as unknown, for every alias. A tuple's cannot change.
    pub fn spoil(&self, why: &Unknown) {
        match self {
            _ if self.check().is_err() => {}
            Self::Items(Sequence::List, items) => drop(items.replace(Err(why.clone()))),
            Self::Pairs(pairs) | Self::View(_, pairs) => drop(pairs.replace(Err(why.clone()))),
            Self::Iterator(cursor) => drop(cursor.replace(Err(why.clone()))),
            Self::Array(array) => array.spoil(why),
            _ => {}
        }
    }

    /// Python's `str`, for the values that go into names.
    pub fn to_text(&self) -> Known<String> {
        match self {
            Self::None => Ok("None".to_owned()),
            Self::Bool(value) => Ok(if *value { "True" } else { "False" }.to_owned()),
            Self::Int(value) => Ok(value.to_string()),
            Self::Real(value) => Ok(with_python_exponent(&format!("{value:?}"))),
            Self::Text(text) => Ok(text.to_string()),
            Self::Unknown(unknown) => Err(unknown.clone()),
            _ => unknown("only numbers and text can be turned into text"),
        }
    }
}

/// Python gives an exponent its sign and two digits.
pub(super) fn with_python_exponent(real: &str) -> String {
    match real.split_once('e') {
        Some((mantissa, exponent)) => format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or(0)),
        None => real.to_owned(),
    }
}
