//! I-DEAS's descriptors of elements, and their order of nodes.

use crate::element::CellType;
use crate::element::CellType::*;
use crate::format::gmsh;

/// A beam has a line about its section before its nodes.
pub(super) fn is_beam(descriptor: i64) -> bool {
    matches!(descriptor, 11 | 21..=25 | 31 | 32)
}

/// The linear type of a descriptor's shape, and whether the descriptor is of a linear element.
fn shape_of(descriptor: i64) -> Option<(CellType, bool)> {
    Some(match descriptor {
        138 | 139 | 142 | 152 | 161 => (Poi1, true),
        11 | 21 | 23 | 31 | 121 | 136 | 137 | 141 | 151 | 171 => (Seg2, true),
        22 | 24 | 25 | 32 | 172 => (Seg2, false),
        41 | 51 | 61 | 74 | 81 | 91 => (Tria3, true),
        42 | 52 | 62 | 72 | 82 | 92 => (Tria3, false),
        44 | 54 | 64 | 71 | 84 | 94 => (Quad4, true),
        45 | 55 | 65 | 75 | 85 | 95 => (Quad4, false),
        111 => (Tetra4, true),
        118 => (Tetra4, false),
        101 | 112 => (Penta6, true),
        113 => (Penta6, false),
        104 | 115 => (Hexa8, true),
        116 => (Hexa8, false),
        // Pyramids came late, and each program has its own number for them.
        114 | 119 | 312 | 313 => (Pyram5, false),
        _ => return None,
    })
}

/// The type of an element that has `count` nodes; and for each of those, the code_aster node that it is, from 0.
pub(super) fn cell_of(descriptor: i64, count: usize) -> Option<(CellType, &'static [usize])> {
    let (linear, is_linear) = shape_of(descriptor)?;
    let kind = CellType::standard().find(|kind| kind.linear() == linear && kind.node_count() == count)?;
    match kind {
        // Gmsh writes the cells that I-DEAS lacks under the linear descriptor, in its own order.
        Seg4 | Quad9 | Penta18 | Hexa27 if is_linear => Some((kind, gmsh::order(kind))),
        Seg4 | Penta18 | Hexa27 => None,
        _ => Some((kind, order(kind))),
    }
}

/// The nodes go round each level of a cell in turn. SALOME adds the centre of a surface at the end.
pub(super) fn order(kind: CellType) -> &'static [usize] {
    let richest: &[usize] = match kind {
        Seg3 => &[0, 2, 1],
        Tria6 | Tria7 => &[0, 3, 1, 4, 2, 5, 6],
        Quad8 | Quad9 => &[0, 4, 1, 5, 2, 6, 3, 7, 8],
        Tetra10 => &[0, 4, 1, 5, 2, 6, 7, 8, 9, 3],
        Pyram13 => &[0, 5, 1, 6, 2, 7, 3, 8, 9, 10, 11, 12, 4],
        Penta15 => &[0, 6, 1, 7, 2, 8, 9, 10, 11, 3, 12, 4, 13, 5, 14],
        Hexa20 => &[0, 8, 1, 9, 2, 10, 3, 11, 12, 13, 14, 15, 4, 16, 5, 17, 6, 18, 7, 19],
        _ => &[0, 1, 2, 3, 4, 5, 6, 7],
    };
    &richest[..kind.node_count()]
}

/// The types that code_aster reads, each with the descriptor that is written, in the order in which it ranks them.
#[rustfmt::skip]
const WRITTEN: [(CellType, i64); 13] = [
    (Seg2, 21), (Tria3, 91), (Tria6, 92), (Quad4, 94), (Quad8, 95), (Tetra4, 111), (Tetra10, 118), (Penta6, 112),
    (Penta15, 113), (Hexa8, 115), (Hexa20, 116), (Poi1, 161), (Seg3, 24),
];

pub(super) fn descriptor_of(kind: CellType) -> Option<i64> {
    WRITTEN.iter().find(|(other, _)| *other == kind).map(|(_, descriptor)| *descriptor)
}

/// code_aster 18 ranks the cells by this, and then as listed. Springs, dampers and rigid bars come apart from beams.
pub(super) fn rank_class(descriptor: i64, kind: CellType) -> u8 {
    let of = |kind: CellType| 10 * WRITTEN.iter().position(|(other, _)| *other == kind).unwrap_or(WRITTEN.len()) as u8;
    match descriptor {
        136 | 137 => of(Hexa20) + 1,
        138 | 139 => of(Hexa20) + 2,
        141 => of(Hexa20) + 3,
        142 => of(Hexa20) + 4,
        121 => of(Poi1) + 1,
        _ => of(kind),
    }
}
