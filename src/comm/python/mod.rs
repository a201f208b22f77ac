//! Following the Python of command files, to learn which commands they call and with which keywords.
//!
//! Nothing is run, and no module is imported. Each value is the one that Python would have, or else it is unknown and
//! says why. A statement that cannot be followed makes unknown all that it might change, and the next one is taken up.

mod array;
mod attempts;
mod builtins;
mod calls;
mod commands;
mod containers;
mod doubt;
mod effects;
mod expressions;
mod formats;
mod imports;
mod iteration;
mod methods;
mod numpy;
mod operators;
mod scope;
mod source;
mod statements;
#[cfg(test)]
mod tests;
mod value;

pub(super) use scope::{Inclusion, Opener};
pub(super) use source::CommandFile;

use typed_arena::Arena;

use super::call::Call;
use crate::base::error::Result;
use crate::base::names;
use crate::base::report::Report;
use scope::Interpreter;
use source::Program;

/// The commands that `files` call. They are run one after the other, as DEBUT and then POURSUITE.
pub(super) fn follow(files: &[CommandFile], open: Opener, report: &Report) -> Result<Vec<Call>> {
    let programs = Arena::new();
    let mut interpreter = Interpreter::new(&programs, programs.alloc(Program::empty()), open);
    for file in files {
        interpreter.follow(programs.alloc(Program::parse(file)?));
    }
    if !interpreter.floored.is_empty() {
        report.warn(format!(
            "the command file is Python 2, so integers are divided without their remainder at {}",
            names::list(&interpreter.floored)
        ));
    }
    if let Some(line) = &interpreter.early_end {
        report.note(format!("the study stops at {line}, so the commands below it do not count"));
    }
    Ok(interpreter.calls)
}
