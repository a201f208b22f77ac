//! `souspoint model`

use std::path::PathBuf;

use super::console;
use super::options::ModelOptions;
use crate::{Query, Report, Result};

/// Print the model as TOML, or a starting point when there is none
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  souspoint model study.rmed --model study.comm\n  souspoint model study.rmed > model.toml"
)]
pub(super) struct Arguments {
    /// A result or a mesh
    input: PathBuf,
    #[command(flatten)]
    model: ModelOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        console::print(&self.model.open(&self.input, &Query::default(), report)?.model_text()?)
    }
}
