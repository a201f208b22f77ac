//! `souspoint cloud`

use std::path::PathBuf;

use crate::base::error::Result;
use crate::base::report::Report;
use crate::study::{self, ModelOptions, Study, Styles, View, VtkOptions};

/// Write every Gauss point and sub-point, with its values, for ParaView
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint cloud study.rmed --model study.comm -o cloud.vtu\n  \
                        souspoint cloud study.rmed --model model.toml --derive von-mises --solid -o solid.pvd")]
pub(super) struct Arguments {
    /// A result or a mesh
    input: PathBuf,
    /// .vtu or .vtk for one step, .pvd for all
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    view: View,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    vtk: VtkOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let styles = Styles { vtk: self.vtk, ..Styles::default() };
        study::cloud(&Study::open(&self.input, &self.model, report)?, &self.view, &self.output, &styles)
    }
}
