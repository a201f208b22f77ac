//! `souspoint cloud`

use std::path::PathBuf;

use super::options::{ModelOptions, VtkOptions};
use super::query::QueryOptions;
use crate::{Report, Result, Style};

pub(super) const HIDDEN: &str = "node on average";

/// Write every Gauss point and sub-point, with its values, for ParaView
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint cloud study.rmed --model study.comm -o cloud.vtu\n  \
                        souspoint cloud study.rmed --model model.toml --derive von-mises --solid -o solid.pvd")]
pub(super) struct Arguments {
    /// A result or a mesh
    input: PathBuf,
    /// .vtu or .vtk for one step, and .pvd, .vtkhdf or .xdmf for all
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    query: QueryOptions,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    vtk: VtkOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let query = self.query.query();
        let study = self.model.open(&self.input, &query, report)?;
        study.cloud(&query).write_with(&self.output, &self.vtk.add_to(Style::default()))
    }
}
