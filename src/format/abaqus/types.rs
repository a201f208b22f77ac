//! The types of element, by their names, and their order of nodes.

use crate::element::CellType;
use crate::element::CellType::*;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct ElementType {
    pub kind: CellType,
    /// A surface in space, whose faces are its two sides. Those of a plane element are its edges.
    pub is_shell: bool,
}

/// How the number in a name is meant.
#[derive(Clone, Copy)]
enum Family {
    /// The count of nodes, of a cell of this dimension.
    Counted(usize),
    Shell,
    /// The dimension of space, and then the order: 2 has three nodes, and 1 and 3 have two.
    Beam,
    /// The order of a line.
    Axisymmetric,
    /// There is none, or it means something else.
    Fixed(CellType),
}

/// The starts of the names of each family. The number follows.
#[rustfmt::skip]
const FAMILIES: [(Family, &[&str]); 9] = [
    (Family::Fixed(Tria6), &["STRI65"]),
    (Family::Fixed(Poi1), &["MASS", "ROTARYI", "HEATCAP", "SPRING1", "DASHPOT1", "DCOUP2D", "DCOUP3D"]),
    (Family::Fixed(Seg2), &["SPRING2", "SPRINGA", "DASHPOT2", "DASHPOTA", "GAPUNI", "GAPCYL", "GAPSPHER", "JOINTC",
                            "FRAME2D", "FRAME3D"]),
    (Family::Counted(3), &["C3D", "DC3D", "DCC3D", "AC3D", "EC3D", "FC3D", "F3D", "EMC3D", "Q3D", "COH3D",
                           "GK3D", "SC", "CSS"]),
    (Family::Counted(2), &["CPS", "CPE", "CPEG", "CAX", "CGAX", "DC2D", "DCC2D", "DCAX", "DCCAX", "AC2D", "ACAX",
                           "EMC2D", "COH2D", "COHAX", "WARP2D"]),
    (Family::Counted(1), &["T2D", "T3D", "DC1D", "DCC1D", "AC1D", "R2D", "RAX", "RB2D", "RB3D", "CONN2D", "CONN3D"]),
    (Family::Shell, &["S", "STRI", "DS", "US", "M3D", "SFM3D", "R3D"]),
    (Family::Beam, &["B", "PIPE", "ELBOW"]),
    (Family::Axisymmetric, &["SAX", "DSAX", "MAX", "MGAX", "SFMAX"]),
];

impl ElementType {
    /// `name` is in upper case. `None` for one that is no cell of code_aster's.
    pub fn named(name: &str) -> Option<Self> {
        for (family, starts) in FAMILIES {
            for rest in starts.iter().filter_map(|start| name.strip_prefix(start)) {
                let digits = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
                let kind = match (family, digits.parse::<usize>()) {
                    (Family::Fixed(kind), _) => Some(kind),
                    (_, Err(_)) => continue,
                    // A tetrahedron of fluid in CalculiX, and a face in Abaqus.
                    _ if name == "F3D4" => None,
                    (Family::Counted(dimension), Ok(count)) => with_nodes(dimension, count),
                    (Family::Shell, Ok(count)) => with_nodes(2, count),
                    (Family::Beam, Ok(21 | 23 | 31 | 33)) | (Family::Axisymmetric, Ok(1)) => Some(Seg2),
                    (Family::Beam, Ok(22 | 32)) | (Family::Axisymmetric, Ok(2)) => Some(Seg3),
                    _ => None,
                };
                return kind.map(|kind| Self { kind, is_shell: matches!(family, Family::Shell) || name == "STRI65" });
            }
        }
        None
    }

    /// What an element of this type is when it lists `count` nodes.
    pub fn listing(self, count: usize) -> Option<CellType> {
        match (self.kind, count) {
            (kind, _) if count == kind.node_count() => Some(kind),
            // A beam may end with a node that only orients it, and a connector to the ground has one node.
            (Seg2, 3) | (Seg3, 4) => Some(self.kind),
            (Seg2, 1) => Some(Poi1),
            // C3D15V, and Gmsh's name for a quadratic pyramid.
            (Penta15, 18) => Some(Penta18),
            (Pyram5, 13) => Some(Pyram13),
            _ => None,
        }
    }
}

fn with_nodes(dimension: usize, count: usize) -> Option<CellType> {
    CellType::standard().find(|kind| (kind.dimension(), kind.node_count()) == (dimension, count) && *kind != Seg4)
}

/// The name that a cell is written under. `None` for those that Abaqus lacks.
pub(super) fn name_of(kind: CellType, is_plane: bool) -> Option<&'static str> {
    let either = |in_plane, in_space| Some(if is_plane { in_plane } else { in_space });
    match kind {
        Poi1 => Some("MASS"),
        Seg2 => either("B21", "B31"),
        Seg3 => either("B22", "B32"),
        Tria3 => either("CPS3", "S3"),
        Tria6 => either("CPS6", "STRI65"),
        Quad4 => either("CPS4", "S4"),
        Quad8 => either("CPS8", "S8R"),
        Quad9 => Some("S9R5"),
        Tetra4 => Some("C3D4"),
        Tetra10 => Some("C3D10"),
        Pyram5 => Some("C3D5"),
        Penta6 => Some("C3D6"),
        Penta15 => Some("C3D15"),
        Penta18 => Some("C3D15V"),
        Hexa8 => Some("C3D8"),
        Hexa20 => Some("C3D20"),
        Hexa27 => Some("C3D27"),
        _ => None,
    }
}

/// For each of Abaqus's nodes, the code_aster node that it is, from 0.
pub(super) fn order(kind: CellType) -> &'static [usize] {
    let richest: &[usize] = match kind {
        Seg3 => &[0, 2, 1],
        Penta15 | Penta18 => &[0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 13, 14, 9, 10, 11, 15, 16, 17],
        Hexa20 | Hexa27 => {
            &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 16, 17, 18, 19, 12, 13, 14, 15, 26, 20, 25, 21, 22, 23, 24]
        }
        _ => &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
    };
    &richest[..kind.node_count()]
}
