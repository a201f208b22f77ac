//! A VTK file before it is written: its arrays, and the batches of work that fill them.

use std::fs::File;
use std::ops::Range;
use std::sync::Arc;

use super::numbers::Kind;
use super::sink::Sink;
use super::{RECORD, TIME};
use crate::base::error::Result;
use crate::base::names::Legal;
use crate::base::parallel;
use crate::base::report::Report;
use crate::field::{Field, Location, Snapshot, Step, Support};
use crate::format::arrays::{self, Array, Form};
use crate::format::blocks::Blocks;
use crate::format::record::Record;

/// How the file wants its arrays.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// The type of real numbers.
    pub real: Kind,
    pub names: Legal,
    pub has_older_wedges: bool,
    /// An array is a scalar, a vector, or all nine terms of a tensor.
    pub is_plain: bool,
}

/// What an array or a task is of. A file that holds a whole series stores the mesh once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Mesh,
    /// That of this rank in the snapshot.
    Field(usize),
    /// The time and the record.
    Instant,
}

/// The element that an array is in, in the order of the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    FieldData,
    PointData,
    CellData,
    Points,
    Cells,
}

pub(super) struct Entry {
    pub place: Place,
    pub name: String,
    pub kind: Kind,
    pub width: usize,
    pub components: Vec<String>,
    pub values: usize,
    pub form: Form,
    pub owner: Owner,
}

impl Entry {
    pub fn bytes(&self) -> u64 {
        (self.values * self.kind.size()) as u64
    }
}

/// What a thread reuses from batch to batch.
#[derive(Default)]
pub(super) struct Buffers {
    pub points: Vec<[f64; 3]>,
    pub values: Vec<f64>,
    pub picked: Vec<f64>,
    pub integers: [Vec<u32>; 6],
    pub families: Vec<u32>,
}

type Work<'a> = Box<dyn Fn(&mut Buffers, usize, &mut Sink) -> Result<()> + Sync + 'a>;
type Open<'a> = Box<dyn Fn() -> Result<Work<'a>> + Sync + 'a>;

pub(super) struct Plan<'a> {
    pub points: usize,
    pub cells: usize,
    pub dialect: Dialect,
    pub entries: Vec<Entry>,
    /// Of whatever is declared next.
    pub owner: Owner,
    pub record: Record,
    /// Each is opened in turn, so that one step at a time is in memory.
    tasks: Vec<Task<'a>>,
}

struct Task<'a> {
    owner: Owner,
    batches: usize,
    open: Open<'a>,
}

impl<'a> Plan<'a> {
    pub fn new(points: usize, cells: usize, dialect: Dialect) -> Self {
        let record = Record::default();
        Self { points, cells, dialect, entries: Vec::new(), owner: Owner::Mesh, record, tasks: Vec::new() }
    }

    /// Empties the arrays of the other owners.
    pub fn keep(&mut self, is_kept: impl Fn(Owner) -> bool) {
        self.tasks.retain(|task| is_kept(task.owner));
        for entry in self.entries.iter_mut().filter(|entry| !is_kept(entry.owner)) {
            entry.values = 0;
        }
    }

    /// The array of that name among those that describe the cells.
    pub fn of_cells(&self, name: &str) -> Option<usize> {
        self.entries.iter().position(|entry| entry.place == Place::Cells && entry.name == name)
    }

    /// Declares an array of `values` single numbers.
    pub fn list(&mut self, place: Place, name: &str, kind: Kind, values: usize) -> usize {
        self.entries.push(Entry {
            place,
            name: name.to_owned(),
            kind,
            width: 1,
            components: Vec::new(),
            values,
            form: Form::Columns,
            owner: self.owner,
        });
        self.entries.len() - 1
    }

    /// Declares an array with a tuple for each point or cell.
    pub fn array(&mut self, place: Place, name: &str, kind: Kind, width: usize, components: Vec<String>) -> usize {
        let tuples = if matches!(place, Place::PointData | Place::Points) { self.points } else { self.cells };
        self.entries.push(Entry {
            place,
            name: name.to_owned(),
            kind,
            width,
            components,
            values: tuples * width,
            form: Form::Columns,
            owner: self.owner,
        });
        self.entries.len() - 1
    }

    /// Declares the arrays of points, connectivity, offsets and types.
    pub fn geometry(&mut self, references: usize) -> [usize; 4] {
        let index = Kind::for_counts(references.max(self.points));
        [
            self.array(Place::Points, "Points", self.dialect.real, 3, Vec::new()),
            self.list(Place::Cells, "connectivity", index, references),
            self.list(Place::Cells, "offsets", index, self.cells),
            self.list(Place::Cells, "types", Kind::U8, self.cells),
        ]
    }

    pub fn task(
        &mut self,
        batches: usize,
        work: impl Fn(&mut Buffers, usize, &mut Sink) -> Result<()> + Send + Sync + 'a,
    ) {
        let work = Arc::new(work);
        let share = move || {
            let work = Arc::clone(&work);
            Ok(move |buffers: &mut Buffers, batch: usize, sink: &mut Sink| work(buffers, batch, sink))
        };
        self.opened_task(batches, share);
    }

    pub fn opened_task<W>(&mut self, batches: usize, open: impl Fn() -> Result<W> + Sync + 'a)
    where
        W: Fn(&mut Buffers, usize, &mut Sink) -> Result<()> + Sync + 'a,
    {
        let open = Box::new(move || Ok(Box::new(open()?) as Work));
        self.tasks.push(Task { owner: self.owner, batches, open });
    }

    /// A task over stretches of `0..count`.
    pub fn stretches(
        &mut self,
        count: usize,
        work: impl Fn(&mut Buffers, Range<usize>, &mut Sink) -> Result<()> + Send + Sync + 'a,
    ) {
        const LENGTH: usize = 1 << 15;
        self.task(count.div_ceil(LENGTH), move |buffers, batch, sink| {
            work(buffers, batch * LENGTH..count.min((batch + 1) * LENGTH), sink)
        });
    }

    /// A short array that is known already.
    pub fn constant(&mut self, place: Place, name: &str, kind: Kind, values: Vec<f64>) {
        let entry = self.list(place, name, kind, values.len());
        self.task(1, move |_, _, sink| sink.reals(entry, 0, &values));
    }

    /// The arrays of each step of `snapshot`, named apart from those declared so far.
    pub fn split(
        &self,
        snapshot: &Snapshot,
        is_plane: bool,
        place: impl Fn(&Field) -> Place,
        report: &Report,
    ) -> Vec<Vec<Array>> {
        let split = if self.dialect.is_plain { arrays::split_plainly } else { arrays::split };
        let mut split: Vec<Vec<Array>> = snapshot.steps.iter().map(|(field, _)| split(field, is_plane)).collect();
        for wanted in [Place::PointData, Place::CellData] {
            let taken: Vec<&str> =
                self.entries.iter().filter(|entry| entry.place == wanted).map(|entry| entry.name.as_str()).collect();
            let here = split.iter_mut().zip(&snapshot.steps).filter(|(_, (field, _))| place(field) == wanted);
            arrays::fit_names(here.flat_map(|(arrays, _)| arrays), &taken, self.dialect.names, report);
        }
        split
    }

    /// Declares a field's arrays. Integers stay so unless some point or cell lacks one.
    pub fn declare(&mut self, place: Place, arrays: &[Array], is_integer: bool) -> Vec<(usize, Array)> {
        let kind = if is_integer { Kind::I64 } else { self.dialect.real };
        let mut declared = Vec::new();
        for array in arrays {
            let entry = self.array(place, &array.name, kind, array.columns.len(), array.components.clone());
            self.entries[entry].form = array.form;
            declared.push((entry, array.clone()));
        }
        declared
    }

    /// Fills a field's arrays, which have a tuple for each row of `whole`.
    pub fn add_field(&mut self, place: Place, field: &Field, step: &Step, whole: &Arc<Support>, arrays: &[Array]) {
        let is_whole = step.support.entities().len() == whole.entities().len();
        let entries = Arc::new(self.declare(place, arrays, field.is_integer && is_whole));
        let step = if is_whole { step.clone() } else { step.spread(whole) };
        let whole = Arc::clone(whole);
        self.opened_task(whole.batches().len(), move || {
            let reader = step.open()?;
            let entries = Arc::clone(&entries);
            let whole = Arc::clone(&whole);
            Ok(move |Buffers { values, picked, .. }: &mut Buffers, batch: usize, sink: &mut Sink| {
                reader.read_into(whole.batch(batch), values)?;
                sink.rows(&entries, whole.batches()[batch].rows.start, values, reader.width, picked)
            })
        });
    }

    /// The time, and the record of how the fields of `snapshot` were split.
    pub fn add_record(
        &mut self,
        mut record: Record,
        snapshot: &Snapshot,
        split: Vec<Vec<Array>>,
        place: impl Fn(&Field) -> Place,
    ) {
        for ((field, step), arrays) in snapshot.steps.iter().zip(split) {
            let location = if place(field) == Place::PointData { Location::Nodes } else { Location::Cells };
            record.add(field, location, std::iter::once(step.stamp), arrays);
        }
        record.has_older_wedges = self.dialect.has_older_wedges;
        self.owner = Owner::Instant;
        if snapshot.steps.iter().any(|(field, _)| !field.is_timeless()) {
            self.constant(Place::FieldData, TIME, Kind::F64, vec![snapshot.stamp.time]);
        }
        self.constant(Place::FieldData, RECORD, Kind::U8, record.to_json().bytes().map(f64::from).collect());
        self.record = record;
    }

    /// Where each array starts when each follows `gap` bytes, and where the last ends.
    pub fn starts(&self, gap: u64) -> Vec<u64> {
        let mut starts = vec![0];
        for entry in &self.entries {
            starts.push(starts[starts.len() - 1] + gap + entry.bytes());
        }
        starts
    }

    /// Writes the values of each array, little-endian, from its place in `starts`.
    pub fn run(&self, file: &File, starts: &[u64], task: &str, report: &Report) -> Result<()> {
        let progress = report.progress(task, self.tasks.iter().map(|task| task.batches).sum());
        let places = self.entries.iter().zip(starts).map(|(entry, &start)| start..start + entry.bytes());
        let blocks = Blocks::new(file, places, parallel::threads());
        let kinds: Vec<Kind> = self.entries.iter().map(|entry| entry.kind).collect();
        for Task { batches, open, .. } in &self.tasks {
            let work = open()?;
            parallel::each(*batches, |(buffers, bytes): &mut (Buffers, Vec<u8>), batch| {
                work(buffers, batch, &mut Sink::new(&blocks, &kinds, bytes))?;
                progress.advance()
            })?;
        }
        blocks.finish()
    }
}
