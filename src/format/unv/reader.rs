//! The datasets of a universal file, and the mesh that they make.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::frame::Frame;
use super::{ELEMENT, ELEMENTS, HEADER, NODE, NODES, groups, types};
use crate::base::error::{Context, Result, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::format::elements::Elements;
use crate::format::scanner::Scanner;
use crate::format::source::Source;
use crate::format::tags::{self, Tags};
use crate::format::window::Window;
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
    elements: Elements,
    rank_classes: Vec<u8>,
    groups: Vec<groups::Listed>,
    /// The coordinate systems that nodes are given in, and those that are not the global one.
    systems_used: BTreeSet<i64>,
    local_systems: BTreeSet<i64>,
    /// How many elements there are of each descriptor and count of nodes that makes no cell.
    unknown: BTreeMap<(i64, usize), usize>,
    skipped: BTreeSet<i64>,
}

pub(in crate::format) fn read(source: &Source, report: &Report) -> Result<Dataset> {
    let mut datasets = Datasets::default();
    let mut start = 0;
    while let Some(Frame { number, body, end }) = Frame::at(source, start)? {
        // It has the text before it too, so that it can tell its line.
        let own = source.until(body.end);
        let mut text = Window::at(&own, body.start);
        datasets.read(number, &mut text, report).at(|| format!("dataset {number}: {}", text.place()))?;
        start = end;
    }
    datasets.assemble(report)
}

impl Datasets {
    fn read(&mut self, number: i64, text: &mut Window, report: &Report) -> Result<()> {
        match number {
            NODES | OLD_NODES | OLDEST_NODES => self.read_nodes(text, number == NODES),
            ELEMENTS => self.read_elements(text, Layout { heading: 6, descriptor_at: 1, beam: 3 }),
            OLDEST_ELEMENTS => self.read_elements(text, Layout { heading: 7, descriptor_at: 2, beam: 0 }),
            OLD_ELEMENTS => self.read_elements(text, Layout { heading: 8, descriptor_at: 1, beam: 5 }),
            HEADER => {
                let _model = text.line()?;
                self.mesh.description = text.line()?;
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

    fn read_nodes(&mut self, text: &mut Window, has_systems: bool) -> Result<()> {
        let numbers = text.numbers();
        let mut last_system = None;
        while !numbers.is_done()? {
            self.node_tags.push(numbers.integer()?);
            let system = numbers.integer()?;
            if has_systems && last_system.replace(system) != Some(system) {
                self.systems_used.insert(system);
            }
            let _displacement_system = numbers.integer()?;
            let _colour = numbers.integer()?;
            self.mesh.nodes.push([numbers.real()?, numbers.real()?, numbers.real()?]);
        }
        Ok(())
    }

    fn read_elements(&mut self, text: &mut Window, layout: Layout) -> Result<()> {
        let mut heading = vec![0; layout.heading];
        // Elements of one sort come together, so it is looked up only when it changes.
        let mut sort = None;
        let mut cell = None;
        let mut rank_class = 0;
        while !text.numbers().is_done()? {
            for number in &mut heading {
                *number = text.numbers().integer()?;
            }
            let descriptor = heading[layout.descriptor_at];
            let count = text.plausible(heading[layout.heading - 1])?;
            if sort.replace((descriptor, count)) != sort {
                cell = types::cell_of(descriptor, count);
                rank_class = cell.map_or(0, |(kind, _)| types::rank_class(descriptor, kind));
            }
            let numbers = text.numbers();
            let skipped = if types::is_beam(descriptor) { layout.beam } else { 0 };
            for _ in 0..skipped + if cell.is_none() { count } else { 0 } {
                numbers.integer()?;
            }
            let Some((kind, order)) = cell else {
                *self.unknown.entry((descriptor, count)).or_default() += 1;
                continue;
            };
            self.elements.push(heading[0], kind, order, || numbers.integer())?;
            self.rank_classes.push(rank_class);
        }
        Ok(())
    }

    fn read_systems(&mut self, text: &mut Window) -> Result<()> {
        const GLOBAL: [f64; 12] = [1., 0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0.];
        let _part = text.filled_line()?;
        skip_name(text)?;
        while !text.numbers().is_done()? {
            let label = text.numbers().integer()?;
            let mut is_global = text.numbers().integer()? == 0;
            text.line()?;
            skip_name(text)?;
            for expected in GLOBAL {
                is_global &= (text.numbers().real()? - expected).abs() < 1e-12;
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
        let cells = Tags::new("element", &self.elements.tags)?;
        let element_tags = self.elements.add_to(&mut mesh.cells, |tag, _| nodes.find(tag))?;
        mesh.dimension = if mesh.lies_in_xy_plane() { 2 } else { 3 };
        mesh.node_groups = groups::of_sort(&self.groups, NODE, &nodes, report);
        mesh.cell_groups = groups::of_sort(&self.groups, ELEMENT, &cells, report);
        mesh.node_labels.mesher_numbers = tags::worth_keeping(self.node_tags);
        mesh.cell_labels.mesher_numbers = tags::worth_keeping(element_tags);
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
fn skip_name(text: &mut Window) -> Result<()> {
    let line = text.look(Window::filled_line)?;
    let mut next = Scanner::new(line.as_bytes());
    if (0..3).any(|_| next.real().is_err()) {
        text.filled_line()?;
    }
    Ok(())
}

/// The first factor is how many of the file's lengths make a metre.
fn note_units(text: &mut Window, report: &Report) -> Result<()> {
    text.filled_line()?;
    let per_metre = text.numbers().real()?;
    if per_metre != 1.0 {
        report.note(format!("the file's lengths are {per_metre} to a metre, and are kept as they are"));
    }
    Ok(())
}
