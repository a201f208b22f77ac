//! The columns of IMPR_TABLE's layouts: which are printed, their types and their widths.

use super::columns::{Column, Table};
use super::pen::{Dialect, Heading, Width};
use crate::field::Location;
use crate::mesh::Names;

const INTEGER_WIDTH: usize = 12;

/// What a column holds.
#[derive(Clone, Copy)]
pub(super) enum Sort {
    Text { longest: usize },
    Integer,
    Real,
}

/// IMPR_TABLE drops a column that is wholly empty, as the coordinates of an ELEM field are in version 18.
pub(super) fn is_dropped(table: &Table, column: Column) -> bool {
    match column {
        Column::Constant(text) => text.is_empty(),
        Column::Coordinate(_) => table.is_newer() && table.field.location == Location::Cells && table.field.width() > 0,
        _ => false,
    }
}

/// `is_newer` mirrors code_aster 18.
pub(super) fn heading(name: &str, dialect: Dialect, is_newer: bool, sort: impl FnOnce() -> Sort) -> Heading {
    let name = name.to_owned();
    if !dialect.is_printed() {
        return Heading { name, kind: String::new(), width: Width::default() };
    }
    let sort = sort();
    let real_width = 7 + dialect.digits;
    let (kind, size) = match sort {
        Sort::Text { longest } => {
            let size = [8, 16, 24, 32].into_iter().find(|size| *size >= longest).unwrap_or(80);
            (format!("K{size}"), size)
        }
        Sort::Integer => ("I".to_owned(), INTEGER_WIDTH),
        Sort::Real => ("R".to_owned(), real_width),
    };
    let entry = size.max(name.len());
    // Version 18 gives every column of numbers the width of the widest.
    let least = if is_newer && !matches!(sort, Sort::Text { .. }) { INTEGER_WIDTH.max(real_width) } else { 0 };
    Heading { name, kind, width: Width { entry, column: entry.max(least) } }
}

pub(super) fn sort_of(table: &Table, name: &str, column: Column) -> Sort {
    match column {
        _ if column.is_text() => Sort::Text { longest: longest_text(table, name, column) },
        _ if column.is_integer() => Sort::Integer,
        _ => Sort::Real,
    }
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
        Column::Coded(_, legend) => legend.iter().map(String::len).max().unwrap_or(0),
        _ => 0,
    }
}
