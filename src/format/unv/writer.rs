//! Writing in the fixed columns that code_aster reads: integers in 10, and reals in 25.

use std::collections::BTreeMap;
use std::io::Write;

use super::{ELEMENT, ELEMENTS, GROUPS, HEADER, NODE, NODES, types};
use crate::base::error::Result;
use crate::base::names::Legal;
use crate::base::report::Report;
use crate::format::{bare, short_names, tags};
use crate::mesh::Mesh;
use crate::model::Dataset;

const MARK: &str = "    -1";
const NUMBERS_PER_LINE: usize = 8;
const NAME_BYTES: usize = 40;
const TITLE: Legal = Legal { bytes: 80, character: |c| c == ' ' || c.is_ascii_graphic() };
/// Those that other writers give.
const NODE_COLOUR: i64 = 11;
const ELEMENT_COLOUR: i64 = 7;

pub(crate) fn write(mut out: impl Write, dataset: &Dataset, report: &Report) -> Result<()> {
    let mesh = &dataset.mesh;
    bare::warn_of_fields(dataset, "a .unv mesh", report);
    bare::warn_of_names(mesh, ".unv", report);
    let nodes = tags::for_writing(&mesh.node_labels, mesh.nodes.len(), "nodes", report);
    let cells = tags::for_writing(&mesh.cell_labels, mesh.cells.len(), "cells", report);

    let title = TITLE.cut(mesh.description.trim(), TITLE.bytes);
    if !mesh.description.trim().is_empty() && !title.starts_with("-1") {
        // The model, its description, and five lines about the program and the date.
        writeln!(out, "{MARK}\n{HEADER:6}\nMESH\n{title}\nsouspoint\n\n\nsouspoint\n\n{MARK}")?;
    }
    writeln!(out, "{MARK}\n{NODES:6}")?;
    for (&tag, node) in nodes.iter().zip(&mesh.nodes) {
        integers(&mut out, [tag, 1, 1, NODE_COLOUR])?;
        let [x, y, z] = node.map(real);
        writeln!(out, "{x:>25}{y:>25}{z:>25}")?;
    }
    writeln!(out, "{MARK}\n{MARK}\n{ELEMENTS:6}")?;
    for (cell, &tag) in (0..).zip(&cells) {
        let kind = mesh.cells.kind(cell);
        let descriptor = types::descriptor_of(kind).ok_or_else(|| bare::unfit_cells(kind, ".unv"))?;
        integers(&mut out, [tag, descriptor, 1, 1, ELEMENT_COLOUR, kind.node_count() as i64])?;
        if types::is_beam(descriptor) {
            integers(&mut out, [0, 1, 1])?;
        }
        integers(&mut out, types::order(kind).iter().map(|&rank| nodes[mesh.cells.nodes(cell)[rank] as usize]))?;
    }
    writeln!(out, "{MARK}")?;
    write_groups(&mut out, mesh, &nodes, &cells, report)?;
    Ok(out.flush()?)
}

/// Nodes and cells that share a name make one group.
fn write_groups(out: &mut impl Write, mesh: &Mesh, nodes: &[i64], cells: &[i64], report: &Report) -> Result<()> {
    let mut groups: BTreeMap<&str, Vec<[i64; 4]>> = BTreeMap::new();
    for (sort, own, tags) in [(NODE, &mesh.node_groups, nodes), (ELEMENT, &mesh.cell_groups, cells)] {
        for group in own {
            let members = group.members.iter().map(|&member| [sort, tags[member as usize], 0, 0]);
            groups.entry(&group.name).or_default().extend(members);
        }
    }
    if groups.is_empty() {
        return Ok(());
    }
    let names = short_names::fit(&groups.keys().copied().collect::<Vec<_>>(), NAME_BYTES, report);
    writeln!(out, "{MARK}\n{GROUPS:6}")?;
    for ((number, name), members) in (1..).zip(names).zip(groups.values()) {
        integers(out, [number, 0, 0, 0, 0, 0, 0, members.len() as i64])?;
        writeln!(out, "{name}")?;
        integers(out, members.as_flattened().iter().copied())?;
    }
    Ok(writeln!(out, "{MARK}")?)
}

fn integers(out: &mut impl Write, numbers: impl IntoIterator<Item = i64>) -> Result<()> {
    let mut numbers = numbers.into_iter().peekable();
    while numbers.peek().is_some() {
        for number in numbers.by_ref().take(NUMBERS_PER_LINE) {
            write!(out, "{number:10}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// With 17 digits, which read back exactly, and a signed exponent.
fn real(value: f64) -> String {
    let text = format!("{value:.16E}");
    let (digits, exponent) = text.split_once('E').unwrap_or((&text, "0"));
    format!("{digits}E{:+03}", exponent.parse::<i32>().unwrap_or(0))
}
