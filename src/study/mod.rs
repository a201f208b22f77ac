//! The jobs that the subcommands and the library offer, from files to files.
//!
//! Options that several jobs share carry their own help, so that they mean the same everywhere.

mod cautions;
mod cloud;
mod convert;
mod eval;
mod info;
mod model;
mod modelling;
mod output;
mod project;
mod rows;
mod study;
mod suggestion;
mod table;
mod values;

pub(crate) use cloud::cloud;
pub(crate) use convert::{Conversion, convert};
pub(crate) use eval::{Evaluation, eval};
pub(crate) use info::Info;
pub(crate) use model::model;
pub(crate) use output::{MedOptions, Styles, TableOptions, VtkOptions};
pub(crate) use project::{Projection, project};
pub(crate) use rows::RowOptions;
pub(crate) use study::{ModelOptions, Selection, Study};
pub(crate) use table::{rows_of_table, table};
pub(crate) use values::ValueOptions;

/// What a cloud or a table shows.
#[derive(Default, clap::Args)]
pub(crate) struct View {
    #[command(flatten)]
    pub selection: Selection,
    /// Write the points alone, without any field
    #[arg(long, conflicts_with = "fields")]
    pub no_fields: bool,
    /// RIGI, MASS, MATER, NOEU, FPG1... [default: the field's points, else those of stresses]
    #[arg(long, value_name = "NAME")]
    pub family: Option<String>,
    /// Add W, the length, area or volume that each point stands for
    #[arg(long)]
    pub weights: bool,
    /// Add the local axes of each point, AXIS_1 to AXIS_3
    #[arg(long, alias = "local-axes")]
    pub axes: bool,
    #[command(flatten)]
    pub values: ValueOptions,
    #[command(flatten)]
    pub rows: RowOptions,
}
