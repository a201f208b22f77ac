//! Writing nodes, elements and sets, within what both Abaqus and CalculiX read.

use std::collections::HashSet;
use std::io::Write;

use super::types::{name_of, order};
use crate::base::error::Result;
use crate::base::names::{self, Legal};
use crate::base::report::Report;
use crate::format::{bare, digits, stretches, tags};
use crate::mesh::Group;
use crate::model::Dataset;

const NAME: Legal = Legal { bytes: 79, character: |c| c.is_ascii_alphanumeric() || c == '_' || c == '-' };
const TITLE: Legal = Legal { bytes: 200, character: |c| c == ' ' || c.is_ascii_graphic() && c != '*' };
const NUMBERS_PER_LINE: usize = 16;
/// CalculiX drops the rest of a longer number, exponent and all.
const WIDEST_NUMBER: usize = 20;

pub(crate) fn write(mut out: impl Write + Send, dataset: &Dataset, report: &Report) -> Result<()> {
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
    stretches::write_records(&mut out, nodes.len(), |node, text| {
        digits::integer(nodes[node], text);
        for &coordinate in &mesh.nodes[node][..dimension] {
            text.extend_from_slice(b", ");
            real(coordinate, text);
        }
        text.push(b'\n');
    })?;
    for (kind, run) in mesh.cells.runs() {
        let name = name_of(kind, dimension == 2).ok_or_else(|| bare::unfit_cells(kind, ".inp"))?;
        writeln!(out, "*ELEMENT, TYPE={name}")?;
        stretches::write_records(&mut out, run.len(), |rank, text| {
            let cell = run.start + rank as u32;
            let own = mesh.cells.nodes(cell);
            let listed = order(kind).iter().map(|&rank| nodes[own[rank] as usize]);
            record(std::iter::once(cells[cell as usize]).chain(listed), text);
        })?;
    }
    for (keyword, groups, tags) in [("ELSET", &mesh.cell_groups, &cells), ("NSET", &mesh.node_groups, &nodes)] {
        for (group, name) in groups.iter().zip(set_names(groups, report)) {
            writeln!(out, "*{keyword}, {keyword}={name}")?;
            let lines: Vec<&[u32]> = group.members.chunks(NUMBERS_PER_LINE).collect();
            stretches::write_records(&mut out, lines.len(), |line, text| {
                record(lines[line].iter().map(|&member| tags[member as usize]), text);
            })?;
        }
    }
    Ok(out.flush()?)
}

/// The shortest text that reads back exactly, or else as many digits as fit.
fn real(value: f64, text: &mut Vec<u8>) {
    let start = text.len();
    digits::shortest(value, text);
    let mut decimals = 16;
    while text.len() - start > WIDEST_NUMBER {
        text.truncate(start);
        let _ = write!(text, "{value:.decimals$e}");
        decimals -= 1;
    }
}

fn record(numbers: impl Iterator<Item = i64>, text: &mut Vec<u8>) {
    for (rank, number) in numbers.enumerate() {
        if rank > 0 {
            text.extend_from_slice(if rank % NUMBERS_PER_LINE == 0 { b",\n" } else { b", " });
        }
        digits::integer(number, text);
    }
    text.push(b'\n');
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
