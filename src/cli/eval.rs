//! `souspoint eval`

use std::path::PathBuf;

use crate::base::error::Result;
use crate::base::report::Report;
use crate::study::{self, Evaluation, ModelOptions, Study, Styles};

/// Add a field given by formulas of X, Y, Z and INST
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  souspoint eval mesh.med --name TEMP --on nodes --set 'TEMP=20+5*Z*INST' --time 0,1,2 \
                  -o temp.med"
)]
pub(super) struct Arguments {
    /// A result or a mesh
    input: PathBuf,
    /// MED, VTK, Gmsh or a table
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    evaluation: Evaluation,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    styles: Styles,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        study::eval(&Study::open(&self.input, &self.model, report)?, &self.evaluation, &self.output, &self.styles)
    }
}
