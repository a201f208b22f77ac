//! `souspoint convert`

use std::path::PathBuf;

use super::options::{ModelOptions, Selection, ValueOptions, VersionOptions, VtkOptions};
use crate::{Input, Query, Report, Result, Style};

const MENDING: &str = "Mending, in this order";

/// Convert a mesh to another format, with its groups, fields and steps, and mend it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint convert study.rmed study.pvd\n  souspoint convert mesh.vtu mesh.med \
                        --groups-from MaterialIDs\n  souspoint convert part.inp part.med --merge-nodes 0.01 --orient \
                        --scale 0.001")]
pub(super) struct Arguments {
    /// MED, VTK, VTKHDF, XDMF, Gmsh, .inp, .unv, .mail, or a CSV of points
    input: PathBuf,
    /// .med, .vtu, .pvd, .vtk, .vtkhdf, .xdmf, .msh, .inp, .unv or .mail
    output: PathBuf,
    /// Write the mesh alone
    #[arg(long, conflicts_with = "fields")]
    no_fields: bool,
    /// Make a group ARRAY_N for each value N of an array of integer labels; repeatable
    #[arg(long, value_name = "ARRAY")]
    groups_from: Vec<String>,
    /// Make one node of those within this distance, in the input's units
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true, help_heading = MENDING)]
    merge_nodes: Option<f64>,
    /// Turn inside-out volumes the right way out
    #[arg(long, help_heading = MENDING)]
    orient: bool,
    /// Multiply the coordinates: 0.001 from millimetres to metres. Fields keep their values
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true, help_heading = MENDING)]
    scale: Option<f64>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    values: ValueOptions,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    vtk: VtkOptions,
    #[command(flatten)]
    versions: VersionOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let Self { no_fields, groups_from, merge_nodes, orient, scale, .. } = self;
        let query = Query { no_fields, groups_from, merge_nodes, orient, scale, ..self.selection.query() };
        let query = self.values.add_to(query);
        let style = self.versions.add_to(self.vtk.add_to(Style::default()));
        Input::open(&self.input, report)?.convert(&self.model.options_for(&query), &query, &self.output, &style)
    }
}
