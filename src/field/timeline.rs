//! Lining up the steps of several fields, for formats that hold one instant per file.

use super::{Field, Stamp, Step};
use crate::base::names;
use crate::base::report::Report;

/// The fields at one instant.
pub(crate) struct Snapshot<'a> {
    pub stamp: Stamp,
    pub steps: Vec<(&'a Field, &'a Step)>,
}

/// One step of a field that has several.
struct Timed<'a> {
    time: f64,
    /// Among the field's steps at that time. Double modes share one.
    rank: usize,
    field: &'a Field,
    step: &'a Step,
}

/// One snapshot per time, ascending. Isolated fields are in each, and there is at least one.
pub(crate) fn snapshots(fields: &[Field]) -> Vec<Snapshot<'_>> {
    let mut timed = Vec::new();
    let mut isolated = Vec::new();
    for field in fields {
        if field.is_timeless() {
            isolated.push((field, &field.steps[0]));
            continue;
        }
        let mut steps: Vec<&Step> = field.steps.iter().collect();
        steps.sort_by(|a, b| a.stamp.time.total_cmp(&b.stamp.time));
        for alike in steps.chunk_by(|a, b| a.stamp.time == b.stamp.time) {
            for (rank, &step) in alike.iter().enumerate() {
                // Adding zero turns -0 into 0.
                timed.push(Timed { time: step.stamp.time + 0.0, rank, field, step });
            }
        }
    }
    if timed.is_empty() {
        return vec![Snapshot { stamp: Stamp::NONE, steps: isolated }];
    }

    timed.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.rank.cmp(&b.rank)));
    let mut snapshots = Vec::new();
    for alike in timed.chunk_by(|a, b| a.time == b.time && a.rank == b.rank) {
        let mut steps: Vec<_> = alike.iter().map(|one| (one.field, one.step)).collect();
        steps.extend(&isolated);
        snapshots.push(Snapshot { stamp: alike[0].step.stamp, steps });
    }
    snapshots
}

/// The last step of each field, saying so where that leaves others out.
pub(crate) fn last_snapshot<'a>(fields: &'a [Field], report: &Report) -> Snapshot<'a> {
    let mut steps = Vec::new();
    for field in fields {
        if let Some(last) = field.steps.iter().max_by_key(|step| (step.stamp.number, step.stamp.iteration)) {
            steps.push((field, last));
        }
    }
    let timed = || steps.iter().filter(|(field, _)| !field.is_timeless());
    let by_time = |a: &Stamp, b: &Stamp| a.time.total_cmp(&b.time).then(a.number.cmp(&b.number));
    let stamp = timed().map(|(_, step)| step.stamp).max_by(by_time).unwrap_or(Stamp::NONE);
    if fields.iter().any(|field| field.steps.len() > 1) {
        report.note(format!(
            "only the last step is written (step {}, time {}); choose with <<steps>>, or write a .pvd",
            stamp.order(),
            stamp.time
        ));
    }

    let mut earlier = Vec::new();
    for (field, step) in timed() {
        if step.stamp.time != stamp.time {
            earlier.push(format!("{} (time {})", field.name, step.stamp.time));
        }
    }
    if !earlier.is_empty() {
        let earlier = names::list(earlier);
        report.warn(format!("these fields end before time {}, and are written as they end: {earlier}", stamp.time));
    }
    Snapshot { stamp, steps }
}
