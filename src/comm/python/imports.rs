//! Code from elsewhere: modules, which are not read, and INCLUDE and `exec`, which are followed.

use ruff_python_ast::{self as ast, Expr};

use super::builtins;
use super::scope::{Inclusion, Interpreter, member_of};
use super::source::{CommandFile, Program};
use super::value::{Keywords, Library, Value};
use crate::base::error::Error;
use crate::comm::unknown::{Known, Unknown, unknown};

fn library_of(module: &str) -> Option<Library> {
    match module.split('.').next()? {
        "math" => Some(Library::Math),
        "numpy" | "Numeric" if !module.contains("random") => Some(Library::Numpy),
        "code_aster" | "Cata" | "Accas" => Some(Library::Given),
        "__future__" | "collections" | "os" | "sys" | "time" => Some(Library::Standard),
        _ => None,
    }
}

fn unreadable(error: Error) -> Unknown {
    Unknown::new(error.message())
}

impl<'a> Interpreter<'a> {
    pub fn import(&mut self, import: &'a ast::StmtImport) {
        for alias in &import.names {
            self.bind_import(&alias.name, alias, library_of(&alias.name).map(Value::Module));
        }
    }

    pub fn import_from(&mut self, import: &'a ast::StmtImportFrom) {
        let module = import.module.as_ref().map_or("", |module| module.as_str());
        let library = library_of(module);
        for alias in &import.names {
            match library {
                _ if alias.name.as_str() != "*" => {
                    self.bind_import(module, alias, library.map(|library| member_of(library, &alias.name)))
                }
                // This replaces a user's own `e`.
                Some(library) => {
                    for name in builtins::names_in(library) {
                        self.bind(name, member_of(library, name));
                    }
                }
                None => {
                    let why = self.meet(Unknown::new(format!("the module {module} is not read")), alias);
                    self.hide_command("INCLUDE", &why);
                }
            }
        }
    }

    fn bind_import(&mut self, module: &str, alias: &'a ast::Alias, value: Option<Value<'a>>) {
        let name = alias.asname.as_ref().unwrap_or(&alias.name).split('.').next().unwrap_or_default();
        let value = value.unwrap_or_else(|| {
            let reason = format!("`{name}` comes from the module {module}, which is not read");
            Value::Unknown(self.meet(Unknown::new(reason), alias))
        });
        self.bind(name, value);
    }

    /// INCLUDE.
    pub fn include(&mut self, keywords: &Keywords<'a>) -> Known<()> {
        let keyword = |name: &str| keywords.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        let inclusion = match (keyword("UNITE"), keyword("DONNEE")) {
            (Some((_, unit)), _) => Inclusion::Unit(usize::try_from(unit.int()?).or(unit.expected("a unit"))?),
            (_, Some((_, name))) => Inclusion::File(name.str()?.to_string()),
            _ => return unknown("INCLUDE has neither UNITE nor DONNEE"),
        };
        let file = (self.open)(&inclusion).map_err(unreadable)?;
        // Its names are global, wherever it is called from.
        let inner = self.scopes.split_off(1);
        let outcome = self.take_in(&file);
        self.scopes.extend(inner);
        outcome
    }

    /// `exec` of text or of a file's contents, and Python 2's `execfile`.
    pub fn execute(&mut self, name: &str, call: &'a ast::ExprCall) -> Known<()> {
        let ([code], 1) = (&call.arguments.args[..], self.scopes.len()) else {
            return unknown(format!("{name}() is only followed with one argument, outside functions"));
        };
        let file = match if name == "execfile" { Some(code) } else { opened_by(code) } {
            Some(path) => {
                let path = self.value(path).str()?;
                let unit = path.trim_start_matches("./").strip_prefix("fort.").and_then(|unit| unit.parse().ok());
                (self.open)(&unit.map_or(Inclusion::File(path.to_string()), Inclusion::Unit)).map_err(unreadable)?
            }
            None => {
                let name = format!("the text run at line {}", self.line(call).number);
                CommandFile { name: Some(name), text: self.value(code).str()?.to_string() }
            }
        };
        self.take_in(&file)
    }

    fn take_in(&mut self, file: &CommandFile) -> Known<()> {
        // A file pays for itself out of the whole budget, and then has steps of its own.
        let cost = 100 + file.text.len();
        self.spend(100)?;
        let Some(left) = self.steps_in_all.checked_sub(cost) else { return unknown("too much code is taken in") };
        self.steps_in_all = left;
        self.steps_left += 4 * file.text.len();

        let program = &*self.programs.alloc(Program::parse(file).map_err(unreadable)?);
        let caller = std::mem::replace(&mut self.program, program);
        let outcome = self.run_whole(&program.statements);
        self.program = caller;
        outcome.map(drop)
    }
}

/// The path in `open(path).read()`, which `compile` may wrap.
fn opened_by(code: &Expr) -> Option<&Expr> {
    let call = code.as_call_expr()?;
    match &*call.func {
        Expr::Name(name) if name.id == "open" => call.arguments.args.first(),
        Expr::Name(name) if name.id == "compile" => opened_by(call.arguments.args.first()?),
        Expr::Attribute(method) if method.attr.as_str() == "read" => opened_by(&method.value),
        _ => None,
    }
}
