//! The rows of a field as columns in memory, filled on all cores.

use std::collections::HashMap;
use std::ops::Range;

use super::columns::{Column as Source, Rows, Table};
use crate::base::error::{Result, ensure};
use crate::base::parallel;
use crate::base::report::Progress;
use crate::field::{Layout, Location, Reader, Step};
use crate::mesh::Mesh;

/// One column of a table in memory.
///
/// ```
/// use souspoint::{Query, Study, Values};
///
/// let columns = Study::open("fixtures/frame.rmed")?.table(&Query::of("DEPL")).columns()?;
/// let nodes = columns.iter().find(|column| column.name == "NOEUD").unwrap();
/// assert!(matches!(&nodes.values, Values::Numbers(numbers) if numbers[..2] == [1, 2]));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// As in a CSV table.
    pub name: String,
    /// One for each row.
    pub values: Values,
}

/// The entries of a [`Column`].
///
/// ```
/// use souspoint::{Query, Study, Values};
///
/// let columns = Study::open("fixtures/frame.rmed")?.table(&Query::of("DEPL")).columns()?;
/// assert!(matches!(&columns[1].values, Values::Texts { legend, .. } if legend == &["DEPL"]));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub enum Values {
    /// NaN is no value.
    Reals(Vec<f64>),
    /// code_aster's numbers of steps, cells, nodes, points or sub-points, which every row has.
    Numbers(Vec<i32>),
    /// Whole numbers that a row may lack, such as its layer.
    Integers(Vec<Option<i64>>),
    /// Texts, each kept once.
    Texts {
        /// The rank of each row's text in the legend, or -1 where it has none.
        codes: Vec<i32>,
        /// Distinct, and none is empty.
        legend: Vec<String>,
    },
}

/// Some rows of one column, to fill.
enum Slot<'a> {
    Reals(&'a mut [f64]),
    Numbers(&'a mut [i32]),
    Integers(&'a mut [Option<i64>]),
}

/// Texts with a code for each.
#[derive(Default)]
pub(super) struct Coding {
    pub codes: Vec<i32>,
    pub legend: Vec<String>,
}

impl Coding {
    pub fn of<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut coding = Self::default();
        let mut known: HashMap<&str, i32> = HashMap::from([("", -1)]);
        for text in texts {
            let code = *known.entry(text).or_insert_with(|| {
                coding.legend.push(text.to_owned());
                coding.legend.len() as i32 - 1
            });
            coding.codes.push(code);
        }
        coding
    }
}

impl Values {
    /// One slot for each of these lengths, from the row `first` on.
    fn slots(&mut self, first: usize, lengths: impl Iterator<Item = usize>) -> Vec<Slot<'_>> {
        match self {
            Self::Reals(all) => parallel::split(&mut all[first..], lengths).into_iter().map(Slot::Reals).collect(),
            Self::Integers(all) => {
                parallel::split(&mut all[first..], lengths).into_iter().map(Slot::Integers).collect()
            }
            Self::Numbers(all) | Self::Texts { codes: all, .. } => {
                parallel::split(&mut all[first..], lengths).into_iter().map(Slot::Numbers).collect()
            }
        }
    }

    fn retain(&mut self, is_kept: &[bool]) {
        match self {
            Self::Reals(all) => retain(all, is_kept),
            Self::Integers(all) => retain(all, is_kept),
            Self::Numbers(all) | Self::Texts { codes: all, .. } => retain(all, is_kept),
        }
    }

    /// Adds the rows of `other`, which is of the same sort.
    fn append(&mut self, other: Self) {
        match (self, other) {
            (Self::Reals(all), Self::Reals(new)) => all.extend(new),
            (Self::Integers(all), Self::Integers(new)) => all.extend(new),
            (Self::Numbers(all), Self::Numbers(new))
            | (Self::Texts { codes: all, .. }, Self::Texts { codes: new, .. }) => all.extend(new),
            _ => {}
        }
    }
}

/// Makes the columns of a table.
pub(crate) struct Collector<'a> {
    table: &'a Table<'a>,
    sources: Vec<(String, Source<'a>, Coding)>,
}

impl<'a> Collector<'a> {
    /// How many batches are worked on at once, when not all are: some 250,000 rows.
    pub const ROUND: usize = 16;

    pub fn new(table: &'a Table<'a>) -> Self {
        let mut sources = Vec::new();
        for (name, source) in table.columns() {
            let coding = match source {
                Source::Constant(text) => Coding::of([text]),
                Source::Label(names) => Coding::of(names.iter()),
                Source::Coded(_, legend) => Coding::of(legend.iter().map(String::as_str)),
                _ => Coding::default(),
            };
            sources.push((name, source, coding));
        }
        Self { table, sources }
    }

    /// Every row.
    pub fn all(&self, progress: &Progress) -> Result<Vec<Column>> {
        let field = self.table.field;
        // Rows that meet a condition cannot be counted beforehand.
        let is_sifted = field.quantity.is_sifted;
        let rows = if is_sifted { 0 } else { field.steps.iter().map(|step| step.support.rows()).sum() };
        self.check_room(rows)?;
        let mut columns = self.blank(rows);
        let mut first = 0;
        for step in &field.steps {
            let reader = step.open()?;
            let count = step.support.batches().len();
            if is_sifted {
                for start in (0..count).step_by(Self::ROUND) {
                    let (new, _) = self.some(step, &reader, start..count.min(start + Self::ROUND), progress)?;
                    for (column, new) in columns.iter_mut().zip(new) {
                        column.values.append(new.values);
                    }
                }
                continue;
            }
            self.fill(&mut columns, first, step, &reader, 0..count, progress)?;
            first += step.support.rows();
        }
        Ok(columns)
    }

    /// The rows of some batches of one step, and how many they are.
    pub fn some(
        &self,
        step: &Step,
        reader: &Reader,
        batches: Range<usize>,
        progress: &Progress,
    ) -> Result<(Vec<Column>, usize)> {
        let mut columns =
            self.blank(step.support.batches()[batches.clone()].iter().map(|batch| batch.rows.len()).sum());
        let is_kept = self.fill(&mut columns, 0, step, reader, batches, progress)?;
        let rows = is_kept.iter().filter(|is_kept| **is_kept).count();
        if rows < is_kept.len() {
            for column in &mut columns {
                column.values.retain(&is_kept);
            }
        }
        Ok((columns, rows))
    }

    /// A failed allocation would end the process. The system may grant each column and not their sum, so that is tried.
    fn check_room(&self, rows: usize) -> Result<()> {
        let size = |column: &Column| match column.values {
            Values::Reals(_) => size_of::<f64>(),
            Values::Integers(_) => size_of::<Option<i64>>(),
            Values::Numbers(_) | Values::Texts { .. } => size_of::<i32>(),
        };
        let bytes = rows.saturating_mul(self.blank(0).iter().map(size).sum());
        let mut trial: Vec<u8> = Vec::new();
        let has_room = trial.try_reserve_exact(bytes).is_ok();
        // The compiler may leave out an allocation that nothing uses.
        std::hint::black_box(trial);
        ensure!(
            has_room,
            Unsuitable: "a table of {rows} rows takes {:.1} GB, which the memory does not hold; \
            choose fewer steps or places, take it in batches, or write it to a file",
            bytes as f64 / 1e9
        );
        Ok(())
    }

    fn blank(&self, rows: usize) -> Vec<Column> {
        let mut columns = Vec::new();
        for (name, source, coding) in &self.sources {
            let values = match source {
                Source::Time | Source::Coordinate(_) | Source::Real(_) => Values::Reals(vec![0.0; rows]),
                Source::Integer(_) => Values::Integers(vec![None; rows]),
                Source::Step | Source::Cell | Source::Node | Source::Point | Source::SubPoint => {
                    Values::Numbers(vec![0; rows])
                }
                Source::Constant(_) | Source::Label(_) | Source::Coded(..) => {
                    Values::Texts { codes: vec![0; rows], legend: coding.legend.clone() }
                }
            };
            columns.push(Column { name: name.clone(), values });
        }
        columns
    }

    /// Writes some batches from the row `first` on. Returns whether each of their rows meets the conditions.
    fn fill(
        &self,
        columns: &mut [Column],
        first: usize,
        step: &Step,
        reader: &Reader,
        batches: Range<usize>,
        progress: &Progress,
    ) -> Result<Vec<bool>> {
        let lengths = || step.support.batches()[batches.clone()].iter().map(|batch| batch.rows.len());
        let mut is_kept = vec![true; lengths().sum()];
        let mut of_batch: Vec<Vec<Slot>> = lengths().map(|_| Vec::new()).collect();
        for column in columns {
            for (slots, slot) in of_batch.iter_mut().zip(column.values.slots(first, lengths())) {
                slots.push(slot);
            }
        }
        let work = of_batch.into_iter().zip(parallel::split(&mut is_kept, lengths()));
        parallel::each_of(work, |rows: &mut Rows, rank, (slots, is_kept)| {
            let entities = step.support.batch(batches.start + rank);
            self.table.read(step, reader, entities, rows)?;
            let batch = Batch { mesh: &self.table.placer.mesh, step, entities, rows };
            for (slot, (_, source, coding)) in slots.into_iter().zip(&self.sources) {
                batch.fill(*source, coding, slot);
            }
            set(is_kept, rows.failed.iter().map(|has_failed| !has_failed));
            progress.advance()
        })?;
        Ok(is_kept)
    }
}

/// A caller may keep many batches, so the room of the other rows is given back.
fn retain<T>(values: &mut Vec<T>, is_kept: &[bool]) {
    let mut verdicts = is_kept.iter();
    values.retain(|_| verdicts.next() == Some(&true));
    values.shrink_to_fit();
}

fn set<T>(out: &mut [T], values: impl Iterator<Item = T>) {
    for (out, value) in out.iter_mut().zip(values) {
        *out = value;
    }
}

/// A new column holds zeros already, and memory that is never written takes no room.
fn fill<T: Copy + Default + PartialEq>(out: &mut [T], value: T) {
    if value != T::default() {
        out.fill(value);
    }
}

/// One batch that has been read.
struct Batch<'a> {
    mesh: &'a Mesh,
    step: &'a Step,
    entities: &'a [u32],
    rows: &'a Rows,
}

impl Batch<'_> {
    fn component(&self, column: usize) -> impl Iterator<Item = f64> {
        self.rows.values.chunks_exact(self.step.width).map(move |row| row[column])
    }

    fn fill(&self, source: Source, coding: &Coding, slot: Slot) {
        let known = |value: f64| (!value.is_nan()).then_some(value);
        match (source, slot) {
            (Source::Time, Slot::Reals(out)) => fill(out, self.step.stamp.time),
            (Source::Coordinate(axis), Slot::Reals(out)) => set(out, self.rows.positions.iter().map(|at| at[axis])),
            (Source::Real(column), Slot::Reals(out)) => set(out, self.component(column)),
            (Source::Integer(column), Slot::Integers(out)) => {
                set(out, self.component(column).map(|value| known(value).map(|value| value as i64)))
            }
            (Source::Coded(column, _), Slot::Numbers(out)) => set(
                out,
                self.component(column).map(|value| known(value).map_or(-1, |rank| coding.codes[rank as usize])),
            ),
            (Source::Constant(_), Slot::Numbers(out)) => fill(out, coding.codes[0]),
            (Source::Step, Slot::Numbers(out)) => fill(out, self.step.stamp.order() as i32),
            (_, Slot::Numbers(mut out)) => {
                for (entity, layout) in self.step.support.layouts(self.entities) {
                    self.number(source, coding, entity, layout, out.split_off_mut(..layout.rows()).unwrap_or_default());
                }
            }
            _ => {}
        }
    }

    /// The rows of one node or cell, in a column that tells the rows apart.
    #[inline]
    fn number(&self, source: Source, coding: &Coding, entity: u32, layout: &Layout, out: &mut [i32]) {
        let mesh = self.mesh;
        let node_number = |node: u32| mesh.node_labels.number(node) as i32;
        match source {
            Source::Cell => out.fill(mesh.cell_labels.number(entity) as i32),
            Source::Label(_) => out.fill(coding.codes[entity as usize]),
            Source::Node if self.step.support.location == Location::Nodes => out.fill(node_number(entity)),
            Source::Node => set(out, layout.labels().map(|label| node_number(mesh.cells.nodes(entity)[label.point]))),
            Source::Point if layout.sub_points == 1 => set(out, layout.kept_rows().map(|point| point as i32 + 1)),
            Source::Point => set(out, layout.labels().map(|label| label.point as i32 + 1)),
            _ if layout.sub_points == 1 => out.fill(1),
            _ => set(out, layout.labels().map(|label| label.sub_point as i32 + 1)),
        }
    }
}
