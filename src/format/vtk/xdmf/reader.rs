//! The frames of an XDMF file. A temporal collection is a series, and any other collection is joined like blocks.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::FIELD_DATA;
use super::document::Document;
use super::item::{self, Items};
use super::others::Others;
use super::parts::{Found, Grid, Set, frames_of};
use super::shape::Shape;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::field::{Location, Stamp};
use crate::format::listing::ListedMesh;
use crate::format::vtk::frames::{self, Blank};
use crate::format::vtk::piece::Piece;
use crate::format::vtk::stored::Stored;
use crate::format::vtk::tables;
use crate::format::xml::Element;

const DEEPEST: usize = 16;
/// Row by row, and so not as ParaView orders six components.
const TENSOR6: &[&str] = &["XX", "XY", "XZ", "YY", "YZ", "ZZ"];

/// What a grid holds at one time.
struct Instant {
    time: Option<f64>,
    grids: Vec<Grid>,
}

struct Reader<'a> {
    items: Items<'a>,
    skipped: BTreeSet<String>,
}

pub(in crate::format) fn read(path: &Path, report: &Report) -> Result<Vec<ListedMesh>> {
    let text = text::decode(std::fs::read(path)?)?;
    let mut root = Element::parse(&text, false)?;
    ensure!(root.is("Xdmf"), "found <{}>, expected <Xdmf>", root.name);
    let mut others = Others::new(path, text.len(), report);
    others.splice(&mut root)?;
    let document = Document::new(&root, others.bytes);
    let items = Items { document: &document, path, report, files: Arc::default(), made: HashMap::new() };
    let mut reader = Reader { items, skipped: BTreeSet::new() };

    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut found = Vec::new();
    for domain in document.all(&root, "Domain")? {
        for grid in document.all(domain, "Grid")? {
            let name = name_of(grid).unwrap_or(&stem);
            for (number, Instant { time, grids }) in (0..).zip(reader.instants(grid, 0).at(|| format!("grid {name}"))?)
            {
                let stamp = time.map_or(Stamp::NONE, |time| Stamp::new(number, time));
                found.push(Found { name, stamp, grids });
            }
        }
    }
    let frames = frames_of(found, &document)?;
    if !reader.skipped.is_empty() {
        let skipped = names::list(&reader.skipped);
        report.warn(format!("what is not plain numbers on nodes or cells is left out: {skipped}"));
    }

    let own = root.child("Domain")?.attribute(FIELD_DATA).map(|place| reader.items.place(place)).transpose()?;
    let files = Arc::clone(&reader.items.files);
    let path = path.to_owned();
    let blank: Blank = Rc::new(move || {
        let mut piece = Piece::default();
        piece.open(&path)?;
        if let Some((file, name)) = &own {
            let group = files.group(file, name).at(|| file.display())?;
            tables::read_field_data(&group, |_| None, &mut piece)?;
        }
        Ok(piece)
    });
    frames::list(frames, &blank, report)
}

fn name_of<'a>(element: &'a Element) -> Option<&'a str> {
    element.attribute("Name").map(str::trim).filter(|name| !name.is_empty())
}

fn has(element: &Element, attribute: &str, value: &str) -> bool {
    element.attribute(attribute).is_some_and(|other| other.trim().eq_ignore_ascii_case(value))
}

/// Where an attribute or a set is, if that is on nodes or cells.
fn location_of(place: &str) -> Option<Location> {
    let known = [("Node", Location::Nodes), ("Cell", Location::Cells)];
    known.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(place.trim())).map(|(_, location)| location)
}

impl<'a> Reader<'a> {
    fn instants(&mut self, grid: &'a Element<'a>, depth: usize) -> Result<Vec<Instant>> {
        ensure!(depth < DEEPEST, "grids nest more than {DEEPEST} deep");
        ensure!(!has(grid, "GridType", "Subset"), "found a Subset, expected a whole grid");
        // A grid takes far more memory than an element.
        self.items.document.visit(100)?;
        let children = self.items.document.children(grid)?;
        let members: Vec<&Element> = children.iter().copied().filter(|child| child.is("Grid")).collect();
        let times = self.times(&children, members.len())?;
        if members.is_empty() {
            if has(grid, "GridType", "Collection") {
                return Ok(Vec::new());
            }
            return Ok(vec![Instant { time: times.first().copied(), grids: vec![self.uniform(&children)?] }]);
        }
        if !has(grid, "CollectionType", "Temporal") {
            return self.blocks(&members, times.first().copied(), depth);
        }

        let mut series = Vec::new();
        for (rank, member) in members.into_iter().enumerate() {
            for mut instant in self.instants(member, depth + 1)? {
                // As in ParaView, steps without times are counted.
                instant.time = times.get(rank).copied().or(instant.time).or(Some(series.len() as f64));
                series.push(instant);
            }
        }
        Ok(series)
    }

    /// Grids side by side, each of which may be a series.
    fn blocks(&mut self, members: &[&'a Element<'a>], time: Option<f64>, depth: usize) -> Result<Vec<Instant>> {
        let mut joined: Vec<Instant> = Vec::new();
        for (rank, member) in members.iter().enumerate() {
            let instants = self.instants(member, depth + 1)?;
            if rank == 0 {
                joined.resize_with(instants.len(), || Instant { time, grids: Vec::new() });
            }
            ensure!(instants.len() == joined.len(), "the grids of a collection have different numbers of steps");
            for (whole, instant) in joined.iter_mut().zip(instants) {
                whole.time = whole.time.or(instant.time);
                ensure!(
                    instant.time.is_none_or(|own| Some(own) == whole.time),
                    "the grids of a collection have different times"
                );
                for mut grid in instant.grids {
                    grid.blocks.extend(name_of(member).map(str::to_owned));
                    whole.grids.push(grid);
                }
            }
        }
        Ok(joined)
    }

    /// The one time of a grid, or those of its `count` members.
    fn times(&mut self, children: &[&'a Element<'a>], count: usize) -> Result<Vec<f64>> {
        let Some(time) = children.iter().find(|child| child.is("Time")) else { return Ok(Vec::new()) };
        if let Some(value) = time.attribute("Value") {
            return Ok(vec![text::finite(value).at(|| "Time")?]);
        }
        let mut times = self.items.first_of(time)?.values().at(|| "Time")?;
        if has(time, "TimeType", "HyperSlab") || has(time, "Type", "HyperSlab") {
            let [start, stride, _] = times[..] else {
                bail!("a HyperSlab of times needs a start, a stride and a count")
            };
            times = (0..count.max(1)).map(|rank| start + stride * rank as f64).collect();
        } else if has(time, "TimeType", "Range") {
            return Ok(Vec::new());
        }
        ensure!(times.len() >= count, "found {} times for {count} grids", times.len());
        ensure!(times.iter().all(|time| time.is_finite()), "found a time that is not finite");
        Ok(times)
    }

    fn uniform(&mut self, children: &[&'a Element<'a>]) -> Result<Grid> {
        let find =
            |name: &str| children.iter().find(|child| child.is(name)).ok_or_else(|| error!("it has no <{name}>"));
        let shape = Shape::new(find("Geometry")?, find("Topology")?, &mut self.items)?;
        let mut arrays = Vec::new();
        let mut sets = Vec::new();
        for &child in children {
            let name = name_of(child).unwrap_or("ARRAY");
            if child.is("Attribute") {
                arrays.extend(self.attribute(name, child).at(|| format!("attribute {name}"))?);
            } else if child.is("Set") {
                sets.extend(self.set(name, child).at(|| format!("set {name}"))?);
            }
        }
        Ok(Grid { shape: Rc::new(shape), arrays, sets: sets.into(), blocks: Vec::new() })
    }

    fn attribute(&mut self, name: &str, element: &'a Element<'a>) -> Result<Option<Stored>> {
        self.items.document.visit(20)?;
        let is_computed = self.items.document.all(element, "DataItem")?.into_iter().any(item::is_computed);
        // FEniCS stores its checkpoints by degree of freedom.
        let is_plain = !is_computed && !has(element, "ItemType", "FiniteElementFunction");
        let Some(location) = location_of(element.attribute("Center").unwrap_or("Node")).filter(|_| is_plain) else {
            self.skipped.insert(name.to_owned());
            return Ok(None);
        };
        let item = self.items.first_of(element)?;
        let is_tensor = has(element, "AttributeType", "Tensor6") || has(element, "Type", "Tensor6");
        Ok(Some(Stored {
            name: name.to_owned(),
            location,
            components: if is_tensor { TENSOR6 } else { &[] },
            is_integer: item.is_integer,
            size: item.size(),
            key: item.key,
            load: item.loader(),
        }))
    }

    fn set(&mut self, name: &str, element: &'a Element<'a>) -> Result<Option<Set>> {
        self.skipped.extend(element.all("Attribute").filter_map(name_of).map(str::to_owned));
        let Some(location) = element.attribute("SetType").or(element.attribute("Type")).and_then(location_of) else {
            self.skipped.insert(name.to_owned());
            return Ok(None);
        };
        Ok(Some(Set { name: name.to_owned(), location, members: self.items.first_of(element)? }))
    }
}
