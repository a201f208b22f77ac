//! `souspoint info`

use std::path::PathBuf;

use super::console;
use crate::base::text;
use crate::{Input, Report, Result};

/// Show a file's meshes, groups, fields and steps
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint info study.rmed\n  souspoint info mesh.msh --json")]
pub(super) struct Arguments {
    /// MED, VTK, VTKHDF, XDMF, Gmsh, .inp, .unv, .mail, or a CSV of points
    file: PathBuf,
    /// Only this mesh
    #[arg(long, value_name = "NAME")]
    mesh: Option<String>,
    /// Print everything as JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let info = Input::open(&self.file, report)?.info(self.mesh.as_deref())?;
        if self.json {
            return console::print(&(info.to_json() + "\n"));
        }
        console::print(&format!("{}: {info}", text::printable(&self.file.to_string_lossy())))
    }
}
