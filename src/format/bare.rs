//! Saying what a format cannot hold.

use super::tags;
use crate::base::error::{Error, error};
use crate::base::names;
use crate::base::report::Report;
use crate::element::CellType;
use crate::mesh::Mesh;
use crate::model::Dataset;

pub(super) fn unfit_cells(kind: CellType, format: &str) -> Error {
    error!(Unsuitable: "the mesh has {kind} cells, which {format} cannot hold; leave them out with <<groups>>")
}

pub(super) fn warn_of_fields(dataset: &Dataset, format: &str, report: &Report) {
    if !dataset.fields.is_empty() {
        let fields = names::list(dataset.fields.iter().map(|field| &field.name));
        report.warn(format!("fields are left out, since {format} holds none: {fields}"));
    }
}

pub(super) fn warn_of_names(mesh: &Mesh, format: &str, report: &Report) {
    for (labels, what, letter) in [(&mesh.node_labels, "nodes", 'N'), (&mesh.cell_labels, "cells", 'M')] {
        if labels.has_own_names(letter) {
            report.warn(format!("the names of the {what} are left out, since {format} holds none"));
        }
    }
}

/// For a format that keeps no numbers either.
pub(super) fn warn_of_labels(mesh: &Mesh, format: &str, report: &Report) {
    warn_of_names(mesh, format, report);
    for (labels, what) in [(&mesh.node_labels, "nodes"), (&mesh.cell_labels, "cells")] {
        if labels.mesher_numbers.as_ref().is_some_and(|numbers| !tags::only_count(numbers)) {
            report.warn(format!("the mesher's own numbers of the {what} are left out"));
        }
    }
}
