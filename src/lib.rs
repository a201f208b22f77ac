//! Gauss points and sub-points of code_aster results.
//!
//! A [`Study`] is a result or a mesh, with the model that says where its shell layers, pipe sectors
//! and beam fibres are. It writes clouds and tables, or hands you every point in turn.
//!
//! ```
//! use souspoint::Study;
//!
//! let study = Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.comm")?;
//! let mut highest: f64 = 0.0;
//! study.for_each_point("SIEF_ELGA", |point| highest = highest.max(point.values[0].abs()))?;
//! assert!(highest > 0.0);
//! # Ok::<(), souspoint::Error>(())
//! ```
//!
//! Conversion, projection and post-processing are in the `souspoint` command.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod base;
mod cli;
mod cloud;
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

pub use api::{Point, Study};
pub use base::error::{Error, Result};
pub use cli::run;
