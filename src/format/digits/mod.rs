//! Numbers as text, appended to a buffer without the cost of `format!`.

mod plain;
mod powers;
mod scientific;
mod sheet;
mod shortest;

pub(super) use plain::{integer, padded, shortest};
pub(super) use scientific::scientific;
pub(super) use sheet::Sheet;
pub(super) use shortest::Speller;
