//! The nodes, elements and physical groups of a Gmsh file.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::data_reader::{self, Numbering, View};
use super::ranks::Listed;
use super::stream::Stream;
use super::tags::Tags;
use super::{RECORD, TYPES, order};
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::element::CellType;
use crate::field::Location;
use crate::format::arrays::Record;
use crate::format::scanner::unexpected;
use crate::mesh::{Group, Mesh};
use crate::model::Dataset;

/// An entity or a physical group. Each dimension numbers its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Key {
    dimension: usize,
    tag: i64,
}

#[derive(PartialEq)]
struct Node {
    tag: i64,
    position: [f64; 3],
}

/// What the repeats of one element share.
#[derive(PartialEq, Eq, Hash)]
struct Identity<'a> {
    kind: CellType,
    entity: i64,
    tags: &'a [i64],
}

struct Sighting {
    cell: u32,
    physical: i64,
}

struct Element {
    tag: i64,
    kind: CellType,
    /// Where its nodes start in [`Sections::connectivity`].
    start: usize,
    entity: i64,
    /// Version 2 gives each element its group; zero is none.
    physical: i64,
}

#[derive(Default)]
struct Sections {
    names: BTreeMap<Key, String>,
    physicals: HashMap<Key, Vec<i64>>,
    nodes: Vec<Node>,
    elements: Vec<Element>,
    connectivity: Vec<i64>,
    views: Vec<View>,
    record: Record,
}

pub(in crate::format) fn read(bytes: &[u8], report: &Report) -> Result<Dataset> {
    let mut stream = Stream::new(bytes);
    let mut sections = Sections::default();
    let mut has_elements = false;
    while !stream.text.peek().is_empty() {
        let name = stream.text.word().into_owned();
        has_elements |= name.eq_ignore_ascii_case("$Elements");
        sections.read(&name, &mut stream, report).at(|| stream.text.place())?;
    }
    ensure!(!sections.nodes.is_empty(), "found no node, expected a $Nodes section");
    ensure!(has_elements, "the file is cut short: expected an $Elements section");
    let is_for_solver = stream.is_old && !stream.is_binary;
    sections.assemble(is_for_solver, report)
}

fn kind_of(code: i64) -> Result<CellType> {
    let found = TYPES.iter().find(|(_, other)| *other == code).map(|(kind, _)| *kind);
    found.ok_or_else(|| {
        error!("found the element type {code}, which code_aster lacks; mesh at order 1 or 2, with incomplete pyramids")
    })
}

/// Takes the head of a section of version 4: its blocks, then its count and its range of tags.
fn count_blocks(stream: &mut Stream) -> Result<usize> {
    stream.start_block();
    let blocks = stream.count()?;
    stream.many(3, Stream::tag)?;
    Ok(blocks)
}

impl Sections {
    fn read(&mut self, name: &str, stream: &mut Stream, report: &Report) -> Result<()> {
        let end =
            format!("$End{}", name.strip_prefix('$').ok_or_else(|| unexpected(name, "a section such as $Nodes"))?);
        match name.to_uppercase().as_str() {
            "$MESHFORMAT" => stream.read_format()?,
            "$PHYSICALNAMES" => {
                for _ in 0..stream.text.count()? {
                    let key = Key { dimension: stream.text.integer()? as usize, tag: stream.text.integer()? };
                    self.names.insert(key, stream.text.line().trim_matches('"').trim().to_owned());
                }
            }
            "$ENTITIES" => self.read_entities(stream, false)?,
            "$PARTITIONEDENTITIES" => self.read_entities(stream, true)?,
            "$NODES" if stream.is_old => self.read_old_nodes(stream, false)?,
            "$PARAMETRICNODES" if stream.is_old => self.read_old_nodes(stream, true)?,
            "$NODES" => self.read_nodes(stream)?,
            "$ELEMENTS" if stream.is_old => self.read_old_elements(stream)?,
            "$ELEMENTS" => self.read_elements(stream)?,
            "$NODEDATA" => self.views.push(View::read(stream, Location::Nodes)?),
            "$ELEMENTDATA" => self.views.push(View::read(stream, Location::Cells)?),
            "$ELEMENTNODEDATA" => self.views.push(View::read(stream, Location::CellNodes)?),
            other if other.eq_ignore_ascii_case(RECORD) => {
                self.record = Record::from_json(stream.text.filled_line().as_bytes(), report)
            }
            other => {
                if other == "$PERIODIC" {
                    report.warn("the periodic links between nodes are left out");
                }
                let length =
                    stream.text.rest().windows(end.len()).position(|word| word.eq_ignore_ascii_case(end.as_bytes()));
                stream.text.take(length.ok_or_else(|| unexpected("", &end))?)?;
            }
        }
        // Gmsh takes any such word, and a file of its own tutorial misspells one.
        let found = stream.text.word();
        if found.to_uppercase().starts_with("$END") { Ok(()) } else { Err(unexpected(&found, &end)) }
    }

    fn read_entities(&mut self, stream: &mut Stream, is_partitioned: bool) -> Result<()> {
        let ints =
            |stream: &mut Stream, each: usize| stream.count().and_then(|count| stream.many(count * each, Stream::int));
        stream.start_block();
        if is_partitioned {
            stream.count()?;
            ints(stream, 2)?;
        }
        for (dimension, count) in stream.many(4, Stream::count)?.into_iter().enumerate() {
            for _ in 0..count {
                let tag = stream.int()?;
                // The seam between two partitions carries the groups of the region that it cuts.
                let mut is_seam = false;
                if is_partitioned {
                    is_seam = stream.int()? as usize != dimension;
                    let _parent = stream.int()?;
                    let _partitions = ints(stream, 1)?;
                }
                stream.many(if dimension == 0 { 3 } else { 6 }, Stream::real)?;
                let physicals = ints(stream, 1)?;
                self.physicals.insert(Key { dimension, tag }, if is_seam { Vec::new() } else { physicals });
                if dimension > 0 {
                    ints(stream, 1)?;
                }
            }
        }
        Ok(())
    }

    fn read_old_nodes(&mut self, stream: &mut Stream, is_parametric: bool) -> Result<()> {
        let count = stream.text.count()?;
        stream.start_block();
        for _ in 0..count {
            self.nodes.push(Node { tag: stream.tag()?, position: stream.point()? });
            if is_parametric {
                // Only nodes on curves and surfaces have parameters.
                let dimension = stream.int()?;
                let _entity = stream.int()?;
                stream.many(dimension.rem_euclid(3) as usize, Stream::real)?;
            }
        }
        Ok(())
    }

    fn read_nodes(&mut self, stream: &mut Stream) -> Result<()> {
        for _ in 0..count_blocks(stream)? {
            let dimension = stream.int()?;
            let _entity = stream.int()?;
            let is_parametric = stream.int()? != 0;
            let parameters = if is_parametric { dimension.clamp(0, 3) as usize } else { 0 };
            let count = stream.count()?;
            for tag in stream.many(count, Stream::tag)? {
                self.nodes.push(Node { tag, position: stream.point()? });
                stream.many(parameters, Stream::real)?;
            }
        }
        Ok(())
    }

    fn read_element(
        &mut self,
        stream: &mut Stream,
        tag: i64,
        kind: CellType,
        entity: i64,
        physical: i64,
    ) -> Result<()> {
        let start = self.connectivity.len();
        self.connectivity.resize(start + kind.node_count(), 0);
        for rank in order(kind) {
            stream.tag().map(|node| self.connectivity[start + rank] = node)?;
        }
        self.elements.push(Element { tag, kind, start, entity, physical });
        Ok(())
    }

    fn read_elements(&mut self, stream: &mut Stream) -> Result<()> {
        for _ in 0..count_blocks(stream)? {
            let _dimension = stream.int()?;
            let entity = stream.int()?;
            let kind = kind_of(stream.int()?)?;
            for _ in 0..stream.count()? {
                let tag = stream.tag()?;
                self.read_element(stream, tag, kind, entity, 0)?;
            }
        }
        Ok(())
    }

    fn read_old_elements(&mut self, stream: &mut Stream) -> Result<()> {
        let end = self.elements.len() + stream.text.count()?;
        stream.start_block();
        while self.elements.len() < end {
            // Binary files give the type and the number of labels once for a run of elements.
            if stream.is_binary {
                let code = stream.int()?;
                let count = stream.count()?;
                let labels = stream.count()?;
                for _ in 0..count {
                    let tag = stream.tag()?;
                    self.read_old_element(stream, tag, code, labels)?;
                }
            } else {
                let tag = stream.tag()?;
                let code = stream.int()?;
                let labels = stream.count()?;
                self.read_old_element(stream, tag, code, labels)?;
            }
        }
        Ok(())
    }

    /// Its first two `labels` are its physical group and its entity.
    fn read_old_element(&mut self, stream: &mut Stream, tag: i64, code: i64, labels: usize) -> Result<()> {
        let labels = stream.many(labels, Stream::int)?;
        let [physical, entity] = [0, 1].map(|rank| labels.get(rank).copied().unwrap_or(0));
        self.read_element(stream, tag, kind_of(code)?, entity, physical)
    }

    /// `is_for_solver` says that code_aster reads this form of the file, and so has ranks for it.
    fn assemble(mut self, is_for_solver: bool, report: &Report) -> Result<Dataset> {
        let listed = is_for_solver.then(|| Listed {
            nodes: self.nodes.iter().map(|node| node.tag).collect(),
            elements: self.elements.iter().map(|element| element.tag).collect(),
        });
        self.nodes.sort_by_key(|node| node.tag);
        self.nodes.dedup();
        self.elements.sort_by_key(|element| element.tag);
        if let Some(pair) = self.nodes.windows(2).find(|pair| pair[0].tag == pair[1].tag) {
            bail!("node {} is defined twice, at different places", pair[0].tag);
        }
        let mut mesh = Mesh::default();
        let mut numbering = Numbering { nodes: Tags::new("node"), cells: Tags::new("element") };
        for node in &self.nodes {
            numbering.nodes.push(node.tag, mesh.nodes.len() as u32);
            mesh.nodes.push(node.position);
        }
        self.add_cells(&mut mesh, &mut numbering)?;
        mesh.check_coordinates()?;
        self.record.restore(&mut mesh);
        let fields = data_reader::fields(self.views, &mut mesh, &numbering, &self.record, report)?;
        let newer_ranks = listed.map(|listed| listed.ranks(&mesh, &numbering)).unwrap_or_default();
        Ok(Dataset { newer_ranks: Arc::new(newer_ranks), ..Dataset::new(mesh, fields) })
    }

    /// With their groups.
    fn add_cells(&self, mesh: &mut Mesh, numbering: &mut Numbering) -> Result<()> {
        let mut members: BTreeMap<Key, Vec<u32>> = self.names.keys().map(|key| (*key, Vec::new())).collect();
        let mut first_seen: HashMap<Identity, Sighting> = HashMap::new();
        for &Element { tag, kind, start, entity, physical } in &self.elements {
            let tags = &self.connectivity[start..start + kind.node_count()];
            let next = mesh.cells.len() as u32;
            let mut cell = next;
            // Version 2 repeats an element for each group that it is in.
            if physical != 0 {
                let first = first_seen.entry(Identity { kind, entity, tags }).or_insert(Sighting { cell, physical });
                if first.physical != physical {
                    cell = first.cell;
                }
            }
            if cell == next {
                let nodes: Result<Vec<u32>> = tags.iter().map(|&node| numbering.nodes.find(node)).collect();
                mesh.cells.push(kind, nodes.at(|| format!("element {tag}"))?)?;
            }
            numbering.cells.push(tag, cell);

            let dimension = kind.dimension();
            let of_entity = self.physicals.get(&Key { dimension, tag: entity }).into_iter().flatten();
            for group in of_entity.chain([&physical]).filter(|group| **group != 0) {
                members.entry(Key { dimension, tag: group.saturating_abs() }).or_default().push(cell);
            }
        }
        mesh.cell_groups = Group::collect(members.into_iter().map(|(key, cells)| (self.group_name(key), cells)));
        Ok(())
    }

    fn group_name(&self, key: Key) -> String {
        let given = self.names.get(&key).filter(|name| !name.is_empty());
        given.cloned().unwrap_or_else(|| format!("G_{}D_{}", key.dimension, key.tag))
    }
}
