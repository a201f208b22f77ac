//! Writing in the fixed columns that code_aster reads: integers in 10, and reals in 25.

use std::collections::BTreeMap;
use std::io::Write;

use super::{ELEMENT, ELEMENTS, GROUPS, HEADER, NODE, NODES, types};
use crate::base::error::Result;
use crate::base::names::Legal;
use crate::base::report::Report;
use crate::element::CellType;
use crate::format::{bare, digits, short_names, stretches, tags};
use crate::mesh::Mesh;
use crate::model::Dataset;

const MARK: &str = "    -1";
const NUMBERS_PER_LINE: usize = 8;
const INTEGER_WIDTH: usize = 10;
const REAL_WIDTH: usize = 25;
/// Seventeen digits read back exactly.
const DECIMALS: usize = 16;
const NAME_BYTES: usize = 40;
const TITLE: Legal = Legal { bytes: 80, character: |c| c == ' ' || c.is_ascii_graphic() };
/// Those that other writers give.
const NODE_COLOUR: i64 = 11;
const ELEMENT_COLOUR: i64 = 7;

pub(crate) fn write(mut out: impl Write + Send, dataset: &Dataset, report: &Report) -> Result<()> {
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
    stretches::write_records(&mut out, nodes.len(), |node, text| {
        integers(text, [nodes[node], 1, 1, NODE_COLOUR]);
        for coordinate in mesh.nodes[node] {
            digits::scientific(coordinate, DECIMALS, REAL_WIDTH, text);
        }
        text.push(b'\n');
    })?;
    writeln!(out, "{MARK}\n{MARK}\n{ELEMENTS:6}")?;
    let mut descriptors = [0; CellType::COUNT];
    for (kind, _) in mesh.cells.counts() {
        descriptors[kind as usize] = types::descriptor_of(kind).ok_or_else(|| bare::unfit_cells(kind, ".unv"))?;
    }
    stretches::write_records(&mut out, cells.len(), |cell, text| {
        let kind = mesh.cells.kind(cell as u32);
        let descriptor = descriptors[kind as usize];
        integers(text, [cells[cell], descriptor, 1, 1, ELEMENT_COLOUR, kind.node_count() as i64]);
        if types::is_beam(descriptor) {
            integers(text, [0, 1, 1]);
        }
        let own = mesh.cells.nodes(cell as u32);
        integers(text, types::order(kind).iter().map(|&rank| nodes[own[rank] as usize]));
    })?;
    writeln!(out, "{MARK}")?;
    write_groups(&mut out, mesh, &nodes, &cells, report)?;
    Ok(out.flush()?)
}

/// Nodes and cells that share a name make one group.
fn write_groups(
    out: &mut (impl Write + Send),
    mesh: &Mesh,
    nodes: &[i64],
    cells: &[i64],
    report: &Report,
) -> Result<()> {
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
        let mut heading = Vec::new();
        integers(&mut heading, [number, 0, 0, 0, 0, 0, 0, members.len() as i64]);
        out.write_all(&heading)?;
        writeln!(out, "{name}")?;
        let lines: Vec<&[i64]> = members.as_flattened().chunks(NUMBERS_PER_LINE).collect();
        stretches::write_records(out, lines.len(), |line, text| integers(text, lines[line].iter().copied()))?;
    }
    Ok(writeln!(out, "{MARK}")?)
}

fn integers(text: &mut Vec<u8>, numbers: impl IntoIterator<Item = i64>) {
    for (rank, number) in numbers.into_iter().enumerate() {
        if rank > 0 && rank % NUMBERS_PER_LINE == 0 {
            text.push(b'\n');
        }
        digits::padded(itoa::Buffer::new().format(number).as_bytes(), INTEGER_WIDTH, text);
    }
    text.push(b'\n');
}
