//! The options that several subcommands share, so that they mean the same everywhere.
//!
//! Each group fills its part of the library's [`Options`], [`Query`] or [`Style`].

use std::path::{Path, PathBuf};

use crate::base::text::finite as real;
use crate::{
    Conventions, Extreme, Frame, GmshVersion, Input, Invariant, Level, MedVersion, Options, Over, Query, Report,
    Result, Study, Style, TableFormat, Variable, WedgeOrder,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Mesh and model")]
pub(super) struct ModelOptions {
    /// Which mesh, when the file has several
    #[arg(long, value_name = "NAME")]
    mesh: Option<String>,
    /// A model file, or the study's .comm or .export
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Which AFFE_CARA_ELEM or AFFE_MODELE of the .comm, when several fit
    #[arg(long, value_name = "NAME", requires = "model")]
    concept: Option<String>,
    /// The file of a UNITE that the .comm reads, when no .export gives it; repeatable
    #[arg(long = "unit", value_name = "N=FILE", value_parser = unit, requires = "model")]
    units: Vec<(usize, PathBuf)>,
    /// Which code_aster to mirror where the file does not say [default: the model's, else v15]
    #[arg(long, value_name = "VERSION", ignore_case = true)]
    conventions: Option<Conventions>,
}

fn unit(text: &str) -> Result<(usize, PathBuf), &'static str> {
    text.split_once('=')
        .and_then(|(number, path)| Some((number.trim().parse().ok()?, path.into())))
        .ok_or("expected a number and a file, as in 21=section.med")
}

impl ModelOptions {
    pub fn options(self) -> Options {
        let Self { mesh, model, concept, units, conventions } = self;
        Options { mesh, model, concept, units, conventions, fields: Vec::new() }
    }

    /// For a query on the input's own fields.
    pub fn options_for(self, query: &Query) -> Options {
        Options { fields: query.fields.clone(), ..self.options() }
    }

    pub fn open(self, path: &Path, query: &Query, report: &Report) -> Result<Study> {
        Input::open(path, report)?.study(&self.options_for(query))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Selection")]
pub(super) struct Selection {
    /// Only these groups; repeatable
    #[arg(long = "group", value_name = "NAME")]
    groups: Vec<String>,
    /// Only this field, by its name or the end of it; repeatable
    #[arg(long = "field", value_name = "NAME")]
    fields: Vec<String>,
    /// Only these components
    #[arg(long = "component", value_name = "NAME", value_delimiter = ',')]
    components: Vec<String>,
    /// Only these NUME_ORDRE
    #[arg(long = "step", value_name = "N", value_delimiter = ',', allow_hyphen_values = true)]
    steps: Vec<i64>,
    /// Only these times
    #[arg(long = "time", value_name = "T", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    times: Vec<f64>,
}

impl Selection {
    pub fn query(self) -> Query {
        let Self { groups, fields, components, steps, times } = self;
        Query { groups, fields, components, steps, times, ..Query::default() }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Post-processing")]
pub(super) struct ValueOptions {
    /// Add invariants to tensors and vectors
    #[arg(long, value_name = "QUANTITY", value_delimiter = ',', ignore_case = true)]
    derive: Vec<Invariant>,
    /// The axes of stresses and strains [default: local]
    #[arg(long, ignore_case = true)]
    frame: Option<Frame>,
    /// Keep each component's extreme, with where and when it occurs
    #[arg(long, value_name = "EXTREME", ignore_case = true)]
    envelope: Option<Extreme>,
    /// What the envelope is taken over [default: sub-points]
    #[arg(long, value_name = "WHAT", value_delimiter = ',', requires = "envelope", ignore_case = true)]
    over: Vec<Over>,
}

impl ValueOptions {
    pub fn add_to(self, query: Query) -> Query {
        let Self { derive, frame, envelope, over } = self;
        Query { derive, frame, envelope, over, ..query }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Points")]
pub(super) struct RowOptions {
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
    /// Only the sub-points of pipes at these angles
    #[arg(long = "angle", value_name = "DEGREES", value_delimiter = ',', value_parser = real)]
    angles: Vec<f64>,
    /// Only the N worst points, each at its worst step: of largest magnitude, or as --envelope says
    #[arg(long, value_name = "N")]
    top: Option<std::num::NonZeroUsize>,
    /// The component that --top ranks by [default: the first derived, else von Mises or the magnitude]
    #[arg(long, value_name = "COMPONENT", requires = "top")]
    by: Option<String>,
}

impl RowOptions {
    pub fn add_to(self, query: Query) -> Query {
        let Self { points, sub_points, layers, levels, angles, top, by } = self;
        Query { points, sub_points, layers, levels, angles, top: top.map(Into::into), by, ..query }
    }
}

// What a cloud or a table shows.
#[derive(clap::Args)]
pub(super) struct View {
    #[command(flatten)]
    selection: Selection,
    /// Write the points alone, without any field
    #[arg(long, conflicts_with = "fields")]
    no_fields: bool,
    /// RIGI, MASS, MATER, NOEU, FPG1... [default: the field's points, else those of stresses]
    #[arg(long, value_name = "NAME")]
    family: Option<String>,
    /// Add W, the length, area or volume that each point stands for
    #[arg(long)]
    weights: bool,
    /// Add the local axes of each point, AXIS_1 to AXIS_3
    #[arg(long, alias = "local-axes")]
    axes: bool,
    #[command(flatten)]
    values: ValueOptions,
    #[command(flatten)]
    rows: RowOptions,
}

impl View {
    pub fn query(self) -> Query {
        let Self { selection, no_fields, family, weights, axes, values, rows } = self;
        let query = Query { no_fields, family, weights, axes, ..selection.query() };
        rows.add_to(values.add_to(query))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "VTK output")]
pub(super) struct VtkOptions {
    /// Compress the arrays with zlib
    #[arg(long, conflicts_with = "ascii")]
    compress: bool,
    /// Write the arrays as text
    #[arg(long)]
    ascii: bool,
    /// Write reals in single precision, which is enough for viewing
    #[arg(long)]
    float32: bool,
    /// In a mesh, give each cell its own nodes, so that ELNO values are not averaged
    #[arg(long)]
    discontinuous: bool,
    /// In a cloud, draw each point as its piece of the shell, pipe or beam
    #[arg(long)]
    solid: bool,
    /// The order of a linear wedge's nodes; in the wrong one, its volume is negative [default: newer]
    #[arg(long, value_name = "ORDER", ignore_case = true)]
    wedge_order: Option<WedgeOrder>,
}

impl VtkOptions {
    pub fn add_to(self, style: Style) -> Style {
        let Self { compress, ascii, float32, discontinuous, solid, wedge_order } = self;
        Style { compress, ascii, float32, discontinuous, solid, wedge_order, ..style }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Table output")]
pub(super) struct TableOptions {
    /// The layout of a table [default: csv]
    #[arg(long, ignore_case = true)]
    format: Option<TableFormat>,
    /// Between columns: one character, or `tab`
    /// [default: a comma; `;` with --decimal-comma; a blank in IMPR_TABLE's layouts]
    #[arg(long, value_name = "CHARACTER", value_parser = separator)]
    separator: Option<char>,
    /// Write 1,5 for 1.5, as French spreadsheets want
    #[arg(long)]
    decimal_comma: bool,
    /// Digits after the point in IMPR_TABLE's layouts [default: 5]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=17))]
    digits: Option<u8>,
}

fn separator(text: &str) -> Result<char, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok('\t'),
        [byte] if b",;|:!&\t ".contains(byte) => Ok(char::from(*byte)),
        _ => Err("expected one of , ; | : ! & a blank, or `tab`"),
    }
}

impl TableOptions {
    pub fn add_to(self, style: Style) -> Style {
        let Self { format, separator, decimal_comma, digits } = self;
        Style { format, separator, decimal_comma, digits, ..style }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "MED and Gmsh output")]
pub(super) struct VersionOptions {
    /// The version that a MED file is labelled with [default: 3.3]
    #[arg(long, value_name = "VERSION")]
    med_version: Option<MedVersion>,
    /// The format of a .msh [default: 4.1]
    #[arg(long, value_name = "VERSION")]
    gmsh_version: Option<GmshVersion>,
}

impl VersionOptions {
    pub fn add_to(self, style: Style) -> Style {
        Style { med_version: self.med_version, gmsh_version: self.gmsh_version, ..style }
    }
}

// The options of every format. Those of a format that is not being written are refused.
#[derive(clap::Args)]
pub(super) struct Styles {
    #[command(flatten)]
    vtk: VtkOptions,
    #[command(flatten)]
    table: TableOptions,
    #[command(flatten)]
    versions: VersionOptions,
    /// The command variable that the field is [default: what its names say]
    #[arg(long, value_name = "NAME", ignore_case = true, help_heading = "Loader output (.py)")]
    variable: Option<Variable>,
}

impl Styles {
    pub fn style(self) -> Style {
        let style = Style { variable: self.variable, ..Style::default() };
        self.versions.add_to(self.table.add_to(self.vtk.add_to(style)))
    }
}
