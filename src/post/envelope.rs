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

/// Keeps the extremes of the steps seen so far.
#[derive(Clone, Copy)]
struct Contest {
    extreme: Extreme,
    /// The columns that compete. The others follow their winner.
    rivals: usize,
    /// Of a step's row.
    width: usize,
}

impl Contest {
    fn total(self) -> usize {
        self.width + 2 * self.rivals
    }

    fn enter(self, stamp: Stamp, values: &[f64], best: &mut [f64]) {
        let Self { extreme, rivals, width } = self;
        for (row, best) in values.chunks_exact(width).zip(best.chunks_exact_mut(self.total())) {
            for k in 0..rivals {
                if extreme.beats(row[k], best[k]) {
                    for column in (k..width).step_by(rivals) {
                        best[column] = row[column];
                    }
                    best[width + k] = stamp.time;
                    best[width + rivals + k] = stamp.order() as f64;
                }
            }
        }
    }

    /// Steps that load when opened cannot all be open at once, so the envelope is held instead.
    fn held(self, steps: &[Step], support: &Support) -> Result<Vec<f64>> {
        let mut best = vec![f64::NAN; support.rows() * self.total()];
        for step in steps {
            let reader = step.open()?;
            let sizes = support.batches().iter().map(|batch| batch.rows.len() * self.total());
            parallel::each_of(parallel::split(&mut best, sizes), |(), batch, best| {
                self.enter(step.stamp, &reader.read(support.batch(batch))?, best);
                Ok(())
            })?;
        }
        Ok(best)
    }
}

fn in_time(field: &Field, extreme: Extreme, own: &[Component]) -> Result<Field> {
    let support = field.whole_support()?;
    let steps: Vec<Step> = field.steps.iter().map(|step| step.spread(&support)).collect();
    let components = [field.components.clone(), places(own, "INST"), places(own, "NUME_ORDRE")].concat();
    let contest = Contest { extreme, rivals: own.len(), width: field.width() };
    let step = if steps.iter().any(|step| step.is_heavy) {
        let shared = Arc::clone(&support);
        Step::loaded(Stamp::NONE, support, contest.total(), move || contest.held(&steps, &shared).map(Arc::new))
    } else {
        Step::new(Stamp::NONE, support, contest.total(), move || {
            let readers = steps.iter().map(|step| Ok((step.stamp, step.open()?))).collect::<Result<Vec<_>>>()?;
            Ok(move |entities: &[u32], best: &mut [f64]| {
                best.fill(f64::NAN);
                for (stamp, reader) in &readers {
                    contest.enter(*stamp, &reader.read(entities)?, best);
                }
                Ok(())
            })
        })
    };
    Ok(field.with(components, vec![step]))
}
