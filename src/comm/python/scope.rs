//! What the interpreter knows at any moment: the names in scope, the commands so far, and the steps that it has left.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use ruff_text_size::Ranged;
use typed_arena::Arena;

use super::source::{CommandFile, Program};
use super::value::{Body, Library, Value};
use crate::base::error::Result;
use crate::comm::call::Call;
use crate::comm::unknown::{Known, Line, Unknown, unknown};
use crate::formula::constant;

const STEPS_IN_ALL: usize = 20_000_000;

/// Code that a command file takes in.
pub(in crate::comm) enum Inclusion {
    Unit(usize),
    File(String),
}

pub(in crate::comm) type Opener<'a> = &'a dyn Fn(&Inclusion) -> Result<CommandFile>;

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub names: HashMap<Rc<str>, Value<'a>>,
    pub globals: HashSet<&'a str>,
    /// A function does not see its caller's names.
    pub is_function: bool,
}

/// An exception that has surely been raised, and not yet caught.
pub(super) struct Raised {
    /// Empty where the class is not one of Python's own.
    pub class: Rc<str>,
    /// `None` for FIN, which is how a study should end.
    pub line: Option<Line>,
}

pub(super) struct Interpreter<'a> {
    pub calls: Vec<Call>,
    /// The lines where Python 2 dropped the remainder of a division.
    pub floored: BTreeSet<Line>,
    /// Where an exception or an exit ended the study.
    pub early_end: Option<Line>,

    pub programs: &'a Arena<Program>,
    pub open: Opener<'a>,
    /// The one whose statements are being followed.
    pub program: &'a Program,
    pub scopes: Vec<Scope<'a>>,
    /// While it is there, nothing is evaluated or assigned.
    pub raised: Option<Raised>,
    /// The first thing that might have raised an exception, since the innermost `try` began.
    pub doubt: Option<Unknown>,
    /// The containers that an unknown value might be, or hold.
    pub escaped: HashMap<usize, Value<'a>>,
    /// The code that an unknown value might run when it is called.
    pub hidden_code: Vec<Body<'a>>,

    pub depth: usize,
    /// For the statement at hand, and for all that follow.
    pub steps_left: usize,
    pub steps_in_all: usize,
}

/// A library's constant, or else its function or command of that name.
pub(super) fn member_of<'a>(library: Library, name: &str) -> Value<'a> {
    match (library, name) {
        (Library::Numpy, "linalg") | (Library::Given, "Commands" | "CA") => Value::Module(library),
        (Library::Standard, _) => Value::Named(library, name.into()),
        _ => constant(name).map_or_else(|| Value::Named(library, name.into()), Value::Real),
    }
}

impl<'a> Interpreter<'a> {
    pub fn new(programs: &'a Arena<Program>, program: &'a Program, open: Opener<'a>) -> Self {
        let names = HashMap::from([("__name__".into(), Value::text("__main__"))]);
        Self {
            calls: Vec::new(),
            floored: BTreeSet::new(),
            early_end: None,
            programs,
            open,
            program,
            scopes: vec![Scope { names, ..Scope::default() }],
            raised: None,
            doubt: None,
            escaped: HashMap::new(),
            hidden_code: Vec::new(),
            depth: 0,
            steps_left: 0,
            steps_in_all: STEPS_IN_ALL,
        }
    }

    pub fn line(&self, node: impl Ranged) -> Line {
        self.program.line_at(node.start().into())
    }

    /// Gives `why` its line. What cannot be worked out might also have raised an exception.
    pub fn meet(&mut self, why: Unknown, node: impl Ranged) -> Unknown {
        let located = Unknown { line: why.line.or_else(|| Some(self.line(node))), ..why };
        self.doubt.get_or_insert_with(|| located.clone());
        located
    }

    pub fn spend(&mut self, steps: usize) -> Known<()> {
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.steps_left > 0 { Ok(()) } else { unknown("the statement takes more steps or memory than are allowed") }
    }

    /// What the file itself has given to a name.
    pub fn bound(&self, name: &str) -> Option<Value<'a>> {
        let own = self.scopes.iter().rposition(|scope| scope.is_function).unwrap_or(0);
        let mut visible = self.scopes[own..].iter().rev().chain(&self.scopes[..1]);
        visible.find_map(|scope| scope.names.get(name)).cloned()
    }

    pub fn look_up(&self, name: &str) -> Value<'a> {
        self.bound(name).unwrap_or_else(|| match name {
            "math" => Value::Module(Library::Math),
            "numpy" | "np" => Value::Module(Library::Numpy),
            _ => member_of(Library::Given, name),
        })
    }

    pub fn bind(&mut self, name: &str, value: Value<'a>) {
        let is_global = self.scopes.last().is_some_and(|scope| scope.globals.contains(name));
        let scope = if is_global { 0 } else { self.scopes.len() - 1 };
        self.scopes[scope].names.insert(name.into(), value);
    }
}
