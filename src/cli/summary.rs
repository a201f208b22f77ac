//! `souspoint summary`

use std::path::PathBuf;

use super::console;
use super::options::{ModelOptions, TableOptions};
use super::query::QueryOptions;
use crate::{Report, Result, Style};

pub(super) const HIDDEN: &str = "envelope over top by no-fields describe weights axes";

/// Show each group's extremes, with where and when they are
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint summary study.rmed --model study.comm\n  \
                        souspoint summary study.rmed --model study.comm --field SIEF_ELGA -o extremes.csv")]
pub(super) struct Arguments {
    /// A result
    input: PathBuf,
    /// A table: .csv, .txt, .parquet, or - for standard output [default: text to read]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    query: QueryOptions,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    table: TableOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let query = self.query.query();
        let style = self.table.add_to(Style::default());
        let summary = self.model.open(&self.input, &query, report)?.summary(&query)?;
        // A style can only be meant for a table.
        if self.output.is_none() && style == Style::default() {
            return console::print(&summary.to_string());
        }
        console::deliver_sheet(summary.sheet(), self.output.as_deref(), &style)
    }
}
