//! The options that several subcommands share, so that they mean the same everywhere.
//!
//! Each group fills its part of the library's [`Options`] or [`Style`].

use std::path::{Path, PathBuf};

use crate::{
    Conventions, GmshVersion, Input, MedVersion, Options, Query, Report, Result, Study, Style, TableFormat, Variable,
    WedgeOrder,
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
        let is_stored = |field: &&String| query.tensors.iter().all(|(name, _)| name != *field);
        Options { fields: query.fields.iter().filter(is_stored).cloned().collect(), ..self.options() }
    }

    pub fn open(self, path: &Path, query: &Query, report: &Report) -> Result<Study> {
        Input::open(path, report)?.study(&self.options_for(query))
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
