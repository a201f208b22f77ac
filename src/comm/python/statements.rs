//! Following statements: assignments, branches and loops.

use ruff_python_ast::{self as ast, Expr, Operator, Stmt};
use ruff_text_size::Ranged;

use super::containers::{self, Index};
use super::doubt::Commands;
use super::methods;
use super::scope::Interpreter;
use super::source::Program;
use super::value::{Body, Sequence, Value};
use crate::base::names;
use crate::comm::unknown::{Known, Unknown, unknown};

const STEPS_PER_STATEMENT: usize = 2_000_000;

/// What comes after a statement, unless an exception has been raised.
pub(super) enum Flow<'a> {
    Next,
    Break,
    Continue,
    Return(Value<'a>),
}

/// Whether the statement is a call of DEBUT or POURSUITE.
fn starts_a_run(statement: &Stmt) -> bool {
    let call = statement.as_expr_stmt().and_then(|statement| statement.value.as_call_expr());
    call.and_then(|call| call.func.as_name_expr())
        .is_some_and(|name| ["DEBUT", "POURSUITE"].contains(&name.id.as_str()))
}

impl<'a> Interpreter<'a> {
    /// Follows a whole command file. It ends at FIN, and people keep old commands below that.
    pub fn follow(&mut self, program: &'a Program) {
        self.program = program;
        for statement in &program.statements {
            if starts_a_run(statement) {
                self.raised = None;
            }
            // Plain assignments still fit once loops have spent everything.
            let allowed = STEPS_PER_STATEMENT.min(self.steps_in_all) + 4 * usize::from(statement.range().len());
            self.steps_left = allowed;
            let statements = std::slice::from_ref(statement);
            if let Err(why) = self.run(statements) {
                self.give_up(Body::Statements(statements), Commands::Hidden, &why);
            }
            self.steps_in_all = self.steps_in_all.saturating_sub(allowed.saturating_sub(self.steps_left));
        }
        if let Some(raised) = self.raised.take() {
            self.early_end = self.early_end.take().or(raised.line);
        }
    }

    /// Fails when it is not known which statements come next.
    pub fn run(&mut self, statements: &'a [Stmt]) -> Known<Flow<'a>> {
        for statement in statements {
            if self.raised.is_some() {
                break;
            }
            self.depth += 1;
            let flow = self.spend(1).and_then(|()| self.step(statement)).and_then(|flow| self.spend(0).map(|()| flow));
            self.depth -= 1;
            match flow {
                _ if self.raised.is_some() => break,
                Ok(Flow::Next) => {}
                Ok(flow) => return Ok(flow),
                Err(why) => {
                    let why = self.meet(why, statement);
                    let skipped = Body::Statements(std::slice::from_ref(statement));
                    if self.steps_left == 0 || self.give_up(skipped, Commands::Hidden, &why) {
                        return Err(why);
                    }
                }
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
            Stmt::AugAssign(update) => self.update(update)?,
            Stmt::If(choice) => return self.branch(choice),
            Stmt::For(repeat) => {
                let iterator = self.value(&repeat.iter).iterate()?;
                return self.repeat(&repeat.body, &repeat.orelse, |this| {
                    Ok(iterator.next_item()?.map(|item| this.assign(&repeat.target, item)).is_some())
                });
            }
            Stmt::While(repeat) => {
                return self.repeat(&repeat.body, &repeat.orelse, |this| this.value(&repeat.test).is_true());
            }
            Stmt::Try(attempt) => return self.attempt(attempt),
            Stmt::With(block) => return self.enter(block),
            Stmt::Raise(raise) => self.raise(raise),
            Stmt::Assert(assertion) => {
                // Outside a `try`, one that fails by our round-off must not end the study.
                if !self.value(&assertion.test).is_true().unwrap_or(false) {
                    self.meet(Unknown::new("an assertion may fail"), assertion);
                }
            }
            Stmt::FunctionDef(function) if function.decorator_list.is_empty() && !function.is_async => {
                let value = self.define(Some(&function.parameters), Body::Statements(&function.body))?;
                self.bind(&function.name, value);
            }
            Stmt::Import(import) => self.import(import),
            Stmt::ImportFrom(import) => self.import_from(import),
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
            Stmt::Pass(_) | Stmt::AnnAssign(_) => {}
            _ => return unknown("this kind of statement is not followed"),
        }
        Ok(Flow::Next)
    }

    fn branch(&mut self, choice: &'a ast::StmtIf) -> Known<Flow<'a>> {
        let others = choice.elif_else_clauses.iter().map(|clause| (clause.test.as_ref(), &clause.body[..]));
        for (test, body) in [(Some(&*choice.test), &choice.body[..])].into_iter().chain(others) {
            if test.map_or(Ok(true), |test| self.value(test).is_true())? {
                return self.run(body);
            }
        }
        Ok(Flow::Next)
    }

    fn repeat(
        &mut self,
        body: &'a [Stmt],
        otherwise: &'a [Stmt],
        mut goes_on: impl FnMut(&mut Self) -> Known<bool>,
    ) -> Known<Flow<'a>> {
        while self.raised.is_none() && goes_on(self)? {
            match self.run(body)? {
                Flow::Break => return Ok(Flow::Next),
                Flow::Return(value) => return Ok(Flow::Return(value)),
                Flow::Next | Flow::Continue => {}
            }
        }
        self.run(otherwise)
    }

    pub fn assign(&mut self, target: &'a Expr, value: Value<'a>) {
        if self.raised.is_some() {
            return;
        }
        if let Value::Concept(rank) = value {
            self.name_concept(rank, target);
        }
        match target {
            Expr::Name(name) => self.bind(&name.id, value),
            Expr::Tuple(ast::ExprTuple { elts, .. }) | Expr::List(ast::ExprList { elts, .. }) => {
                let items = self.unpack(elts, &value).unwrap_or_else(|why| {
                    let why = self.meet(why, target);
                    self.escape(&value, &why);
                    vec![Value::Unknown(why); elts.len()]
                });
                for (target, item) in elts.iter().zip(items) {
                    self.assign(target, item);
                }
            }
            Expr::Starred(starred) => self.assign(&starred.value, value),
            Expr::Subscript(subscript) => {
                let container = self.value(&subscript.value);
                let index = self.index(&subscript.slice);
                self.store(&container, index, value, target);
            }
            Expr::Attribute(member) => {
                let object = self.value(&member.value);
                self.store(&object, unknown("an attribute is set"), value, target);
            }
            _ => {}
        }
    }

    /// A concept is known by its first name, unless that was local to a function and this one is not.
    fn name_concept(&mut self, rank: usize, target: &Expr) {
        let is_local = self.scopes.len() > 1;
        let call = &mut self.calls[rank];
        if call.name.is_empty() || call.is_local && !is_local {
            call.name = names::excerpt(&self.program.text[target.range()]);
            call.is_local = is_local;
        }
    }

    /// One item of `value` for each target.
    fn unpack(&mut self, targets: &[Expr], value: &Value<'a>) -> Known<Vec<Value<'a>>> {
        let items = value.items()?;
        self.spend(items.len())?;
        if items.len() != targets.len() || targets.iter().any(Expr::is_starred_expr) {
            return unknown("the values do not match the names");
        }
        Ok(items)
    }

    fn store(&mut self, container: &Value<'a>, index: Known<Index<'a>>, value: Value<'a>, target: &Expr) {
        if self.raised.is_some() {
            return;
        }
        let is_cheap = matches!((container, &index), (Value::Items(..), Ok(Index::Key(_))));
        let paid = self.spend(if is_cheap { 0 } else { container.size() / 4 + value.size() });
        if let Err(why) = paid.and(index).and_then(|index| containers::store(container, &index, value.clone())) {
            let why = self.meet(why, target);
            self.escape(&value, &why);
            self.spoil(container, &why);
        }
    }

    /// `+=` and its like. The target is evaluated once.
    fn update(&mut self, update: &'a ast::StmtAugAssign) -> Known<()> {
        let Expr::Subscript(subscript) = &*update.target else {
            let old = self.value(&update.target);
            let new = self.updated(old, update)?;
            self.assign(&update.target, new);
            return Ok(());
        };
        let container = self.value(&subscript.value);
        let index = self.index(&subscript.slice)?;
        let new = self.updated(containers::load(&container, &index)?, update)?;
        self.store(&container, Ok(index), new, &update.target);
        Ok(())
    }

    /// A list or an array changes in place.
    fn updated(&mut self, old: Value<'a>, update: &'a ast::StmtAugAssign) -> Known<Value<'a>> {
        let operand = self.value(&update.value);
        if self.raised.is_some() {
            return Ok(old);
        }
        let is_list = matches!(old, Value::Items(Sequence::List, _));
        if is_list && update.op == Operator::Add && !matches!(operand, Value::Array(_)) {
            self.spend(operand.size())?;
            methods::call(&old, "extend", &[operand], Vec::new())?;
            return Ok(old);
        }
        let new = self.operate(update.op, &old, &operand, update)?;
        match (&old, &new) {
            (Value::Items(Sequence::List, items), Value::Items(..)) => drop(items.replace(new.items())),
            (Value::Array(array), Value::Array(values)) if values.is_integer || !array.is_integer => {
                array.fill(values)?
            }
            (Value::Items(Sequence::List, _) | Value::Array(_), _) => {
                return unknown("the result does not have the type of what it changes");
            }
            _ => return Ok(new),
        }
        Ok(old)
    }
}
