//! `souspoint integrate`

use std::path::PathBuf;

use super::console;
use super::options::{ModelOptions, TableOptions};
use super::query::{QueryOptions, numbers};
use crate::{Report, Result, Style};

pub(super) const HIDDEN: &str = "on average top by no-fields describe weights axes";

/// Give each group's volume, integrals and means, as POST_ELEM does, or the resultant of its nodal forces
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    souspoint integrate study.rmed --model study.comm --field VARI_ELGA --group BEAMS --set 'YIELDED=V1>0'\n  \
    souspoint integrate study.rmed --field REAC_NODA --group FEET --resultant --about 1,2,0")]
pub(super) struct Arguments {
    /// A result
    input: PathBuf,
    /// .csv, .txt or .parquet [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Sum a nodal vector and its moments, as POST_RELEVE_T does
    #[arg(long)]
    resultant: bool,
    /// The point that moments are taken about [default: the origin]
    #[arg(long, value_name = "X,Y,Z", requires = "resultant", allow_hyphen_values = true, value_parser = numbers::<3>)]
    about: Option<[f64; 3]>,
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
        let study = self.model.open(&self.input, &query, report)?;
        let sheet = match self.resultant {
            true => study.resultant(&query, self.about.unwrap_or_default())?,
            false => study.integrate(&query)?,
        };
        console::deliver_sheet(&sheet, self.output.as_deref(), &self.table.add_to(Style::default()))
    }
}
