//! `souspoint convert`

use std::path::PathBuf;

use crate::base::error::Result;
use crate::base::report::Report;
use crate::study::{self, Conversion, MedOptions, ModelOptions, Styles, VtkOptions};

/// Convert between MED, VTK, .mail and Gmsh, with groups, fields and steps
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint convert study.rmed study.pvd\n  souspoint convert mesh.vtu mesh.med \
                        --groups-from MaterialIDs")]
pub(super) struct Arguments {
    /// MED, VTK, Gmsh, .mail, or a CSV of points
    input: PathBuf,
    /// .med, .vtu, .pvd, .vtk, .msh or .mail
    output: PathBuf,
    #[command(flatten)]
    conversion: Conversion,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    vtk: VtkOptions,
    #[command(flatten)]
    med: MedOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let styles = Styles { vtk: self.vtk, med: self.med, ..Styles::default() };
        study::convert(&self.input, &self.model, &self.conversion, &self.output, &styles, report)
    }
}
