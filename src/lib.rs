//! Gauss points and sub-points of code_aster results: read, convert, project and post-process them.
//!
//! A [`Study`] is a result or a mesh, with the model that says where its shell layers, pipe sectors and beam fibres
//! are. A [`Query`] says what is wanted of it. Each job gives [`Results`], to write to a file or to read in batches.
//!
//! ```
//! use souspoint::{Invariant, Query, Study};
//!
//! let study = Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
//! let mut query = Query::of("SIEF_ELGA");
//! query.components = vec!["VMIS".into()];
//! query.derive = vec![Invariant::VonMises];
//! query.top = Some(1);
//! for batch in study.table(&query).batches()? {
//!     for worst in batch?.rows() {
//!         println!("{} at {:?}, in cell {}", worst.values[0], worst.position, worst.cell);
//!     }
//! }
//! assert!(study.warnings().is_empty());
//! # Ok::<(), souspoint::Error>(())
//! ```
//!
//! | To | Use |
//! |-|-|
//! | Open a file | [`Study::open`], or [`Input`] with [`Options`] and a [`Report`] |
//! | Start from arrays | [`Study::from_arrays`], [`Study::with_group`], [`Study::with_field`] |
//! | Ask | [`Study::table`], [`Study::cloud`], [`Study::convert`], [`Study::evaluate`], [`Study::project`] |
//! | Sum up | [`Study::summary`], [`Study::integrate`], [`Study::resultant`], [`Study::line`], [`Study::diff`] |
//! | Show in a browser | [`Study::view`] |
//! | Take the answer | [`Results::write`], [`Results::print`], [`Results::study`] |
//! | Read it | [`Results::batches`], [`Results::columns`] |
//! | Handle a fault | [`Error::kind`] |
//!
//! The features `cli`, `parquet` and `comm`, all on by default, are the command line, Parquet output, and models from
//! command files. Every choice, such as [`Location`], prints as its name and parses from it.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod base;
#[cfg(feature = "cli")]
mod cli;
mod cloud;
#[cfg(feature = "comm")]
mod comm;
mod element;
mod field;
mod format;
mod formula;
mod mesh;
mod model;
mod post;
mod project;
mod study;
#[cfg(test)]
mod testing;
mod view;

/// The manual's example is a test too.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

pub use base::conventions::Conventions;
pub use base::error::{Error, ErrorKind, Result};
pub use base::report::{Event, Report};
#[cfg(feature = "cli")]
pub use cli::{out_of_memory, run};
pub use element::CellType;
pub use field::{Kind, Location, Variable};
pub use format::gmsh::GmshVersion;
pub use format::med::MedVersion;
pub use format::table::{Column, TableFormat, Values};
pub use format::vtk::WedgeOrder;
pub use post::{Average, Extreme, Frame, Invariant, Level, Over};
pub use project::{Axis, Case, Extrapolation};
pub use study::{
    Batch, Batches, ColumnBatches, Difference, FieldInfo, Info, Input, LayoutInfo, Line, MeshInfo, Options, Point,
    Projection, Query, Results, Sheet, StepInfo, Study, Style, Summary, View, write_paraview_plugin,
};
