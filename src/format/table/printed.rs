//! The columns of IMPR_TABLE's layouts: which are printed, their types and their widths.

use super::columns::{Column, Table};
use crate::field::Location;
use crate::mesh::Names;

const INTEGER_WIDTH: usize = 12;

/// Text starts at the left of its entry, and the entry ends at the right of its column.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Width {
    pub entry: usize,
    pub column: usize,
}

/// IMPR_TABLE drops a column that is wholly empty, as the coordinates of an ELEM field are in version 18.
pub(super) fn is_dropped(table: &Table, column: Column) -> bool {
    match column {
        Column::Constant(text) => text.is_empty(),
        Column::Coordinate(_) => table.is_newer() && table.field.location == Location::Cells && table.field.width() > 0,
        _ => false,
    }
}

/// Reals have `digits` after the point.
pub(super) fn type_and_width(table: &Table, name: &str, column: Column, digits: usize) -> (String, Width) {
    let real_width = 7 + digits;
    let (kind, size) = if column.is_text() {
        let needed = longest_text(table, name, column);
        let size = [8, 16, 24, 32].into_iter().find(|size| *size >= needed).unwrap_or(80);
        (format!("K{size}"), size)
    } else if column.is_integer() {
        ("I".to_owned(), INTEGER_WIDTH)
    } else {
        ("R".to_owned(), real_width)
    };
    let entry = size.max(name.len());
    // Version 18 gives every column of numbers the width of the widest.
    let least = if table.is_newer() && !column.is_text() { INTEGER_WIDTH.max(real_width) } else { 0 };
    (kind, Width { entry, column: entry.max(least) })
}

/// How many characters a column of text has room for, at least.
fn longest_text(table: &Table, name: &str, column: Column) -> usize {
    let mesh = &table.placer.mesh;
    let longest = |names: Option<&Names>| names.and_then(|names| names.iter().map(str::len).max()).unwrap_or(0);
    match column {
        Column::Constant(text) if name == "NOM_CHAM" || table.is_newer() => text.len().max(16),
        Column::Constant(text) => text.len(),
        Column::Cell if !table.is_newer() => longest(mesh.cell_labels.names.as_ref()),
        Column::Node if !table.is_newer() => longest(mesh.node_labels.names.as_ref()),
        Column::Label(names) => longest(Some(names)),
        _ => 0,
    }
}
