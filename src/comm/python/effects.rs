//! What a piece of code might do, as its text shows.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, ExprContext, Stmt};

use super::value::Body;

/// The methods by which a list, a dictionary or an array changes.
const CHANGERS: &str = "append clear extend fill insert itemset partition pop popitem put remove resize reverse \
                        setdefault sort update";

pub(super) fn is_changer(method: &str) -> bool {
    CHANGERS.split(' ').any(|known| known == method) || method.starts_with("__")
}

#[derive(Default)]
pub(super) struct Effects<'a> {
    /// Once for each place that binds it, but for `+=` and its like.
    pub assigned: Vec<&'a str>,
    /// By `+=` and its like.
    pub updated: Vec<&'a str>,
    /// Those of comprehensions, which are not seen outside.
    pub variables: Vec<&'a str>,
    pub globals: Vec<&'a str>,
    pub loaded: Vec<&'a str>,
    /// The containers that change, or whose items do. `None` for one that has no name.
    pub changed: Vec<Option<&'a str>>,
    pub calls: Vec<Called<'a>>,
    /// The bodies of the functions and the classes that it defines.
    pub defined: Vec<Body<'a>>,
    /// Whether it might leave the loop or the function that it is in.
    pub jumps: bool,
    /// It has `yield`, so it does not run when it is called.
    pub yields: bool,
    /// How many statements and expressions it has.
    pub size: usize,
    loops: usize,
}

pub(super) struct Called<'a> {
    /// The function, or the object whose `method` it is. `None` for one that has no name.
    pub root: Option<&'a str>,
    pub method: Option<&'a str>,
    /// The names in its arguments.
    pub given: Vec<&'a str>,
    pub argument_count: usize,
    pub has_out: bool,
}

fn root(mut expression: &Expr) -> Option<&str> {
    while let Expr::Subscript(ast::ExprSubscript { value, .. }) | Expr::Attribute(ast::ExprAttribute { value, .. }) =
        expression
    {
        expression = value;
    }
    expression.as_name_expr().map(|name| name.id.as_str())
}

impl<'a> Effects<'a> {
    pub fn of(body: Body<'a>) -> Self {
        let mut effects = Self::default();
        match body {
            Body::Statements(statements) => effects.visit_body(statements),
            Body::Expression(expression) => effects.visit_expr(expression),
        }
        effects
    }

    /// Every name that it may bind.
    pub fn rebound(&self) -> Vec<&'a str> {
        [&self.assigned[..], &self.updated[..]].concat()
    }

    fn visit_call(&mut self, call: &'a ast::ExprCall) {
        self.visit_expr(&call.func);
        let start = self.loaded.len();
        self.visit_arguments(&call.arguments);
        let method = call.func.as_attribute_expr().map(|member| member.attr.as_str());
        if method.is_some_and(is_changer) {
            self.changed.push(root(&call.func));
        }
        self.calls.push(Called {
            root: root(&call.func),
            method,
            given: self.loaded[start..].to_vec(),
            argument_count: call.arguments.args.len(),
            has_out: call.arguments.find_keyword("out").is_some(),
        });
    }
}

impl<'a> Visitor<'a> for Effects<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        self.size += 1;
        match statement {
            Stmt::Return(_) => self.jumps = true,
            Stmt::Break(_) | Stmt::Continue(_) => self.jumps |= self.loops == 0,
            Stmt::Global(global) => self.globals.extend(global.names.iter().map(|name| name.as_str())),
            Stmt::AugAssign(update) => {
                self.changed.push(root(&update.target));
                if let Expr::Name(name) = &*update.target {
                    self.updated.push(&name.id);
                    self.loaded.push(&name.id);
                    return self.visit_expr(&update.value);
                }
            }
            Stmt::FunctionDef(function) => {
                self.defined.push(Body::Statements(&function.body));
                self.visit_parameters(&function.parameters);
                return self.assigned.push(&function.name);
            }
            Stmt::ClassDef(class) => {
                self.defined.push(Body::Statements(&class.body));
                return self.assigned.push(&class.name);
            }
            // A loop's `else` is outside it.
            Stmt::For(ast::StmtFor { orelse, .. }) | Stmt::While(ast::StmtWhile { orelse, .. }) => {
                self.jumps |= self.loops == 0 && Self::of(Body::Statements(orelse)).jumps;
                self.loops += 1;
                visitor::walk_stmt(self, statement);
                return self.loops -= 1;
            }
            _ => {}
        }
        visitor::walk_stmt(self, statement);
    }

    fn visit_expr(&mut self, expression: &'a Expr) {
        self.size += 1;
        match expression {
            Expr::Name(name) if name.ctx == ExprContext::Load => self.loaded.push(&name.id),
            Expr::Name(name) => self.assigned.push(&name.id),
            Expr::Subscript(ast::ExprSubscript { ctx, .. }) | Expr::Attribute(ast::ExprAttribute { ctx, .. })
                if *ctx != ExprContext::Load =>
            {
                self.changed.push(root(expression))
            }
            Expr::Lambda(lambda) => self.defined.push(Body::Expression(&lambda.body)),
            Expr::Yield(_) | Expr::YieldFrom(_) => self.yields = true,
            Expr::Call(call) => return self.visit_call(call),
            _ => {}
        }
        visitor::walk_expr(self, expression);
    }

    fn visit_comprehension(&mut self, comprehension: &'a ast::Comprehension) {
        let start = self.assigned.len();
        visitor::walk_comprehension(self, comprehension);
        self.variables.extend(self.assigned.drain(start..));
    }

    fn visit_alias(&mut self, alias: &'a ast::Alias) {
        self.assigned.extend(alias.asname.as_ref().unwrap_or(&alias.name).split('.').next());
    }

    fn visit_except_handler(&mut self, handler: &'a ast::ExceptHandler) {
        let ast::ExceptHandler::ExceptHandler(clause) = handler;
        self.assigned.extend(clause.name.as_ref().map(|name| name.as_str()));
        visitor::walk_except_handler(self, handler);
    }
}
