//! The model that a study's `.comm` describes, and the mesh that it stands on. The file is followed, never run.
//!
//! `python` records the commands with their keywords, and `meshes` applies those that change a mesh. `resolve` turns
//! one AFFE_CARA_ELEM into a model, `choice` picks among several, and `turned` finds the fields in other axes.

mod call;
mod characteristics;
mod choice;
mod fibres;
mod files;
mod fit;
mod functions;
mod meshes;
mod owners;
mod plies;
mod prints;
mod python;
mod resolve;
mod script;
mod sections;
mod turned;
mod unknown;

pub(crate) use script::Options;

use std::path::Path;
use std::sync::Arc;

use crate::base::error::{Result, ensure, error};
use crate::base::names;
use crate::base::report::Report;
use crate::model::{Dataset, Model};
use call::Call;
use choice::Choice;
use files::Files;
use script::Script;

/// Syntax trees and nested lists are walked and dropped by recursion. Only the part used is ever mapped.
const STACK: usize = 256 << 20;
const MOST_MESHES: usize = 1000;

/// The model of the input, from the `text` of a command file or an export. The input gets the study's changes to its
/// mesh, and its fields get the axes that the study gave them.
pub(crate) fn read(
    text: &str,
    path: &Path,
    dataset: &mut Dataset,
    options: &Options,
    report: &Report,
) -> Result<Model> {
    let (Choice { resolved, caveats }, axes) = on_large_stack(|| {
        let (files, commands) = Files::new(path, text, options.units, report)?;
        let calls = &python::follow(&commands, &|inclusion| files.included(inclusion, report), report)?;
        let mesh_count = (0..).zip(calls).filter(|(rank, call)| call.gives_mesh() && call.root == *rank).count();
        ensure!(mesh_count <= MOST_MESHES, "found more than {MOST_MESHES} meshes");
        warn_of_unread_code(calls, report);
        let script = Script { calls, prints: &prints::prints(calls), path, files: &files, dataset, options, report };
        Ok((choice::choose(&script)?, turned::axes_of_fields(&script)))
    })?;

    for (field, axes) in dataset.fields.iter_mut().zip(axes) {
        if let Some(axes) = axes {
            field.quantity.turn(axes);
        }
    }
    for (field, caveat) in dataset.fields.iter_mut().zip(caveats) {
        field.caveats.extend(caveat);
    }
    if !Arc::ptr_eq(&resolved.mesh, &dataset.mesh) {
        *dataset = Dataset { med: dataset.med, ..Dataset::new(resolved.mesh, Vec::new()) };
    }
    Ok(resolved.model)
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).map_err(|_| {
            error!(Io: "following it needs a thread with {} MB of addresses, which a limit on memory or on processes \
                        refuses; raise it, or give a model file", STACK >> 20)
        })?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// What comes after the last model and its sections cannot redefine them.
fn warn_of_unread_code(calls: &[Call], report: &Report) {
    let describes = |call: &Call| ["AFFE_MODELE", "AFFE_CARA_ELEM"].contains(&call.command.as_str());
    let has_sections = calls.iter().any(|call| call.command == "AFFE_CARA_ELEM");
    let end = calls.iter().rposition(describes).filter(|_| has_sections).unwrap_or(calls.len());
    let unread = calls[..end].iter().filter(|call| call.command == "INCLUDE");
    let reasons: Vec<String> = unread
        .filter_map(|call| call.keywords.as_ref().err().map(|why| format!("{} ({})", call.line, why.reason)))
        .collect();
    if !reasons.is_empty() {
        report.warn(format!(
            "the command file takes in other code at {}, which is not read, whatever it redefines",
            names::list(reasons)
        ));
    }
}
