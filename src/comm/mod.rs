//! The model that a study's `.comm` describes. The file is parsed and followed, never run.
//!
//! `source` makes the text parse, `interpreter` records the commands with their keywords, `resolve`
//! turns one AFFE_CARA_ELEM into a model, and `choice` picks among several.

mod builtins;
mod call;
mod choice;
mod effects;
mod expressions;
mod groups;
mod interpreter;
mod naming;
mod operators;
mod resolve;
mod sections;
mod source;
#[cfg(test)]
mod tests;
mod units;
mod value;

use std::path::{Path, PathBuf};

use crate::base::conventions::Conventions;
use crate::base::error::{Result, ensure, error};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::model::{Dataset, Model};
use call::Call;
use interpreter::Interpreter;

const LARGEST_FILE: usize = 16 << 20;
/// Syntax trees and nested lists are walked and dropped by recursion. Only the part used is ever mapped.
const STACK: usize = 256 << 20;

#[derive(Default)]
pub(crate) struct Options<'a> {
    /// The name of an AFFE_CARA_ELEM or an AFFE_MODELE.
    pub concept: Option<&'a str>,
    /// Files for logical units, which win over the `.export`.
    pub units: &'a [(usize, PathBuf)],
    /// Those that the user stated, which say what a name such as M3 means.
    pub conventions: Option<Conventions>,
}

/// A command file that has been followed, and the input that it should describe.
#[derive(Clone, Copy)]
struct Study<'a> {
    calls: &'a [Call],
    path: &'a Path,
    dataset: &'a Dataset,
    options: &'a Options<'a>,
    report: &'a Report,
}

/// Whether the keywords of a command matter to a model.
fn is_wanted(name: &str) -> bool {
    const COMMANDS: &str = "AFFE_MODELE AFFE_CARA_ELEM DEFI_GEOM_FIBRE DEFI_GROUP LIRE_MAILLAGE MODI_MAILLAGE \
                            CREA_MAILLAGE ASSE_MAILLAGE FORMULE DEFI_CONSTANTE";
    COMMANDS.split(' ').any(|command| command.eq_ignore_ascii_case(name))
}

/// Whether a model's text is a command file, and not TOML.
pub(crate) fn is_command_file(path: &Path, source: &str) -> bool {
    let code = || {
        source.lines().map(|line| line.split('#').next().unwrap_or_default().to_uppercase().replace([' ', '\t'], ""))
    };
    let calls = |line: String| ["AFFE_MODELE(", "DEBUT(", "POURSUITE("].iter().any(|command| line.contains(command));
    let is_named_so = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("comm"));
    code().any(calls) || is_named_so && !code().any(|line| line == "[[ELEMENTS]]")
}

pub(crate) fn read(source: &str, path: &Path, dataset: &Dataset, options: &Options, report: &Report) -> Result<Model> {
    ensure!(
        source.len() <= LARGEST_FILE,
        "found {} bytes, expected a command file of at most {LARGEST_FILE}",
        source.len()
    );
    on_large_stack(|| choice::choose(&Study { calls: &follow(source, report)?, path, dataset, options, report }))
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work)?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn follow(source: &str, report: &Report) -> Result<Vec<Call>> {
    let source = source::prepare(source);
    let tree = ruff_python_parser::parse_module(&source.text).map_err(|problem| {
        error!("line {}: {}", text::line_of(source.text.as_bytes(), problem.location.start().into()), problem.error)
    })?;
    let Interpreter { mut calls, floored, .. } = Interpreter::follow(&source, &tree.syntax().body);
    // code_aster stops at FIN, and people keep old commands below it.
    let start = calls.iter().rposition(|call| ["DEBUT", "POURSUITE"].contains(&call.command.as_str())).unwrap_or(0);
    calls.truncate(calls[start..].iter().position(|call| call.command == "FIN").map_or(calls.len(), |end| start + end));
    if !floored.is_empty() {
        report.warn(format!(
            "the command file is Python 2, so integers are divided without their remainder at line {}",
            names::list(floored)
        ));
    }
    let last = calls
        .iter()
        .rposition(|call| call.command.starts_with("AFFE_") && is_wanted(&call.command))
        .unwrap_or(calls.len());
    let included: Vec<usize> =
        calls[..last].iter().filter(|call| call.command == "INCLUDE").map(|call| call.line).collect();
    if !included.is_empty() {
        report.warn(format!(
            "the command file takes in other code at line {}, which is not read, whatever it redefines",
            names::list(included)
        ));
    }
    if let Some(call) = calls.iter().find(|call| call.command == "DEFI_COMPOSITE") {
        report.warn(format!(
            "line {}: the plies of DEFI_COMPOSITE are not read; layers are placed as if of equal thickness",
            call.line
        ));
    }
    Ok(calls)
}
