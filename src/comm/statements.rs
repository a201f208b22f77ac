//! Following a command file's statements, and recording the commands that it calls.
//!
//! Nothing is run: no file is opened and no module imported. A statement that cannot be followed
//! makes everything that it might change unknown, and the next one is taken up.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{self as ast, Expr, Parameters, Stmt};
use ruff_text_size::Ranged;

use super::builtins::{self, member_of_module};
use super::call::{Call, Data, is_wanted};
use super::effects::Effects;
use super::operators;
use super::scope::{Interpreter, Scope};
use super::source::{Source, UNREADABLE};
use super::value::{Body, Function, Keywords, Known, Sequence, Unknown, Value, insert, unknown};
use crate::base::names;

const STEPS_PER_STATEMENT: usize = 2_000_000;
const STEPS_IN_ALL: usize = 20_000_000;

enum Flow<'a> {
    Next,
    Break,
    Continue,
    Return(Value<'a>),
}

impl<'a> Interpreter<'a> {
    pub fn follow(source: &'a Source, statements: &'a [Stmt]) -> Self {
        let line_starts = source.text.match_indices('\n').map(|(end, _)| end + 1).collect();
        let mut this = Self {
            source: &source.text,
            line_starts,
            floors_division: source.is_python2,
            scopes: vec![Scope::default()],
            ..Self::default()
        };
        this.bind("__name__", Value::text("__main__"));
        let mut in_all = STEPS_IN_ALL;
        for statement in statements {
            // Plain assignments still fit once loops have spent everything.
            let allowed = STEPS_PER_STATEMENT.min(in_all) + 4 * usize::from(statement.range().len());
            this.steps_left = allowed;
            if let Err(why) = this.run(std::slice::from_ref(statement)) {
                this.give_up(std::slice::from_ref(statement), &why);
            }
            in_all = in_all.saturating_sub(allowed - this.steps_left);
        }
        this
    }

    pub fn assign(&mut self, target: &'a Expr, value: Value<'a>) {
        // A concept is known by its first name, unless that was local to a function and this one is not.
        if let Value::Concept(rank) = value {
            let is_local = self.scopes.len() > 1;
            let call = &mut self.calls[rank];
            if call.name.is_empty() || call.is_local && !is_local {
                call.name = names::excerpt(&self.source[target.range()]);
                call.is_local = is_local;
            }
        }
        match target {
            Expr::Name(name) => self.bind(&name.id, value),
            Expr::Tuple(ast::ExprTuple { elts, .. }) | Expr::List(ast::ExprList { elts, .. }) => {
                let items = self.unpack(elts, &value).map_err(|why| self.located(why, target));
                for (rank, target) in elts.iter().enumerate() {
                    let item = items.as_ref().map(|items| items[rank].clone()).map_err(Clone::clone);
                    self.assign(target, item.into());
                }
            }
            Expr::Starred(starred) => self.assign(&starred.value, value),
            Expr::Subscript(subscript) => {
                let container = self.value(&subscript.value);
                let key = self.value(&subscript.slice);
                if let Err(why) = self.store(&container, key, value) {
                    container.spoil(&self.located(why, target));
                }
            }
            _ => {}
        }
    }

    /// One item of `value` for each target.
    fn unpack(&mut self, targets: &[Expr], value: &Value<'a>) -> Known<Vec<Value<'a>>> {
        self.spend(value.size())?;
        let items = value.items()?;
        if items.len() != targets.len() || targets.iter().any(Expr::is_starred_expr) {
            return unknown("the values do not match the names");
        }
        Ok(items)
    }

    /// `container[key] = value`
    fn store(&mut self, container: &Value<'a>, key: Value<'a>, value: Value<'a>) -> Known<()> {
        match container {
            Value::Items(_, items) => {
                let rank = operators::offset(&key, container.size())?;
                if let Ok(items) = &mut *items.borrow_mut() {
                    items[rank] = value;
                }
            }
            Value::Pairs(shared) => {
                self.spend(container.size() / 4)?;
                let mut pairs = container.pairs()?;
                insert(&mut pairs, key, value)?;
                *shared.borrow_mut() = Ok(pairs);
            }
            _ => {}
        }
        Ok(())
    }

    /// Fails when it is not known which statements come next.
    fn run(&mut self, statements: &'a [Stmt]) -> Known<Flow<'a>> {
        for statement in statements {
            self.depth += 1;
            let flow = self.spend(1).and_then(|()| self.step(statement)).and_then(|flow| self.spend(0).map(|()| flow));
            self.depth -= 1;
            match flow.map_err(|why| self.located(why, statement)) {
                Ok(Flow::Next) => {}
                Ok(flow) => return Ok(flow),
                Err(why) if self.steps_left == 0 || self.give_up(std::slice::from_ref(statement), &why) => {
                    return Err(why);
                }
                Err(_) => {}
            }
        }
        Ok(Flow::Next)
    }

    fn step(&mut self, statement: &'a Stmt) -> Known<Flow<'a>> {
        match statement {
            Stmt::Expr(expression) => drop(self.value(&expression.value)),
            Stmt::Assign(assignment) => {
                let value = self.value(&assignment.value);
                for target in &assignment.targets {
                    self.assign(target, value.clone());
                }
            }
            Stmt::AnnAssign(ast::StmtAnnAssign { target, value: Some(value), .. }) => {
                let value = self.value(value);
                self.assign(target, value);
            }
            Stmt::AugAssign(update) => {
                let old = self.value(&update.target);
                let operand = self.value(&update.value);
                let new = self.operate(update.op, &old, &operand, update).map_err(|why| self.located(why, update));
                match &old {
                    Value::Items(Sequence::List | Sequence::Array, items) => {
                        drop(items.replace(new.and_then(|new| new.items())))
                    }
                    _ => self.assign(&update.target, new.into()),
                }
            }
            Stmt::If(choice) => {
                let others = choice.elif_else_clauses.iter().map(|clause| (clause.test.as_ref(), &clause.body[..]));
                for (test, body) in [(Some(&*choice.test), &choice.body[..])].into_iter().chain(others) {
                    if test.map_or(Ok(true), |test| self.value(test).is_true())? {
                        return self.run(body);
                    }
                }
            }
            Stmt::For(repeat) => {
                let mut items = self.value(&repeat.iter).items()?.into_iter();
                self.spend(items.len())?;
                return self.repeat(&repeat.body, &repeat.orelse, |this| {
                    Ok(items.next().map(|item| this.assign(&repeat.target, item)).is_some())
                });
            }
            Stmt::While(repeat) => {
                return self.repeat(&repeat.body, &repeat.orelse, |this| this.value(&repeat.test).is_true());
            }
            Stmt::Try(attempt) => {
                for body in [&attempt.body, &attempt.orelse, &attempt.finalbody] {
                    if let flow @ (Flow::Break | Flow::Continue | Flow::Return(_)) = self.run(body)? {
                        return Ok(flow);
                    }
                }
            }
            Stmt::With(block) => {
                let opened =
                    self.located(Unknown { line: 0, reason: "what `with` opens is not evaluated".into() }, block);
                for target in block.items.iter().filter_map(|item| item.optional_vars.as_ref()) {
                    self.assign(target, Value::Unknown(opened.clone()));
                }
                return self.run(&block.body);
            }
            Stmt::FunctionDef(function) if function.decorator_list.is_empty() => {
                let value = self.define(Some(&function.parameters), Body::Statements(&function.body));
                self.bind(&function.name, value);
            }
            Stmt::Import(import) => {
                for alias in &import.names {
                    self.import(&alias.name, alias, Value::Module);
                }
            }
            Stmt::ImportFrom(import) => {
                let module = import.module.as_ref().map_or("", |module| module.as_str());
                self.floors_division &=
                    module != "__future__" || import.names.iter().all(|alias| alias.name.as_str() != "division");
                for alias in &import.names {
                    self.import(module, alias, member_of_module(&alias.name));
                }
            }
            Stmt::Global(global) => {
                if let Some(scope) = self.scopes.last_mut() {
                    scope.globals.extend(global.names.iter().map(|name| name.as_str()));
                }
            }
            Stmt::Return(exit) => {
                return Ok(Flow::Return(exit.value.as_ref().map_or(Value::None, |value| self.value(value))));
            }
            Stmt::Break(_) => return Ok(Flow::Break),
            Stmt::Continue(_) => return Ok(Flow::Continue),
            Stmt::Pass(_) | Stmt::Assert(_) | Stmt::Raise(_) | Stmt::AnnAssign(_) => {}
            _ => return unknown("this kind of statement is not followed"),
        }
        Ok(Flow::Next)
    }

    fn repeat(
        &mut self,
        body: &'a [Stmt],
        otherwise: &'a [Stmt],
        mut goes_on: impl FnMut(&mut Self) -> Known<bool>,
    ) -> Known<Flow<'a>> {
        while goes_on(self)? {
            match self.run(body)? {
                Flow::Break => return Ok(Flow::Next),
                Flow::Return(value) => return Ok(Flow::Return(value)),
                Flow::Next | Flow::Continue => {}
            }
        }
        self.run(otherwise)
    }

    fn import(&mut self, module: &str, alias: &'a ast::Alias, value: Value<'a>) {
        let root = module.split('.').next().unwrap_or_default();
        let is_known =
            ["math", "numpy", "Numeric", "code_aster", "Cata", "Accas", "collections", "__future__"].contains(&root);
        let name = alias.asname.as_ref().unwrap_or(&alias.name).split('.').next().unwrap_or_default();
        let foreign = Unknown {
            line: self.line(alias),
            reason: format!("`{name}` comes from the module {module}, which is not read").into(),
        };
        if name == "*" && !is_known {
            self.calls.push(Call::new("INCLUDE", foreign.line, Ok(Vec::new())));
        }
        self.bind(name, if is_known { value } else { Value::Unknown(foreign) });
    }

    pub fn define(&mut self, parameters: Option<&'a Parameters>, body: Body<'a>) -> Value<'a> {
        let all = parameters.into_iter().flat_map(Parameters::iter_non_variadic_params);
        let defaults = all.map(|parameter| parameter.default.as_ref().map(|default| self.value(default))).collect();
        // An inner function would see its maker's names, which are not kept.
        if self.scopes.len() > 1 {
            return unknown("functions inside functions are not followed").into();
        }
        Value::Function(Rc::new(Function { parameters, defaults, body }))
    }

    pub fn invoke(
        &mut self,
        function: &Function<'a>,
        arguments: Vec<Value<'a>>,
        keywords: Keywords<'a>,
    ) -> Known<Value<'a>> {
        let names = bound_arguments(function, arguments, keywords)?;
        self.scopes.push(Scope { names, is_function: true, ..Scope::default() });
        let result = match function.body {
            Body::Expression(expression) => Ok(self.value(expression)),
            Body::Statements(body) => match self.run(body) {
                Ok(Flow::Return(value)) => Ok(value),
                Ok(_) => Ok(Value::None),
                Err(why) => {
                    self.give_up(body, &why);
                    Err(why)
                }
            },
        };
        self.scopes.pop();
        result
    }

    /// `None` unless `name` is one of code_aster's commands, or stands for text that is not read.
    pub fn command(
        &mut self,
        name: &str,
        arguments: &[Value<'a>],
        keywords: &Keywords<'a>,
        doubt: &Option<Unknown>,
        node: &ast::ExprCall,
    ) -> Option<Known<Value<'a>>> {
        let line = self.line(node);
        let command = if ["exec", "execfile"].contains(&name) { "INCLUDE".to_owned() } else { name.to_uppercase() };
        if name == UNREADABLE {
            let reason = arguments.first().and_then(|reason| reason.str().ok()).unwrap_or_default();
            let why = Unknown { line, reason: format!("the statement is not valid Python 3: {reason}").into() };
            for word in arguments.iter().skip(1).filter_map(|word| word.str().ok()) {
                self.forget(&word, &why);
            }
            return Some(Ok(Value::None));
        }
        if command == "_F" || builtins::is_known(name) {
            return None;
        }
        // Only keywords are given to commands. Anything else is a function that we do not have.
        if command != "INCLUDE" && !arguments.is_empty()
            || command != name && !is_wanted(name) && !name.starts_with("exec")
        {
            return Some(unknown(format!("{name}() is not among the functions that are evaluated")));
        }
        let count = keywords.len();
        let mut room = if is_wanted(&command) { self.steps_left } else { 0 };
        let keywords = doubt.clone().map_or_else(|| Ok(Data::keywords(keywords.iter().cloned(), &mut room, 0)), Err);
        self.steps_left = if is_wanted(&command) { room } else { self.steps_left };
        self.calls.push(Call::new(&command, line, keywords));
        Some(self.spend(10 + 4 * count).map(|()| Value::Concept(self.calls.len() - 1)))
    }

    /// Marks a command as hidden from us, or a name as unknown.
    fn forget(&mut self, word: &str, why: &Unknown) {
        if is_wanted(word) {
            let call = Call::new(&word.to_uppercase(), why.line, Err(why.clone()));
            let is_repeat = self
                .calls
                .iter()
                .rev()
                .take(16)
                .any(|other| other.keywords.is_err() && (other.line, &other.command) == (call.line, &call.command));
            return self.calls.extend((!is_repeat).then_some(call));
        }
        let value = self.look_up(word);
        if !matches!(value, Value::Module | Value::Function(_)) && !builtins::is_known(word) {
            value.spoil(why);
            self.bind(word, Value::Unknown(why.clone()));
        }
    }

    /// Makes unknown whatever `statements` might change. Returns whether they might also leave a loop or a function.
    fn give_up(&mut self, statements: &'a [Stmt], why: &Unknown) -> bool {
        let mut effects = Effects::default();
        effects.visit_body(statements);
        let jumps = effects.jumps;
        let mut assigned = std::mem::take(&mut effects.assigned);
        let mut followed = HashSet::new();
        while let Some(name) = effects.called.pop() {
            match self.look_up(name) {
                Value::Function(function) if followed.insert(name) => match function.body {
                    Body::Statements(body) => effects.visit_body(body),
                    Body::Expression(expression) => effects.visit_expr(expression),
                },
                _ if is_wanted(name) => self.forget(name, why),
                // Given to a function of the file, a list may be changed by it.
                value if !followed.is_empty() && !effects.changed.is_empty() => value.spoil(why),
                _ => {}
            }
        }
        for name in &effects.changed {
            self.look_up(name).spoil(why);
        }
        for &name in &effects.globals {
            drop(self.scopes[0].names.insert(name.into(), Value::Unknown(why.clone())));
        }
        for name in assigned.drain(..) {
            self.bind(name, Value::Unknown(why.clone()));
        }
        jumps
    }
}

/// The value of each of a function's parameters, in one call.
fn bound_arguments<'a>(
    function: &Function<'a>,
    arguments: Vec<Value<'a>>,
    mut keywords: Keywords<'a>,
) -> Known<HashMap<Rc<str>, Value<'a>>> {
    let mut names = HashMap::new();
    let Some(parameters) = function.parameters else { return Ok(names) };
    let positional_count = parameters.posonlyargs.len() + parameters.args.len();
    let mut arguments = arguments.into_iter();
    for (rank, parameter) in parameters.iter_non_variadic_params().enumerate() {
        let name = parameter.name().as_str();
        let positional = if rank < positional_count { arguments.next() } else { None };
        let named = keywords.extract_if(.., |(key, _)| **key == *name).last().map(|(_, value)| value);
        let Some(value) = positional.or(named).or(function.defaults[rank].clone()) else {
            return unknown(format!("the argument `{name}` is missing"));
        };
        names.insert(name.into(), value);
    }
    if let Some(rest) = &parameters.vararg {
        names.insert(rest.name.as_str().into(), Value::sequence(Sequence::Tuple, arguments.collect()));
    }
    if let Some(rest) = &parameters.kwarg {
        let pairs = keywords.into_iter().map(|(key, value)| (Value::Text(key), value));
        names.insert(rest.name.as_str().into(), Value::dictionary(pairs.collect()));
    }
    Ok(names)
}
