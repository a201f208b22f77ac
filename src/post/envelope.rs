//! The extreme of each component over sub-points, a cell or time, with where and when it occurs.
//!
//! With the components A and B, the columns of a row are, as far as they apply:
//!
//! ```text
//! A B | A_POINT B_POINT | A_SOUS_POINT B_SOUS_POINT | A_INST B_INST | A_NUME_ORDRE B_NUME_ORDRE
//! ```

use std::sync::Arc;

use crate::base::choice::choices;
use crate::base::error::{Result, ensure};
use crate::base::parallel;
use crate::field::{Component, Field, Label, Layout, Location, Part, Reader, Role, Stamp, Step, Support};

/// Which end of a component's range is the worst.
///
/// ```
/// use souspoint::{Extreme, Query, Study};
///
/// let mut query = Query::of("SIEF_ELGA");
/// query.components = vec!["SIXX".into()];
/// query.envelope = Some(Extreme::Abs);
/// let batches = Study::open("fixtures/frame.rmed")?.table(&query).batches()?;
/// assert_eq!(batches.components(), ["SIXX", "SIXX_SOUS_POINT"]);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extreme {
    /// The highest value.
    Max,
    /// The lowest value.
    Min,
    /// The value of largest magnitude, with its sign.
    Abs,
}

choices!(Extreme, "extreme", { Max = "max", Min = "min", Abs = "abs" });

/// What an envelope is taken over.
///
/// ```
/// use souspoint::{Extreme, Over, Query, Study};
///
/// let mut query = Query::of("DEPL");
/// query.envelope = Some(Extreme::Max);
/// query.over = vec![Over::Time];
/// let batches = Study::open("fixtures/frame.rmed")?.table(&query).batches()?;
/// assert!(batches.components().contains(&"DX_INST"));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Over {
    /// One row per Gauss point.
    SubPoints,
    /// One row per cell.
    Cell,
    /// One step.
    Time,
}

choices!(Over, "range of an envelope", { SubPoints = "sub-points", Cell = "cell", Time = "time" });

impl Extreme {
    /// Grows with how extreme a value is.
    #[inline]
    pub(crate) fn score(self, value: f64) -> f64 {
        match self {
            Self::Max => value,
            Self::Min => -value,
            Self::Abs => value.abs(),
        }
    }

    /// A tie goes to the earlier, and any value beats none.
    #[inline]
    fn beats(self, value: f64, best: f64) -> bool {
        self.score(value) > self.score(best) || best.is_nan() && !value.is_nan()
    }
}

pub(crate) fn envelope(field: &Field, extreme: Extreme, over: &[Over]) -> Result<Field> {
    let mut result = field.without_padding();
    if over.contains(&Over::Cell) || over.contains(&Over::SubPoints) {
        ensure!(
            field.location != Location::Nodes || field.has_sub_points() && !over.contains(&Over::Cell),
            Unsuitable: "{} is on nodes, so its envelope can only be <<over time>>", field.name
        );
        result = in_space(&result, extreme, over.contains(&Over::Cell))?;
    }
    if over.contains(&Over::Time) && !field.is_timeless() {
        result = in_time(&result, extreme, &field.components)?;
    }
    result.is_integer = false;
    result.quantity.is_envelope = true;
    Ok(result)
}

/// A column for each of `own`, which says where or when it is extreme.
fn places(own: &[Component], suffix: &str) -> Vec<Component> {
    let place = |component: &Component| Component::derived(format!("{}_{suffix}", component.name), Role::Place);
    own.iter().map(|component| Component { is_count: suffix != "INST", ..place(component) }).collect()
}

fn in_space(field: &Field, extreme: Extreme, is_whole_cell: bool) -> Result<Field> {
    let mut components = field.components.clone();
    if is_whole_cell {
        components.extend(places(&field.components, "POINT"));
    }
    components.extend(places(&field.components, "SOUS_POINT"));
    let total = components.len();
    let reduce = |support: &Arc<Support>| Ok(Arc::new(reduced(support, is_whole_cell)));
    field.map_steps(components, reduce, |step, support| {
        step.wrap(Arc::clone(support), total, move |inner, cells, out| {
            fill_in_space(inner, cells, extreme, is_whole_cell, out)
        })
    })
}

fn fill_in_space(inner: &Reader, cells: &[u32], extreme: Extreme, is_whole_cell: bool, out: &mut [f64]) -> Result<()> {
    let width = inner.width;
    let total = width * if is_whole_cell { 3 } else { 2 };
    let values = inner.read(cells)?;
    let mut rows = values.chunks_exact(width);
    let mut start = 0;
    out.fill(f64::NAN);
    for (_, layout) in inner.support.layouts(cells) {
        let mut last_point = None;
        for (Label { point, sub_point }, row) in layout.labels().zip(&mut rows) {
            if last_point.replace(point).is_some_and(|last| last != point && !is_whole_cell) {
                start += total;
            }
            let best = &mut out[start..start + total];
            for (k, &value) in row.iter().enumerate() {
                if extreme.beats(value, best[k]) {
                    best[k] = value;
                    // Without a block for the points, the sub-point takes this place.
                    best[width + k] = (point + 1) as f64;
                    best[total - width + k] = (sub_point + 1) as f64;
                }
            }
        }
        start += total;
    }
    Ok(())
}

fn reduced(support: &Support, is_whole_cell: bool) -> Support {
    if is_whole_cell {
        return Support::plain(Location::Cells, support.entities().to_vec());
    }
    let mut parts = Vec::new();
    for Part { entities, layout } in support.parts() {
        let mut points: Vec<u32> = layout.labels().map(|label| label.point as u32).collect();
        points.dedup();
        let kept = (points.len() < layout.points).then(|| points.into());
        parts.push(Part { entities: entities.clone(), layout: Layout { sub_points: 1, kept, ..layout.clone() } });
    }
    Support::new(support.location, parts)
}

/// The steps of a field, competing for each value.
struct Contest {
    extreme: Extreme,
    /// The columns that compete. The others follow their winner.
    rivals: usize,
    /// Of a step's row.
    width: usize,
    /// All on `support`.
    steps: Vec<Step>,
    support: Arc<Support>,
}

/// The extremes of some rows, over the steps that have been entered.
struct Standing {
    best: Vec<f64>,
    /// For each rival of each row, the rank of its step, from 1. Zero is none.
    winners: Vec<u32>,
}

impl Contest {
    /// Of a row of the envelope.
    fn total(&self) -> usize {
        self.width + 2 * self.rivals
    }

    fn start(&self, rows: usize) -> Standing {
        Standing { best: vec![f64::NAN; rows * self.width], winners: vec![0; rows * self.rivals] }
    }

    fn enter(&self, step: usize, values: &[f64], best: &mut [f64], winners: &mut [u32]) {
        let Self { extreme, rivals, width, .. } = *self;
        if rivals == width {
            // With no column that follows another, rows do not matter.
            for ((&value, best), winner) in values.iter().zip(best).zip(winners) {
                if extreme.beats(value, *best) {
                    *best = value;
                    *winner = step as u32 + 1;
                }
            }
            return;
        }
        let standing = best.chunks_exact_mut(width).zip(winners.chunks_exact_mut(rivals));
        for (row, (best, winners)) in values.chunks_exact(width).zip(standing) {
            for k in 0..rivals {
                if extreme.beats(row[k], best[k]) {
                    for column in (k..width).step_by(rivals) {
                        best[column] = row[column];
                    }
                    winners[k] = step as u32 + 1;
                }
            }
        }
    }

    /// Gives each winner its time and its number.
    fn finish(&self, standing: &Standing, out: &mut [f64]) {
        let Self { rivals, width, .. } = *self;
        let standing = standing.best.chunks_exact(width).zip(standing.winners.chunks_exact(rivals));
        for (out, (best, winners)) in out.chunks_exact_mut(self.total()).zip(standing) {
            out[..width].copy_from_slice(best);
            for (k, winner) in winners.iter().enumerate() {
                let stamp = winner.checked_sub(1).map(|step| self.steps[step as usize].stamp);
                out[width + k] = stamp.map_or(f64::NAN, |stamp| stamp.time);
                out[width + rivals + k] = stamp.map_or(f64::NAN, |stamp| stamp.order() as f64);
            }
        }
    }

    /// Opens every step, and holds no more than they do.
    fn streamed(self: Arc<Self>, held: usize) -> Step {
        let step = Step::new(Stamp::NONE, Arc::clone(&self.support), self.total(), move || {
            let readers = self.steps.iter().map(Step::open).collect::<Result<Vec<_>>>()?;
            let contest = Arc::clone(&self);
            Ok(move |entities: &[u32], out: &mut [f64]| {
                let mut standing = contest.start(out.len() / contest.total());
                let mut values = Vec::new();
                for (step, reader) in readers.iter().enumerate() {
                    reader.read_into(entities, &mut values)?;
                    contest.enter(step, &values, &mut standing.best, &mut standing.winners);
                }
                contest.finish(&standing, out);
                Ok(())
            })
        });
        step.holding(held)
    }

    /// Opens one step at a time, and holds the standing of every row.
    fn in_turn(self: Arc<Self>, held: usize) -> Step {
        let step = Step::new(Stamp::NONE, Arc::clone(&self.support), self.total(), move || {
            let all = self.whole_standing()?;
            let contest = Arc::clone(&self);
            Ok(move |entities: &[u32], out: &mut [f64]| {
                let mut standing = contest.start(out.len() / contest.total());
                contest.support.gather(&all.best, contest.width, entities, &mut standing.best);
                contest.support.gather(&all.winners, contest.rivals, entities, &mut standing.winners);
                contest.finish(&standing, out);
                Ok(())
            })
        });
        step.holding(held)
    }

    fn whole_standing(&self) -> Result<Standing> {
        let mut standing = self.start(self.support.rows());
        let sizes = |width: usize| self.support.batches().iter().map(move |batch| batch.rows.len() * width);
        for (rank, step) in self.steps.iter().enumerate() {
            let reader = step.open()?;
            let best = parallel::split(&mut standing.best, sizes(self.width));
            let winners = parallel::split(&mut standing.winners, sizes(self.rivals));
            parallel::each_of(best.into_iter().zip(winners), |values: &mut Vec<f64>, batch, (best, winners)| {
                reader.read_into(self.support.batch(batch), values)?;
                self.enter(rank, values, best, winners);
                Ok(())
            })?;
        }
        Ok(standing)
    }
}

fn in_time(field: &Field, extreme: Extreme, own: &[Component]) -> Result<Field> {
    let support = field.whole_support()?;
    let steps: Vec<Step> = field.steps.iter().map(|step| step.spread(&support)).collect();
    let components = [field.components.clone(), places(own, "INST"), places(own, "NUME_ORDRE")].concat();

    // Whichever way holds less is taken. A winner takes half the room of a value.
    let all_open: usize = steps.iter().map(|step| step.held).sum();
    let one_open = steps.iter().map(|step| step.held).max().unwrap_or(0);
    let standing = support.rows() * (2 * field.width() + own.len()) / 2;
    let contest = Arc::new(Contest { extreme, rivals: own.len(), width: field.width(), steps, support });
    let step = if all_open <= standing + one_open { contest.streamed(all_open) } else { contest.in_turn(standing) };
    Ok(field.with(components, vec![step]))
}
