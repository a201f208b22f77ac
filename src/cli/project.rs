//! `souspoint project`

use std::path::PathBuf;

use crate::base::error::Result;
use crate::base::report::Report;
use crate::study::{self, ModelOptions, Projection, Styles};

/// Project fields onto another mesh or its sub-points, as PROJ_CHAMP does
///
/// --model and --group are about the target. --time interpolates between the source's steps.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  souspoint project thermal.rmed shell.med --model study.comm --family MATER --time \
                  0,30,60 -o temp.med\n  souspoint project thermal.rmed sensors.csv --field TEMP -o readings.csv"
)]
pub(super) struct Arguments {
    /// The file with the fields
    source: PathBuf,
    /// A mesh, or a CSV of X, Y and Z
    target: PathBuf,
    /// MED, VTK, Gmsh or a table
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    projection: Projection,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    styles: Styles,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        study::project([&self.source, &self.target], &self.model, &self.projection, &self.output, &self.styles, report)
    }
}
