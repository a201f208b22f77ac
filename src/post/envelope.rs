//! The extreme of each component over sub-points, a cell or time, with where and when it occurs.

use std::sync::Arc;

use crate::base::error::{Result, ensure};
use crate::base::parallel;
use crate::field::{Component, Field, Layout, Location, Part, Stamp, Step, Support};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Extreme {
    /// The highest value
    Max,
    /// The lowest value
    Min,
    /// The value of largest magnitude, with its sign
    Abs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Over {
    /// One row per Gauss point
    SubPoints,
    /// One row per cell
    Cell,
    /// One step
    Time,
}

impl Extreme {
    /// Grows with how extreme a value is.
    #[inline]
    pub fn score(self, value: f64) -> f64 {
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

/// The result holds the extremes, then a block of as many columns for each number that says where or when.
pub(crate) fn envelope(field: &Field, extreme: Extreme, over: &[Over]) -> Result<Field> {
    let mut result = field.clone();
    if over.contains(&Over::Cell) || over.contains(&Over::SubPoints) {
        ensure!(
            field.location != Location::Nodes,
            "{} is on nodes, so its envelope can only be --over time",
            field.name
        );
        result = in_space(&result, extreme, over.contains(&Over::Cell))?;
    }
    if over.contains(&Over::Time) && !field.is_timeless() {
        result = in_time(&result, extreme, &field.components)?;
    }
    Ok(Field { is_integer: false, ..result })
}

/// Whether the field is an envelope that was written to a file.
pub(crate) fn is_envelope(field: &Field) -> bool {
    field.component_names().iter().any(|name| name.ends_with("_SOUS_POINT") || name.ends_with("_NUME_ORDRE"))
}

fn block(of: &[Component], suffix: &str) -> Vec<Component> {
    let named = |component: &Component| Component::derived(format!("{}_{suffix}", component.name));
    of.iter().map(|component| Component { is_count: suffix != "INST", ..named(component) }).collect()
}

fn in_space(field: &Field, extreme: Extreme, is_whole_cell: bool) -> Result<Field> {
    let (width, own) = (field.width(), &field.components);
    let places =
        if is_whole_cell { [block(own, "POINT"), block(own, "SOUS_POINT")].concat() } else { block(own, "SOUS_POINT") };
    let total = width + places.len();
    let reduce = |support: &Arc<Support>| Ok(Arc::new(reduced(support, is_whole_cell)));
    field.map_steps([own.clone(), places].concat(), reduce, |step, support| {
        step.wrap(Arc::clone(support), total, move |inner, cells, out| {
            let values = inner.read(cells)?;
            let (mut rows, mut start) = (values.chunks_exact(width), 0);
            out.fill(f64::NAN);
            for (_, layout) in inner.support.layouts(cells) {
                let mut last_point = None;
                for ((point, sub_point), row) in layout.labels().zip(&mut rows) {
                    if last_point.replace(point).is_some_and(|last| last != point && !is_whole_cell) {
                        start += total;
                    }
                    let best = &mut out[start..start + total];
                    for (k, &value) in row.iter().enumerate() {
                        if extreme.beats(value, best[k]) {
                            (best[k], best[width + k]) = (value, (point + 1) as f64);
                            best[total - width + k] = (sub_point + 1) as f64;
                        }
                    }
                }
                start += total;
            }
            Ok(())
        })
    })
}

fn reduced(support: &Support, is_whole_cell: bool) -> Support {
    if is_whole_cell {
        return Support::plain(Location::Cells, support.entities().to_vec());
    }
    let reduce = |Part { entities, layout }: &Part| {
        let mut points: Vec<u32> = layout.labels().map(|(point, _)| point as u32).collect();
        points.dedup();
        let kept = (points.len() < layout.points).then(|| points.into());
        Part { entities: entities.clone(), layout: Layout { sub_points: 1, kept, ..layout.clone() } }
    };
    Support::new(support.location, support.parts().iter().map(reduce).collect())
}

/// `own` are the components that compete; the others follow their winner.
fn in_time(field: &Field, extreme: Extreme, own: &[Component]) -> Result<Field> {
    let support = field.whole_support()?;
    let steps: Vec<Step> = field.steps.iter().map(|step| step.spread(&support)).collect();
    let components = [field.components.clone(), block(own, "INST"), block(own, "NUME_ORDRE")].concat();
    let (count, width, total) = (own.len(), field.width(), components.len());
    let merge = move |stamp: Stamp, values: &[f64], best: &mut [f64]| {
        for (row, best) in values.chunks_exact(width).zip(best.chunks_exact_mut(total)) {
            for k in 0..count {
                if extreme.beats(row[k], best[k]) {
                    (k..width).step_by(count).for_each(|column| best[column] = row[column]);
                    (best[width + k], best[width + count + k]) = (stamp.time, stamp.number as f64);
                }
            }
        }
    };
    let shared = Arc::clone(&support);
    let step = if steps.iter().any(|step| step.is_heavy) {
        // Steps that load when opened cannot all be open at once, so the envelope is held instead.
        Step::loaded(Stamp::NONE, support, total, move || {
            let mut best = vec![f64::NAN; shared.rows() * total];
            for step in &steps {
                let (reader, sizes) = (step.open()?, shared.batches().iter().map(|batch| batch.rows.len() * total));
                parallel::each_of(parallel::split(&mut best, sizes), |(), batch, best| {
                    reader.read(shared.batch(batch)).map(|values| merge(step.stamp, &values, best))
                })?;
            }
            Ok(Arc::new(best))
        })
    } else {
        Step::new(Stamp::NONE, support, total, move || {
            let readers = steps.iter().map(|step| Ok((step.stamp, step.open()?))).collect::<Result<Vec<_>>>()?;
            Ok(move |entities: &[u32], best: &mut [f64]| {
                best.fill(f64::NAN);
                readers
                    .iter()
                    .try_for_each(|(stamp, reader)| reader.read(entities).map(|values| merge(*stamp, &values, best)))
            })
        })
    };
    Ok(field.with(components, vec![step]))
}
