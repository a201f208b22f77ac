//! Defining functions, and calling them: the file's own, a library's, a method or a command.

use std::collections::HashMap;
use std::rc::Rc;

use ruff_python_ast::{self as ast, Expr, Parameters, Stmt};

use super::doubt::{Commands, is_command, only_reads};
use super::effects::{Effects, is_changer};
use super::scope::{Interpreter, Raised, Scope, member_of};
use super::source::UNREADABLE;
use super::statements::Flow;
use super::value::{Body, Function, Keywords, Library, Value, shared};
use super::{builtins, methods, numpy};
use crate::comm::unknown::{Known, Unknown, unknown};

/// What a call gives its function.
struct Arguments<'a> {
    positional: Vec<Value<'a>>,
    keywords: Keywords<'a>,
    /// Why `*` or `**` could not give them all.
    doubt: Option<Unknown>,
}

impl<'a> Arguments<'a> {
    fn all(&self) -> Vec<Value<'a>> {
        self.positional.iter().chain(self.keywords.iter().map(|(_, value)| value)).cloned().collect()
    }

    fn check(&self) -> Known<()> {
        self.doubt.clone().map_or(Ok(()), Err)
    }
}

impl<'a> Interpreter<'a> {
    pub fn define(&mut self, parameters: Option<&'a Parameters>, body: Body<'a>) -> Known<Value<'a>> {
        // An inner function would see its maker's names, which are not kept.
        if self.scopes.len() > 1 {
            return unknown("functions inside functions are not followed");
        }
        let effects = Effects::of(body);
        self.spend(effects.size)?;
        if effects.yields {
            return unknown("functions that yield are not followed");
        }
        let mut locals = effects.rebound();
        locals.retain(|name| !effects.globals.contains(name));
        let all = parameters.into_iter().flat_map(Parameters::iter_non_variadic_params);
        let defaults = all.map(|parameter| parameter.default.as_ref().map(|default| self.value(default))).collect();
        Ok(Value::Function(Rc::new(Function { program: self.program, parameters, defaults, body, locals })))
    }

    pub fn call(&mut self, call: &'a ast::ExprCall) -> Known<Value<'a>> {
        let (callee, method) = match &*call.func {
            Expr::Attribute(member) => match self.value(&member.value) {
                Value::Module(library) => (member_of(library, &member.attr), None),
                object => (object, Some(member.attr.as_str())),
            },
            Expr::Name(name) => (self.look_up(&name.id), None),
            function => (self.value(function), None),
        };
        if let Value::Named(Library::Given, name) = &callee
            && ["exec", "execfile"].contains(&&**name)
        {
            let outcome = self.execute(name, call);
            return self.note_unread(outcome, call);
        }
        let takes_generators = match &callee {
            Value::Named(Library::Given, name) => !["zip", "enumerate"].contains(&&**name) && builtins::is_known(name),
            _ => matches!(method, Some("join" | "extend")),
        };
        let arguments = self.arguments(&call.arguments, takes_generators);
        if self.raised.is_some() {
            return Ok(Value::None);
        }
        match (&callee, method) {
            (Value::Named(library, name), None) => self.call_named(*library, name, arguments, call),
            (Value::Function(function), None) => self.invoke(function, arguments, call),
            (_, Some(method)) => self.call_method(&callee, method, arguments, call),
            (_, None) => Err(self.call_unknown(&arguments, callee.unexpected("a function"), call)),
        }
    }

    fn arguments(&mut self, given: &'a ast::Arguments, takes_generators: bool) -> Arguments<'a> {
        let mut arguments = Arguments { positional: Vec::new(), keywords: Vec::new(), doubt: None };
        let positional = match &given.args[..] {
            // It is used up at once, so it need not be lazy.
            [only @ Expr::Generator(generator)] if takes_generators => {
                let items = self.comprehend(&generator.generators, &mut |this| this.value(&generator.elt));
                Ok(vec![self.settle(items.and_then(|items| Value::list(items).iterate()), only)])
            }
            all => self.values(all),
        };
        match positional {
            Ok(positional) => arguments.positional = positional,
            Err(why) => arguments.doubt = Some(self.meet(why, given)),
        }
        for keyword in &given.keywords {
            let value = self.value(&keyword.value);
            let spread = || value.pairs()?.into_iter().map(|(key, value)| Ok((key.str()?, value))).collect();
            match keyword.arg.as_ref().map_or_else(spread, |name| Ok(vec![(Rc::from(name.as_str()), value.clone())])) {
                Ok(more) => arguments.keywords.extend(more),
                Err(why) => arguments.doubt = Some(self.meet(why, keyword)),
            }
        }
        arguments
    }

    fn pay_for(&mut self, arguments: &Arguments<'a>) -> Known<()> {
        let sizes: usize = arguments.positional.iter().map(Value::nested_size).sum();
        self.spend(sizes + arguments.keywords.len().pow(2) / 16).and(arguments.check())
    }

    fn call_named(
        &mut self,
        library: Library,
        name: &str,
        arguments: Arguments<'a>,
        call: &'a ast::ExprCall,
    ) -> Known<Value<'a>> {
        match (library, name, &arguments.positional[..]) {
            (Library::Given, UNREADABLE, [reason, words @ ..]) => {
                let why = Unknown::new(format!("the statement is not valid Python 3: {}", reason.to_text()?));
                let why = self.meet(why, call);
                for word in words {
                    self.forget(&word.str()?, &why);
                }
                Ok(Value::None)
            }
            (Library::Given | Library::Standard, "exit" | "quit", _) => {
                self.raised = Some(Raised { class: "SystemExit".into(), line: Some(self.line(call)) });
                Ok(Value::None)
            }
            (Library::Given, "INCLUDE", _) => {
                let outcome = arguments.check().and_then(|()| self.include(&arguments.keywords));
                self.note_unread(outcome, call)
            }
            // The macro-command that is given this defines a variable of that name.
            (Library::Given, "CO", [Value::Text(variable)]) => {
                let why = self.meet(Unknown::new(format!("`{variable}` is made by a macro-command")), call);
                self.bind(variable, Value::Unknown(why.clone()));
                Err(why)
            }
            // It is then told which file to read.
            (Library::Given, "Mesh", []) => {
                let unit = self.meet(Unknown::new("a Mesh() is read by a method, and from no unit"), call);
                self.command("LIRE_MAILLAGE", Ok(vec![("UNITE".into(), Value::Unknown(unit))]), call)
            }
            (Library::Given, _, []) if is_command(name) => {
                self.command(name, arguments.check().map(|()| arguments.keywords), call)
            }
            (Library::Given, ..) if !builtins::is_known(name) => {
                Err(self.call_unread(&arguments, builtins::not_evaluated(name), call))
            }
            _ => self.call_library(library, name, arguments, call),
        }
    }

    fn call_library(
        &mut self,
        library: Library,
        name: &str,
        arguments: Arguments<'a>,
        call: &'a ast::ExprCall,
    ) -> Known<Value<'a>> {
        let given = arguments.all();
        let has_out = arguments.keywords.iter().any(|(key, _)| &**key == "out");
        let writes = has_out || numpy::writes_in_place(name, arguments.positional.len());
        let paid = self.pay_for(&arguments);
        match paid.and_then(|()| builtins::call(library, name, &arguments.positional, arguments.keywords)) {
            Ok(iterator @ Value::Iterator(_)) if self.program.is_python2 => iterator.items().map(Value::list),
            Ok(value) => Ok(value),
            Err(why) => {
                let why = self.meet(why, call);
                for value in given.iter().filter(|_| writes) {
                    self.spoil(value, &why);
                }
                Err(why)
            }
        }
    }

    /// Leaves a trace of code that could not be taken in.
    fn note_unread(&mut self, outcome: Known<()>, call: &ast::ExprCall) -> Known<Value<'a>> {
        if let Err(why) = outcome {
            let why = self.meet(why, call);
            self.hide_command("INCLUDE", &why);
        }
        Ok(Value::None)
    }

    /// A function that we know nothing of, not even its name.
    fn call_unknown(&mut self, arguments: &Arguments<'a>, why: Unknown, call: &ast::ExprCall) -> Unknown {
        let here = Unknown { line: Some(self.line(call)), ..why.clone() };
        for value in arguments.all() {
            self.hand_over_meshes(&value, &here);
        }
        self.call_unread(arguments, why, call)
    }

    /// It may change or keep whatever it is given, and call it.
    fn call_unread(&mut self, arguments: &Arguments<'a>, why: Unknown, call: &ast::ExprCall) -> Unknown {
        let why = self.meet(why, call);
        let here = Unknown { line: Some(self.line(call)), ..why.clone() };
        for value in arguments.all() {
            self.escape(&value, &here);
            self.spoil(&value, &here);
        }
        self.run_hidden_code(&here);
        why
    }

    fn call_method(
        &mut self,
        object: &Value<'a>,
        name: &str,
        arguments: Arguments<'a>,
        call: &'a ast::ExprCall,
    ) -> Known<Value<'a>> {
        if let Value::Unknown(why) = object
            && !only_reads(name)
            && !is_changer(name)
        {
            return Err(self.call_unknown(&arguments, why.clone(), call));
        }
        let is_cheap = matches!(name, "append" | "extend");
        let paid = self.spend(if is_cheap { 0 } else { object.nested_size() });
        let paid = paid.and(self.pay_for(&arguments));
        let why = match paid.and_then(|()| methods::call(object, name, &arguments.positional, arguments.keywords)) {
            Ok(Some(view @ Value::View(..))) if self.program.is_python2 => return view.items().map(Value::list),
            Ok(Some(value)) => return Ok(value),
            Ok(None) if matches!(object, Value::Concept(_)) => object.unexpected(""),
            Ok(None) => Unknown::new(format!("the method {name}() is not evaluated")),
            Err(why) => why,
        };
        let why = self.meet(why, call);
        if is_changer(name) {
            self.spoil(object, &why);
        }
        Err(why)
    }

    fn invoke(
        &mut self,
        function: &Function<'a>,
        arguments: Arguments<'a>,
        call: &'a ast::ExprCall,
    ) -> Known<Value<'a>> {
        let paid = self.spend(function.locals.len()).and(arguments.check());
        let names = match paid.and_then(|()| bound_arguments(function, arguments)) {
            Ok(names) => names,
            Err(why) => {
                let why = self.meet(why, call);
                self.give_up(Body::Expression(&call.func), Commands::Hidden, &why);
                return Err(why);
            }
        };
        self.scopes.push(Scope { names, is_function: true, ..Scope::default() });
        let caller = std::mem::replace(&mut self.program, function.program);
        let result = match function.body {
            Body::Expression(expression) => Ok(self.value(expression)),
            Body::Statements(body) => self.run_whole(body),
        };
        self.program = caller;
        self.scopes.pop();
        result
    }

    /// Runs the body of a function or of a file, and gives what it returns.
    pub fn run_whole(&mut self, body: &'a [Stmt]) -> Known<Value<'a>> {
        match self.run(body) {
            Ok(Flow::Return(value)) => Ok(value),
            Ok(_) => Ok(Value::None),
            Err(why) => {
                self.give_up(Body::Statements(body), Commands::Hidden, &why);
                Err(why)
            }
        }
    }
}

/// The value of each of a function's own names, at the start of one call.
fn bound_arguments<'a>(function: &Function<'a>, arguments: Arguments<'a>) -> Known<HashMap<Rc<str>, Value<'a>>> {
    let mut names = HashMap::new();
    for &name in &function.locals {
        names.insert(name.into(), unknown(format!("`{name}` is not defined")).into());
    }
    let mut positional = arguments.positional.into_iter();
    let mut keywords = arguments.keywords;
    if let Some(parameters) = function.parameters {
        let positional_count = parameters.posonlyargs.len() + parameters.args.len();
        for (rank, parameter) in parameters.iter_non_variadic_params().enumerate() {
            let name = parameter.name().as_str();
            let by_place = if rank < positional_count { positional.next() } else { None };
            let by_name = || Some(keywords.remove(keywords.iter().position(|(key, _)| **key == *name)?).1);
            let Some(value) = by_place.or_else(by_name).or(function.defaults[rank].clone()) else {
                return unknown(format!("the argument `{name}` is missing"));
            };
            names.insert(name.into(), value);
        }
        if let Some(rest) = &parameters.vararg {
            names.insert(rest.name.as_str().into(), Value::tuple(positional.by_ref().collect()));
        }
        if let Some(rest) = &parameters.kwarg {
            let pairs = keywords.drain(..).map(|(key, value)| (Value::Text(key), value));
            names.insert(rest.name.as_str().into(), Value::Pairs(shared(pairs.collect())));
        }
    }
    if positional.next().is_some() || !keywords.is_empty() {
        return unknown("a function is given too many arguments");
    }
    Ok(names)
}
