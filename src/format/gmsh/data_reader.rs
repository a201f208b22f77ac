//! Gmsh's views: values on nodes, on elements, and on the nodes of elements.

use std::collections::BTreeMap;

use super::order;
use super::stream::Stream;
use super::tags::Tags;
use crate::base::error::{Context, Result, ensure, error};
use crate::base::report::{Remark, Report};
use crate::field::{Component, Field, Location, MOST_COMPONENTS, Stamp};
use crate::format::arrays::{self, Collector, GROUP, Loose, Record};
use crate::mesh::{Group, Mesh};

/// One step of a view, or one partition of a step.
pub(super) struct View {
    name: String,
    location: Location,
    stamp: Stamp,
    width: usize,
    rows: Vec<(i64, Vec<f64>)>,
}

impl View {
    pub fn read(stream: &mut Stream, location: Location) -> Result<Self> {
        let count = stream.text.count()?;
        let names = stream.many(count, |stream| Ok(stream.text.filled_line().trim_matches('"').to_owned()))?;
        let count = stream.text.count()?;
        let time = stream.many(count, |stream| stream.text.real())?.first().copied().unwrap_or(0.0);
        let count = stream.text.count()?;
        let [number, width, count, ..] = stream.many(count, |stream| stream.text.integer())?[..] else {
            return Err(error!("found {count} integer tags, expected the step, the components and the rows"));
        };
        let width = width as usize;
        let count = stream.text.plausible(count)?;
        ensure!((1..=MOST_COMPONENTS).contains(&width), "found {width} components, expected 1 to {MOST_COMPONENTS}");
        ensure!(time.is_finite(), "found the time {time}, expected a finite one");
        stream.start_block();
        let rows = stream.many(count, |stream| {
            let tag = stream.int()?;
            let nodes = if location == Location::CellNodes {
                stream.int().and_then(|nodes| stream.text.plausible(nodes))?
            } else {
                1
            };
            Ok((tag, stream.many(nodes * width, Stream::real)?))
        })?;
        let name = names.into_iter().next().filter(|name| !name.is_empty()).unwrap_or_else(|| "VIEW".to_owned());
        Ok(Self { name, location, stamp: Stamp::new(number, time), width, rows })
    }
}

/// What tells one step of one view from the others.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    name: String,
    location: Location,
    width: usize,
    step: i64,
}

/// All the partitions of one step.
struct Whole {
    time: f64,
    rows: BTreeMap<u32, Vec<f64>>,
}

pub(super) struct Numbering {
    pub nodes: Tags,
    pub cells: Tags,
}

/// Views named as groups become the mesh's node groups.
pub(super) fn fields(
    views: Vec<View>,
    mesh: &mut Mesh,
    numbering: &Numbering,
    record: &Record,
    report: &Report,
) -> Result<Vec<Field>> {
    let mut loose = Vec::new();
    let mut groups = Vec::new();
    for (Key { name, location, width, step }, Whole { time, rows }) in gather(views, mesh, numbering, report)? {
        let entities: Vec<u32> = rows.keys().copied().collect();
        if let Some(group) = name.strip_prefix(GROUP).filter(|_| location == Location::Nodes) {
            groups.push((group.to_owned(), entities));
            continue;
        }
        loose.push(Loose {
            components: Component::distinct(arrays::usual_components(&name, width)),
            name,
            location,
            is_integer: false,
            marks: Default::default(),
            stamp: Stamp::new(step, time),
            entities,
            values: rows.into_values().flatten().collect(),
        });
    }
    mesh.node_groups = Group::collect(groups);
    Ok(Collector::in_memory(mesh, arrays::rejoin(loose, record)))
}

fn gather(views: Vec<View>, mesh: &Mesh, numbering: &Numbering, report: &Report) -> Result<BTreeMap<Key, Whole>> {
    let mut steps = BTreeMap::new();
    for View { name, location, stamp, width, rows } in views {
        let key = Key { name: name.clone(), location, width, step: stamp.number };
        let whole = steps.entry(key).or_insert(Whole { time: stamp.time, rows: BTreeMap::new() });
        if whole.time != stamp.time {
            report.warn_of(&name, Remark::has("steps at several times; only the first time of each is kept"));
            continue;
        }
        let tags = if location == Location::Nodes { &numbering.nodes } else { &numbering.cells };
        for (tag, values) in rows {
            let entity = tags.find(tag).at(|| format!("view {name}"))?;
            let mut row = values.clone();
            if location == Location::CellNodes {
                let ranks = order(mesh.cells.kind(entity));
                let found = values.len();
                ensure!(
                    found == ranks.len() * width,
                    "view {name} has {found} values on element {tag}, expected one per node"
                );
                for (rank, values) in ranks.iter().zip(values.chunks(width)) {
                    row[rank * width..][..width].copy_from_slice(values);
                }
            }
            whole.rows.insert(entity, row);
        }
    }
    Ok(steps)
}
