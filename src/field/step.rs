//! One time step of a field, and the reader that opening it gives.

use std::sync::Arc;

use super::Support;
use crate::base::error::Result;
use crate::base::parallel;

/// When a step is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Stamp {
    /// MED's first counter, and so nearly always [`Stamp::order`].
    pub number: i64,
    /// MED's second counter, which code_aster sets to the first.
    pub iteration: i64,
    pub time: f64,
}

impl Stamp {
    /// The stamp of an isolated field.
    pub const NONE: Self = Self { number: -1, iteration: -1, time: 0.0 };

    pub fn new(number: i64, time: f64) -> Self {
        Self { number, iteration: number, time }
    }

    /// NUME_ORDRE. Some writers of MED leave the first counter unset, and count by the second.
    pub fn order(self) -> i64 {
        if self.number == Self::NONE.number { self.iteration } else { self.number }
    }

    /// Whether a user who asks for this step number means it.
    pub fn answers_to(self, number: i64) -> bool {
        number == self.number || number == self.order()
    }

    /// Whether it tells of no step. Writers of isolated fields put anything in the second counter.
    pub fn is_blank(self) -> bool {
        self.number == Self::NONE.number && (self.iteration == Self::NONE.iteration || self.time == 0.0)
    }
}

/// Writes the rows of the given entities, all in the support, component fastest. NaN is "no value".
type Fill = Box<dyn Fn(&[u32], &mut [f64]) -> Result<()> + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Step {
    pub stamp: Stamp,
    pub support: Arc<Support>,
    /// Components per row.
    pub width: usize,
    /// About how many values are in memory while it is open.
    pub held: usize,
    open: Arc<dyn Fn() -> Result<Fill> + Send + Sync>,
}

impl Step {
    pub fn new<F>(
        stamp: Stamp,
        support: Arc<Support>,
        width: usize,
        open: impl Fn() -> Result<F> + Send + Sync + 'static,
    ) -> Self
    where
        F: Fn(&[u32], &mut [f64]) -> Result<()> + Send + Sync + 'static,
    {
        Self { stamp, support, width, held: 0, open: Arc::new(move || Ok(Box::new(open()?) as Fill)) }
    }

    pub fn holding(self, held: usize) -> Self {
        Self { held, ..self }
    }

    /// A step whose `values` are the rows of [`Support::entities`], end to end.
    pub fn in_memory(stamp: Stamp, support: Arc<Support>, width: usize, values: Vec<f64>) -> Self {
        let values = Arc::new(values);
        Self::loaded(stamp, support, width, move || Ok(Arc::clone(&values))).holding(0)
    }

    /// As [`Step::in_memory`], with values that are held only while the step is open.
    pub fn loaded(
        stamp: Stamp,
        support: Arc<Support>,
        width: usize,
        load: impl Fn() -> Result<Arc<Vec<f64>>> + Send + Sync + 'static,
    ) -> Self {
        let shared = Arc::clone(&support);
        let held = support.rows() * width;
        let open = move || {
            let values = load()?;
            let support = Arc::clone(&shared);
            Ok(move |entities: &[u32], out: &mut [f64]| {
                support.gather(&values, width, entities, out);
                Ok(())
            })
        };
        Self::new(stamp, support, width, open).holding(held)
    }

    pub fn open(&self) -> Result<Reader> {
        Ok(Reader { support: Arc::clone(&self.support), width: self.width, fill: (self.open)()? })
    }

    /// A step at the same time whose rows `compute` makes from this one's reader.
    pub fn wrap(
        &self,
        support: Arc<Support>,
        width: usize,
        compute: impl Fn(&Reader, &[u32], &mut [f64]) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        let inner = self.clone();
        let compute = Arc::new(compute);
        let open = move || {
            let reader = inner.open()?;
            let compute = Arc::clone(&compute);
            Ok(move |entities: &[u32], out: &mut [f64]| compute(&reader, entities, out))
        };
        Self::new(self.stamp, support, width, open).holding(self.held)
    }

    /// The same values on part of the support.
    pub fn on(&self, support: Arc<Support>) -> Self {
        Self { support, ..self.clone() }
    }

    /// The same values on a support that agrees with this one, with NaN where this one has none.
    pub fn spread(&self, support: &Arc<Support>) -> Self {
        if Arc::ptr_eq(support, &self.support) {
            return self.clone();
        }
        let wide = Arc::clone(support);
        self.wrap(Arc::clone(support), self.width, move |inner, entities, mut out| {
            let present: Vec<u32> = entities.iter().copied().filter(|&entity| inner.support.contains(entity)).collect();
            if present.len() == entities.len() {
                return inner.fill(entities, out);
            }
            let values = inner.read(&present)?;
            let mut values = &values[..];
            for (entity, layout) in wide.layouts(entities) {
                let (rows, rest) = out.split_at_mut(layout.rows() * inner.width);
                match inner.support.contains(entity).then(|| values.split_off(..rows.len())).flatten() {
                    Some(values) => rows.copy_from_slice(values),
                    None => rows.fill(f64::NAN),
                }
                out = rest;
            }
            Ok(())
        })
    }

    pub fn at(&self, stamp: Stamp) -> Self {
        Self { stamp, ..self.clone() }
    }

    /// The rows that `support` keeps of this step's.
    pub fn narrow(&self, support: &Arc<Support>) -> Self {
        let narrow = Arc::clone(support);
        self.wrap(Arc::clone(support), self.width, move |inner, entities, out| {
            let values = inner.read(entities)?;
            let width = inner.width;
            let mut start = 0;
            let mut written = 0;
            for ((_, wide), (_, layout)) in inner.support.layouts(entities).zip(narrow.layouts(entities)) {
                for row in layout.kept_rows() {
                    let row = start
                        + wide.kept.as_ref().map_or(row, |kept| kept.partition_point(|&other| (other as usize) < row));
                    out[written..written + width].copy_from_slice(&values[row * width..(row + 1) * width]);
                    written += width;
                }
                start += wide.rows();
            }
            Ok(())
        })
    }

    /// The columns of two steps that have one support.
    pub fn side_by_side([left, right]: [Self; 2]) -> Self {
        let stamp = left.stamp;
        let support = Arc::clone(&left.support);
        let held = left.held + right.held;
        let width = left.width + right.width;
        let open = move || {
            let readers = [(0, left.open()?), (left.width, right.open()?)];
            Ok(move |entities: &[u32], out: &mut [f64]| {
                for (start, reader) in readers.iter().filter(|(_, reader)| reader.width > 0) {
                    for (row, out) in reader.read(entities)?.chunks_exact(reader.width).zip(out.chunks_exact_mut(width))
                    {
                        out[*start..start + row.len()].copy_from_slice(row);
                    }
                }
                Ok(())
            })
        };
        Self::new(stamp, support, width, open).holding(held)
    }

    /// All rows, in the order of [`Support::entities`].
    pub fn load(&self) -> Result<Vec<f64>> {
        let reader = self.open()?;
        let mut values = vec![0.0; self.support.rows() * self.width];
        let sizes = self.support.batches().iter().map(|batch| batch.rows.len() * self.width);
        parallel::each_of(parallel::split(&mut values, sizes), |(), batch, out| {
            reader.fill(self.support.batch(batch), out)
        })?;
        Ok(values)
    }

    /// One row for each of the mesh's `count` nodes or cells, with NaN where there is no value.
    pub fn load_dense(&self, count: usize) -> Result<Vec<f64>> {
        if self.support.entities().len() == count {
            return self.load();
        }
        self.spread(&Arc::new(Support::plain(self.support.location, (0..count as u32).collect()))).load()
    }
}

/// An open step.
pub(crate) struct Reader {
    pub support: Arc<Support>,
    pub width: usize,
    fill: Fill,
}

impl Reader {
    /// Writes the rows of `entities` into `out`, which has exactly their size.
    pub fn fill(&self, entities: &[u32], out: &mut [f64]) -> Result<()> {
        (self.fill)(entities, out)
    }

    pub fn read_into(&self, entities: &[u32], out: &mut Vec<f64>) -> Result<()> {
        out.resize(self.support.rows_of(entities) * self.width, 0.0);
        self.fill(entities, out)
    }

    pub fn read(&self, entities: &[u32]) -> Result<Vec<f64>> {
        let mut out = Vec::new();
        self.read_into(entities, &mut out)?;
        Ok(out)
    }
}
