//! VTK, for ParaView: `.vtu`, `.vtp`, their parallel forms, `.pvd` series and legacy `.vtk`.
//!
//! Readers fill a [`piece::Piece`]. Writers describe a file as a [`plan::Plan`], whose arrays have
//! known sizes, so that every thread can write its batch straight to its place.

mod cell_types;
mod cloud_plan;
mod groups;
mod legacy_reader;
mod legacy_writer;
mod mesh_plan;
mod numbers;
mod piece;
mod plan;
mod series_reader;
#[cfg(test)]
mod tests;
mod writer;
mod xml;
mod xml_data;
mod xml_reader;
mod xml_writer;

pub(super) use legacy_reader::read as read_legacy;
pub(super) use series_reader::read as read_xml;
pub(crate) use writer::{Encoding, Style, write_cloud, write_mesh};

/// The field data that holds our [`super::arrays::Record`], as the bytes of its JSON.
const RECORD: &str = "souspoint";
/// The attribute of a collection whose steps share times, and whose `timestep` therefore counts its files.
const COUNTED: &str = "counted";
const TIME: &str = "TimeValue";
/// For nodes, then cells: the array of families, and the start of the name of each group's list of them.
const FAMILIES: [(&str, &str); 2] = [("node_family", "nodes:"), ("cell_family", "cells:")];
