//! Mending the mesh of a conversion: merging its nodes, turning its volumes and scaling it, in that order.

use std::sync::Arc;

use super::Query;
use crate::base::error::{Result, ensure};
use crate::base::names::count;
use crate::base::report::Report;
use crate::element::CellType;
use crate::field::{self, Location};
use crate::model::Dataset;

pub(super) fn mended(mut dataset: Dataset, query: &Query, report: &Report) -> Result<Dataset> {
    if let Some(distance) = query.merge_nodes {
        merge(&mut dataset, distance, report)?;
    }
    if query.orient {
        orient(&mut dataset, report)?;
    }
    if let Some(factor) = query.scale {
        scale(&mut dataset, factor, report)?;
    }
    Ok(dataset)
}

fn merge(dataset: &mut Dataset, distance: f64, report: &Report) -> Result<()> {
    for field in dataset.fields.iter().filter(|field| field.location == Location::CellNodes) {
        // A polyhedron has its nodes by rising number, so merging reorders them.
        let is_polyhedron = |&cell: &u32| dataset.mesh.cells.kind(cell) == CellType::Polyhedron;
        let is_on_polyhedra = field.supports().iter().any(|support| support.entities().iter().any(is_polyhedron));
        ensure!(!is_on_polyhedra, Unsuitable: "{} is at the nodes of polyhedra, and cannot follow a merge", field.name);
    }
    let merged = Arc::new(Arc::make_mut(&mut dataset.mesh).merge_nodes(distance)?);
    let left = merged.kept.len();
    let gone = merged.heirs.len() - left;
    report.note(format!("merging takes away {}, and leaves {left}", count(gone, "node")));
    if gone == 0 {
        return Ok(());
    }
    if merged.pinched > 0 {
        let cells = count(merged.pinched, "cell");
        report.warn(format!("merging joins nodes of one cell, in {cells}; <<merge_nodes>> may be too large"));
    }
    for field in dataset.fields.iter_mut().filter(|field| field.location == Location::Nodes) {
        *field = field::merge(field, &merged, report)?;
    }
    if !std::mem::take(&mut dataset.labels).is_empty() {
        report.warn("the other columns of the CSV are left out, since merged points would have several rows");
    }
    dataset.newer_ranks = Arc::default();
    Ok(())
}

fn orient(dataset: &mut Dataset, report: &Report) -> Result<()> {
    let mesh = Arc::make_mut(&mut dataset.mesh);
    let polyhedra = mesh.turn_faces_outwards();
    let is_turned = Arc::new(mesh.turn_volumes());
    let others = is_turned.iter().filter(|is_turned| **is_turned).count();
    report.note(format!("orienting turns {} the right way out", count(polyhedra + others, "volume")));
    let has_places = |location| others > 0 && matches!(location, Location::CellNodes | Location::Points);
    for field in dataset.fields.iter_mut().filter(|field| has_places(field.location)) {
        *field = field::mirror(field, &dataset.mesh, &is_turned)?;
    }
    Ok(())
}

fn scale(dataset: &mut Dataset, factor: f64, report: &Report) -> Result<()> {
    let mesh = Arc::make_mut(&mut dataset.mesh);
    for coordinate in mesh.nodes.as_flattened_mut() {
        *coordinate *= factor;
    }
    mesh.check_coordinates()?;
    if factor != 1.0 {
        mesh.units.clear();
    }
    let rest = if dataset.fields.is_empty() { "" } else { ", and the fields keep their values, displacements too" };
    report.note(format!("the coordinates of {} are multiplied by {factor}{rest}", count(mesh.nodes.len(), "node")));
    Ok(())
}
