//! The sections of a Gmsh file, as it lists them.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::data_reader::View;
use super::stream::{Stream, Version};
use super::{RECORD, TYPES, order};
use crate::base::error::{Context, Result, ensure, error};
use crate::base::names;
use crate::base::report::Report;
use crate::element::CellType;
use crate::field::Location;
use crate::format::elements::Elements;
use crate::format::record::Record;
use crate::format::scanner::unexpected;
use crate::format::source::Source;

/// An entity or a physical group. Each dimension numbers its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Key {
    pub dimension: usize,
    pub tag: i64,
}

/// What an element belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Owners {
    pub entity: Key,
    /// Versions 1 and 2 give each element its group; zero is none.
    pub physical: i64,
    /// It is a copy of an element of another partition.
    pub is_ghost: bool,
}

/// Elements that are listed together, and belong to the same.
pub(super) struct Run {
    pub elements: Range<usize>,
    pub owners: Owners,
}

#[derive(Default)]
pub(super) struct Sections {
    pub names: BTreeMap<Key, String>,
    pub physicals: HashMap<Key, Vec<i64>>,
    pub node_tags: Vec<i64>,
    pub nodes: Vec<[f64; 3]>,
    pub elements: Elements,
    pub runs: Vec<Run>,
    pub views: Vec<View>,
    pub record: Option<Record>,
    /// Whether code_aster reads this form of the file.
    pub is_for_solver: bool,
    pub is_first_format: bool,
    /// The tags of the entities that hold ghosts.
    ghost_entities: HashSet<i64>,
}

fn kind_of(code: i64) -> Result<CellType> {
    let found = TYPES.iter().find(|(_, other)| *other == code).map(|(kind, _)| *kind);
    found.ok_or_else(|| {
        error!("found the element type {code}, which code_aster lacks; mesh at order 1 or 2, with incomplete pyramids")
    })
}

/// Takes the head of a section of version 4: its blocks, then its count, and in 4.1 its range of tags.
fn count_blocks(stream: &mut Stream) -> Result<usize> {
    stream.start_block()?;
    let blocks = stream.count()?;
    stream.many(if stream.version == Version::Four { 1 } else { 3 }, Stream::size)?;
    Ok(blocks)
}

/// The entity at the head of a block.
fn entity_of_block(stream: &mut Stream) -> Result<Key> {
    let first = stream.int()?;
    let second = stream.int()?;
    let [dimension, tag] = if stream.version == Version::Four { [second, first] } else { [first, second] };
    Ok(Key { dimension: dimension.clamp(0, 3) as usize, tag })
}

impl Sections {
    pub fn parse(source: &Source, report: &Report) -> Result<Self> {
        let mut stream = Stream::new(source);
        let mut sections = Self::default();
        let mut has_elements = false;
        while !stream.text.peek()?.is_empty() {
            let name = stream.text.word()?;
            has_elements |= name.eq_ignore_ascii_case("$Elements") || name.eq_ignore_ascii_case("$ELM");
            sections.read(&name, &mut stream, report).at(|| stream.text.place())?;
        }
        ensure!(!sections.nodes.is_empty(), "found no node, expected a $Nodes section");
        ensure!(has_elements, "the file is cut short: expected an $Elements section");
        sections.is_for_solver = stream.is_old() && !stream.is_binary;
        Ok(sections)
    }

    fn read(&mut self, name: &str, stream: &mut Stream, report: &Report) -> Result<()> {
        let end =
            format!("$End{}", name.strip_prefix('$').ok_or_else(|| unexpected(name, "a section such as $Nodes"))?);
        match name.to_uppercase().as_str() {
            "$MESHFORMAT" => stream.read_format()?,
            "$NOD" | "$NOE" => self.read_old_nodes(stream, false)?,
            "$ELM" => self.read_first_elements(stream)?,
            "$PHYSICALNAMES" => {
                for _ in 0..stream.text.count()? {
                    let numbers = stream.text.numbers();
                    let key = Key { dimension: numbers.integer()? as usize, tag: numbers.integer()? };
                    self.names.insert(key, stream.text.line()?.trim_matches('"').trim().to_owned());
                }
            }
            "$ENTITIES" => self.read_entities(stream, false)?,
            "$PARTITIONEDENTITIES" => self.read_entities(stream, true)?,
            "$NODES" if stream.is_old() => self.read_old_nodes(stream, false)?,
            "$PARAMETRICNODES" if stream.is_old() => self.read_old_nodes(stream, true)?,
            "$NODES" => self.read_nodes(stream)?,
            "$ELEMENTS" if stream.is_old() => self.read_old_elements(stream)?,
            "$ELEMENTS" => self.read_elements(stream)?,
            "$NODEDATA" => self.views.push(View::read(stream, Location::Nodes)?),
            "$ELEMENTDATA" => self.views.push(View::read(stream, Location::Cells)?),
            "$ELEMENTNODEDATA" => self.views.push(View::read(stream, Location::CellNodes)?),
            other if other.eq_ignore_ascii_case(RECORD) => {
                self.record = Some(Record::from_json(stream.text.filled_line()?.as_bytes(), report))
            }
            other => {
                match other {
                    "$PERIODIC" => report.warn("the periodic links between nodes are left out"),
                    "$COMMENTS" | "$GHOSTELEMENTS" => {}
                    _ => report.note(format!("the section {} is skipped", names::excerpt(name))),
                }
                if !stream.text.skip_to(&end)? {
                    return Err(unexpected("", &end));
                }
            }
        }
        // Gmsh takes any such word, and a file of its own tutorial misspells one.
        let found = stream.text.word()?;
        if found.to_uppercase().starts_with("$END") { Ok(()) } else { Err(unexpected(&found, &end)) }
    }

    fn read_entities(&mut self, stream: &mut Stream, is_partitioned: bool) -> Result<()> {
        let ints =
            |stream: &mut Stream, each: usize| stream.count().and_then(|count| stream.many(count * each, Stream::int));
        stream.start_block()?;
        if is_partitioned {
            stream.count()?;
            // Each comes with its partition.
            self.ghost_entities.extend(ints(stream, 2)?.into_iter().step_by(2));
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
                let has_box = dimension > 0 || stream.version == Version::Four;
                stream.many(if has_box { 6 } else { 3 }, Stream::real)?;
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
        stream.start_block()?;
        for _ in 0..count {
            self.node_tags.push(stream.tag()?);
            self.nodes.push(stream.point()?);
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
            let entity = entity_of_block(stream)?;
            let is_parametric = stream.int()? != 0;
            let parameters = if is_parametric { entity.dimension } else { 0 };
            let count = stream.count()?;
            // 4.1 lists the tags first, and 4.0 gives each with its node.
            let has_tags_first = stream.version != Version::Four;
            for _ in 0..if has_tags_first { count } else { 0 } {
                self.node_tags.push(stream.tag()?);
            }
            for _ in 0..count {
                if !has_tags_first {
                    self.node_tags.push(stream.tag()?);
                }
                self.nodes.push(stream.point()?);
                for _ in 0..parameters {
                    stream.real()?;
                }
            }
        }
        Ok(())
    }

    /// Gives the elements that have no owners yet to these.
    fn end_run(&mut self, owners: Owners) {
        let start = self.runs.last().map_or(0, |run| run.elements.end);
        let end = self.elements.len();
        match self.runs.last_mut() {
            _ if start == end => {}
            Some(run) if run.owners == owners => run.elements.end = end,
            _ => self.runs.push(Run { elements: start..end, owners }),
        }
    }

    /// Takes the nodes of an element.
    #[inline(always)]
    fn read_element(&mut self, stream: &mut Stream, tag: i64, kind: CellType, order: &[usize]) -> Result<()> {
        if !stream.is_binary
            && let Some(mut nodes) = stream.text.numbers().small_integers(order.len())
        {
            return self.elements.push(tag, kind, order, || Ok(nodes.next().unwrap_or_default().into()));
        }
        self.elements.push(tag, kind, order, || stream.tag())
    }

    fn read_elements(&mut self, stream: &mut Stream) -> Result<()> {
        for _ in 0..count_blocks(stream)? {
            let entity = entity_of_block(stream)?;
            // An entity of another dimension may have a ghost's tag.
            let is_ghost = self.ghost_entities.contains(&entity.tag) && !self.physicals.contains_key(&entity);
            let kind = kind_of(stream.int()?)?;
            let order = order(kind);
            for _ in 0..stream.count()? {
                let tag = stream.tag()?;
                self.read_element(stream, tag, kind, order)?;
            }
            self.end_run(Owners { entity: Key { dimension: kind.dimension(), ..entity }, physical: 0, is_ghost });
        }
        Ok(())
    }

    fn read_old_elements(&mut self, stream: &mut Stream) -> Result<()> {
        let end = self.elements.len() + stream.text.count()?;
        stream.start_block()?;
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

    /// Its `labels` are its physical group, its entity, and a count of partitions, each negative where it is a ghost.
    fn read_old_element(&mut self, stream: &mut Stream, tag: i64, code: i64, labels: usize) -> Result<()> {
        let kind = kind_of(code)?;
        let mut owners =
            Owners { entity: Key { dimension: kind.dimension(), tag: 0 }, physical: 0, is_ghost: labels > 3 };
        for rank in 0..labels {
            let label = stream.int()?;
            match rank {
                0 => owners.physical = label,
                1 => owners.entity.tag = label,
                2 => {}
                _ => owners.is_ghost &= label < 0,
            }
        }
        self.read_element(stream, tag, kind, order(kind))?;
        self.end_run(owners);
        Ok(())
    }

    fn read_first_elements(&mut self, stream: &mut Stream) -> Result<()> {
        self.is_first_format = true;
        for _ in 0..stream.count()? {
            let tag = stream.tag()?;
            let kind = kind_of(stream.int()?)?;
            let physical = stream.int()?;
            let entity = Key { dimension: kind.dimension(), tag: stream.int()? };
            let count = stream.count()?;
            ensure!(count == kind.node_count(), "a {kind} has {count} nodes, expected {}", kind.node_count());
            self.read_element(stream, tag, kind, order(kind))?;
            self.end_run(Owners { entity, physical, is_ghost: false });
        }
        Ok(())
    }
}
