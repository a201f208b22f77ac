//! `souspoint table`

use std::path::PathBuf;

use super::console;
use super::options::{ModelOptions, TableOptions};
use super::query::QueryOptions;
use crate::{Report, Result, Style};

/// Write fields, or the coordinates of the points, as CREA_TABLE does
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  souspoint table study.rmed --model study.comm --field SIEF_ELGA -o stress.csv\n  \
                  souspoint table study.rmed --model study.comm --field SIEF_ELGA --at 2,1,3 --step last --describe"
)]
pub(super) struct Arguments {
    /// A result or a mesh
    input: PathBuf,
    /// .csv, .txt or .parquet [default: standard output]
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
        let results = self.model.open(&self.input, &query, report)?.table(&query);
        console::deliver(&results, &self.output.unwrap_or("-".into()), &self.table.add_to(Style::default()))
    }
}
