//! XDMF 2 and 3: XML that describes grids, whose arrays are in it, in HDF5 or in raw files.
//!
//! Cells have VTK's order of nodes. Shapes are listed slowest axis first, so a structured grid is Z, Y, X.

mod cell_writer;
mod document;
mod item;
mod others;
mod parts;
mod reader;
mod shape;
#[cfg(test)]
mod tests;
mod writer;

pub(in crate::format) use reader::read;
pub(super) use writer::write;

use crate::element::CellType;
use crate::element::CellType::*;

/// The attribute of the domain that names the HDF5 group of our field data, for which XDMF has no place.
const FIELD_DATA: &str = "FieldData";

struct Topology {
    kind: CellType,
    /// In a mixed topology.
    code: i64,
    /// The first is the one written.
    names: &'static [&'static str],
}

impl Topology {
    /// Whether a mixed topology gives the count of its nodes, or of its faces, after its code.
    fn is_counted(&self) -> bool {
        matches!(self.kind, Poi1 | Seg2 | Polygon | Polyhedron)
    }
}

const TOPOLOGIES: [Topology; 20] = [
    Topology { kind: Poi1, code: 1, names: &["Polyvertex"] },
    Topology { kind: Seg2, code: 2, names: &["Polyline"] },
    Topology { kind: Polygon, code: 3, names: &["Polygon"] },
    Topology { kind: Tria3, code: 4, names: &["Triangle"] },
    Topology { kind: Quad4, code: 5, names: &["Quadrilateral"] },
    Topology { kind: Tetra4, code: 6, names: &["Tetrahedron"] },
    Topology { kind: Pyram5, code: 7, names: &["Pyramid"] },
    Topology { kind: Penta6, code: 8, names: &["Wedge"] },
    Topology { kind: Hexa8, code: 9, names: &["Hexahedron"] },
    Topology { kind: Polyhedron, code: 16, names: &["Polyhedron"] },
    Topology { kind: Seg3, code: 34, names: &["Edge_3"] },
    Topology { kind: Quad9, code: 35, names: &["Quadrilateral_9", "Quad_9"] },
    Topology { kind: Tria6, code: 36, names: &["Triangle_6", "Tri_6"] },
    Topology { kind: Quad8, code: 37, names: &["Quadrilateral_8", "Quad_8"] },
    Topology { kind: Tetra10, code: 38, names: &["Tetrahedron_10", "Tet_10"] },
    Topology { kind: Pyram13, code: 39, names: &["Pyramid_13"] },
    Topology { kind: Penta15, code: 40, names: &["Wedge_15"] },
    Topology { kind: Penta18, code: 41, names: &["Wedge_18"] },
    Topology { kind: Hexa20, code: 48, names: &["Hexahedron_20", "Hex_20"] },
    Topology { kind: Hexa27, code: 50, names: &["Hexahedron_27", "Hex_27"] },
];
