//! Arrays that are still in their file, as fields whose steps are read on demand.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use super::digest::hash;
use super::meaning::Sources;
use crate::base::error::{Context, Result, ensure};
use crate::field::{Component, Field, Location, MOST_COMPONENTS, Stamp, Step, is_blank};
use crate::format::arrays;
use crate::format::loose::{Collector, Loose};
use crate::format::record::{self, FieldRecord, Record};
use crate::mesh::Mesh;

pub(super) type Load = Arc<dyn Fn() -> Result<Vec<f64>> + Send + Sync>;

/// One array of one piece.
#[derive(Clone)]
pub(super) struct Stored {
    pub name: String,
    pub location: Location,
    /// Empty where the file does not name them.
    pub components: &'static [&'static str],
    pub is_integer: bool,
    /// How many values it has.
    pub size: usize,
    /// Where it is stored.
    pub key: u64,
    pub load: Load,
}

/// The arrays of one frame, each with the rank of its piece.
pub(super) struct Occurrence {
    pub stamp: Stamp,
    pub arrays: Vec<(usize, Stored)>,
}

/// The arrays that make one, each with the file's points or cells that it covers.
type Pieces = Vec<(Range<u32>, Stored)>;

/// One step of an array or a field, on the mesh.
struct Later {
    /// It has no values yet, and no entities.
    heading: Loose,
    /// The stretches of the file's points or cells that it covers, ascending.
    spans: Vec<Range<u32>>,
    key: u64,
    /// Gives a row for each node or cell that is from those.
    load: Load,
    /// Some rows stand for no value, and must be read to be known.
    is_partial: bool,
}

/// `loose` are the arrays that were read with the mesh.
pub(super) fn fields(
    mesh: &Mesh,
    loose: Vec<Loose>,
    occurrences: Vec<Occurrence>,
    sources: &Arc<Sources>,
    record: &Record,
) -> Result<Vec<Field>> {
    let frames = occurrences.iter().filter(|occurrence| !occurrence.stamp.is_blank()).count();
    let mut steps = Vec::new();
    for (frame, occurrence) in occurrences.into_iter().enumerate() {
        let mut arrays = gathered(occurrence, sources)?;
        for field in &record.fields {
            steps.extend(joined(field, frame, &mut arrays));
        }
        steps.append(&mut arrays);
    }

    let mut collector = Collector::default();
    for Later { mut heading, spans, mut load, is_partial, .. } in without_repeats(steps, frames) {
        heading.entities = entities(sources.of(heading.location), &spans);
        if is_partial {
            heading.values = load()?;
            heading.drop_empty_rows();
            load = without_empty_rows(load, &heading);
        }
        if !heading.entities.is_empty() {
            let step = |stamp, support, width, _| Step::loaded(stamp, support, width, move || load().map(Arc::new));
            collector.add(mesh, heading, step);
        }
    }
    for one in loose {
        collector.add(mesh, one, Step::in_memory);
    }
    for field in &mut collector.fields {
        number_apart(&mut field.steps);
    }
    Ok(collector.fields)
}

impl Sources {
    fn of(&self, location: Location) -> &[u32] {
        if location == Location::Nodes { &self.nodes } else { &self.cells }
    }

    fn span(&self, location: Location, piece: usize) -> Range<u32> {
        let [start, end] = [self.starts[piece], self.starts[piece + 1]];
        if location == Location::Nodes { start.node..end.node } else { start.row..end.row }
    }
}

/// The nodes or cells that are from this stretch of the file's. `rows` is ascending.
fn within(rows: &[u32], span: &Range<u32>) -> Range<usize> {
    rows.partition_point(|row| *row < span.start)..rows.partition_point(|row| *row < span.end)
}

fn entities(rows: &[u32], spans: &[Range<u32>]) -> Vec<u32> {
    spans.iter().flat_map(|span| within(rows, span)).map(|entity| entity as u32).collect()
}

/// The arrays of a frame, each over all its pieces.
fn gathered(Occurrence { stamp, arrays }: Occurrence, sources: &Arc<Sources>) -> Result<Vec<Later>> {
    let mut gathered: Vec<(Loose, Pieces)> = Vec::new();
    for (piece, array) in arrays {
        let span = sources.span(array.location, piece);
        if span.is_empty() {
            continue;
        }
        let mut heading = heading(&array, span.len(), stamp)?;
        let is_namesake = |other: &Loose| (&other.name, other.location) == (&heading.name, heading.location);
        let home = gathered.iter().position(|(other, pieces)| {
            is_namesake(other) && other.components == heading.components && pieces.iter().all(|(own, _)| *own != span)
        });
        if let Some(home) = home {
            gathered[home].0.is_integer &= heading.is_integer;
            gathered[home].1.push((span, array));
            continue;
        }
        if gathered.iter().any(|(other, _)| is_namesake(other)) {
            heading.name = format!("{}_{}", heading.name, gathered.len() + 1);
        }
        gathered.push((heading, vec![(span, array)]));
    }
    Ok(gathered.into_iter().map(|(heading, pieces)| over_pieces(heading, pieces, Arc::clone(sources))).collect())
}

fn heading(array: &Stored, tuples: usize, stamp: Stamp) -> Result<Loose> {
    let Stored { name, size, .. } = array;
    let width = size / tuples;
    ensure!(
        size.is_multiple_of(tuples) && (1..=MOST_COMPONENTS).contains(&width),
        "array {name} has {size} values, expected 1 to {MOST_COMPONENTS} for each of {tuples} {}",
        array.location
    );
    let given = array.components.iter().map(|name| name.to_string());
    Ok(Loose {
        name: name.clone(),
        location: array.location,
        components: Component::distinct(if given.len() == width {
            given.collect()
        } else {
            arrays::usual_components(name, width)
        }),
        arrays: Vec::new(),
        is_integer: array.is_integer,
        marks: Default::default(),
        stamp,
        entities: Vec::new(),
        values: Vec::new(),
    })
}

fn over_pieces(heading: Loose, pieces: Pieces, sources: Arc<Sources>) -> Later {
    let spans = pieces.iter().map(|(span, _)| span.clone()).collect();
    let key = hash(pieces.iter().map(|(_, array)| array.key).collect::<Vec<_>>());
    let width = heading.components.len();
    let load = move || {
        let mut values = Vec::new();
        for (span, array) in &pieces {
            let stored = (array.load)().at(|| format!("array {}", array.name))?;
            ensure!(
                stored.len() == array.size,
                "array {} has {} values, expected {}",
                array.name,
                stored.len(),
                array.size
            );
            let rows = sources.of(array.location);
            let rows = &rows[within(rows, span)];
            if values.is_empty() && rows.iter().copied().eq(span.clone()) {
                values = stored;
                continue;
            }
            for row in rows {
                values.extend_from_slice(&stored[(row - span.start) as usize * width..][..width]);
            }
        }
        Ok(values)
    };
    Later { heading, spans, key, load: Arc::new(load), is_partial: false }
}

/// Takes a recorded field's arrays out of those of a frame. They make a step if the field has one there.
fn joined(field: &FieldRecord, frame: usize, arrays: &mut Vec<Later>) -> Option<Later> {
    let found = field.find(arrays.iter().map(|array| &array.heading))?;
    let first = &arrays[found[0]];
    if found.iter().any(|&position| arrays[position].spans != first.spans) {
        return None;
    }
    let step = field.frames.iter().position(|other| *other == frame).and_then(|rank| field.steps.get(rank));
    let joined = step.map(|&stamp| {
        let loads: Vec<Load> = found.iter().map(|&position| Arc::clone(&arrays[position].load)).collect();
        let layout = field.layout();
        let load = move || {
            let parts: Vec<Vec<f64>> = loads.iter().map(|load| load()).collect::<Result<_>>()?;
            Ok(layout.merge(parts))
        };
        Later {
            heading: field.heading(stamp, first.heading.location),
            spans: first.spans.clone(),
            key: hash((first.key, frame)),
            load: Arc::new(load),
            is_partial: field.is_partial,
        }
    });
    record::remove(arrays, &found);
    joined
}

/// An array that each of several `frames` has from one place in the file does not change, and so has no steps.
fn without_repeats(mut steps: Vec<Later>, frames: usize) -> Vec<Later> {
    let identity = |step: &Later| (step.heading.name.clone(), step.heading.location, step.key);
    let mut counts = HashMap::new();
    for step in &steps {
        *counts.entry(identity(step)).or_insert(0) += 1;
    }
    counts.retain(|_, count| *count >= frames.max(2));
    steps.retain_mut(|step| {
        let Some(left) = counts.get_mut(&identity(step)) else { return true };
        step.heading.stamp = Stamp::NONE;
        std::mem::take(left) > 0
    });
    steps
}

/// Loads the rows that `filled` has kept.
fn without_empty_rows(load: Load, filled: &Loose) -> Load {
    let width = filled.components.len();
    let size = filled.values.len();
    Arc::new(move || {
        let values = load()?;
        let rows = values.chunks_exact(width).filter(|row| !is_blank(row));
        let values: Vec<f64> = rows.flatten().copied().collect();
        ensure!(values.len() == size, "the file changed while it was being read");
        Ok(values)
    })
}

/// Several series may hold one field, and each counts its own steps.
fn number_apart(steps: &mut [Step]) {
    let mut seen = HashSet::new();
    if !steps.iter().all(|step| seen.insert((step.stamp.number, step.stamp.iteration))) {
        for (number, step) in (0..).zip(steps) {
            step.stamp = Stamp::new(number, step.stamp.time);
        }
    }
}
