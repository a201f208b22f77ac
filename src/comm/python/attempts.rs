//! `try`, `raise` and `with`.
//!
//! A `raise` that is surely reached goes to its handler. Whatever we cannot work out might raise as well, and so might
//! any command. What is assigned from there on, or in a handler, is then unknown.

use ruff_python_ast::{self as ast, ExceptHandler, Expr, Stmt};

use super::doubt::Commands;
use super::effects::Effects;
use super::scope::{Interpreter, Raised};
use super::statements::Flow;
use super::value::{Body, Library, Value};
use crate::comm::unknown::{Known, Unknown, unknown};

/// Python's exceptions, each with the class between it and `Exception`, if there is one.
const CLASSES: [(&str, &str); 13] = [
    ("AssertionError", ""),
    ("AttributeError", ""),
    ("Exception", ""),
    ("ImportError", ""),
    ("IndexError", "LookupError"),
    ("KeyError", "LookupError"),
    ("NameError", ""),
    ("NotImplementedError", "RuntimeError"),
    ("RuntimeError", ""),
    ("SystemExit", "BaseException"),
    ("TypeError", ""),
    ("ValueError", ""),
    ("ZeroDivisionError", "ArithmeticError"),
];

type Handler = ast::ExceptHandlerExceptHandler;

/// A block from which an exception may be caught.
struct Guarded<'a> {
    body: &'a [Stmt],
    handlers: Vec<&'a Handler>,
    otherwise: &'a [Stmt],
    /// Whether the study may go on after an exception.
    recovers: bool,
}

/// Whether the last thing that a handler does is to raise, or to leave the study.
fn ends_study(handler: &Handler) -> bool {
    let called = match handler.body.last() {
        Some(Stmt::Raise(_)) => return !Effects::of(Body::Statements(&handler.body)).jumps,
        Some(Stmt::Expr(last)) => last.value.as_call_expr().map(|call| &*call.func),
        _ => None,
    };
    match called {
        Some(Expr::Name(name)) => ["FIN", "exit", "quit"].contains(&name.id.as_str()),
        Some(Expr::Attribute(member)) => member.attr.as_str() == "exit",
        _ => false,
    }
}

impl<'a> Interpreter<'a> {
    pub fn raise(&mut self, raise: &'a ast::StmtRaise) {
        let mut class = raise.exc.as_deref();
        if let Some(Expr::Call(call)) = class {
            class = Some(&call.func);
            for argument in &call.arguments.args {
                self.value(argument);
            }
        }
        let name = class.and_then(|class| self.class_named(class));
        let known = name.filter(|name| CLASSES.iter().any(|(known, _)| known == name)).unwrap_or_default();
        let line = Some(self.line(raise));
        self.raised.get_or_insert(Raised { class: known.into(), line });
    }

    /// A name that the file has not defined, and that is therefore Python's.
    fn class_named(&self, class: &'a Expr) -> Option<&'a str> {
        let name = class.as_name_expr()?.id.as_str();
        matches!(self.look_up(name), Value::Named(Library::Given, _)).then_some(name)
    }

    pub fn attempt(&mut self, attempt: &'a ast::StmtTry) -> Known<Flow<'a>> {
        let handlers: Vec<&Handler> =
            attempt.handlers.iter().map(|ExceptHandler::ExceptHandler(handler)| handler).collect();
        let swallows = Effects::of(Body::Statements(&attempt.finalbody)).jumps;
        let recovers = swallows || !handlers.iter().all(|handler| ends_study(handler));
        let flow = self.guard(&Guarded { body: &attempt.body, handlers, otherwise: &attempt.orelse, recovers })?;
        if swallows && let Some(why) = &self.doubt {
            self.raised = None;
            return Err(why.clone());
        }

        let pending = self.raised.take();
        match self.run(&attempt.finalbody)? {
            Flow::Next => {
                self.raised = self.raised.take().or(pending);
                Ok(flow)
            }
            jump => Ok(jump),
        }
    }

    pub fn enter(&mut self, block: &'a ast::StmtWith) -> Known<Flow<'a>> {
        let mut recovers = false;
        for item in &block.items {
            let opened = self.value(&item.context_expr);
            let why = self.meet(Unknown::new("what `with` opens is not evaluated"), block);
            self.escape(&opened, &why);
            if let Some(target) = &item.optional_vars {
                self.assign(target, Value::Unknown(why));
            }
            // Anything but a file may swallow an exception.
            recovers |= item.context_expr.as_call_expr().and_then(|call| self.class_named(&call.func)) != Some("open");
        }
        let flow = self.guard(&Guarded { body: &block.body, handlers: Vec::new(), otherwise: &[], recovers })?;
        if recovers && self.raised.take().is_some() {
            return unknown("an exception may be caught by `with`");
        }
        Ok(flow)
    }

    fn guard(&mut self, guarded: &Guarded<'a>) -> Known<Flow<'a>> {
        let assigned =
            [guarded.body, guarded.otherwise].map(|body| Effects::of(Body::Statements(body)).assigned).concat();
        self.spend(assigned.len() + guarded.body.len())?;
        let earlier: Vec<Earlier> =
            assigned.into_iter().map(|name| Earlier { name, value: self.bound(name) }).collect();

        let outer_doubt = self.doubt.take();
        let mut first_doubtful = None;
        let mut flow = Ok(Flow::Next);
        for (rank, statement) in guarded.body.iter().enumerate() {
            let call_count = self.calls.len();
            flow = self.run(std::slice::from_ref(statement));
            if let (Some(why), None) = (&self.doubt, &first_doubtful) {
                first_doubtful = Some(Doubtful { statements: &guarded.body[rank..], call_count, why: why.clone() });
            }
            if !matches!(flow, Ok(Flow::Next)) {
                break;
            }
        }
        self.doubt = outer_doubt.or(self.doubt.take());

        match (first_doubtful.filter(|_| guarded.recovers), flow?) {
            (Some(doubtful), flow) => {
                if self.raised.take().is_some() || !matches!(flow, Flow::Next) {
                    return Err(doubtful.why);
                }
                self.weaken(guarded, &doubtful, &earlier)
            }
            (None, Flow::Next) if self.raised.is_some() => self.catch(&guarded.handlers),
            (None, Flow::Next) => self.run(guarded.otherwise),
            (None, jump) => Ok(jump),
        }
    }

    fn catch(&mut self, handlers: &[&'a Handler]) -> Known<Flow<'a>> {
        let Some(raised) = self.raised.take() else { return Ok(Flow::Next) };
        for handler in handlers {
            if self.catches(handler, &raised.class)? {
                if let Some(name) = &handler.name {
                    self.bind(name, Value::Unknown(Unknown::new("an exception is not evaluated")));
                }
                return self.run(&handler.body);
            }
        }
        self.raised = Some(raised);
        Ok(Flow::Next)
    }

    fn catches(&self, handler: &'a Handler, class: &str) -> Known<bool> {
        let caught = match handler.type_.as_deref() {
            None => return Ok(true),
            Some(Expr::Tuple(tuple)) => &tuple.elts[..],
            Some(one) => std::slice::from_ref(one),
        };
        let parent = CLASSES.iter().find(|(known, _)| *known == class).map(|(_, parent)| *parent);
        for caught in caught {
            let (Some(name), Some(parent)) = (self.class_named(caught), parent) else {
                return unknown("it is not known which `except` takes the exception");
            };
            if [class, parent, "BaseException"].contains(&name) || name == "Exception" && class != "SystemExit" {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// After a block that ran to its end here, and that an exception might have cut short.
    fn weaken(&mut self, guarded: &Guarded<'a>, doubtful: &Doubtful<'a>, earlier: &[Earlier<'a>]) -> Known<Flow<'a>> {
        let why = &Unknown {
            reason: format!("{}, so an exception may be caught", doubtful.why.reason).into(),
            ..doubtful.why.clone()
        };
        let flow = self.run(guarded.otherwise);
        if self.raised.take().is_some() || !matches!(flow, Ok(Flow::Next)) {
            return Err(why.clone());
        }
        // Any other command has surely run if its concept is used.
        for call in self.calls[doubtful.call_count..].iter_mut().filter(|call| call.command == "MODI_MAILLAGE") {
            call.doubt.get_or_insert_with(|| why.clone());
        }

        let sure: Vec<(&str, Value)> = earlier.iter().filter_map(|one| self.sure_concept(one, earlier)).collect();
        let mut jumps = self.give_up(Body::Statements(doubtful.statements), Commands::Recorded, why);
        jumps |= self.give_up(Body::Statements(guarded.otherwise), Commands::Recorded, why);
        for (name, concept) in sure {
            self.bind(name, concept);
        }
        for handler in &guarded.handlers {
            jumps |= self.give_up(Body::Statements(&handler.body), Commands::Hidden, why);
        }
        if jumps { Err(why.clone()) } else { Ok(Flow::Next) }
    }

    /// A name's concept, if it can have no other: it had that object already, or else any use of it would fail.
    fn sure_concept(&self, one: &Earlier<'a>, all: &[Earlier]) -> Option<(&'a str, Value<'a>)> {
        let Some(Value::Concept(now)) = self.bound(one.name) else { return None };
        let is_sure = match one.value {
            Some(Value::Concept(before)) => self.calls[before].root == self.calls[now].root,
            Some(_) => false,
            None => all.iter().filter(|other| other.name == one.name).count() == 1,
        };
        is_sure.then_some((one.name, Value::Concept(now)))
    }
}

/// A name that a block assigns, and what it was before.
struct Earlier<'a> {
    name: &'a str,
    value: Option<Value<'a>>,
}

/// The rest of a block, from the first statement that might raise.
struct Doubtful<'a> {
    statements: &'a [Stmt],
    /// How many commands had been called before it.
    call_count: usize,
    why: Unknown,
}
