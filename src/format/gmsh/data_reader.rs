//! Gmsh's views: values on nodes, on elements, and on the nodes of elements.

use std::collections::HashSet;

use super::order;
use super::rows::Rows;
use super::stream::Stream;
use crate::base::error::{Context, Result, ensure, error};
use crate::base::report::Report;
use crate::field::{Component, Field, Location, MOST_COMPONENTS, Stamp};
use crate::format::arrays::{self, GROUP};
use crate::format::loose::{Collector, Loose};
use crate::format::record::{self, Record};
use crate::format::tags::Tags;
use crate::mesh::{Group, Mesh};

/// One step of a view, or one partition of a step.
pub(super) struct View {
    name: String,
    pub location: Location,
    stamp: Stamp,
    /// Zero where there are none.
    partition: i64,
    width: usize,
    /// That of the node or the element of each row.
    tags: Vec<i64>,
    /// They have no entities yet.
    rows: Rows,
}

impl View {
    pub fn read(stream: &mut Stream, location: Location) -> Result<Self> {
        let count = stream.text.count()?;
        let names = stream.many(count, |stream| Ok(stream.text.filled_line()?.trim_matches('"').to_owned()))?;
        let count = stream.text.count()?;
        let time = stream.many(count, |stream| stream.text.numbers().real())?.first().copied().unwrap_or(0.0);
        let count = stream.text.count()?;
        let integers = stream.many(count, |stream| stream.text.numbers().integer())?;
        let partition = integers.get(3).copied().unwrap_or(0);
        let [number, width, count, ..] = integers[..] else {
            return Err(error!("found {count} integer tags, expected the step, the components and the rows"));
        };
        let width = width as usize;
        let count = stream.text.plausible(count)?;
        ensure!((1..=MOST_COMPONENTS).contains(&width), "found {width} components, expected 1 to {MOST_COMPONENTS}");
        ensure!(time.is_finite(), "found the time {time}, expected a finite one");
        stream.start_block()?;
        let mut tags = Vec::new();
        let mut rows = Rows::default();
        for _ in 0..count {
            tags.push(stream.int()?);
            let nodes = if location == Location::CellNodes { stream.int()? } else { 1 };
            for _ in 0..stream.text.plausible(nodes)? * width {
                rows.values.push(stream.real()?);
            }
            rows.ends.push(rows.values.len());
        }
        let name = names.into_iter().next().filter(|name| !name.is_empty()).unwrap_or_else(|| "VIEW".to_owned());
        Ok(Self { name, location, stamp: Stamp::new(number, time), partition, width, tags, rows })
    }
}

/// One view as Gmsh shows it. Several may have one name.
struct Series {
    name: String,
    location: Location,
    width: usize,
    steps: Vec<Whole>,
}

/// All the partitions of one step.
struct Whole {
    stamp: Stamp,
    partitions: Vec<i64>,
    rows: Rows,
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
    let mut all = gather(views, mesh, numbering)?;
    all.sort_by(|a, b| (&a.name, a.location).cmp(&(&b.name, b.location)));
    let mut taken: HashSet<String> = all.iter().map(|series| series.name.clone()).collect();
    let mut loose = Vec::new();
    let mut groups = Vec::new();
    for namesakes in all.chunk_by_mut(|a, b| (&a.name, a.location) == (&b.name, b.location)) {
        let given = namesakes[0].name.clone();
        let mut spare_names = (2..).map(|serial| format!("{given}_{serial}")).filter(|name| taken.insert(name.clone()));
        for (rank, series) in namesakes.iter_mut().enumerate() {
            if let Some(group) = given.strip_prefix(GROUP).filter(|_| series.location == Location::Nodes) {
                groups.extend(series.steps.iter().map(|step| (group.to_owned(), step.rows.entities.clone())));
                continue;
            }
            if rank > 0 {
                series.name = spare_names.next().unwrap_or_default();
                report.warn(format!("several views are named {given}; the later ones are {given}_2 and so on"));
            }
            loose.extend(series.take_steps(&given));
        }
    }
    Group::add(&mut mesh.node_groups, groups);
    Ok(Collector::in_memory(mesh, record::rejoin(loose, record)))
}

fn gather(views: Vec<View>, mesh: &Mesh, numbering: &Numbering) -> Result<Vec<Series>> {
    let mut all: Vec<Series> = Vec::new();
    for mut view in views {
        let whole = view.take_placed(mesh, numbering)?;
        let is_home = |series: &&mut Series| {
            (&series.name, series.location, series.width) == (&view.name, view.location, view.width)
                && series.step_at(whole.stamp).is_none_or(|rank| series.steps[rank].has_room_for(&whole))
        };
        match all.iter_mut().find(is_home) {
            Some(series) => series.add(whole),
            None => {
                all.push(Series { name: view.name, location: view.location, width: view.width, steps: vec![whole] })
            }
        }
    }
    Ok(all)
}

impl View {
    fn take_placed(&mut self, mesh: &Mesh, numbering: &Numbering) -> Result<Whole> {
        let mut rows = std::mem::take(&mut self.rows);
        let Self { name, location, width, .. } = &*self;
        let tags = if *location == Location::Nodes { &numbering.nodes } else { &numbering.cells };
        let mut listed = Vec::new();
        for (rank, tag) in self.tags.iter().enumerate() {
            let entity = tags.find(*tag).at(|| format!("view {name}"))?;
            rows.entities.push(entity);
            if *location == Location::CellNodes {
                let ranks = order(mesh.cells.kind(entity));
                let row = rows.row_mut(rank);
                let found = row.len();
                ensure!(
                    found == ranks.len() * width,
                    "view {name} has {found} values on element {tag}, expected one per node"
                );
                row.clone_into(&mut listed);
                for (rank, values) in ranks.iter().zip(listed.chunks(*width)) {
                    row[rank * width..][..*width].copy_from_slice(values);
                }
            }
        }
        rows.sort();
        Ok(Whole { stamp: self.stamp, partitions: vec![self.partition], rows })
    }
}

impl Whole {
    /// Whether `other` is more of this step: another partition, or rows that contradict none here.
    fn has_room_for(&self, other: &Self) -> bool {
        !self.partitions.contains(&other.partitions[0]) || self.rows.agrees_with(&other.rows)
    }
}

impl Series {
    fn step_at(&self, stamp: Stamp) -> Option<usize> {
        self.steps.iter().rposition(|step| step.stamp == stamp)
    }

    fn add(&mut self, whole: Whole) {
        let Some(rank) = self.step_at(whole.stamp) else { return self.steps.push(whole) };
        self.steps[rank].partitions.extend(whole.partitions);
        self.steps[rank].rows.merge(whole.rows);
    }

    /// `given` is its name in the file.
    fn take_steps(&mut self, given: &str) -> Vec<Loose> {
        let mut steps = std::mem::take(&mut self.steps);
        steps.sort_by_key(|step| step.stamp.number);
        // Some writers give every time the same number.
        if steps.windows(2).any(|pair| pair[0].stamp.number == pair[1].stamp.number) {
            for (number, step) in (0..).zip(&mut steps) {
                step.stamp = Stamp::new(number, step.stamp.time);
            }
        }
        let loose = |Whole { stamp, rows, .. }| Loose {
            name: self.name.clone(),
            components: Component::distinct(arrays::usual_components(given, self.width)),
            arrays: Vec::new(),
            location: self.location,
            is_integer: false,
            marks: Default::default(),
            stamp,
            entities: rows.entities,
            values: rows.values,
        };
        steps.into_iter().map(loose).collect()
    }
}
