//! `souspoint diff`

use std::path::PathBuf;
use std::process::ExitCode;

use super::console;
use super::options::{ModelOptions, Styles};
use super::query::QueryOptions;
use crate::base::error::ensure;
use crate::base::text::finite as real;
use crate::{ErrorKind, Input, Report, Result, Style};

pub(super) const HIDDEN: &str = "where envelope over top by no-fields describe weights axes variable";
const BEYOND_TOLERANCE: u8 = 3;

/// Show the largest difference of each field between two results, and where it is
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint diff before.rmed after.rmed --tolerance 1e-6\n  \
                        souspoint diff before.rmed after.rmed --model study.comm --field SIEF_ELGA -o change.med")]
pub(super) struct Arguments {
    /// A result
    #[arg(value_name = "A")]
    first: PathBuf,
    /// Another, on the same mesh
    #[arg(value_name = "B")]
    second: PathBuf,
    /// Write B minus A: MED, VTK, VTKHDF, XDMF, Gmsh or a table
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Exit with status 3 if a field differs by more than this share of its largest magnitude in A
    #[arg(long, value_name = "SHARE", value_parser = share, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    #[command(flatten)]
    query: QueryOptions,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    styles: Styles,
}

fn share(text: &str) -> Result<f64> {
    let value = real(text)?;
    ensure!(value >= 0.0, "expected a share that is not negative, such as 1e-6");
    Ok(value)
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<ExitCode> {
        let style = self.styles.style();
        ensure!(self.output.is_some() || style == Style::default(), Usage: "the options of an output need --output");
        let query = self.query.query();
        let options = self.model.options_for(&query);
        let first = Input::open(&self.first, report)?.study(&options)?;
        let second = Input::open(&self.second, report)?.study(&options)?;
        let difference = first.diff(&second, &query)?;

        let mut outcome =
            self.output.as_ref().map_or(Ok(()), |path| console::deliver(difference.results(), path, &style));
        if outcome.is_ok() && self.output.is_none_or(|path| path.as_os_str() != "-") {
            outcome = console::print(&difference.to_string());
        }
        // The verdict stands even when nobody reads the report.
        outcome.or_else(|error| if error.kind() == ErrorKind::ClosedPipe { Ok(()) } else { Err(error) })?;
        let Some(tolerance) = self.tolerance.filter(|&tolerance| difference.exceeds(tolerance)) else {
            return Ok(ExitCode::SUCCESS);
        };
        report.warn(format!("the two differ by more than --tolerance {tolerance:e}"));
        Ok(ExitCode::from(BEYOND_TOLERANCE))
    }
}
