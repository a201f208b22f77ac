//! `souspoint info`

use std::path::PathBuf;

use crate::base::error::{Error, Result};
use crate::base::report::Report;
use crate::base::text;
use crate::study::Info;

/// Show a file's meshes, groups, fields and steps
#[derive(clap::Args)]
#[command(after_help = "Example:\n  souspoint info study.rmed")]
pub(super) struct Arguments {
    /// MED, VTK, Gmsh, .mail, or a CSV of points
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
        let info = Info::read(&self.file, self.mesh.as_deref(), report)?;
        if self.json {
            return super::print(&(text::escaped(&serde_json::to_string_pretty(&info).map_err(Error::new)?) + "\n"));
        }
        super::print(&text::printable(&format!("{}: {info}", self.file.display())))
    }
}
