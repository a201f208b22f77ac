//! `souspoint table`

use std::path::PathBuf;

use super::console;
use super::options::{ModelOptions, TableOptions, View};
use crate::{Location, Query, Report, Result, Style};

/// Write a field, or the coordinates of the points, as CREA_TABLE does
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  souspoint table study.rmed --model study.comm --field SIEF_ELGA -o stress.csv\n  \
                  souspoint table study.rmed --model study.comm --field SIEF_ELGA --top 10"
)]
pub(super) struct Arguments {
    /// A result or a mesh
    input: PathBuf,
    /// .csv, .txt or .parquet [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Where the rows are; `points` interpolates other fields [default: where the field is]
    #[arg(long, value_name = "LOCATION", ignore_case = true)]
    on: Option<Location>,
    #[command(flatten)]
    view: View,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    table: TableOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let query = Query { on: self.on, ..self.view.query() };
        let results = self.model.open(&self.input, &query, report)?.table(&query);
        console::deliver(&results, &self.output.unwrap_or("-".into()), &self.table.add_to(Style::default()))
    }
}
