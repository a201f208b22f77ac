//! The datasets of a universal file, and the mesh that they make.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{ELEMENT, ELEMENTS, HEADER, NODE, NODES, groups, types};
use crate::base::error::{Context, Result, ensure, error};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::element::CellType;
use crate::format::scanner::Scanner;
use crate::format::tags::{self, Tags};
use crate::mesh::{Mesh, Ranks};
use crate::model::Dataset;

const UNITS: i64 = 164;
const SYSTEMS: i64 = 2420;
/// Those of earlier versions of I-DEAS.
const OLDEST_NODES: i64 = 15;
const OLD_NODES: i64 = 781;
const OLDEST_ELEMENTS: i64 = 71;
const OLD_ELEMENTS: i64 = 780;

/// How a dataset lists an element.
struct Layout {
    /// The numbers before its nodes. Its label is the first, and its count of nodes the last.
    heading: usize,
    descriptor_at: usize,
    /// The numbers that a beam adds.
    beam: usize,
}

#[derive(Default)]
struct Datasets {
    mesh: Mesh,
    node_tags: Vec<i64>,
    element_tags: Vec<i64>,
    kinds: Vec<CellType>,
    rank_classes: Vec<u8>,
    /// In code_aster's order.
    connectivity: Vec<i64>,
    groups: Vec<groups::Listed>,
    /// The coordinate systems that nodes are given in, and those that are not the global one.
    systems_used: BTreeSet<i64>,
    local_systems: BTreeSet<i64>,
    /// How many elements there are of each descriptor and count of nodes that makes no cell.
    unknown: BTreeMap<(i64, usize), usize>,
    skipped: BTreeSet<i64>,
}

pub(in crate::format) fn read(text: &str, report: &Report) -> Result<Dataset> {
    let mut datasets = Datasets::default();
    let mut outer = Scanner::new(text.as_bytes());
    while !outer.peek().is_empty() {
        outer.expect("-1").at(|| outer.place())?;
        let indent = indent_of(text, outer.offset() - 2);
        let number = outer.integer().at(|| outer.place())?;
        outer.line_bytes();
        let end = end_of_dataset(text, outer.offset(), indent);
        let end = end.ok_or_else(|| error!("{}: the file is cut short: dataset {number} has no end", outer.place()))?;

        // It sees the text before it too, so that it can tell its line.
        let mut inner = Scanner::new(&text.as_bytes()[..end]);
        inner.take(outer.offset())?;
        datasets.read(number, &mut inner, report).at(|| format!("dataset {number}: {}", inner.place()))?;
        outer.take(end + 2 - outer.offset())?;
    }
    datasets.assemble(report)
}

/// How much of its line comes before `offset`.
fn indent_of(text: &str, offset: usize) -> usize {
    offset - memchr::memrchr(b'\n', &text.as_bytes()[..offset]).map_or(0, |end| end + 1)
}

/// Where the next `-1` alone on its line is. One that is a value stands further right, in a wider column.
fn end_of_dataset(text: &str, start: usize, indent: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
    memchr::memmem::find_iter(&bytes[start..], b"-1").map(|found| start + found).find(|&at| {
        let before = bytes[..at].iter().rev().take_while(is_blank).count();
        let after = bytes[at + 2..].iter().take_while(is_blank).count();
        let opens_line = bytes[..at - before].last() == Some(&b'\n');
        opens_line && before <= indent.max(4) && bytes.get(at + 2 + after).is_none_or(|byte| *byte == b'\n')
    })
}

impl Datasets {
    fn read(&mut self, number: i64, text: &mut Scanner, report: &Report) -> Result<()> {
        match number {
            NODES | OLD_NODES | OLDEST_NODES => self.read_nodes(text, number == NODES),
            ELEMENTS => self.read_elements(text, Layout { heading: 6, descriptor_at: 1, beam: 3 }),
            OLDEST_ELEMENTS => self.read_elements(text, Layout { heading: 7, descriptor_at: 2, beam: 0 }),
            OLD_ELEMENTS => self.read_elements(text, Layout { heading: 8, descriptor_at: 1, beam: 5 }),
            HEADER => {
                let _model = text.line_bytes();
                self.mesh.description = text::guess(text.line_bytes()).into_owned();
                Ok(())
            }
            UNITS => note_units(text, report),
            SYSTEMS => self.read_systems(text),
            _ => match groups::member_width(number) {
                Some(width) => groups::read(text, width, &mut self.groups),
                None => {
                    self.skipped.insert(number);
                    Ok(())
                }
            },
        }
    }

    fn read_nodes(&mut self, text: &mut Scanner, has_systems: bool) -> Result<()> {
        while !text.peek().is_empty() {
            self.node_tags.push(text.integer()?);
            let system = text.integer()?;
            if has_systems {
                self.systems_used.insert(system);
            }
            let _displacement_system = text.integer()?;
            let _colour = text.integer()?;
            self.mesh.nodes.push([text.real()?, text.real()?, text.real()?]);
        }
        Ok(())
    }

    fn read_elements(&mut self, text: &mut Scanner, layout: Layout) -> Result<()> {
        let mut heading = vec![0; layout.heading];
        while !text.peek().is_empty() {
            for number in &mut heading {
                *number = text.integer()?;
            }
            let descriptor = heading[layout.descriptor_at];
            let count = text.plausible(heading[layout.heading - 1])?;
            let cell = types::cell_of(descriptor, count);
            let skipped = if types::is_beam(descriptor) { layout.beam } else { 0 };
            for _ in 0..skipped + if cell.is_none() { count } else { 0 } {
                text.integer()?;
            }
            let Some((kind, order)) = cell else {
                *self.unknown.entry((descriptor, count)).or_default() += 1;
                continue;
            };
            let start = self.connectivity.len();
            self.connectivity.resize(start + count, 0);
            for rank in order {
                self.connectivity[start + rank] = text.integer()?;
            }
            self.element_tags.push(heading[0]);
            self.kinds.push(kind);
            self.rank_classes.push(types::rank_class(descriptor, kind));
        }
        Ok(())
    }

    fn read_systems(&mut self, text: &mut Scanner) -> Result<()> {
        const GLOBAL: [f64; 12] = [1., 0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0.];
        let _part = text.filled_line_bytes();
        skip_name(text);
        while !text.peek().is_empty() {
            let label = text.integer()?;
            let mut is_global = text.integer()? == 0;
            text.line_bytes();
            skip_name(text);
            for expected in GLOBAL {
                is_global &= (text.real()? - expected).abs() < 1e-12;
            }
            if !is_global {
                self.local_systems.insert(label);
            }
        }
        Ok(())
    }

    fn assemble(mut self, report: &Report) -> Result<Dataset> {
        ensure!(!self.mesh.nodes.is_empty(), "found no node, expected the dataset {NODES}");
        self.warn(report);
        let mesh = &mut self.mesh;
        let nodes = Tags::new("node", &self.node_tags)?;
        let cells = Tags::new("element", &self.element_tags)?;
        let mut listed = &self.connectivity[..];
        let mut own = Vec::new();
        for (&kind, tag) in self.kinds.iter().zip(&self.element_tags) {
            own.clear();
            for &node in listed.split_off(..kind.node_count()).unwrap_or_default() {
                own.push(nodes.find(node).at(|| format!("element {tag}"))?);
            }
            mesh.cells.push(kind, own.iter().copied())?;
        }
        mesh.dimension = if mesh.lies_in_xy_plane() { 2 } else { 3 };
        mesh.node_groups = groups::of_sort(&self.groups, NODE, &nodes, report);
        mesh.cell_groups = groups::of_sort(&self.groups, ELEMENT, &cells, report);
        mesh.node_labels.mesher_numbers = tags::worth_keeping(self.node_tags);
        mesh.cell_labels.mesher_numbers = tags::worth_keeping(self.element_tags);
        mesh.check_coordinates()?;

        let mut ranked = mesh.all_cells();
        ranked.sort_by_key(|&cell| self.rank_classes[cell as usize]);
        let newer_ranks = Arc::new(Ranks::new(mesh, ranked.into_iter(), 0..mesh.nodes.len() as u32));
        Ok(Dataset { newer_ranks, ..Dataset::new(self.mesh, Vec::new()) })
    }

    fn warn(&self, report: &Report) {
        if !self.skipped.is_empty() {
            let skipped: Vec<String> = self.skipped.iter().map(i64::to_string).collect();
            report.warn(format!(
                "only the mesh and its groups are read, so these datasets are skipped: {}",
                skipped.join(", ")
            ));
        }
        if !self.unknown.is_empty() {
            let describe = |((descriptor, nodes), count): (&(i64, usize), _)| {
                format!("{count} of descriptor {descriptor} with {nodes} nodes")
            };
            let unknown = names::list(self.unknown.iter().map(describe));
            report.warn(format!("elements that code_aster has no cell for are left out: {unknown}"));
        }
        let local = names::list(self.systems_used.intersection(&self.local_systems));
        if !local.is_empty() {
            report.warn(format!(
                "nodes name coordinate systems other than the global one ({local}); their coordinates are taken as \
                 X, Y and Z all the same"
            ));
        }
        groups::warn_of_others(&self.groups, report);
    }
}

/// Takes a line of text, unless it is blank and so the next line is numbers.
fn skip_name(text: &mut Scanner) {
    let mut next = Scanner::new(text.clone().filled_line_bytes());
    if (0..3).any(|_| next.real().is_err()) {
        text.filled_line_bytes();
    }
}

/// The first factor is how many of the file's lengths make a metre.
fn note_units(text: &mut Scanner, report: &Report) -> Result<()> {
    text.filled_line_bytes();
    let per_metre = text.real()?;
    if per_metre != 1.0 {
        report.note(format!("the file's lengths are {per_metre} to a metre, and are kept as they are"));
    }
    Ok(())
}
