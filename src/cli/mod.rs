//! The command line: arguments, progress and messages only.

mod cloud;
mod completions;
mod console;
mod convert;
mod diff;
mod eval;
mod info;
mod integrate;
mod limits;
mod line;
mod model;
mod options;
mod paraview_plugin;
mod project;
mod query;
mod spelling;
mod summary;
mod table;
mod view;

use std::ffi::OsString;
use std::num::NonZeroU16;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::base::error::error;
use crate::{ErrorKind, Report, Result};
use console::Console;
pub use limits::out_of_memory;

/// Gauss points and sub-points of code_aster results, for a browser, for ParaView and for tables
#[derive(Parser)]
#[command(name = "souspoint", version, max_term_width = 110, after_help = EXAMPLE)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use [default: one per core]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    threads: Option<NonZeroU16>,
    /// No notes and no progress bar; twice, no warnings either
    #[arg(long, short, global = true, action = clap::ArgAction::Count, help_heading = "General")]
    quiet: u8,
}

const EXAMPLE: &str = "Examples:\n  souspoint summary study.rmed --model study.comm\n  \
                       souspoint cloud study.rmed --model study.comm -o cloud.vtu\n\n\
                       The exit status is 0, 1 for bad input, 2 for bad usage, or 3 when `diff` exceeds its tolerance.";

#[derive(clap::Subcommand)]
enum Command {
    Info(info::Arguments),
    Summary(summary::Arguments),
    View(view::Arguments),
    Convert(convert::Arguments),
    Cloud(cloud::Arguments),
    Table(table::Arguments),
    Integrate(integrate::Arguments),
    Line(line::Arguments),
    Diff(diff::Arguments),
    Eval(eval::Arguments),
    Project(project::Arguments),
    Model(model::Arguments),
    ParaviewPlugin(paraview_plugin::Arguments),
    Completions(completions::Arguments),
}

/// Runs the `souspoint` command, whose name is the first of `arguments`, and returns its exit status.
///
/// This takes the process over, as `main` does: it prints, sets the number of threads, and handles
/// Ctrl-C and panics. To work on files from a larger program, use [`Study`](crate::Study).
///
/// ```
/// let status = souspoint::run(["souspoint", "info", "fixtures/frame.rmed"]);
/// assert_eq!(status, std::process::ExitCode::SUCCESS);
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let _guard = limits::Guard::new();
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let program = PathBuf::from(arguments.first().cloned().unwrap_or_default());
    let arguments =
        match command().try_get_matches_from(arguments).and_then(|matches| Arguments::from_arg_matches(&matches)) {
            Ok(arguments) => arguments,
            Err(problem) => {
                drop(problem.print());
                return ExitCode::from(problem.exit_code() as u8);
            }
        };
    let console = Arc::new(Console::new(arguments.quiet));
    let listener = Arc::clone(&console);
    let report = Report::spelling(spelling::option, move |event| listener.tell(event));
    let outcome = std::panic::catch_unwind(AssertUnwindSafe(|| {
        limits::start_threads(arguments.threads)?;
        dispatch(arguments.command, &program, &report)
    }));
    match report.flushed(outcome).unwrap_or_else(|_| {
        Err(error!("souspoint met a fault of its own, and wrote nothing; please report it, with the input"))
    }) {
        Err(error) if error.kind() != ErrorKind::ClosedPipe => {
            console.fail(&error);
            ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
        }
        outcome => outcome.unwrap_or(ExitCode::SUCCESS),
    }
}

/// The help of each subcommand shows only the options that apply to it.
fn command() -> clap::Command {
    let hidden = [
        ("cloud", cloud::HIDDEN),
        ("convert", convert::HIDDEN),
        ("diff", diff::HIDDEN),
        ("integrate", integrate::HIDDEN),
        ("line", line::HIDDEN),
        ("project", project::HIDDEN),
        ("summary", summary::HIDDEN),
        ("view", view::HIDDEN),
    ];
    let hide = |subcommand: clap::Command| match hidden.iter().find(|(name, _)| *name == subcommand.get_name()) {
        Some((_, options)) => subcommand.mut_args(query::hide(options)),
        None => subcommand,
    };
    Arguments::command().mut_subcommands(hide)
}

fn dispatch(chosen: Command, program: &Path, report: &Report) -> Result<ExitCode> {
    let outcome = match chosen {
        Command::Diff(arguments) => return arguments.run(report),
        Command::Summary(arguments) => arguments.run(report),
        Command::View(arguments) => arguments.run(report),
        Command::Integrate(arguments) => arguments.run(report),
        Command::Line(arguments) => arguments.run(report),
        Command::Info(arguments) => arguments.run(report),
        Command::Convert(arguments) => arguments.run(report),
        Command::Cloud(arguments) => arguments.run(report),
        Command::Table(arguments) => arguments.run(report),
        Command::Eval(arguments) => arguments.run(report),
        Command::Project(arguments) => arguments.run(report),
        Command::Model(arguments) => arguments.run(report),
        Command::ParaviewPlugin(arguments) => arguments.run(program, report),
        Command::Completions(arguments) => arguments.run(command()),
    };
    outcome.map(|()| ExitCode::SUCCESS)
}
