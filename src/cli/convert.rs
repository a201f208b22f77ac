//! `souspoint convert`

use std::path::PathBuf;

use super::options::{MedOptions, ModelOptions, Selection, ValueOptions, VtkOptions};
use crate::{Input, Query, Report, Result, Style};

/// Convert between MED, VTK, .mail and Gmsh, with groups, fields and steps
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint convert study.rmed study.pvd\n  souspoint convert mesh.vtu mesh.med \
                        --groups-from MaterialIDs")]
pub(super) struct Arguments {
    /// MED, VTK, Gmsh, .mail, or a CSV of points
    input: PathBuf,
    /// .med, .vtu, .pvd, .vtk, .msh or .mail
    output: PathBuf,
    /// Write the mesh alone
    #[arg(long, conflicts_with = "fields")]
    no_fields: bool,
    /// Make a group ARRAY_N for each value N of an array of integer labels; repeatable
    #[arg(long, value_name = "ARRAY")]
    groups_from: Vec<String>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    values: ValueOptions,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    vtk: VtkOptions,
    #[command(flatten)]
    med: MedOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let query = Query { no_fields: self.no_fields, groups_from: self.groups_from, ..self.selection.query() };
        let query = self.values.add_to(query);
        let style = self.med.add_to(self.vtk.add_to(Style::default()));
        Input::open(&self.input, report)?.convert(&self.model.options_for(&query), &query, &self.output, &style)
    }
}
