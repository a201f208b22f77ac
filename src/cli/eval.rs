//! `souspoint eval`

use std::path::PathBuf;

use super::console;
use super::options::{ModelOptions, Styles};
use crate::base::error::{ensure, error};
use crate::base::text::finite as real;
use crate::{Location, Query, Report, Result};

/// Add a field given by formulas of X, Y, Z and INST
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  souspoint eval mesh.med --name TEMP --on nodes --set 'TEMP=20+5*Z*INST' --time 0,1,2 \
                  -o temp.med\n  souspoint eval shell.med --model study.comm --name TEMP \
                  --set 'TEMP=20+500*Z' -o temp.py"
)]
pub(super) struct Arguments {
    /// A result or a mesh
    input: PathBuf,
    /// MED, VTK, VTKHDF, XDMF, Gmsh, a table, or a .py that code_aster loads for AFFE_VARC
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The name of the new field
    #[arg(long)]
    name: String,
    /// Where its values are; required, except for a .py
    #[arg(long, value_name = "LOCATION", ignore_case = true)]
    on: Option<Location>,
    /// A component, and its formula of X, Y, Z and INST; repeatable
    #[arg(long = "set", value_name = "COMPONENT=FORMULA", required = true)]
    settings: Vec<String>,
    /// The times of its steps [default: an isolated field, with INST = 0]
    #[arg(long = "time", value_name = "T", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    times: Vec<f64>,
    /// Only on these groups; repeatable
    #[arg(long = "group", value_name = "NAME")]
    groups: Vec<String>,
    /// RIGI, MASS, MATER, NOEU, FPG1... [default: the points of stresses]
    #[arg(long, value_name = "NAME")]
    family: Option<String>,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    styles: Styles,
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let is_loader = self.output.extension().is_some_and(|end| end.eq_ignore_ascii_case("py"));
        ensure!(self.on.is_some() || is_loader, Usage: "--on is required: nodes, cells, cell-nodes or points");
        let mut formulas = Vec::new();
        for setting in &self.settings {
            let (component, formula) = setting.split_once('=').ok_or_else(
                || error!(Usage: "--set {setting}: expected a new component and its formula, as in TEMP=2*X"),
            )?;
            formulas.push((component.trim(), formula));
        }
        let Self { on, times, groups, family, .. } = self;
        let query = Query { on, times, groups, family, ..Query::default() };
        let study = self.model.open(&self.input, &query, report)?;
        console::deliver(&study.evaluate(&self.name, &formulas, &query), &self.output, &self.styles.style())
    }
}
