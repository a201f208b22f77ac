//! Recording a call of one of code_aster's commands.

use std::rc::Rc;

use ruff_python_ast as ast;

use super::scope::{Interpreter, Raised};
use super::value::{Keywords, Value};
use crate::base::names;
use crate::comm::call::{Call, Data, is_wanted};
use crate::comm::unknown::{Known, Unknown, unknown};

/// Keywords hold lists of `_F`, which hold lists; anything much deeper holds itself.
const DEEPEST: usize = 8;
/// How many items are kept of a command that matters only for the concepts that it is given.
const GLIMPSE: usize = 500;

/// In upper case, and without those that are `None`. Each item copied takes one from `room`.
fn copy_keywords<'a>(
    pairs: impl IntoIterator<Item = (Rc<str>, Value<'a>)>,
    room: &mut usize,
    depth: usize,
) -> Vec<(String, Data)> {
    let mut keywords = Vec::new();
    for (key, value) in pairs {
        if !matches!(value, Value::None) {
            let data = copy(&value, room, depth + 1).unwrap_or_else(Data::Unknown);
            keywords.push((names::excerpt(&key).to_uppercase(), data));
        }
    }
    keywords
}

fn copy(value: &Value, room: &mut usize, depth: usize) -> Known<Data> {
    if value.size() > 0 {
        *room = room.saturating_sub(1 + value.size());
        if *room == 0 || depth > DEEPEST {
            return unknown("a list is too large, or nests too deeply");
        }
    }
    Ok(match value {
        Value::Text(text) => Data::Text(text.trim().into()),
        Value::Concept(call) => Data::Concept(*call),
        Value::Items(..) | Value::Array(_) | Value::View(..) => {
            let mut items = Vec::new();
            for item in value.items()? {
                match copy(&item, room, depth + 1).unwrap_or_else(Data::Unknown) {
                    Data::List(inner) => items.extend(inner),
                    data => items.push(data),
                }
            }
            Data::List(items)
        }
        Value::Pairs(_) => {
            let pairs = value.pairs()?.into_iter().map(|(key, value)| Ok((key.str()?, value)));
            Data::Keywords(copy_keywords(pairs.collect::<Known<Vec<_>>>()?, room, depth))
        }
        _ => Data::Number(value.real()?),
    })
}

impl<'a> Interpreter<'a> {
    pub fn command(&mut self, name: &str, keywords: Known<Keywords<'a>>, node: &ast::ExprCall) -> Known<Value<'a>> {
        let command = name.to_uppercase();
        if command == "FIN" {
            self.raised = Some(Raised { class: "SystemExit".into(), line: None });
            return Ok(Value::None);
        }
        self.meet(Unknown::new(format!("{command} may fail")), node);
        let allowed = if is_wanted(&command) { self.steps_left } else { GLIMPSE.min(self.steps_left) };
        let mut room = allowed;
        let keywords = keywords.map(|keywords| copy_keywords(keywords, &mut room, 0));
        let cost = allowed - room + 10 + 4 * keywords.as_ref().map_or(0, Vec::len);
        let call = Call::new(&command, self.line(node), keywords, &self.calls);
        self.calls.push(call);
        self.spend(cost).map(|()| Value::Concept(self.calls.len() - 1))
    }
}
