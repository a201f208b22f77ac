//! The nodes, elements and physical groups of a Gmsh file.

use std::collections::{BTreeMap, HashMap};

use super::data_reader::{self, View};
use super::stream::Stream;
use super::{RECORD, TYPES, order};
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::element::CellType;
use crate::field::Location;
use crate::format::arrays::Record;
use crate::format::scanner::unexpected;
use crate::mesh::{Group, Mesh};
use crate::model::Dataset;

/// A dimension and a tag.
type Key = (usize, i64);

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
    nodes: Vec<(i64, [f64; 3])>,
    elements: Vec<Element>,
    connectivity: Vec<i64>,
    views: Vec<View>,
    record: Record,
}

pub(in crate::format) fn read(bytes: &[u8], report: &Report) -> Result<Dataset> {
    let (mut stream, mut sections) = (Stream::new(bytes), Sections::default());
    let mut has_elements = false;
    while !stream.text.peek().is_empty() {
        let name = stream.text.word().into_owned();
        has_elements |= name.eq_ignore_ascii_case("$Elements");
        sections.read(&name, &mut stream, report).at(|| stream.text.place())?;
    }
    ensure!(!sections.nodes.is_empty(), "found no node, expected a $Nodes section");
    ensure!(has_elements, "the file is cut short: expected an $Elements section");
    sections.assemble(report)
}

fn kind_of(code: i64) -> Result<CellType> {
    let found = TYPES.iter().find(|(_, other)| *other == code).map(|(kind, _)| *kind);
    found.ok_or_else(|| {
        error!("found the element type {code}, which code_aster lacks; mesh at order 1 or 2, with incomplete pyramids")
    })
}

impl Sections {
    fn read(&mut self, name: &str, stream: &mut Stream, report: &Report) -> Result<()> {
        let end =
            format!("$End{}", name.strip_prefix('$').ok_or_else(|| unexpected(name, "a section such as $Nodes"))?);
        match name.to_uppercase().as_str() {
            "$MESHFORMAT" => stream.read_format()?,
            "$PHYSICALNAMES" => {
                for _ in 0..stream.text.count()? {
                    let key = (stream.text.integer()? as usize, stream.text.integer()?);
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
                let is_seam =
                    is_partitioned && (stream.int()? as usize, stream.int()?, ints(stream, 1)?).0 != dimension;
                stream.many(if dimension == 0 { 3 } else { 6 }, Stream::real)?;
                let physicals = ints(stream, 1)?;
                self.physicals.insert((dimension, tag), if is_seam { Vec::new() } else { physicals });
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
            self.nodes.push((stream.tag()?, stream.point()?));
            if is_parametric {
                // Only nodes on curves and surfaces have parameters.
                let (dimension, _entity) = (stream.int()?, stream.int()?);
                stream.many(dimension.rem_euclid(3) as usize, Stream::real)?;
            }
        }
        Ok(())
    }

    fn read_nodes(&mut self, stream: &mut Stream) -> Result<()> {
        stream.start_block();
        let (blocks, _) = (stream.count()?, stream.many(3, Stream::tag)?);
        for _ in 0..blocks {
            let (dimension, _, is_parametric, count) =
                (stream.int()?, stream.int()?, stream.int()? != 0, stream.count()?);
            for tag in stream.many(count, Stream::tag)? {
                self.nodes.push((tag, stream.point()?));
                stream.many(if is_parametric { dimension.clamp(0, 3) as usize } else { 0 }, Stream::real)?;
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
        order(kind).iter().try_for_each(|rank| stream.tag().map(|node| self.connectivity[start + rank] = node))?;
        self.elements.push(Element { tag, kind, start, entity, physical });
        Ok(())
    }

    fn read_elements(&mut self, stream: &mut Stream) -> Result<()> {
        stream.start_block();
        let (blocks, _) = (stream.count()?, stream.many(3, Stream::tag)?);
        for _ in 0..blocks {
            let (_, entity, kind) = (stream.int()?, stream.int()?, kind_of(stream.int()?)?);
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
            // Binary files give the type and the number of tags once for a run of elements.
            let run = stream
                .is_binary
                .then(|| Result::<_>::Ok((stream.int()?, stream.count()?, stream.count()?)))
                .transpose()?;
            for _ in 0..run.map_or(1, |(_, count, _)| count) {
                let tag = stream.tag()?;
                let (code, tags) = match run {
                    Some((code, _, tags)) => (code, tags),
                    None => (stream.int()?, stream.count()?),
                };
                let tags = stream.many(tags, Stream::int)?;
                let [physical, entity] = [0, 1].map(|rank| tags.get(rank).copied().unwrap_or(0));
                self.read_element(stream, tag, kind_of(code)?, entity, physical)?;
            }
        }
        Ok(())
    }

    fn assemble(mut self, report: &Report) -> Result<Dataset> {
        self.nodes.sort_by_key(|(tag, _)| *tag);
        self.nodes.dedup();
        self.elements.sort_by_key(|element| element.tag);
        if let Some(pair) = self.nodes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            bail!("node {} is defined twice, at different places", pair[0].0);
        }
        let (node_tags, nodes): (Vec<(i64, u32)>, _) =
            self.nodes.iter().zip(0..).map(|(&(tag, at), node)| ((tag, node), at)).unzip();
        let mut mesh = Mesh { nodes, ..Mesh::default() };
        let (mut cell_tags, mut members) =
            (Vec::new(), self.names.keys().map(|key| (*key, Vec::new())).collect::<BTreeMap<Key, Vec<u32>>>());
        // Version 2 repeats an element for each group that it is in.
        let mut grouped: HashMap<(CellType, i64, &[i64]), (u32, i64)> = HashMap::new();
        for &Element { tag, kind, start, entity, physical } in &self.elements {
            let (tags, next) = (&self.connectivity[start..start + kind.node_count()], mesh.cells.len() as u32);
            let first = (physical != 0).then(|| *grouped.entry((kind, entity, tags)).or_insert((next, physical)));
            let cell = first.filter(|(_, first)| *first != physical).map_or(next, |(cell, _)| cell);
            if cell == next {
                let nodes =
                    tags.iter().map(|&node| data_reader::find(&node_tags, node, "node")).collect::<Result<Vec<_>>>();
                mesh.cells.push(kind, nodes.at(|| format!("element {tag}"))?)?;
            }
            cell_tags.push((tag, cell));
            let of_entity = self.physicals.get(&(kind.dimension(), entity)).into_iter().flatten();
            for group in of_entity.chain([&physical]).filter(|group| **group != 0) {
                members.entry((kind.dimension(), group.saturating_abs())).or_default().push(cell);
            }
        }
        let name = |key: Key| {
            self.names
                .get(&key)
                .filter(|name| !name.is_empty())
                .cloned()
                .unwrap_or_else(|| format!("G_{}D_{}", key.0, key.1))
        };
        mesh.cell_groups = Group::collect(members.into_iter().map(|(key, cells)| (name(key), cells)));
        mesh.check_coordinates()?;
        self.record.restore(&mut mesh);
        let fields = data_reader::fields(self.views, &mut mesh, [&node_tags, &cell_tags], &self.record, report)?;
        Ok(Dataset::new(mesh, fields))
    }
}
