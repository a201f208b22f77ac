//! The formats of ParaView, which share their cells and arrays: VTK's XML and legacy files, VTKHDF and XDMF.
//!
//! Readers fill a [`piece::Piece`]. Writers describe a file as a [`plan::Plan`], whose arrays have
//! known sizes, so that every thread can write its batch straight to its place.

mod binary;
mod cell_types;
mod cloud_plan;
mod dialects;
mod digest;
mod frames;
mod groups;
mod hdf;
mod legacy_reader;
mod legacy_writer;
mod lists;
mod meaning;
mod mesh_plan;
mod numbers;
mod piece;
mod plan;
mod rounds;
mod series_list;
mod series_reader;
#[cfg(test)]
mod series_tests;
mod series_values;
mod sink;
mod spool;
mod stored;
mod tables;
#[cfg(test)]
mod tests;
mod writer;
mod xdmf;
mod xml_data;
mod xml_grid;
mod xml_reader;
mod xml_writer;

pub(super) use hdf::{ROOT as HDF_ROOT, read as read_hdf};
pub(super) use series_reader::read;
pub use writer::WedgeOrder;
pub(crate) use writer::{Encoding, Style, write_cloud, write_mesh};
pub(super) use xdmf::read as read_xdmf;

/// The field data that holds our [`super::record::Record`], as the bytes of its JSON.
const RECORD: &str = "souspoint";
/// The attribute of a collection whose steps share times, and whose `timestep` therefore counts its files.
const COUNTED: &str = "counted";
const TIME: &str = "TimeValue";
/// For nodes, then cells: the array of families, and the start of the name of each group's list of them.
const FAMILIES: [(&str, &str); 2] = [("node_family", "nodes:"), ("cell_family", "cells:")];
