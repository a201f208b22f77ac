//! VTKHDF: an unstructured grid in HDF5, with all its steps.
//!
//! Each array has its pieces, and then its steps, end to end. The group `Steps` says where each step starts in each.

mod reader;
mod writer;

pub(in crate::format) use reader::read;
pub(super) use writer::write;

use crate::field::Location;

pub(in crate::format) const ROOT: &str = "VTKHDF";
const DATA: [(&str, Location); 2] = [("PointData", Location::Nodes), ("CellData", Location::Cells)];
