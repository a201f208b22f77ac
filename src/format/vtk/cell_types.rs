//! VTK's cell types and node order.

use super::lists::Lists;
use super::numbers::index;
use crate::base::error::{Result, bail, ensure, error};
use crate::element::CellType;
use crate::element::CellType::*;
use crate::mesh::Cells;

pub(super) const POLYHEDRON: u8 = 42;

pub(super) const LAGRANGE_HEXAHEDRON: i64 = 72;
/// From our order of a PENTA6 to that of VTK 9.6 and earlier, and back.
pub(super) const OLDER_WEDGE: [usize; 6] = [0, 2, 1, 3, 5, 4];

/// In the order of [`CellType`].
const CODES: [u8; CellType::COUNT] =
    [1, 3, 21, 35, 5, 9, 22, 34, 23, 28, 10, 14, 13, 12, 24, 27, 26, 32, 25, 29, 7, 36, POLYHEDRON];

#[inline]
pub(super) fn code(kind: CellType) -> u8 {
    CODES[kind as usize]
}

/// For each of VTK's nodes, the code_aster node that it is, from 0. `None` where the order is the same.
#[inline]
pub(super) fn order(kind: CellType) -> Option<&'static [usize]> {
    let richest: &[usize] = match kind {
        Penta15 | Penta18 => &[0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 13, 14, 9, 10, 11, 15, 16, 17],
        Hexa20 | Hexa27 => {
            &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 16, 17, 18, 19, 12, 13, 14, 15, 24, 22, 21, 23, 20, 25, 26]
        }
        _ => return None,
    };
    Some(&richest[..kind.node_count()])
}

/// As [`order`], for a file that is being written.
#[inline]
pub(super) fn written_order(kind: CellType, has_older_wedges: bool) -> Option<&'static [usize]> {
    if kind == Penta6 && has_older_wedges { Some(&OLDER_WEDGE) } else { order(kind) }
}

/// The type that has this code.
pub(super) fn kind_of(code: i64) -> Option<CellType> {
    CellType::all().find(|&kind| i64::from(self::code(kind)) == code)
}

/// The type of each cell, if each is a standard one with the right count of nodes.
pub(super) fn standard_kinds(codes: &[u32], lists: &Lists) -> Option<Vec<CellType>> {
    let mut kinds = Vec::with_capacity(codes.len());
    for run in codes.chunk_by(|a, b| a == b) {
        let kind = kind_of(run[0].into()).filter(|kind| !kind.is_poly())?;
        kinds.resize(kinds.len() + run.len(), kind);
    }
    kinds.iter().zip(lists.iter()).all(|(kind, nodes)| kind.node_count() == nodes.len()).then_some(kinds)
}

/// Turns the `nodes` of some cells of one type from VTK's order to code_aster's.
pub(super) fn reorder(kind: CellType, nodes: &mut [u32]) {
    let Some(order) = order(kind) else { return };
    let mut listed = Vec::new();
    for nodes in nodes.chunks_exact_mut(order.len()) {
        nodes.clone_into(&mut listed);
        for (&rank, &node) in order.iter().zip(&listed) {
            nodes[rank] = node;
        }
    }
}

/// Appends the cells that one of VTK's stands for: several for strips and chains, none for an empty one.
/// A polyhedron's `nodes` are its count of faces, then each face's size and nodes.
pub(super) fn push(cells: &mut Cells, code: i64, nodes: &[u32], first_node: u32) -> Result<()> {
    let shift = |node: &u32| node.saturating_add(first_node);
    let pick = |ranks: &[usize]| ranks.iter().map(|&rank| shift(&nodes[rank])).collect::<Vec<_>>();
    let by_size = |kinds: &[CellType]| kinds.iter().copied().find(|kind| kind.node_count() == nodes.len());
    let kind = match (code, nodes.len()) {
        (0, _) => return Ok(()),
        (2, size) => return push_each(cells, Poi1, (0..size).map(|k| pick(&[k]))),
        (4, size) => return push_each(cells, Seg2, (1..size).map(|k| pick(&[k - 1, k]))),
        // Every second triangle of a strip is turned over.
        (6, size) => return push_each(cells, Tria3, (2..size).map(|k| pick(&[k - 2 + k % 2, k - 1 - k % 2, k]))),
        // A pixel and a voxel, then prisms on a pentagon and on a hexagon.
        (8, 4) => return cells.push(Quad4, pick(&[0, 1, 3, 2])),
        (11, 8) => return cells.push(Hexa8, pick(&[0, 1, 3, 2, 4, 5, 7, 6])),
        (15, 10) | (16, 12) => {
            let n = nodes.len() / 2;
            let caps = [(0..n).rev().collect::<Vec<_>>(), (n..2 * n).collect()];
            let walls = (0..n).map(|k| vec![k, (k + 1) % n, n + (k + 1) % n, n + k]);
            return cells.push_polyhedron(caps.into_iter().chain(walls).map(|face| pick(&face)));
        }
        (42, _) => return cells.push_polyhedron(faces(nodes)?.into_iter().map(|face| face.iter().map(shift))),
        // Lagrange cells of low order have the nodes of the ordinary ones.
        (68, _) => by_size(&[Seg2, Seg3, Seg4]),
        (69, _) => by_size(&[Tria3, Tria6, Tria7]),
        (70, _) => by_size(&[Quad4, Quad9]),
        (71, _) => by_size(&[Tetra4, Tetra10]),
        (LAGRANGE_HEXAHEDRON, _) => by_size(&[Hexa8, Hexa27]),
        (73, _) => by_size(&[Penta6, Penta18]),
        _ => kind_of(code),
    };
    let Some(kind) = kind else {
        bail!("found VTK's cell type {code} with {} nodes, which code_aster lacks", nodes.len())
    };
    cells.push(kind, nodes.iter().map(shift))?;
    reorder(kind, cells.nodes_mut(cells.len() as u32 - 1));
    Ok(())
}

fn push_each(cells: &mut Cells, kind: CellType, lists: impl Iterator<Item = Vec<u32>>) -> Result<()> {
    for nodes in lists {
        cells.push(kind, nodes)?;
    }
    Ok(())
}

fn faces(mut stream: &[u32]) -> Result<Vec<&[u32]>> {
    let cut = || error!("a polyhedron's list of faces is cut short");
    let count = *stream.split_off_first().ok_or_else(cut)?;
    let faces = (0..count)
        .map(|_| stream.split_off_first().and_then(|&size| stream.split_off(..size as usize)).ok_or_else(cut));
    let faces = faces.collect::<Result<_>>()?;
    ensure!(stream.is_empty(), "a polyhedron's list goes on after its {count} faces");
    Ok(faces)
}

/// For each cell, its count of faces and then each face's size and nodes, from `lists` of its `faces`.
pub(super) fn face_streams(lists: Vec<&[f64]>, faces: &[&[f64]]) -> Result<Vec<Vec<f64>>> {
    let mut room = 4 * faces.iter().map(|nodes| nodes.len()).sum::<usize>();
    let mut streams = Vec::new();
    for list in lists {
        let mut stream = vec![list.len() as f64];
        for &face in list {
            let nodes = faces.get(index(face)? as usize);
            let nodes = nodes.ok_or_else(|| error!("found the face {face}, expected one below {}", faces.len()))?;
            ensure!(nodes.len() <= room, "faces are shared by more polyhedra than they can touch");
            room -= nodes.len();
            stream.push(nodes.len() as f64);
            stream.extend_from_slice(nodes);
        }
        streams.push(stream);
    }
    Ok(streams)
}

/// The type of a cell of polydata, by its section (vertices, lines, polygons, strips) and size.
pub(super) fn of_polydata(section: usize, size: usize) -> i64 {
    match (section, size) {
        (0, _) => 2,
        (1, _) => 4,
        (2, 0) => 0,
        (2, 3) => 5,
        (2, 4) => 9,
        (2, _) => 7,
        _ => 6,
    }
}
