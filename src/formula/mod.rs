//! Expressions of X, Y, Z and INST, and of any other variables that the caller names.
//!
//! The syntax is Python's, as in code_aster's FORMULE, with `^` as another spelling of `**`. Ruff
//! parses it, so `-X^2` means what it means to an engineer.

mod functions;
mod table;

pub(crate) use functions::{Function, constant};

use ruff_python_ast::{self as ast, BoolOp, CmpOp, Expr, Operator, UnaryOp};

use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::{names, text};
use functions::remainder;
use table::Table;

const LONGEST: usize = 4000;
const DEEPEST: usize = 200;
pub(crate) const VARIABLES: [&str; 4] = ["X", "Y", "Z", "INST"];

#[derive(Debug, Clone)]
pub(crate) struct Formula {
    text: String,
    root: Term,
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Variable(usize),
    Number(f64),
}

type Lookup<'a> = &'a dyn Fn(&str) -> Result<Meaning>;

impl From<Meaning> for Term {
    fn from(meaning: Meaning) -> Self {
        match meaning {
            Meaning::Variable(index) => Self::Variable(index),
            Meaning::Number(value) => Self::Number(value),
        }
    }
}

#[derive(Debug, Clone)]
enum Term {
    Number(f64),
    Variable(usize),
    One(fn(f64) -> f64, Box<Term>),
    Two(fn(f64, f64) -> f64, Box<[Term; 2]>),
    /// The test, then the values when it holds and when it does not.
    Choice(Box<[Term; 3]>),
    /// `interp`
    Table(Box<Term>, Table),
}

impl Formula {
    pub fn constant(value: f64) -> Self {
        Self { text: format!("{value:?}"), root: Term::Number(value) }
    }

    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with(text, &usual_meaning)
    }

    /// A formula whose names mean what `meaning` says.
    pub fn parse_with(text: &str, meaning: Lookup) -> Result<Self> {
        let root = parse(text, |whole| compile(whole, 0, meaning))?;
        Ok(Self { text: text.trim().to_owned(), root })
    }

    /// Formulas separated by commas.
    pub fn parse_list(text: &str) -> Result<Vec<Self>> {
        parse(text, |whole| {
            let items = whole.as_tuple_expr().map_or(std::slice::from_ref(whole), |tuple| &tuple.elts);
            let formula = |item| Ok(Self { text: text.to_owned(), root: compile(item, 0, &usual_meaning)? });
            items.iter().map(formula).collect()
        })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn as_constant(&self) -> Option<f64> {
        if let Term::Number(value) = self.root { Some(value) } else { None }
    }

    #[inline]
    pub fn at(&self, [x, y, z]: [f64; 3], time: f64) -> f64 {
        self.as_constant().unwrap_or_else(|| self.root.value(&[x, y, z, time]))
    }

    /// `variables` has a value for each [`Meaning::Variable`].
    #[inline]
    pub fn of(&self, variables: &[f64]) -> f64 {
        self.root.value(variables)
    }
}

impl Term {
    fn value(&self, variables: &[f64]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(index) => variables[*index],
            Self::One(function, term) => function(term.value(variables)),
            Self::Two(function, terms) => function(terms[0].value(variables), terms[1].value(variables)),
            Self::Table(term, table) => table.at(term.value(variables)),
            Self::Choice(terms) => terms[if terms[0].value(variables) != 0.0 { 1 } else { 2 }].value(variables),
        }
    }

    fn two(function: fn(f64, f64) -> f64, left: Self, right: Self) -> Self {
        Self::Two(function, Box::new([left, right]))
    }
}

fn parse<T>(text: &str, compile: impl Fn(&Expr) -> Result<T>) -> Result<T> {
    let parsed = || {
        // Lists of numbers may be long, since they do not nest.
        let size = text.chars().filter(|c| !c.is_ascii_digit() && !" ,.".contains(*c)).count();
        ensure!(size <= LONGEST, "found {size} letters and signs, expected at most {LONGEST}");
        let python = text::plain_numbers(text.trim()).replace('^', "**").replace('\n', " ");
        let has_lone_equals =
            python.contains('=') && !["==", "<=", ">=", "!="].iter().any(|sign| python.contains(sign));
        let hint = if has_lone_equals { "; a test of equality is written ==" } else { "" };
        let tree =
            ruff_python_parser::parse_expression(&python).map_err(|problem| error!("{}{hint}", problem.error))?;
        compile(tree.expr())
    };
    parsed().at(|| format!("formula `{}`", names::excerpt(text)))
}

/// X, Y, Z and INST are the first four variables, in any letter case. Then there are the constants.
pub(crate) fn usual_meaning(name: &str) -> Result<Meaning> {
    let variable = VARIABLES.iter().position(|known| known.eq_ignore_ascii_case(name)).map(Meaning::Variable);
    let known = variable.or_else(|| constant(&name.to_lowercase()).map(Meaning::Number));
    known.ok_or_else(|| names::unknown("variable", name, &["X", "Y", "Z", "INST", "pi", "e"]))
}

fn compile(expression: &Expr, depth: usize, meaning: Lookup) -> Result<Term> {
    ensure!(depth <= DEEPEST, "it nests more than {DEEPEST} operations deep");
    let inner = |expression: &Expr| compile(expression, depth + 1, meaning);
    Ok(match expression {
        Expr::NumberLiteral(literal) => Term::Number(match &literal.value {
            ast::Number::Int(integer) => text::finite(&integer.to_string())?,
            ast::Number::Float(value) => *value,
            ast::Number::Complex { .. } => bail!("found a complex number, expected a real one"),
        }),
        Expr::Name(_) | Expr::Attribute(_) => meaning(name_of(expression)?)?.into(),
        // Quotes let a name hold any character.
        Expr::StringLiteral(quoted) => meaning(quoted.value.to_str())?.into(),
        Expr::UnaryOp(unary) => match unary.op {
            UnaryOp::UAdd => inner(&unary.operand)?,
            UnaryOp::USub => Term::One(|x| -x, Box::new(inner(&unary.operand)?)),
            UnaryOp::Not => Term::One(|x| f64::from(x == 0.0), Box::new(inner(&unary.operand)?)),
            UnaryOp::Invert => bail!("found `{}`, expected +, - or `not`", unary.op.as_str()),
        },
        Expr::BinOp(binary) => Term::two(arithmetic(binary.op)?, inner(&binary.left)?, inner(&binary.right)?),
        Expr::Compare(chain) => {
            let lefts = std::iter::once(&*chain.left).chain(&chain.comparators);
            let pairs = lefts.zip(&chain.comparators).zip(&chain.ops);
            let tests = pairs.map(|((left, right), op)| Ok(Term::two(comparison(*op)?, inner(left)?, inner(right)?)));
            fold(|a, b| a * b, tests)?
        }
        Expr::BoolOp(logic) if logic.op == BoolOp::And => {
            fold(|a, b| if a == 0.0 { a } else { b }, logic.values.iter().map(inner))?
        }
        Expr::BoolOp(logic) => fold(|a, b| if a == 0.0 { b } else { a }, logic.values.iter().map(inner))?,
        Expr::If(choice) => {
            Term::Choice(Box::new([inner(&choice.test)?, inner(&choice.body)?, inner(&choice.orelse)?]))
        }
        Expr::Call(call) if call.arguments.keywords.is_empty() => {
            let name = name_of(&call.func)?.to_lowercase();
            if name == "interp" {
                return interpolation(&call.arguments.args, depth, meaning);
            }
            let function =
                Function::named(&name).ok_or_else(|| names::unknown("function", &name, &Function::names()))?;
            match (function, &call.arguments.args[..]) {
                (Function::One(function), [only]) => Term::One(function, Box::new(inner(only)?)),
                (Function::Two(function), all @ [_, _, more @ ..])
                    if more.is_empty() || name == "min" || name == "max" =>
                {
                    fold(function, all.iter().map(inner))?
                }
                (Function::One(_), all) => bail!("{name} is given {} arguments, expected 1", all.len()),
                (Function::Two(_), all) => bail!("{name} is given {}, expected 2", names::count(all.len(), "argument")),
            }
        }
        Expr::Tuple(_) => bail!("found a comma, expected one value; decimals take a point"),
        _ => bail!("expected only numbers, variables, operators and functions"),
    })
}

/// `interp(X, [0, 1], [10, 20])`
fn interpolation(arguments: &[Expr], depth: usize, meaning: Lookup) -> Result<Term> {
    let [variable, abscissae, ordinates] = arguments else {
        bail!("interp is given {}, expected a value and two lists", names::count(arguments.len(), "argument"))
    };
    let numbers = |list: &Expr| {
        let items = list.as_list_expr().ok_or_else(|| error!("interp needs its numbers in square brackets"))?;
        items
            .iter()
            .map(|item| Ok(compile(item, depth + 1, &usual_meaning)?.value(&[f64::NAN; 4])))
            .collect::<Result<Vec<f64>>>()
    };
    let table = Table::new(numbers(abscissae)?, numbers(ordinates)?)?;
    Ok(Term::Table(Box::new(compile(variable, depth + 1, meaning)?), table))
}

fn fold(function: fn(f64, f64) -> f64, mut terms: impl Iterator<Item = Result<Term>>) -> Result<Term> {
    let first = terms.next().unwrap_or_else(|| Err(error!("an operand is missing")))?;
    terms.try_fold(first, |left, right| Ok(Term::two(function, left, right?)))
}

/// `sqrt`, perhaps written `math.sqrt`.
fn name_of(expression: &Expr) -> Result<&str> {
    let is_module =
        |value: &Expr| value.as_name_expr().is_some_and(|name| ["math", "np", "numpy"].contains(&name.id.as_str()));
    match expression {
        Expr::Name(name) => Ok(name.id.as_str()),
        Expr::Attribute(member) if is_module(&member.value) => Ok(member.attr.as_str()),
        _ => bail!("expected the name of a variable or a function; a product needs its `*`"),
    }
}

fn arithmetic(operator: Operator) -> Result<fn(f64, f64) -> f64> {
    Ok(match operator {
        Operator::Add => |a, b| a + b,
        Operator::Sub => |a, b| a - b,
        Operator::Mult => |a, b| a * b,
        Operator::Div => |a, b| a / b,
        Operator::FloorDiv => |a, b| (a / b).floor(),
        Operator::Mod => remainder,
        Operator::Pow => |a, b| if b == 2.0 { a * a } else { a.powf(b) },
        Operator::BitAnd | Operator::BitOr => bail!("found `{}`, expected `and` or `or`", operator.as_str()),
        _ => bail!("found `{}`, expected +, -, *, /, //, %, ^ or **", operator.as_str()),
    })
}

fn comparison(operator: CmpOp) -> Result<fn(f64, f64) -> f64> {
    Ok(match operator {
        CmpOp::Lt => |a, b| f64::from(a < b),
        CmpOp::LtE => |a, b| f64::from(a <= b),
        CmpOp::Gt => |a, b| f64::from(a > b),
        CmpOp::GtE => |a, b| f64::from(a >= b),
        CmpOp::Eq => |a, b| f64::from(a == b),
        CmpOp::NotEq => |a, b| f64::from(a != b),
        _ => bail!("found `{}`, expected <, <=, >, >=, == or !=", operator.as_str()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_follow_the_rules_of_arithmetic() {
        for (text, value) in [
            ("-z^2", -9.0),
            ("2^3**2", 512.0),
            ("1/2*X - Y - 1", -2.5),
            ("SQRT(Z^2 + INST^2)", 5.0),
            ("1.D2 + math.cos(PI)", 99.0),
            ("interp(Y, [-1, 1, 5], [9, 0, 2]) + interp(Z, [0, 1], [5, 7]) + interp(-X, [0], [100])", 107.5),
            ("max(X, Z, Y) if 0 < X < 2 else 0", 3.0),
        ] {
            assert_eq!(Formula::parse(text).unwrap().at([1.0, 2.0, 3.0], 4.0), value, "{text}");
        }
    }

    #[test]
    fn bad_formulas_are_explained() {
        let deep = format!("{}X", "-".repeat(300));
        let long = "X+".repeat(3000);
        for (text, said) in [("sqr(X)", "sqrt"), ("T", "INST"), ("1,5*X", "comma"), (&deep, "deep"), (&long, "at most")]
        {
            let message = Formula::parse(text).unwrap_err().to_string();
            assert!(message.contains(said), "{message}");
        }
    }
}
