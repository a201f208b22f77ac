//! Writing within 80 columns, under names that code_aster accepts.

use std::fmt::Write as _;
use std::io::Write;

use super::{COLUMNS, HEXADECIMAL_COUNT};
use crate::base::error::{Result, bail};
use crate::base::names::{self, Legal};
use crate::base::report::Report;
use crate::format::{bare, digits, stretches};
use crate::mesh::{Group, LabelStyle, Labels};
use crate::model::Dataset;

const NAME: Legal = Legal { bytes: 8, character: |c| c.is_ascii_alphanumeric() || c == '_' };
const MEMBERS_PER_LINE: usize = 8;

/// The name of a node or a cell, padded with zeros.
type Name = [u8; NAME.bytes];

pub(crate) fn write(mut out: impl Write + Send, dataset: &Dataset, report: &Report) -> Result<()> {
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
    stretches::write_records(&mut out, nodes.len(), |node, text| {
        let mut record = Record::new(text);
        record.name(&nodes[node]);
        for &coordinate in &mesh.nodes[node][..dimension] {
            record.word(|text| real(coordinate, text));
        }
        record.end();
    })?;
    for (kind, run) in mesh.cells.runs() {
        writeln!(out, "FINSF\n{kind}")?;
        stretches::write_records(&mut out, run.len(), |rank, text| {
            let cell = run.start + rank as u32;
            let mut record = Record::new(text);
            record.name(&cells[cell as usize]);
            for &node in mesh.cells.nodes(cell) {
                record.name(&nodes[node as usize]);
            }
            record.end();
        })?;
    }
    for (keyword, groups, members) in [("GROUP_NO", &mesh.node_groups, &nodes), ("GROUP_MA", &mesh.cell_groups, &cells)]
    {
        for (group, name) in
            groups.iter().zip(fit(Legal { bytes: 24, ..NAME }, "group", &Group::names(groups), 'G', report))
        {
            writeln!(out, "FINSF\n{keyword} NOM = {name}")?;
            let lines: Vec<&[u32]> = group.members.chunks(MEMBERS_PER_LINE).collect();
            stretches::write_records(&mut out, lines.len(), |line, text| {
                let mut record = Record::new(text);
                for &member in lines[line] {
                    record.name(&members[member as usize]);
                }
                record.end();
            })?;
        }
    }
    writeln!(out, "FINSF\nFIN")?;
    Ok(out.flush()?)
}

/// The shortest text that reads back exactly. code_aster refuses an exponent without a decimal point.
fn real(value: f64, text: &mut Vec<u8>) {
    let start = text.len();
    digits::shortest(value, text);
    if let Some(exponent) = memchr::memchr(b'e', &text[start..]).map(|length| start + length) {
        text[exponent] = b'E';
        if !text[start..exponent].contains(&b'.') {
            text.splice(exponent..exponent, *b".0");
        }
    }
}

/// Words that go on to another line when one is full.
struct Record<'a> {
    text: &'a mut Vec<u8>,
    line_start: usize,
}

impl<'a> Record<'a> {
    fn new(text: &'a mut Vec<u8>) -> Self {
        Self { line_start: text.len(), text }
    }

    #[inline]
    fn word(&mut self, print: impl FnOnce(&mut Vec<u8>)) {
        let start = self.text.len();
        self.text.push(b' ');
        print(self.text);
        if self.text.len() - self.line_start > COLUMNS {
            self.text.insert(start, b'\n');
            self.line_start = start + 1;
        }
    }

    #[inline]
    fn name(&mut self, name: &Name) {
        let padding = u64::from_le_bytes(*name).leading_zeros() as usize / 8;
        self.word(|text| {
            text.extend_from_slice(name);
            text.truncate(text.len() - padding);
        });
    }

    fn end(self) {
        self.text.push(b'\n');
    }
}

/// A name must start with a letter, and not end a section.
fn is_word(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && !["FIN", "FINSF"].iter().any(|end| name.eq_ignore_ascii_case(end))
}

fn fit(legal: Legal, what: &str, names: &[impl AsRef<str>], letter: char, report: &Report) -> Vec<String> {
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

fn entity_names(labels: &Labels, count: usize, letter: char, what: &str, report: &Report) -> Vec<Name> {
    let spell = |index: u32, name: &mut String| match labels.stored_name(index) {
        None if count >= HEXADECIMAL_COUNT => {
            name.clear();
            let _ = write!(name, "{letter}{:X}", labels.number(index));
        }
        _ => labels.write(index, letter, LabelStyle::Name, name),
    };
    let mut name = String::new();
    let mut names = Vec::with_capacity(count);
    let mut are_legal = true;
    for index in 0..count as u32 {
        spell(index, &mut name);
        are_legal &= name.len() <= NAME.bytes && is_word(&name) && name.chars().all(NAME.character);
        names.push(padded(&name));
    }
    if are_legal && are_distinct(&names) {
        return names;
    }
    let owned = |index: u32| {
        spell(index, &mut name);
        name.clone()
    };
    let wished: Vec<String> = (0..count as u32).map(owned).collect();
    fit(NAME, what, &wished, letter, report).iter().map(|name| padded(name)).collect()
}

fn padded(name: &str) -> Name {
    let mut padded = Name::default();
    for (slot, byte) in padded.iter_mut().zip(name.bytes()) {
        *slot = byte;
    }
    padded
}

fn are_distinct(names: &[Name]) -> bool {
    // With the padding put first, N9 comes before N10, and so the usual names are sorted already.
    let key = |name: &Name| u64::from_be_bytes(*name).unbounded_shr(u64::from_le_bytes(*name).leading_zeros() / 8 * 8);
    let mut keys: Vec<u64> = names.iter().map(key).collect();
    keys.sort_unstable();
    keys.is_sorted_by(|a, b| a < b)
}
