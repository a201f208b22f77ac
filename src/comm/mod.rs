//! The model that a study's `.comm` describes. The file is parsed and followed, never run.
//!
//! `source` makes the text parse. `statements` and `expressions` record the commands with their keywords. `resolve`
//! turns one AFFE_CARA_ELEM into a model, `choice` picks among several, and `turned` finds the fields in other axes.

mod call;
mod choice;
mod groups;
mod naming;
mod python;
mod resolve;
mod script;
mod sections;
mod turned;
mod units;
mod unknown;

pub(crate) use script::Options;

use std::path::Path;

use crate::base::error::{Result, ensure, error};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::model::{Dataset, Model};
use call::{Call, is_wanted};
use script::Script;

const LARGEST_FILE: usize = 16 << 20;
/// Syntax trees and nested lists are walked and dropped by recursion. Only the part used is ever mapped.
const STACK: usize = 256 << 20;

/// The model of the input. Its fields also get the axes that the study gave them.
pub(crate) fn read(
    source: &str,
    path: &Path,
    dataset: &mut Dataset,
    options: &Options,
    report: &Report,
) -> Result<Model> {
    let size = source.len();
    ensure!(size <= LARGEST_FILE, "found {size} bytes, expected a command file of at most {LARGEST_FILE}");
    let (model, axes) = on_large_stack(|| {
        let script = Script { calls: &follow(source, report)?, path, dataset, options, report };
        Ok((choice::choose(&script)?, turned::axes_of_fields(&script)))
    })?;
    for (field, axes) in dataset.fields.iter_mut().zip(axes) {
        if let Some(axes) = axes {
            field.quantity.turn(axes);
        }
    }
    Ok(model)
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work)?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn follow(source: &str, report: &Report) -> Result<Vec<Call>> {
    let file = python::CommandFile { name: None, text: source.to_owned() };
    let calls = python::follow(&[file], &|_| Err(error!("no")), report)?;
    let last = calls
        .iter()
        .rposition(|call| call.command.starts_with("AFFE_") && is_wanted(&call.command))
        .unwrap_or(calls.len());
    let included: Vec<_> =
        calls[..last].iter().filter(|call| call.command == "INCLUDE").map(|call| &call.line).collect();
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
