//! Evaluating expressions. What cannot be worked out becomes a value that says why.

use ruff_python_ast::{self as ast, BoolOp, Comprehension, Expr, Number, Operator, UnaryOp};
use ruff_text_size::Ranged;

use super::containers::{self, Index, Slice};
use super::doubt::Commands;
use super::effects::{Effects, is_changer};
use super::scope::{Interpreter, member_of};
use super::value::{Body, Library, Value, shared};
use super::{builtins, formats, numpy, operators};
use crate::comm::call::is_wanted;
use crate::comm::unknown::{Known, Unknown, bounded, unknown};
use crate::formula;

const DEEPEST: usize = 300;

/// Whether all its parts are evaluated, even where one of them is unknown.
fn is_strict(expression: &Expr) -> bool {
    use Expr::{Attribute, BinOp, Call, Name, NumberLiteral, UnaryOp};
    matches!(expression, Attribute(_) | BinOp(_) | Call(_) | Name(_) | NumberLiteral(_) | UnaryOp(_))
}

fn number<'a>(literal: &Number) -> Known<Value<'a>> {
    match literal {
        Number::Int(value) => value.as_i64().map_or_else(|| unknown("an integer is too large"), |n| Ok(Value::Int(n))),
        Number::Float(value) => operators::finite(*value),
        Number::Complex { .. } => unknown("complex numbers are not supported"),
    }
}

fn unary<'a>(operator: UnaryOp, operand: &Value<'a>) -> Known<Value<'a>> {
    match operator {
        UnaryOp::Not => Ok(Value::Bool(!operand.is_true()?)),
        UnaryOp::Invert => unknown("the operator ~ is not supported"),
        _ if !operand.is_number() && !matches!(operand, Value::Array(_)) => operand.expected("a number"),
        UnaryOp::USub => operators::binary(Operator::Mult, &Value::Int(-1), operand),
        UnaryOp::UAdd => operators::binary(Operator::Mult, &Value::Int(1), operand),
    }
}

impl<'a> Interpreter<'a> {
    pub fn value(&mut self, expression: &'a Expr) -> Value<'a> {
        if self.raised.is_some() {
            return Value::None;
        }
        self.depth += 1;
        let value = if self.depth > DEEPEST {
            let why = self.meet(Unknown::new("expressions or calls nest too deeply"), expression);
            self.give_up(Body::Expression(expression), Commands::Hidden, &why);
            Err(why)
        } else {
            self.spend(1).and_then(|()| self.evaluate(expression))
        };
        self.depth -= 1;
        // A new list or string costs what it holds, which bounds memory too.
        let is_new = !matches!(expression, Expr::Name(_) | Expr::Subscript(_));
        let value = value.and_then(|value| self.spend(if is_new { value.size() } else { 0 }).map(|()| value));
        self.settle(value, expression)
    }

    /// Where `expression` has no value, draws what follows from that.
    pub fn settle(&mut self, value: Known<Value<'a>>, expression: &'a Expr) -> Value<'a> {
        let why = match value {
            _ if self.raised.is_some() => return Value::None,
            Ok(Value::Unknown(why)) => return Value::Unknown(self.meet(why, expression)),
            Ok(value) => return value,
            Err(why) => self.meet(why, expression),
        };
        if self.steps_left == 0 {
            // The whole statement is about to be given up.
        } else if is_strict(expression) {
            self.escape_names(expression, &why);
        } else {
            self.give_up(Body::Expression(expression), Commands::Hidden, &why);
        }
        Value::Unknown(why)
    }

    /// An unknown value was made from what the expression names.
    fn escape_names(&mut self, expression: &'a Expr, why: &Unknown) {
        let effects = Effects::of(Body::Expression(expression));
        self.steps_left = self.steps_left.saturating_sub(effects.size);
        for name in effects.loaded {
            self.escape(&self.look_up(name), why);
        }
    }

    fn evaluate(&mut self, expression: &'a Expr) -> Known<Value<'a>> {
        match expression {
            Expr::NoneLiteral(_) => Ok(Value::None),
            Expr::BooleanLiteral(literal) => Ok(Value::Bool(literal.value)),
            Expr::NumberLiteral(literal) => number(&literal.value),
            Expr::StringLiteral(literal) => Ok(Value::text(literal.value.to_str())),
            Expr::FString(string) => self.interpolate(string),
            Expr::Name(name) => self.named(&name.id),
            Expr::Attribute(member) => self.attribute(member),
            Expr::Tuple(tuple) => self.values(&tuple.elts).map(Value::tuple),
            Expr::List(list) => self.values(&list.elts).map(Value::list),
            Expr::Dict(dictionary) => self.dictionary(dictionary),
            Expr::ListComp(list) => {
                self.comprehend(&list.generators, &mut |this| this.value(&list.elt)).map(Value::list)
            }
            Expr::DictComp(ast::ExprDictComp { key: Some(key), value, generators, .. }) => {
                let mut pair = |this: &mut Self| Value::tuple(vec![this.value(key), this.value(value)]);
                let pairs = Value::list(self.comprehend(generators, &mut pair)?);
                Ok(Value::Pairs(shared(containers::merged(Vec::new(), &[pairs], Vec::new())?)))
            }
            Expr::Generator(_) => {
                self.hide(Body::Expression(expression));
                unknown("a generator is only followed as the argument of a function such as list() or sum()")
            }
            Expr::UnaryOp(operation) => unary(operation.op, &self.value(&operation.operand)),
            Expr::BinOp(operation) => {
                let left = self.value(&operation.left);
                let right = self.value(&operation.right);
                self.operate(operation.op, &left, &right, expression)
            }
            Expr::BoolOp(logic) => self.logic(logic),
            Expr::Compare(chain) => self.compare(chain),
            Expr::If(choice) => {
                let holds = self.value(&choice.test).is_true()?;
                Ok(self.value(if holds { &choice.body } else { &choice.orelse }))
            }
            Expr::Subscript(subscript) => {
                let container = self.value(&subscript.value);
                let index = self.index(&subscript.slice)?;
                let is_cheap = matches!((&container, &index), (Value::Items(..), Index::Key(_)));
                self.spend(if is_cheap { 0 } else { container.size() / 4 })?;
                containers::load(&container, &index)
            }
            Expr::Lambda(lambda) => self.define(lambda.parameters.as_deref(), Body::Expression(&lambda.body)),
            Expr::Call(call) => self.call(call),
            _ => unknown("this kind of expression is not evaluated"),
        }
    }

    fn named(&self, name: &str) -> Known<Value<'a>> {
        match self.look_up(name) {
            Value::Named(Library::Given, name) if !builtins::is_known(&name) && !is_wanted(&name) => {
                match formula::constant(&name.to_lowercase()) {
                    Some(value) if name.len() > 1 => Ok(Value::Real(value)),
                    _ => unknown(format!("`{name}` is not defined")),
                }
            }
            value => Ok(value),
        }
    }

    fn attribute(&mut self, member: &'a ast::ExprAttribute) -> Known<Value<'a>> {
        let object = self.value(&member.value);
        self.spend(object.size())?;
        let value = match &object {
            Value::Module(library) => Some(member_of(*library, &member.attr)),
            Value::Array(array) => numpy::attribute(array, &member.attr),
            _ => None,
        };
        if let Some(value) = value {
            // A constant that we lack must not pass for a function, which is true and equal to no number.
            return match &value {
                Value::Named(_, name) if !builtins::is_known(name) && !is_wanted(name) && &**name != "int64" => {
                    unknown(format!("the attribute `{name}` is not evaluated"))
                }
                _ => Ok(value),
            };
        }
        if matches!(object, Value::Concept(_)) {
            return object.expected("");
        }
        object.check()?;
        let why = Unknown::new(format!("the attribute `{}` is not evaluated", member.attr));
        if is_changer(&member.attr) {
            // Whoever has the method may call it at any time.
            let why = self.meet(why.clone(), member);
            self.spoil(&object, &why);
        }
        Err(why)
    }

    fn dictionary(&mut self, dictionary: &'a ast::ExprDict) -> Known<Value<'a>> {
        let mut pairs = Vec::new();
        for ast::DictItem { key, value } in &dictionary.items {
            let more = match key {
                Some(key) => vec![(self.value(key), self.value(value))],
                None => self.value(value).pairs()?,
            };
            self.spend(pairs.len() * more.len() / 16)?;
            for (key, value) in more {
                containers::insert(&mut pairs, key, value)?;
            }
        }
        Ok(Value::Pairs(shared(pairs)))
    }

    fn logic(&mut self, logic: &'a ast::ExprBoolOp) -> Known<Value<'a>> {
        let mut last = Value::None;
        for (rank, operand) in logic.values.iter().enumerate() {
            if rank > 0 && last.is_true()? == (logic.op == BoolOp::Or) {
                break;
            }
            last = self.value(operand);
        }
        Ok(last)
    }

    fn compare(&mut self, chain: &'a ast::ExprCompare) -> Known<Value<'a>> {
        let mut left = self.value(&chain.left);
        for (operator, right) in chain.ops.iter().zip(&chain.comparators) {
            let right = self.value(right);
            self.spend(right.nested_size() * (1 + left.size()) / 8)?;
            if !operators::compare(*operator, &left, &right)? {
                return Ok(Value::Bool(false));
            }
            left = right;
        }
        Ok(Value::Bool(true))
    }

    pub fn operate(
        &mut self,
        operator: Operator,
        left: &Value<'a>,
        right: &Value<'a>,
        node: impl Ranged,
    ) -> Known<Value<'a>> {
        self.spend(left.nested_size() + right.nested_size())?;
        let has_integers = |value: &Value| value.is_integer() || matches!(value, Value::Array(a) if a.is_integer);
        match (operator, left, right) {
            (Operator::MatMult, Value::Array(_), _) | (Operator::MatMult, _, Value::Array(_)) => {
                Ok(numpy::product(&operators::as_array(left)?, &operators::as_array(right)?)?.into())
            }
            (Operator::Div, ..) if self.program.floors_division && has_integers(left) && has_integers(right) => {
                if !matches!(operators::binary(Operator::Mod, left, right)?, Value::Int(0)) {
                    self.floored.insert(self.line(node));
                }
                operators::binary(Operator::FloorDiv, left, right)
            }
            _ => operators::binary(operator, left, right),
        }
    }

    pub fn values(&mut self, expressions: &'a [Expr]) -> Known<Vec<Value<'a>>> {
        let mut values = Vec::new();
        let mut doubt = None;
        for expression in expressions {
            let Expr::Starred(starred) = expression else {
                values.push(self.value(expression));
                continue;
            };
            match self.value(&starred.value).items().and_then(|items| self.spend(items.len()).map(|()| items)) {
                Ok(items) => values.extend(items),
                Err(why) => doubt = Some(why),
            }
        }
        doubt.map_or(Ok(values), Err)
    }

    pub fn index(&mut self, expression: &'a Expr) -> Known<Index<'a>> {
        match expression {
            Expr::Slice(slice) => {
                let bounds = [&slice.lower, &slice.upper, &slice.step];
                let [lower, upper, step] = bounds.map(|bound| match bound.as_ref().map(|bound| self.value(bound)) {
                    None | Some(Value::None) => Ok(None),
                    Some(bound) => bound.int().map(Some),
                });
                Ok(Index::Slice(Slice { lower: lower?, upper: upper?, step: step?.unwrap_or(1) }))
            }
            Expr::Tuple(tuple) if tuple.elts.iter().any(Expr::is_slice_expr) => {
                Ok(Index::Axes(tuple.elts.iter().map(|axis| self.index(axis)).collect::<Known<_>>()?))
            }
            key => Ok(Index::Key(self.value(key))),
        }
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
                let Some(field) = element.as_interpolation() else { continue };
                if field.debug_text.is_some() || field.conversion != ast::ConversionFlag::None {
                    return unknown("`=` and `!` in a format are not supported");
                }
                let parts = field.format_spec.iter().flat_map(|specification| &specification.elements);
                let specification: String =
                    parts.map(|part| part.as_literal().map_or("{}", |literal| &literal.value)).collect();
                text += &formats::format(&self.value(&field.expression), &specification)?;
                bounded(text.len())?;
            }
        }
        Ok(Value::text(text))
    }

    pub fn comprehend(
        &mut self,
        generators: &'a [Comprehension],
        item: &mut dyn FnMut(&mut Self) -> Value<'a>,
    ) -> Known<Vec<Value<'a>>> {
        let Some((first, others)) = generators.split_first() else { return Ok(vec![item(self)]) };
        let sources = self.value(&first.iter).iterate()?;
        let mut items = Vec::new();
        self.scopes.push(Default::default());
        // A closure, so that the scope ends even where a value is unknown.
        let mut gather = || -> Known<()> {
            while self.raised.is_none()
                && let Some(source) = sources.next_item()?
            {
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
        bounded(items.len())?;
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
}
