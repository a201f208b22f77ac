//! Gmsh's views: values on nodes, on elements, and on the nodes of elements.

use std::collections::BTreeMap;

use super::order;
use super::stream::Stream;
use crate::base::error::{Context, Result, ensure, error};
use crate::base::report::{Remark, Report};
use crate::field::{Component, Field, Location, MOST_COMPONENTS, Stamp, Step};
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
        let (width, count) = (width as usize, stream.text.plausible(count)?);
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

/// `tags` pairs each tag, ascending, with its node or cell.
pub(super) fn find(tags: &[(i64, u32)], tag: i64, what: &str) -> Result<u32> {
    let guess = tags.get(tag.wrapping_sub(1) as usize).filter(|(other, _)| *other == tag);
    let found = guess.or_else(|| tags.binary_search_by_key(&tag, |(tag, _)| *tag).ok().map(|rank| &tags[rank]));
    found.map(|(_, index)| *index).ok_or_else(|| error!("there is no {what} {tag}"))
}

/// Views named as groups become the mesh's node groups.
pub(super) fn fields(
    views: Vec<View>,
    mesh: &mut Mesh,
    tags: [&[(i64, u32)]; 2],
    record: &Record,
    report: &Report,
) -> Result<Vec<Field>> {
    let mut steps = BTreeMap::new();
    for View { name, location, stamp, width, rows } in views {
        let (time, step) = steps
            .entry((name.clone(), location, width, stamp.number))
            .or_insert((stamp.time, BTreeMap::<u32, Vec<f64>>::new()));
        if *time != stamp.time {
            report.warn_of(&name, Remark::has("steps at several times; only the first time of each is kept"));
            continue;
        }
        for (tag, values) in rows {
            let (tags, what) = if location == Location::Nodes { (tags[0], "node") } else { (tags[1], "element") };
            let entity = find(tags, tag, what).at(|| format!("view {name}"))?;
            let mut row = values.clone();
            if location == Location::CellNodes {
                let nodes = order(mesh.cells.kind(entity));
                ensure!(
                    values.len() == nodes.len() * width,
                    "view {name} has {} values on element {tag}, expected one per node",
                    values.len()
                );
                nodes
                    .iter()
                    .zip(values.chunks(width))
                    .for_each(|(rank, values)| row[rank * width..][..width].copy_from_slice(values));
            }
            step.insert(entity, row);
        }
    }
    let (mut loose, mut groups) = (Vec::new(), Vec::new());
    for ((name, location, width, number), (time, rows)) in steps {
        let entities: Vec<u32> = rows.keys().copied().collect();
        if let Some(group) = name.strip_prefix(GROUP).filter(|_| location == Location::Nodes) {
            groups.push((group.to_owned(), entities));
            continue;
        }
        let (components, values) =
            (Component::distinct(arrays::usual_components(&name, width)), rows.into_values().flatten().collect());
        loose.push(Loose {
            name,
            location,
            components,
            is_integer: false,
            marks: Default::default(),
            stamp: Stamp::new(number, time),
            entities,
            values,
        });
    }
    mesh.node_groups = Group::collect(groups);
    let mut collector = Collector::default();
    arrays::rejoin(loose, record).into_iter().for_each(|one| collector.add(mesh, one, Step::in_memory));
    Ok(collector.fields)
}
