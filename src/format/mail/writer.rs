//! Writing within 80 columns, under names that code_aster accepts.

use std::io::Write;

use super::COLUMNS;
use crate::base::error::{Result, bail};
use crate::base::names::{self, Legal};
use crate::base::report::Report;
use crate::format::bare;
use crate::mesh::{Group, Labels};
use crate::model::Dataset;

const NAME: Legal = Legal { bytes: 8, character: |c| c.is_ascii_alphanumeric() || c == '_' };

pub(crate) fn write(mut out: impl Write, dataset: &Dataset, report: &Report) -> Result<()> {
    let mesh = &dataset.mesh;
    if let Some((kind, count)) = mesh.cells.counts().into_iter().find(|(kind, _)| kind.is_poly()) {
        bail!(Unsuitable: "the mesh has {count} {kind}, which .mail cannot hold; leave them out with <<groups>>");
    }
    bare::warn_of_fields(dataset, ".mail", report);
    let nodes = entity_names(&mesh.node_labels, mesh.nodes.len(), 'N', "node", report);
    let cells = entity_names(&mesh.cell_labels, mesh.cells.len(), 'M', "cell", report);
    let title = Legal { bytes: COLUMNS - 3, character: |c| c == ' ' || c.is_ascii_graphic() && c != '%' };
    let dimension = mesh.dimension.max(2);
    let description = title.cut(if mesh.description.is_empty() { &mesh.name } else { &mesh.description }, title.bytes);
    let guard = if description.trim_start().to_uppercase().starts_with("FIN") { "- " } else { "" };
    writeln!(out, "TITRE\n {guard}{description}\nFINSF\nCOOR_{dimension}D")?;
    for (name, node) in nodes.iter().zip(&mesh.nodes) {
        let coordinates = node[..dimension].iter().map(|&x| real(x));
        record(&mut out, std::iter::once(name.clone()).chain(coordinates))?;
    }
    let mut kind = None;
    for (cell, name) in (0..).zip(&cells) {
        if kind.replace(mesh.cells.kind(cell)) != kind {
            writeln!(out, "FINSF\n{}", mesh.cells.kind(cell))?;
        }
        record(
            &mut out,
            std::iter::once(name).chain(mesh.cells.nodes(cell).iter().map(|&node| &nodes[node as usize])),
        )?;
    }
    for (keyword, groups, members) in [("GROUP_NO", &mesh.node_groups, &nodes), ("GROUP_MA", &mesh.cell_groups, &cells)]
    {
        for (group, name) in
            groups.iter().zip(fit(Legal { bytes: 24, ..NAME }, "group", &Group::names(groups), 'G', report))
        {
            writeln!(out, "FINSF\n{keyword} NOM = {name}")?;
            record(&mut out, group.members.iter().map(|&member| &members[member as usize]))?;
        }
    }
    writeln!(out, "FINSF\nFIN")?;
    Ok(out.flush()?)
}

/// The shortest text that reads back exactly. code_aster refuses an exponent without a decimal point.
fn real(value: f64) -> String {
    let text = zmij::Buffer::new().format(value).to_uppercase();
    if text.contains('.') { text } else { text.replace('E', ".0E") }
}

fn record(out: &mut impl Write, words: impl Iterator<Item = impl AsRef<str>>) -> Result<()> {
    let mut column = 0;
    for word in words {
        let word = word.as_ref();
        if column + 1 + word.len() > COLUMNS {
            writeln!(out)?;
            column = 0;
        }
        write!(out, " {word}")?;
        column += 1 + word.len();
    }
    Ok(writeln!(out)?)
}

/// A name must also start with a letter, and not end a section.
fn fit(legal: Legal, what: &str, names: &[impl AsRef<str>], letter: char, report: &Report) -> Vec<String> {
    let is_word = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic()) && !["FIN", "FINSF"].contains(&name.to_uppercase().as_str())
    };
    let unfit: Vec<&str> = names.iter().map(AsRef::as_ref).filter(|name| !is_word(name)).collect();
    if !unfit.is_empty() {
        report.warn(format!(
            "{what} names that cannot open a word of .mail get a leading {letter}: {}",
            names::list(unfit)
        ));
    }
    let words = names
        .iter()
        .map(AsRef::as_ref)
        .map(|name| if is_word(name) { name.to_owned() } else { format!("{letter}{name}") });
    legal.fit(what, &words.collect::<Vec<_>>(), report)
}

fn entity_names(labels: &Labels, count: usize, letter: char, what: &str, report: &Report) -> Vec<String> {
    let name = |index: u32| match labels.stored_name(index) {
        // Eight characters hold seven decimal digits, or any count in another base.
        None if count >= 10_000_000 => format!("{letter}{:X}", labels.number(index)),
        _ => labels.name(index, letter),
    };
    fit(NAME, what, &(0..count as u32).map(name).collect::<Vec<_>>(), letter, report)
}
