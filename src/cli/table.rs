//! `souspoint table`

use std::path::PathBuf;

use crate::base::error::Result;
use crate::base::report::Report;
use crate::field::Location;
use crate::study::{self, ModelOptions, Study, Styles, TableOptions, View};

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
        let styles = Styles { table: self.table, ..Styles::default() };
        study::table(
            &Study::open(&self.input, &self.model, report)?,
            &self.view,
            self.on,
            self.output.as_deref(),
            &styles,
        )
    }
}
