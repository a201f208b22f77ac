//! The cells of an XDMF file: a table when they are of one type, and else a stream with a code before each.

use std::ops::Range;

use super::{TOPOLOGIES, Topology};
use crate::base::error::{Result, error};
use crate::element::CellType;
use crate::format::bare;
use crate::format::vtk::cell_types;
use crate::format::vtk::numbers::Kind;
use crate::format::vtk::spool::Spool;
use crate::format::vtk::tables::Shelf;

pub(super) const TOPOLOGY: &str = "Topology";
const CELLS_AT_A_TIME: usize = 1 << 16;

/// How the cells were stored.
pub(super) struct Cells {
    /// `None` when they are mixed.
    pub topology: Option<&'static Topology>,
    pub kind: Kind,
    pub rows: usize,
    pub width: usize,
}

/// The arrays in which a plan has its cells.
struct Arrays<'a, 'b> {
    spool: &'a Spool<'a, 'b>,
    nodes: usize,
    offsets: usize,
    types: usize,
}

pub(super) fn write(shelf: Shelf, spool: &Spool) -> Result<Cells> {
    let plan = spool.plan;
    let [nodes, offsets, types] = ["connectivity", "offsets", "types"].map(|name| plan.of_cells(name).unwrap_or(0));
    let arrays = Arrays { spool, nodes, offsets, types };
    let kind = plan.entries[nodes].kind;
    if let Some(only) = arrays.only_topology()?.filter(|only| !only.kind.is_poly()) {
        let width = only.kind.node_count();
        shelf.table(TOPOLOGY, kind, plan.cells, width)?.copy(0, spool, nodes)?;
        return Ok(Cells { topology: Some(only), kind, rows: plan.cells, width });
    }

    // The stream is made twice, since its length must be known before it is written.
    let rows = arrays.stream(|_, _| Ok(()))?;
    let table = shelf.table(TOPOLOGY, kind, rows, 1)?;
    arrays.stream(|first, stretch| table.write(first, stretch))?;
    Ok(Cells { topology: None, kind, rows, width: 1 })
}

/// From VTK's code.
fn topology_of(code: f64) -> Result<&'static Topology> {
    let kind = cell_types::kind_of(code as i64).ok_or_else(|| error!("VTK has no cell type {code}"))?;
    TOPOLOGIES.iter().find(|topology| topology.kind == kind).ok_or_else(|| bare::unfit_cells(kind, "XDMF"))
}

impl Arrays<'_, '_> {
    fn stretches(&self) -> impl Iterator<Item = Range<usize>> {
        let count = self.spool.plan.cells;
        (0..count).step_by(CELLS_AT_A_TIME).map(move |start| start..count.min(start + CELLS_AT_A_TIME))
    }

    fn only_topology(&self) -> Result<Option<&'static Topology>> {
        let mut first = None;
        for cells in self.stretches() {
            if self.spool.stretch(self.types, cells)?.into_iter().any(|code| *first.get_or_insert(code) != code) {
                return Ok(None);
            }
        }
        first.map(topology_of).transpose()
    }

    /// Calls `visit` with where each stretch of the mixed stream starts, and its numbers. Returns the whole length.
    fn stream(&self, visit: impl Fn(usize, &[f64]) -> Result<()>) -> Result<usize> {
        let faces = self.spool.of_cells("faces")?;
        let face_ends = self.spool.of_cells("faceoffsets")?;
        let mut face_start = 0;
        let mut node_start = 0;
        let mut length = 0;
        for cells in self.stretches() {
            let codes = self.spool.stretch(self.types, cells.clone())?;
            let ends = self.spool.stretch(self.offsets, cells.clone())?;
            let first_node = node_start;
            let nodes = self.spool.stretch(self.nodes, first_node..ends[ends.len() - 1] as usize)?;

            let mut stream = Vec::new();
            for ((cell, code), end) in cells.zip(codes).zip(ends) {
                let topology = topology_of(code)?;
                let own = &nodes[node_start - first_node..end as usize - first_node];
                node_start = end as usize;
                stream.push(topology.code as f64);
                if topology.kind == CellType::Polyhedron {
                    stream.extend(&faces[face_start..face_ends[cell] as usize]);
                    face_start = face_ends[cell] as usize;
                } else {
                    stream.extend(topology.is_counted().then_some(own.len() as f64));
                    stream.extend(own);
                }
            }
            visit(length, &stream)?;
            length += stream.len();
        }
        Ok(length)
    }
}
