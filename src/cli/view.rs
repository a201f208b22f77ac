//! `souspoint view`

use std::path::PathBuf;

use super::options::ModelOptions;
use super::query::QueryOptions;
use crate::{Report, Result};

pub(super) const HIDDEN: &str = "top by describe weights axes";

/// Write one HTML page that shows the structure, and the section and the history of any point
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint view study.rmed --model study.comm -o study.html\n  \
                        souspoint view study.rmed --model study.comm --group SLAB --set U=VMIS/235e6 -o slab.html")]
pub(super) struct Arguments {
    /// A result or a mesh
    input: PathBuf,
    /// The page, .html, which needs no network and no server; it holds at most 10 million values
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    query: QueryOptions,
    #[command(flatten)]
    model: ModelOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let query = self.query.query();
        self.model.open(&self.input, &query, report)?.view(&query)?.write(&self.output)
    }
}
