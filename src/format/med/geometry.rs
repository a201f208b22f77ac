//! MED's names, codes and node order for each cell type.

use crate::base::names::Legal;
use crate::element::CellType;
use crate::element::CellType::*;

/// What MED allows in the name of a mesh or a field.
pub(super) const OBJECT_NAME: Legal = Legal { bytes: 64, character: |c| c != '/' && !c.is_control() };
/// Our own attributes of a field, for its marks. The MED library passes over them.
pub(super) const IS_CUT: &str = "SOUSPOINT_CUT";
pub(super) const IS_GLOBAL: &str = "SOUSPOINT_GLOBAL";
pub(super) const IS_TURNED: &str = "SOUSPOINT_TURNED";
pub(super) const IS_WHOLE: &str = "SOUSPOINT_WHOLE";
pub(super) const NO_PROFILE: &str = "MED_NO_PROFILE_INTERNAL";

/// In the order of [`CellType`].
const NAMES: [&str; CellType::COUNT] = [
    "PO1", "SE2", "SE3", "SE4", "TR3", "QU4", "TR6", "TR7", "QU8", "QU9", "TE4", "PY5", "PE6", "HE8", "T10", "P13",
    "P15", "P18", "H20", "H27", "POG", "PO2", "POE",
];

pub(super) fn name(kind: CellType) -> &'static str {
    NAMES[kind as usize]
}

pub(super) fn named(wanted: &str) -> Option<CellType> {
    CellType::all().find(|&kind| name(kind) == wanted)
}

pub(super) fn code(kind: CellType) -> i64 {
    match kind {
        Polygon => 400,
        Polygon2 => 420,
        Polyhedron => 500,
        _ => (100 * kind.dimension() + kind.node_count()) as i64,
    }
}

/// For each of MED's nodes, the code_aster node that it is, from 0.
pub(super) fn order(kind: CellType) -> &'static [usize] {
    let richest: &[usize] = match kind.linear() {
        Tetra4 => &[0, 2, 1, 3, 6, 5, 4, 7, 9, 8],
        Pyram5 => &[0, 3, 2, 1, 4, 8, 7, 6, 5, 9, 12, 11, 10],
        Penta6 => &[0, 2, 1, 3, 5, 4, 8, 7, 6, 14, 13, 12, 9, 11, 10, 17, 16, 15],
        Hexa8 => &[0, 3, 2, 1, 4, 7, 6, 5, 11, 10, 9, 8, 19, 18, 17, 16, 12, 15, 14, 13, 20, 24, 23, 22, 21, 25, 26],
        _ => &[0, 1, 2, 3, 4, 5, 6, 7, 8],
    };
    &richest[..kind.node_count()]
}
