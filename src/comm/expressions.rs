//! Evaluating expressions. What cannot be worked out becomes a value that says why.

use std::rc::Rc;

use ruff_python_ast::{self as ast, BoolOp, Comprehension, Expr, Number, Operator, UnaryOp};
use ruff_text_size::Ranged;

use super::builtins::{self, member_of_module};
use super::call::is_wanted;
use super::operators;
use super::scope::Interpreter;
use super::value::{Body, Keywords, Known, Sequence, Unknown, Value, insert, unknown};
use crate::formula;

const DEEPEST: usize = 300;

impl<'a> Interpreter<'a> {
    pub(super) fn value(&mut self, expression: &'a Expr) -> Value<'a> {
        self.depth += 1;
        let value = if self.depth > DEEPEST {
            unknown("expressions or calls nest too deeply")
        } else {
            self.spend(1).and_then(|()| self.evaluate(expression))
        };
        self.depth -= 1;
        // A new list or string costs what it holds, which bounds memory too.
        let is_new = !matches!(expression, Expr::Name(_) | Expr::Subscript(_));
        let value = value.and_then(|value| self.spend(if is_new { value.size() } else { 0 }).map(|()| value));
        value.map_err(|why| self.located(why, expression)).into()
    }

    fn evaluate(&mut self, expression: &'a Expr) -> Known<Value<'a>> {
        Ok(match expression {
            Expr::NoneLiteral(_) => Value::None,
            Expr::BooleanLiteral(literal) => Value::Int(literal.value.into()),
            Expr::NumberLiteral(literal) => match &literal.value {
                Number::Int(value) => {
                    value.as_i64().map_or_else(|| unknown("an integer is too large"), |value| Ok(Value::Int(value)))?
                }
                Number::Float(value) => operators::finite(*value)?,
                Number::Complex { .. } => return unknown("complex numbers are not supported"),
            },
            Expr::StringLiteral(literal) => Value::text(literal.value.to_str()),
            Expr::FString(string) => self.interpolate(string)?,
            Expr::Name(name) => match self.look_up(&name.id) {
                Value::Named(name) if !builtins::is_known(&name) && !is_wanted(&name) => {
                    return formula::constant(&name.to_lowercase())
                        .filter(|_| name.len() > 1)
                        .map_or_else(|| unknown(format!("`{name}` is not defined")), |value| Ok(Value::Real(value)));
                }
                value => value,
            },
            Expr::Attribute(member) => match self.value(&member.value) {
                Value::Module => member_of_module(&member.attr),
                object => {
                    return object
                        .check()
                        .and_then(|()| unknown(format!("the attribute `{}` is not evaluated", member.attr)));
                }
            },
            Expr::Tuple(tuple) => Value::sequence(Sequence::Tuple, self.values(&tuple.elts)?),
            Expr::List(list) => Value::sequence(Sequence::List, self.values(&list.elts)?),
            Expr::Dict(dictionary) => {
                let mut pairs = Vec::new();
                for ast::DictItem { key, value } in &dictionary.items {
                    let more = match key {
                        Some(key) => vec![(self.value(key), self.value(value))],
                        None => self.value(value).pairs()?,
                    };
                    self.spend(pairs.len() * more.len() / 16)?;
                    for (key, value) in more {
                        insert(&mut pairs, key, value)?;
                    }
                }
                Value::dictionary(pairs)
            }
            Expr::ListComp(ast::ExprListComp { elt, generators, .. })
            | Expr::Generator(ast::ExprGenerator { elt, generators, .. }) => {
                Value::sequence(Sequence::List, self.comprehend(generators, &mut |this| this.value(elt))?)
            }
            Expr::DictComp(ast::ExprDictComp { key: Some(key), value, generators, .. }) => {
                let pairs = self.comprehend(generators, &mut |this| {
                    Value::sequence(Sequence::Tuple, vec![this.value(key), this.value(value)])
                })?;
                builtins::call("dict", &[Value::sequence(Sequence::List, pairs)], Vec::new())?
            }
            Expr::UnaryOp(unary) => match (unary.op, self.value(&unary.operand)) {
                (UnaryOp::Not, operand) => Value::Int((!operand.is_true()?).into()),
                (UnaryOp::Invert, _) => return unknown("the operator ~ is not supported"),
                (sign, operand) => {
                    let factor = Value::Int(if sign == UnaryOp::USub { -1 } else { 1 });
                    operators::each_number(&operand, &|item| {
                        item.real().and_then(|_| operators::binary(Operator::Mult, &factor, item))
                    })?
                }
            },
            Expr::BinOp(binary) => {
                let left = self.value(&binary.left);
                let right = self.value(&binary.right);
                self.operate(binary.op, &left, &right, expression)?
            }
            Expr::BoolOp(logic) => {
                let mut last = Value::None;
                for operand in &logic.values {
                    last = self.value(operand);
                    if last.is_true()? == (logic.op == BoolOp::Or) {
                        break;
                    }
                }
                last
            }
            Expr::Compare(chain) => {
                let mut left = self.value(&chain.left);
                for (operator, right) in chain.ops.iter().zip(&chain.comparators) {
                    let right = self.value(right);
                    self.spend(right.size() * (1 + left.size()) / 8)?;
                    if !operators::compare(*operator, &left, &right)? {
                        return Ok(Value::Int(0));
                    }
                    left = right;
                }
                Value::Int(1)
            }
            Expr::If(choice) => {
                let holds = self.value(&choice.test).is_true()?;
                self.value(if holds { &choice.body } else { &choice.orelse })
            }
            Expr::Subscript(subscript) => self.subscript(subscript)?,
            Expr::Lambda(lambda) => self.define(lambda.parameters.as_deref(), Body::Expression(&lambda.body)),
            Expr::Call(call) => self.call(call)?,
            _ => return unknown("this kind of expression is not evaluated"),
        })
    }

    pub(super) fn operate(
        &mut self,
        operator: Operator,
        left: &Value<'a>,
        right: &Value<'a>,
        node: impl Ranged,
    ) -> Known<Value<'a>> {
        self.spend(nested_size(left) + nested_size(right))?;
        if let (true, Operator::Div, Value::Int(a), Value::Int(b)) = (self.floors_division, operator, left, right)
            && a.checked_rem(*b).is_some_and(|remainder| remainder != 0)
        {
            self.floored.insert(self.line(node));
            return operators::binary(Operator::FloorDiv, left, right);
        }
        operators::binary(operator, left, right)
    }

    fn values(&mut self, expressions: &'a [Expr]) -> Known<Vec<Value<'a>>> {
        let mut values = Vec::new();
        for expression in expressions {
            match expression {
                Expr::Starred(starred) => values.extend(
                    self.value(&starred.value).items().and_then(|items| self.spend(items.len()).map(|()| items))?,
                ),
                _ => values.push(self.value(expression)),
            }
        }
        Ok(values)
    }

    fn interpolate(&mut self, string: &'a ast::ExprFString) -> Known<Value<'a>> {
        let mut text = String::new();
        for part in &string.value {
            let ast::FStringPart::FString(part) = part else {
                text.extend(part.as_literal().map(|literal| literal.as_str()));
                continue;
            };
            for element in &part.elements {
                text.extend(element.as_literal().map(|literal| &*literal.value));
                if let Some(field) = element.as_interpolation() {
                    let parts = field.format_spec.iter().flat_map(|specification| &specification.elements);
                    let specification: String =
                        parts.map(|part| part.as_literal().map_or("{}", |literal| &literal.value)).collect();
                    text += &operators::format(&self.value(&field.expression), &specification)?;
                    operators::bounded(text.len())?;
                }
            }
        }
        Ok(Value::text(text))
    }

    fn comprehend(
        &mut self,
        generators: &'a [Comprehension],
        item: &mut dyn FnMut(&mut Self) -> Value<'a>,
    ) -> Known<Vec<Value<'a>>> {
        let Some((first, others)) = generators.split_first() else { return Ok(vec![item(self)]) };
        let sources = self.value(&first.iter).items()?;
        let mut items = Vec::new();
        self.spend(sources.len())?;
        self.scopes.push(Default::default());
        // A closure, so that the scope ends even where a value is unknown.
        let gather = || -> Known<()> {
            for source in sources {
                self.spend(1)?;
                self.assign(&first.target, source);
                if self.are_all_true(&first.ifs)? {
                    items.extend(self.comprehend(others, item)?);
                }
            }
            Ok(())
        };
        let outcome = gather();
        self.scopes.pop();
        outcome?;
        operators::bounded(items.len())?;
        Ok(items)
    }

    fn are_all_true(&mut self, tests: &'a [Expr]) -> Known<bool> {
        for test in tests {
            if !self.value(test).is_true()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn subscript(&mut self, subscript: &'a ast::ExprSubscript) -> Known<Value<'a>> {
        let container = self.value(&subscript.value);
        let Expr::Slice(slice) = &*subscript.slice else {
            self.spend(if let Value::Items(..) = container { 0 } else { container.size() / 4 })?;
            return operators::index(&container, &self.value(&subscript.slice));
        };
        self.spend(container.size())?;
        let mut bound = |bound: &'a Option<Box<Expr>>| bound.as_ref().map(|bound| self.value(bound).int()).transpose();
        operators::slice(&container, [bound(&slice.lower)?, bound(&slice.upper)?, bound(&slice.step)?])
    }

    /// The keywords of a call, and why `**` could not give them all.
    fn keywords(&mut self, keywords: &'a [ast::Keyword]) -> (Keywords<'a>, Option<Unknown>) {
        let mut values = Vec::new();
        let mut doubt = None;
        for keyword in keywords {
            let value = self.value(&keyword.value);
            let spread =
                || value.pairs()?.into_iter().map(|(key, value)| Ok((key.str()?, value))).collect::<Known<Vec<_>>>();
            match keyword.arg.as_ref().map_or_else(spread, |name| Ok(vec![(Rc::from(name.as_str()), value.clone())])) {
                Ok(more) => values.extend(more),
                Err(why) => doubt = Some(self.located(why, keyword)),
            }
        }
        (values, doubt)
    }

    fn call(&mut self, call: &'a ast::ExprCall) -> Known<Value<'a>> {
        let (object, method) = match &*call.func {
            Expr::Attribute(member) => (self.value(&member.value), Some(member.attr.as_str())),
            Expr::Name(name) => (self.look_up(&name.id), None),
            function => (self.value(function), None),
        };
        let arguments = self.values(&call.arguments.args);
        let (keywords, doubt) = self.keywords(&call.arguments.keywords);
        let callee = match (&object, method) {
            (Value::Module, Some(name)) => member_of_module(name),
            _ => object,
        };
        if let Value::Named(name) = &callee
            && let Some(concept) = self.command(name, arguments.as_deref().unwrap_or_default(), &keywords, &doubt, call)
        {
            return concept;
        }
        let outcome = doubt.map_or(arguments, Err).and_then(|arguments| {
            let is_cheap = matches!(method, Some("append" | "extend"));
            self.spend(
                (if is_cheap { 0 } else { nested_size(&callee) })
                    + arguments.iter().map(nested_size).sum::<usize>()
                    + keywords.len().pow(2) / 16,
            )?;
            match (&callee, method) {
                (Value::Named(name), _) => builtins::call(name, &arguments, keywords).map(Some),
                (Value::Function(function), None) => self.invoke(function, arguments, keywords).map(Some),
                (_, Some(name)) => callee.check().and_then(|()| builtins::method(&callee, name, &arguments, keywords)),
                _ => callee.expected("a function"),
            }
        });
        let outcome = outcome.and_then(|value| {
            value.map_or_else(|| unknown(format!("the method {}() is not evaluated", method.unwrap_or_default())), Ok)
        });
        if let Err(why) = &outcome
            && method.is_some_and(|name| !["count", "index", "get", "tolist"].contains(&name))
        {
            callee.spoil(&self.located(why.clone(), call));
        }
        outcome
    }
}

/// A value's items and theirs, which is what an operation on it may go through.
fn nested_size(value: &Value) -> usize {
    let Value::Items(_, items) = value else { return value.size() };
    items.borrow().iter().flatten().map(|item| 1 + if let Value::Items(..) = item { item.size() } else { 0 }).sum()
}
