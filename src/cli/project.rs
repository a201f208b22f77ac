//! `souspoint project`

use std::path::PathBuf;

use super::console;
use super::options::{ModelOptions, Styles};
use super::query::QueryOptions;
use crate::base::error::{ensure, error};
use crate::base::names;
use crate::base::text::finite as real;
use crate::{Axis, Case, Extrapolation, Input, Location, Options, Projection, Report, Result};

pub(super) const HIDDEN: &str = "frame section-forces no-fields weights axes";
const PROJECTION: &str = "Projection";

/// Project fields onto another mesh or its sub-points, as PROJ_CHAMP does
///
/// --model, --family and the choice of places and points are about the target. --on first carries the source to its own
/// nodes, and --time interpolates between its steps.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  souspoint project thermal.rmed shell.med --model study.comm -o temp.py\n  \
                  souspoint project thermal.rmed sensors.csv --field TEMP -o readings.csv")]
pub(super) struct Arguments {
    /// The file with the fields
    source: PathBuf,
    /// A mesh, or a CSV of X, Y and Z
    target: PathBuf,
    /// MED, VTK, VTKHDF, XDMF, Gmsh, a table, or a .py that code_aster loads for AFFE_VARC
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Where the values go [default: points with --family, else where the source has them]
    #[arg(long, value_name = "LOCATION", ignore_case = true)]
    onto: Option<Location>,
    /// Which mesh of the source, when it has several
    #[arg(long, value_name = "NAME", help_heading = PROJECTION)]
    source_mesh: Option<String>,
    /// Only these cell groups of the source; repeatable
    #[arg(long = "source-group", value_name = "NAME", help_heading = PROJECTION)]
    source_groups: Vec<String>,
    /// A source group and the target group that it serves (VIS_A_VIS); repeatable
    #[arg(long = "zone", value_name = "SOURCE=TARGET", help_heading = PROJECTION)]
    #[arg(conflicts_with_all = ["source_groups", "groups"])]
    zones: Vec<String>,
    /// Which cells of the source count (CAS_FIGURE) [default: by its highest dimension]
    #[arg(long, ignore_case = true, help_heading = PROJECTION)]
    case: Option<Case>,
    /// Formulas of X, Y and Z that move the source, for locating only (TRANSF_GEOM_1)
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, help_heading = PROJECTION)]
    map_source: Option<String>,
    /// The same for the target (TRANSF_GEOM_2)
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, help_heading = PROJECTION)]
    map_target: Option<String>,
    /// Turn a 2D source, with X the radius and Y the axis, round this axis of the target
    #[arg(long, value_name = "AXIS", ignore_case = true, help_heading = PROJECTION)]
    axisymmetric: Option<Axis>,
    /// How --time goes on before the first step and after the last [default: it is an error]
    #[arg(long, value_name = "HOW", requires = "times", ignore_case = true, help_heading = PROJECTION)]
    extend: Option<Extrapolation>,
    /// Points farther than this from the source get no value [default: the nearest, however far]
    #[arg(long, value_name = "LENGTH", value_parser = length, allow_negative_numbers = true, help_heading = PROJECTION)]
    max_distance: Option<f64>,
    /// The value of points that would have none
    #[arg(long, value_name = "VALUE", value_parser = real, allow_hyphen_values = true, help_heading = PROJECTION)]
    fill: Option<f64>,
    /// Add DISTANCE, from each point to the source
    #[arg(long, help_heading = PROJECTION)]
    distance: bool,
    #[command(flatten)]
    query: QueryOptions,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    styles: Styles,
}

fn length(text: &str) -> Result<f64> {
    let value = real(text)?;
    ensure!(value >= 0.0, "expected a length that is not negative");
    Ok(value)
}

fn zone(text: &str) -> Result<(String, String)> {
    let (from, to) = text.split_once('=').ok_or_else(|| error!(Usage: "--zone {text}: expected SOURCE=TARGET"))?;
    Ok((from.to_owned(), to.to_owned()))
}

impl Arguments {
    pub fn run(self, report: &Report) -> Result<()> {
        let mut query = self.query.query();
        let projection = Projection {
            source_on: std::mem::replace(&mut query.on, self.onto),
            source_groups: self.source_groups,
            zones: self.zones.iter().map(|text| zone(text)).collect::<Result<_>>()?,
            case: self.case,
            map_source: self.map_source,
            map_target: self.map_target,
            axisymmetric: self.axisymmetric,
            extend: self.extend,
            max_distance: self.max_distance,
            fill: self.fill,
            distance: self.distance,
        };

        let source = Input::open(&self.source, report)?;
        let target = Input::open(&self.target, report)?;
        let mut of_source = Options { mesh: self.source_mesh, ..Options::default() };
        let mut of_target = self.model.options();
        share_mesh(&source, &target, &mut of_source, &mut of_target);
        let meshes = source.meshes();
        ensure!(
            of_source.mesh.is_some() || meshes.len() == 1,
            Ambiguous: "{}: there are {} meshes; choose one with --source-mesh: {}",
            self.source.display(), meshes.len(), names::list(&meshes)
        );

        let results = source.study(&of_source)?.project(&target.study(&of_target)?, &projection, &query);
        console::deliver(&results, &self.output, &self.styles.style())
    }
}

/// `--mesh` names a mesh of the target, of the source, or of both.
fn share_mesh(source: &Input, target: &Input, of_source: &mut Options, of_target: &mut Options) {
    let Some(name) = of_target.mesh.clone() else { return };
    if of_source.mesh.is_none() && source.meshes().contains(&name.as_str()) {
        if !target.meshes().contains(&name.as_str()) {
            of_target.mesh = None;
        }
        of_source.mesh = Some(name);
    }
}
