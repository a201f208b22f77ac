//! Writing nodes, elements and sets, within what both Abaqus and CalculiX read.

use std::collections::HashSet;
use std::io::Write;

use super::types::{name_of, order};
use crate::base::error::Result;
use crate::base::names::{self, Legal};
use crate::base::report::Report;
use crate::format::{bare, tags};
use crate::mesh::Group;
use crate::model::Dataset;

const NAME: Legal = Legal { bytes: 79, character: |c| c.is_ascii_alphanumeric() || c == '_' || c == '-' };
const TITLE: Legal = Legal { bytes: 200, character: |c| c == ' ' || c.is_ascii_graphic() && c != '*' };
const NUMBERS_PER_LINE: usize = 16;
/// CalculiX drops the rest of a longer number, exponent and all.
const WIDEST_NUMBER: usize = 20;

pub(crate) fn write(mut out: impl Write, dataset: &Dataset, report: &Report) -> Result<()> {
    let mesh = &dataset.mesh;
    bare::warn_of_fields(dataset, ".inp", report);
    bare::warn_of_names(mesh, ".inp", report);
    let nodes = tags::for_writing(&mesh.node_labels, mesh.nodes.len(), "nodes", report);
    let cells = tags::for_writing(&mesh.cell_labels, mesh.cells.len(), "cells", report);
    let dimension = mesh.dimension.max(2);

    writeln!(out, "*HEADING")?;
    if !mesh.description.trim().is_empty() {
        writeln!(out, "{}", TITLE.cut(&mesh.description, TITLE.bytes))?;
    }
    writeln!(out, "*NODE")?;
    for (tag, node) in nodes.iter().zip(&mesh.nodes) {
        write!(out, "{tag}")?;
        for &coordinate in &node[..dimension] {
            write!(out, ", {}", real(coordinate))?;
        }
        writeln!(out)?;
    }
    let mut last_kind = None;
    for (cell, &tag) in (0..).zip(&cells) {
        let kind = mesh.cells.kind(cell);
        if last_kind.replace(kind) != Some(kind) {
            let name = name_of(kind, dimension == 2).ok_or_else(|| bare::unfit_cells(kind, ".inp"))?;
            writeln!(out, "*ELEMENT, TYPE={name}")?;
        }
        let listed = order(kind).iter().map(|&rank| nodes[mesh.cells.nodes(cell)[rank] as usize]);
        record(&mut out, std::iter::once(tag).chain(listed), ",\n")?;
    }
    for (keyword, groups, tags) in [("ELSET", &mesh.cell_groups, &cells), ("NSET", &mesh.node_groups, &nodes)] {
        for (group, name) in groups.iter().zip(set_names(groups, report)) {
            writeln!(out, "*{keyword}, {keyword}={name}")?;
            if !group.members.is_empty() {
                record(&mut out, group.members.iter().map(|&member| tags[member as usize]), "\n")?;
            }
        }
    }
    Ok(out.flush()?)
}

/// The shortest text that reads back exactly, or else as many digits as fit.
fn real(value: f64) -> String {
    let mut text = zmij::Buffer::new().format(value).to_owned();
    let mut digits = 16;
    while text.len() > WIDEST_NUMBER {
        text = format!("{value:.digits$e}");
        digits -= 1;
    }
    text
}

fn record(out: &mut impl Write, numbers: impl Iterator<Item = i64>, line_break: &str) -> Result<()> {
    for (rank, number) in numbers.enumerate() {
        let gap = match rank {
            0 => "",
            _ if rank % NUMBERS_PER_LINE == 0 => line_break,
            _ => ", ",
        };
        write!(out, "{gap}{number}")?;
    }
    Ok(writeln!(out)?)
}

/// A name must not start as a number does, and letter case does not tell two apart.
fn set_names(groups: &[Group], report: &Report) -> Vec<String> {
    let mut taken = HashSet::new();
    let mut fitted = Vec::new();
    let mut serial = 0;
    let mut changes = Vec::new();
    for (group, legal) in groups.iter().zip(NAME.fit("group", &Group::names(groups), report)) {
        let opens_well = legal.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
        let mut name = if opens_well { legal.clone() } else { format!("G{legal}") };
        while !taken.insert(name.to_uppercase()) {
            serial += 1;
            name = format!("{}_{serial}", NAME.cut(&name, NAME.bytes - 10));
        }
        if name != legal {
            changes.push(format!("`{}` to `{name}`", group.name));
        }
        fitted.push(name);
    }
    if !changes.is_empty() {
        report.warn(format!("group names were changed to fit the output: {}", names::list(changes)));
    }
    fitted
}
