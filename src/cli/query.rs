//! The options that fill a [`Query`], under the headings of the help, so that they mean the same everywhere.

use std::num::NonZeroUsize;

use crate::base::error::{bail, error};
use crate::base::text::finite as real;
use crate::{Average, Extreme, Frame, Invariant, Level, Location, Over, Query, Result};

/// So many numbers, with commas between.
pub(super) fn numbers<const COUNT: usize>(text: &str) -> Result<[f64; COUNT]> {
    let found: Vec<f64> = text.split(',').map(|word| real(word.trim())).collect::<Result<_>>()?;
    let count = found.len();
    found
        .try_into()
        .map_err(|_| error!("found {count} numbers, expected {COUNT}, with commas between and decimal points"))
}

/// `NAME=TEXT`
pub(super) fn definition(text: &str) -> Result<(String, String)> {
    match text.split_once('=') {
        Some((name, rest)) if !rest.starts_with('=') => Ok((name.trim().to_owned(), rest.to_owned())),
        _ => bail!("expected a new name, then = and what it stands for"),
    }
}

#[derive(Clone, Copy)]
enum Step {
    Number(i64),
    Last,
}

fn step(text: &str) -> Result<Step> {
    if text.trim().eq_ignore_ascii_case("last") {
        return Ok(Step::Last);
    }
    text.trim()
        .parse()
        .map(Step::Number)
        .map_err(|_| error!("expected a whole number, or `last`; for a time, see --time"))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Fields and steps")]
struct Selection {
    /// Only this field, by its name or the end of it; repeatable
    #[arg(long = "field", value_name = "NAME")]
    fields: Vec<String>,
    /// Only these components
    #[arg(long = "component", value_name = "NAME", value_delimiter = ',')]
    components: Vec<String>,
    /// Only these NUME_ORDRE, or `last`
    #[arg(long = "step", value_name = "N", value_delimiter = ',', allow_hyphen_values = true, value_parser = step)]
    steps: Vec<Step>,
    /// Only these times
    #[arg(long = "time", value_name = "T", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    times: Vec<f64>,
    /// Make a tensor of the arrays XX,YY,ZZ,XY,XZ,YZ; 0 is a zero; repeatable
    #[arg(long = "tensor", value_name = "NAME=TERMS", value_parser = definition)]
    tensors: Vec<(String, String)>,
}

impl Selection {
    fn fill(self, query: &mut Query) {
        query.fields = self.fields;
        query.components = self.components;
        query.times = self.times;
        for step in self.steps {
            match step {
                Step::Number(number) => query.steps.push(number),
                Step::Last => query.last_step = true,
            }
        }
        for (name, terms) in self.tensors {
            query.tensors.push((name, terms.split(',').map(|term| term.trim().to_owned()).collect()));
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Place")]
struct Place {
    /// Only these groups; repeatable
    #[arg(long = "group", value_name = "NAME")]
    groups: Vec<String>,
    /// Only these cells, by name or number
    #[arg(long = "cell", value_name = "NAME", value_delimiter = ',')]
    cells: Vec<String>,
    /// Only these nodes, by name or number
    #[arg(long = "node", value_name = "NAME", value_delimiter = ',')]
    nodes: Vec<String>,
    /// Only the nearest point, with all its sub-points; repeatable
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = numbers::<3>)]
    at: Vec<[f64; 3]>,
    /// Only what is between two corners
    #[arg(long = "box", value_name = "X,Y,Z,X,Y,Z", allow_hyphen_values = true, value_parser = numbers::<6>)]
    within: Option<[f64; 6]>,
}

impl Place {
    fn fill(self, query: &mut Query) {
        query.groups = self.groups;
        query.cells = self.cells;
        query.nodes = self.nodes;
        query.at = self.at;
        query.within = self.within.map(|both| [0, 3].map(|first| [both[first], both[first + 1], both[first + 2]]));
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Points and sub-points")]
struct Points {
    /// Only these Gauss points
    #[arg(long = "point", value_name = "N", value_delimiter = ',')]
    points: Vec<usize>,
    /// Only these sub-points
    #[arg(long = "sub-point", value_name = "N", value_delimiter = ',')]
    sub_points: Vec<usize>,
    /// Only these layers of shells and pipes; -1 is the last
    #[arg(long = "layer", value_name = "N", value_delimiter = ',', allow_hyphen_values = true)]
    layers: Vec<i64>,
    /// Only these levels of each layer
    #[arg(long = "level", value_name = "LEVEL", value_delimiter = ',', ignore_case = true)]
    levels: Vec<Level>,
    /// Only the sub-points of pipes at these angles; -90 is 270
    #[arg(long = "angle", value_name = "DEGREES", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(value_parser = real)]
    angles: Vec<f64>,
    /// Only this group of fibres; repeatable
    #[arg(long = "fibre-group", alias = "fiber-group", value_name = "NAME")]
    fibre_groups: Vec<String>,
}

impl Points {
    fn fill(self, query: &mut Query) {
        query.points = self.points;
        query.sub_points = self.sub_points;
        query.layers = self.layers;
        query.levels = self.levels;
        query.angles = self.angles;
        query.fibre_groups = self.fibre_groups;
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Operations, in this order")]
struct Operations {
    /// The axes of stresses and strains [default: local]
    #[arg(long, ignore_case = true)]
    frame: Option<Frame>,
    /// Carry the values there: interpolated to points, fitted to cell nodes, averaged at nodes
    #[arg(long, value_name = "LOCATION", ignore_case = true)]
    on: Option<Location>,
    /// Sum the stresses over each section, for its forces and moments
    #[arg(long)]
    section_forces: bool,
    /// What --on nodes averages [default: tensor]
    #[arg(long, value_name = "WHAT", ignore_case = true)]
    average: Option<Average>,
    /// Add invariants to tensors and vectors
    #[arg(long, value_name = "QUANTITY", value_delimiter = ',', ignore_case = true)]
    derive: Vec<Invariant>,
    /// Add a formula of the components, X, Y, Z and INST; repeatable
    #[arg(long = "set", value_name = "NAME=FORMULA", value_parser = definition)]
    formulas: Vec<(String, String)>,
    /// Only the rows where this formula is true; repeatable
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    conditions: Vec<String>,
    /// Keep each component's extreme, with where and when it occurs
    #[arg(long, value_name = "EXTREME", ignore_case = true)]
    envelope: Option<Extreme>,
    /// What the envelope is taken over [default: sub-points]
    #[arg(long, value_name = "WHAT", value_delimiter = ',', requires = "envelope", ignore_case = true)]
    over: Vec<Over>,
    /// Only the N worst points, each at its worst step: of largest magnitude, or as --envelope says
    #[arg(long, value_name = "N")]
    top: Option<NonZeroUsize>,
    /// The component that --top ranks by [default: the last --set, the first derived, else von Mises or the magnitude]
    #[arg(long, value_name = "COMPONENT", requires = "top")]
    by: Option<String>,
}

impl Operations {
    fn fill(self, query: &mut Query) {
        query.frame = self.frame;
        query.on = self.on;
        query.section_forces = self.section_forces;
        query.average = self.average;
        query.derive = self.derive;
        query.formulas = self.formulas;
        query.conditions = self.conditions;
        query.envelope = self.envelope;
        query.over = self.over;
        query.top = self.top.map(Into::into);
        query.by = self.by;
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Rows and columns")]
struct Extras {
    /// RIGI, MASS, MATER, NOEU, FPG1... [default: the field's points, else those of stresses]
    #[arg(long, value_name = "NAME")]
    family: Option<String>,
    /// Take no field: the points, or the mesh, alone
    #[arg(long, conflicts_with = "fields")]
    no_fields: bool,
    /// Add each row's groups, layer, sector and place in the section
    #[arg(long)]
    describe: bool,
    /// Add W, the length, area or volume that each point stands for
    #[arg(long)]
    weights: bool,
    /// Add the local axes of each point, AXIS_1 to AXIS_3
    #[arg(long, alias = "local-axes")]
    axes: bool,
}

impl Extras {
    fn fill(self, query: &mut Query) {
        query.family = self.family;
        query.no_fields = self.no_fields;
        query.describe = self.describe;
        query.weights = self.weights;
        query.axes = self.axes;
    }
}

// Every subcommand takes them all, so that the library can say why one does not apply. Its help hides those.
#[derive(clap::Args)]
pub(super) struct QueryOptions {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    place: Place,
    #[command(flatten)]
    points: Points,
    #[command(flatten)]
    operations: Operations,
    #[command(flatten)]
    extras: Extras,
}

impl QueryOptions {
    pub fn query(self) -> Query {
        let mut query = Query::default();
        self.selection.fill(&mut query);
        self.place.fill(&mut query);
        self.points.fill(&mut query);
        self.operations.fill(&mut query);
        self.extras.fill(&mut query);
        query
    }
}

/// Leaves these options out of a subcommand's help.
pub(super) fn hide(names: &'static str) -> impl Fn(clap::Arg) -> clap::Arg {
    move |option| {
        let is_hidden = option.get_long().is_some_and(|long| names.split(' ').any(|name| name == long));
        if is_hidden { option.hide(true) } else { option }
    }
}
