//! Making unknown whatever code that is not followed might have changed.
//!
//! An unknown value may be another name for a list that we know. So a container *escapes* when an unknown value is made
//! from it, and all that have escaped are spoiled when anything is changed through an unknown value.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use super::effects::{Called, Effects, is_changer};
use super::scope::Interpreter;
use super::value::{Body, Function, Library, Value};
use super::{builtins, numpy};
use crate::comm::call::{Call, is_wanted};
use crate::comm::unknown::Unknown;

/// Code that is skipped, and the names that mean something else in it than they do here.
struct Skipped<'a> {
    effects: Effects<'a>,
    own_names: Vec<&'a str>,
    /// It is the body of a function, so its other names are global.
    is_called: bool,
}

/// What is done with the commands in code that is skipped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Commands {
    /// They may have been called, with any keywords.
    Hidden,
    /// They have been recorded as if the code ran.
    Recorded,
}

/// Whether a name is written as code_aster's commands are.
pub(super) fn is_command(name: &str) -> bool {
    is_wanted(name) || name != "_F" && !name.contains(char::is_lowercase) && !builtins::is_known(name)
}

/// Whether a method of an unknown object only looks at its arguments, as those of files, plots and tests do.
pub(super) fn only_reads(method: &str) -> bool {
    let starts = ["assert", "write", "plot", "print", "format", "join", "get", "index", "count", "From"];
    starts.iter().any(|start| method.starts_with(start))
}

fn body_identity(body: Body) -> usize {
    match body {
        Body::Statements(statements) => statements.as_ptr() as usize,
        Body::Expression(expression) => std::ptr::from_ref(expression) as usize,
    }
}

impl<'a> Skipped<'a> {
    fn called(body: Body<'a>, function: Option<&Function<'a>>) -> Self {
        let effects = Effects::of(body);
        let mut own_names = [effects.rebound(), effects.variables.clone()].concat();
        own_names.retain(|name| !effects.globals.contains(name));
        let parameters = function.and_then(|function| function.parameters);
        own_names.extend(parameters.iter().flat_map(|all| all.iter()).map(|parameter| parameter.name().as_str()));
        Self { effects, own_names, is_called: true }
    }
}

impl<'a> Interpreter<'a> {
    /// Notes that an unknown value may be this one, or a part of it.
    pub fn escape(&mut self, value: &Value<'a>, why: &Unknown) {
        let reachable = value.reachable();
        self.steps_left = self.steps_left.saturating_sub(reachable.iter().map(Value::size).sum::<usize>() / 8);
        for part in reachable {
            match &part {
                Value::Function(function) => self.hide(function.body),
                // It may have been used up.
                Value::Iterator(_) => part.spoil(why),
                _ => self.escaped.extend(part.identity().map(|identity| (identity, part))),
            }
        }
    }

    pub fn hide(&mut self, body: Body<'a>) {
        if self.hidden_code.iter().all(|other| body_identity(*other) != body_identity(body)) {
            self.hidden_code.push(body);
        }
    }

    /// It has been changed in a way that is not known, at any depth.
    pub fn spoil(&mut self, value: &Value<'a>, why: &Unknown) {
        let reachable = value.reachable();
        if reachable.iter().any(|part| part.check().is_err()) {
            self.spoil_escaped(why);
        }
        for part in reachable {
            part.spoil(why);
        }
    }

    pub fn spoil_escaped(&mut self, why: &Unknown) {
        for (_, container) in self.escaped.drain() {
            // It may have gained items since it escaped.
            for part in container.reachable() {
                part.spoil(why);
            }
        }
    }

    /// It is given to a function of the user's that is not read, and that may call commands.
    pub fn hand_over_meshes(&mut self, value: &Value<'a>, why: &Unknown) {
        for part in value.reachable() {
            if let Value::Concept(rank) = part
                && self.calls[rank].gives_mesh()
            {
                self.calls.push(Call::unread_change(self.calls[rank].root, why));
            }
        }
    }

    /// Marks a command as hidden from us, or a name as unknown.
    pub fn forget(&mut self, word: &str, why: &Unknown) {
        if is_wanted(word) {
            return self.hide_command(word, why);
        }
        let value = self.look_up(word);
        if !matches!(value, Value::Module(_) | Value::Function(_)) && !builtins::is_known(word) {
            self.spoil(&value, why);
            self.bind(word, Value::Unknown(why.clone()));
        }
    }

    pub fn hide_command(&mut self, name: &str, why: &Unknown) {
        let call = Call::hidden(&name.to_uppercase(), self.calls.len(), why);
        let is_twin =
            |other: &Call| other.keywords.is_err() && other.line == call.line && other.command == call.command;
        if !self.calls.iter().rev().take(16).any(is_twin) {
            self.calls.push(call);
        }
    }

    /// Makes unknown whatever `body` might change. Returns whether it might also leave a loop or a function.
    pub fn give_up(&mut self, body: Body<'a>, commands: Commands, why: &Unknown) -> bool {
        self.doubt.get_or_insert_with(|| why.clone());
        let effects = Effects::of(body);
        let jumps = effects.jumps;
        let rebound = effects.rebound();
        let own_names = [effects.assigned.clone(), effects.variables.clone()].concat();
        self.apply_all(vec![Skipped { effects, own_names, is_called: false }], commands, why);
        for name in rebound {
            // A list that `+=` changes is spoiled, and may as well be unknown.
            self.bind(name, Value::Unknown(why.clone()));
        }
        jumps
    }

    /// An unknown value is called, and might be any function that has escaped.
    pub fn run_hidden_code(&mut self, why: &Unknown) {
        let skipped = self.hidden_code.iter().map(|body| Skipped::called(*body, None)).collect();
        self.apply_all(skipped, Commands::Hidden, why);
    }

    /// Applies the effects of `pending`, and those of every function that it might call.
    fn apply_all(&mut self, mut pending: Vec<Skipped<'a>>, commands: Commands, why: &Unknown) {
        let mut followed = HashSet::new();
        let mut is_blind = false;
        let mut calls_unknown = false;
        while let Some(skipped) = pending.pop() {
            self.steps_left = self.steps_left.saturating_sub(skipped.effects.size);
            for function in self.escape_loaded(&skipped, why) {
                if followed.insert(body_identity(function.body)) {
                    pending.push(Skipped::called(function.body, Some(&function)));
                }
            }
            for called in &skipped.effects.calls {
                calls_unknown |= self.apply_call(&skipped, called, commands, why);
            }
            for name in &skipped.effects.changed {
                match name.and_then(|name| self.meaning(&skipped, name)) {
                    Some(Value::Module(_)) => {}
                    Some(Value::Named(..)) | None => is_blind = true,
                    Some(value) => self.spoil(&value, why),
                }
            }
            for name in skipped.effects.globals.iter().filter(|name| skipped.effects.rebound().contains(name)) {
                self.scopes[0].names.insert((*name).into(), Value::Unknown(why.clone()));
            }
            for &body in &skipped.effects.defined {
                self.hide(body);
            }
            if calls_unknown {
                let hidden = self.hidden_code.iter().filter(|body| followed.insert(body_identity(**body)));
                pending.extend(hidden.map(|body| Skipped::called(*body, None)));
            }
        }
        if is_blind {
            self.spoil_escaped(why);
        }
    }

    /// `None` for a name that the skipped code binds itself.
    fn meaning(&self, skipped: &Skipped, name: &str) -> Option<Value<'a>> {
        if skipped.own_names.contains(&name) {
            return None;
        }
        Some(self.outer_meaning(skipped, name))
    }

    fn outer_meaning(&self, skipped: &Skipped, name: &str) -> Value<'a> {
        let global = self.scopes[0].names.get(name).filter(|_| skipped.is_called);
        global.cloned().unwrap_or_else(|| self.look_up(name))
    }

    /// Lets all that the code names escape. Returns the functions among that.
    fn escape_loaded(&mut self, skipped: &Skipped, why: &Unknown) -> Vec<Rc<Function<'a>>> {
        let mut functions = Vec::new();
        // How often each name is used for anything but a call.
        let mut uses: BTreeMap<&str, usize> = BTreeMap::new();
        for name in &skipped.effects.loaded {
            *uses.entry(name).or_default() += 1;
        }
        for name in skipped.effects.calls.iter().filter_map(|called| called.root) {
            uses.entry(name).and_modify(|count| *count = count.saturating_sub(1));
        }
        for (name, other_uses) in uses {
            let value = self.outer_meaning(skipped, name);
            for part in value.reachable() {
                if let Value::Function(function) = part {
                    functions.push(function);
                }
            }
            match &value {
                Value::Function(function) if other_uses == 0 => {
                    for default in function.defaults.iter().flatten() {
                        self.escape(default, why);
                    }
                }
                _ => self.escape(&value, why),
            }
        }
        functions
    }

    /// Returns whether the function is unknown.
    fn apply_call(&mut self, skipped: &Skipped, called: &Called, commands: Commands, why: &Unknown) -> bool {
        let callee = called.root.and_then(|name| self.meaning(skipped, name));
        let (library, name) = match (&callee, called.method) {
            (Some(Value::Module(library)), Some(name)) => (Some(*library), name),
            (Some(Value::Named(library, name)), None) => (Some(*library), &**name),
            (Some(value), _) if value.check().is_ok() => return false,
            (_, Some(method)) if only_reads(method) || is_changer(method) => return false,
            _ => (None, ""),
        };
        let is_unknown = match library {
            Some(Library::Given) if is_wanted(name) || ["INCLUDE", "exec", "execfile"].contains(&name) => {
                if commands == Commands::Hidden {
                    self.hide_command(if is_wanted(name) { name } else { "INCLUDE" }, why);
                }
                false
            }
            Some(Library::Given) => name != "_F" && !is_command(name) && !builtins::is_known(name),
            Some(_) => false,
            None => true,
        };
        let writes = library.is_some() && (called.has_out || numpy::writes_in_place(name, called.argument_count));
        if is_unknown || writes {
            for name in &called.given {
                match self.meaning(skipped, name) {
                    Some(value) => self.spoil(&value, why),
                    None => self.spoil_escaped(why),
                }
            }
        }
        is_unknown
    }
}
