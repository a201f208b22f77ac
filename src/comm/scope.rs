//! What the interpreter knows at any moment: the names in scope, the commands so far, and the steps that it has left.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use ruff_text_size::Ranged;

use super::builtins::member_of_module;
use super::call::Call;
use super::value::{Known, Unknown, Value, unknown};

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub names: HashMap<Rc<str>, Value<'a>>,
    pub globals: HashSet<&'a str>,
    /// A function does not see its caller's names.
    pub is_function: bool,
}

#[derive(Default)]
pub(super) struct Interpreter<'a> {
    pub calls: Vec<Call>,
    /// The lines where Python 2 dropped the remainder of a division.
    pub floored: BTreeSet<usize>,
    pub floors_division: bool,
    pub scopes: Vec<Scope<'a>>,
    pub depth: usize,
    pub source: &'a str,
    pub line_starts: Vec<usize>,
    pub steps_left: usize,
}

impl<'a> Interpreter<'a> {
    pub fn located(&self, why: Unknown, node: impl Ranged) -> Unknown {
        if why.line == 0 { Unknown { line: self.line(node), ..why } } else { why }
    }

    pub fn line(&self, node: impl Ranged) -> usize {
        self.line_starts.partition_point(|&start| start <= node.start().into()) + 1
    }

    pub fn spend(&mut self, steps: usize) -> Known<()> {
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.steps_left > 0 { Ok(()) } else { unknown("the statement takes more steps or memory than are allowed") }
    }

    pub fn look_up(&self, name: &str) -> Value<'a> {
        let own = self.scopes.iter().rposition(|scope| scope.is_function).unwrap_or(0);
        let visible = || self.scopes[own..].iter().rev().chain(&self.scopes[..1]);
        visible().find_map(|scope| scope.names.get(name)).cloned().unwrap_or_else(|| match name {
            "math" | "numpy" | "np" => Value::Module,
            _ => member_of_module(name),
        })
    }

    pub fn bind(&mut self, name: &str, value: Value<'a>) {
        let is_global = self.scopes.last().is_some_and(|scope| scope.globals.contains(name));
        let scope = if is_global { 0 } else { self.scopes.len() - 1 };
        self.scopes[scope].names.insert(name.into(), value);
    }
}
