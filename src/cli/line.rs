//! `souspoint line`

use std::path::PathBuf;

use super::console;
use super::options::{ModelOptions, TableOptions};
use super::query::{QueryOptions, numbers};
use crate::{Line, Report, Result, Style};

pub(super) const HIDDEN: &str = "node at box point top by family no-fields describe weights axes";

/// Give the values along a line, as MACR_LIGN_COUPE does, or their membrane and bending parts
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    souspoint line study.rmed --field DEPL --from 0,0,0 --to 6,0,0 --points 31 -o sag.csv\n  \
    souspoint line study.rmed --field SIEF_ELGA --from 1,0,0 --to 1.2,0,0 --points 21 --linearise")]
pub(super) struct Arguments {
    /// A result
    input: PathBuf,
    /// .csv, .txt or .parquet [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Where the line starts
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = numbers::<3>)]
    from: [f64; 3],
    /// Where it ends
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = numbers::<3>)]
    to: [f64; 3],
    /// How many evenly spaced points it has, both ends included
    #[arg(long = "points", value_name = "N", default_value_t = 51)]
    count: usize,
    /// Give the membrane and bending parts, as POST_RCCM does
    #[arg(long, alias = "linearize")]
    linearise: bool,
    /// How far outside the mesh a point may be [default: a millionth of the line]
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    max_distance: Option<f64>,
    #[command(flatten)]
    query: QueryOptions,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    table: TableOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let Self { from, to, count, linearise, max_distance, .. } = self;
        let line = Line { from, to, count, linearise, max_distance };
        let query = self.query.query();
        let sheet = self.model.open(&self.input, &query, report)?.line(&line, &query)?;
        console::deliver_sheet(&sheet, self.output.as_deref(), &self.table.add_to(Style::default()))
    }
}
