//! Gmsh's `.msh`: 1, 2.2, 4.0 and 4.1 are read, as text or binary, and 2.2 and 4.1 are written as text.

mod data_reader;
mod old_writer;
mod ranks;
mod reader;
mod repeats;
mod rows;
mod sections;
mod stream;
#[cfg(test)]
mod tests;
mod writer;

pub(super) use reader::read;
pub use writer::GmshVersion;
pub(crate) use writer::write;

use crate::base::error::Result;
use crate::element::CellType;
use crate::element::CellType::*;
use crate::format::{bare, digits};
use crate::mesh::Cells;

/// The section that holds our [`super::record::Record`]. Gmsh skips sections that it does not know.
const RECORD: &str = "$Souspoint";

#[rustfmt::skip]
const TYPES: [(CellType, i64); 19] = [
    (Poi1, 15), (Seg2, 1), (Seg3, 8), (Seg4, 26), (Tria3, 2), (Tria6, 9), (Quad4, 3), (Quad8, 16), (Quad9, 10),
    (Tetra4, 4), (Tetra10, 11), (Pyram5, 7), (Pyram13, 19), (Penta6, 6), (Penta15, 18), (Penta18, 13),
    (Hexa8, 5), (Hexa20, 17), (Hexa27, 12),
];

fn code_of(kind: CellType) -> Result<i64> {
    let found = TYPES.iter().find(|(other, _)| *other == kind).map(|(_, code)| *code);
    found.ok_or_else(|| bare::unfit_cells(kind, "Gmsh"))
}

fn spaced(values: impl IntoIterator<Item = f64>) -> String {
    values.into_iter().map(|value| zmij::Buffer::new().format(value).to_owned()).collect::<Vec<_>>().join(" ")
}

/// Appends a line of `values`, after whatever `text` has of it already.
fn end_line(values: impl IntoIterator<Item = f64>, text: &mut Vec<u8>) {
    for value in values {
        digits::shortest(value, text);
        text.push(b' ');
    }
    text.pop();
    text.push(b'\n');
}

/// Appends each of `numbers`, and a blank after it.
fn start_line(numbers: impl IntoIterator<Item = usize>, text: &mut Vec<u8>) {
    for number in numbers {
        digits::integer(number, text);
        text.push(b' ');
    }
}

/// Ends the line of an element with its nodes.
fn end_element(cells: &Cells, cell: u32, text: &mut Vec<u8>) {
    let nodes = cells.nodes(cell);
    start_line(order(cells.kind(cell)).iter().map(|&rank| nodes[rank] as usize + 1), text);
    end_line([], text);
}

/// For each of Gmsh's nodes, the code_aster node that it is, from 0.
pub(super) fn order(kind: CellType) -> &'static [usize] {
    let richest: &[usize] = match kind.linear() {
        Tetra4 => &[0, 1, 2, 3, 4, 5, 6, 7, 9, 8],
        Pyram5 => &[0, 1, 2, 3, 4, 5, 8, 9, 6, 10, 7, 11, 12],
        Penta6 => &[0, 1, 2, 3, 4, 5, 6, 8, 9, 7, 10, 11, 12, 14, 13, 15, 17, 16],
        Hexa8 => &[0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 12, 9, 13, 10, 14, 15, 16, 19, 17, 18, 20, 21, 24, 22, 23, 25, 26],
        _ => &[0, 1, 2, 3, 4, 5, 6, 7, 8],
    };
    &richest[..kind.node_count()]
}
