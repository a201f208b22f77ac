//! Cells that writers of VTK list in more than one way. No file says which way reliably, so the geometry decides.

use super::cell_types::OLDER_WEDGE;
use super::piece::Piece;
use crate::base::report::Report;
use crate::element::CellType;
use crate::format::record::Record;
use crate::mesh::{Mesh, Volume};

/// Our `own` files say how they list wedges, and a cell that is inside-out in one is meant to be.
pub(super) fn mend(piece: &mut Piece, own: Option<&Record>, report: &Report) {
    let mesh = &mut piece.mesh;
    for ends in piece.starts.windows(2) {
        let is_wedge = |cell: &u32| mesh.cells.kind(*cell) == CellType::Penta6;
        let wedges: Vec<u32> = (ends[0].cell..ends[1].cell).filter(is_wedge).collect();
        if own.map_or_else(|| are_mostly_inside_out(mesh, &wedges), |record| record.has_older_wedges) {
            for cell in wedges {
                mesh.cells.permute(cell, &OLDER_WEDGE);
            }
            if own.is_none() {
                report.note("the wedges are taken in the order of VTK 9.6 and earlier, which makes them sound");
            }
        }
    }
    for &cell in &piece.lagrange_hexahedra {
        untwist(mesh, cell);
    }
    // VTK lets a face point either way, and a finite-volume mesh lists a shared face alike in both its cells.
    if own.is_none() {
        mesh.turn_faces_outwards();
    }
}

fn are_mostly_inside_out(mesh: &Mesh, cells: &[u32]) -> bool {
    let mut nodes = Vec::new();
    let mut lead = 0_i64;
    for &cell in cells {
        match mesh.volume(cell, &mut nodes) {
            Volume::InsideOut => lead += 1,
            Volume::Sound => lead -= 1,
            Volume::Flat => {}
        }
    }
    lead > 0
}

/// Before version 9, VTK had the middles of the last two upright edges of a Lagrange hexahedron the other way round.
fn untwist(mesh: &mut Mesh, cell: u32) {
    const MIDDLES: [usize; 2] = [14, 15];
    let at = |place: usize| mesh.point(mesh.cells.nodes(cell)[place]);
    let between_edges = at(3) + at(7) - at(2) - at(6);
    if (at(MIDDLES[1]) - at(MIDDLES[0])).dot(&between_edges) < 0.0 {
        mesh.cells.nodes_mut(cell).swap(MIDDLES[0], MIDDLES[1]);
    }
}
