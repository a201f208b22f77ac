//! `souspoint paraview-plugin`

use std::path::{Path, PathBuf};

use crate::{Report, Result, write_paraview_plugin};

/// Write a plugin with which ParaView opens .rmed and .med files itself
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint paraview-plugin -o reader.py\n  \
                        souspoint paraview-plugin -o \"$PV_PLUGIN_PATH/souspoint_reader.py\"")]
pub(super) struct Arguments {
    /// A .py, to load in ParaView's Tools > Manage Plugins
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Arguments {
    /// `program` is the name that the command was called by.
    pub fn run(self, program: &Path, report: &Report) -> Result<()> {
        write_paraview_plugin(&self.output, whereabouts(program).as_deref(), report)
    }
}

/// The running executable would not do: a command that pip installed is a script, and that is Python.
fn whereabouts(program: &Path) -> Option<PathBuf> {
    let program = match program.extension() {
        None => program.with_extension(std::env::consts::EXE_EXTENSION),
        Some(_) => program.to_owned(),
    };
    if program.components().count() > 1 {
        return std::path::absolute(program).ok();
    }
    let folders = std::env::var_os("PATH")?;
    let found = std::env::split_paths(&folders).map(|folder| folder.join(&program)).find(|path| path.is_file());
    std::path::absolute(found?).ok()
}
