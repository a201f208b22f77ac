//! What statements that cannot be followed might have done.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, ExprContext, Stmt};

#[derive(Default)]
pub(super) struct Effects<'a> {
    pub assigned: Vec<&'a str>,
    pub globals: Vec<&'a str>,
    /// Containers whose items are set, or whose methods are called.
    pub changed: Vec<&'a str>,
    /// Functions, and the names given to them.
    pub called: Vec<&'a str>,
    /// Whether they might leave the loop or the function that they are in.
    pub jumps: bool,
    loops: usize,
}

fn root(mut expression: &Expr) -> Option<&str> {
    while let Expr::Subscript(ast::ExprSubscript { value, .. }) | Expr::Attribute(ast::ExprAttribute { value, .. }) =
        expression
    {
        expression = value;
    }
    expression.as_name_expr().map(|name| name.id.as_str())
}

impl<'a> Visitor<'a> for Effects<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::Return(_) => self.jumps = true,
            Stmt::Break(_) | Stmt::Continue(_) => self.jumps |= self.loops == 0,
            Stmt::Global(global) => self.globals.extend(global.names.iter().map(|name| name.as_str())),
            Stmt::AugAssign(update) => self.changed.extend(root(&update.target)),
            Stmt::FunctionDef(ast::StmtFunctionDef { name, .. }) | Stmt::ClassDef(ast::StmtClassDef { name, .. }) => {
                return self.assigned.push(name);
            }
            _ => {}
        }
        let is_loop = usize::from(matches!(statement, Stmt::For(_) | Stmt::While(_)));
        self.loops += is_loop;
        visitor::walk_stmt(self, statement);
        self.loops -= is_loop;
    }

    fn visit_expr(&mut self, expression: &'a Expr) {
        const HARMLESS: [&str; 8] = ["items", "keys", "values", "get", "index", "count", "copy", "tolist"];
        match expression {
            Expr::Name(name) if name.ctx != ExprContext::Load => self.assigned.push(&name.id),
            Expr::Subscript(subscript) if subscript.ctx != ExprContext::Load => self.changed.extend(root(expression)),
            Expr::Call(call) => match &*call.func {
                Expr::Attribute(method) if !HARMLESS.contains(&method.attr.as_str()) => {
                    self.changed.extend(root(&call.func))
                }
                function => self.called.extend(call.arguments.args.iter().chain([function]).filter_map(root)),
            },
            _ => {}
        }
        visitor::walk_expr(self, expression);
    }
}
