//! `souspoint convert`

use std::path::PathBuf;

use super::options::{ModelOptions, VersionOptions, VtkOptions};
use super::query::QueryOptions;
use crate::{Input, Query, Report, Result, Style};

pub(super) const HIDDEN: &str = "top by describe weights axes";
const MENDING: &str = "Mending, in this order";

/// Convert a mesh to another format, with its groups, fields and steps, and mend it
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  souspoint convert part.inp part.med --merge-nodes 0.01 --orient --scale 0.001\n  \
                        souspoint convert study.rmed top.vtu --model study.comm --layer -1 --level top --on nodes"
)]
pub(super) struct Arguments {
    /// MED, VTK, VTKHDF, XDMF, Gmsh, .inp, .unv, .mail, or a CSV of points
    input: PathBuf,
    /// .med, .vtu, .pvd, .vtk, .vtkhdf, .xdmf, .msh, .inp, .unv or .mail
    output: PathBuf,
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
    query: QueryOptions,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    vtk: VtkOptions,
    #[command(flatten)]
    versions: VersionOptions,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let Self { groups_from, merge_nodes, orient, scale, .. } = self;
        let query = Query { groups_from, merge_nodes, orient, scale, ..self.query.query() };
        let style = self.versions.add_to(self.vtk.add_to(Style::default()));
        Input::open(&self.input, report)?.convert(&self.model.options_for(&query), &query, &self.output, &style)
    }
}
