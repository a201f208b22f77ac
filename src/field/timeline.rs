//! Lining up the steps of several fields, for formats that hold one instant per file.

use super::{Field, Stamp, Step};
use crate::base::names;
use crate::base::report::Report;

/// The fields at one instant.
pub(crate) struct Frame<'a> {
    pub stamp: Stamp,
    pub steps: Vec<(&'a Field, &'a Step)>,
}

/// One frame per time, ascending. Isolated fields are in every frame, and there is at least one.
pub(crate) fn frames(fields: &[Field]) -> Vec<Frame<'_>> {
    // Steps of one field may share a time, as double modes do: the rank tells them apart.
    let mut timed: Vec<(f64, usize, &Field, &Step)> = Vec::new();
    for field in fields.iter().filter(|field| !field.is_timeless()) {
        let mut steps: Vec<&Step> = field.steps.iter().collect();
        steps.sort_by(|a, b| a.stamp.time.total_cmp(&b.stamp.time));
        for alike in steps.chunk_by(|a, b| a.stamp.time == b.stamp.time) {
            timed.extend(alike.iter().enumerate().map(|(rank, step)| (step.stamp.time + 0.0, rank, field, *step)));
        }
    }
    timed.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let timeless = || fields.iter().filter(|field| field.is_timeless()).map(|field| (field, &field.steps[0]));
    let mut frames: Vec<Frame> = (timed.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)))
        .map(|alike| Frame {
            stamp: alike[0].3.stamp,
            steps: alike.iter().map(|&(_, _, field, step)| (field, step)).chain(timeless()).collect(),
        })
        .collect();
    if frames.is_empty() {
        frames.push(Frame { stamp: Stamp::NONE, steps: timeless().collect() });
    }
    frames
}

/// The last step of each field, saying so where that leaves others out.
pub(crate) fn last_frame<'a>(fields: &'a [Field], report: &Report) -> Frame<'a> {
    let last = |field: &'a Field| field.steps.iter().max_by_key(|step| (step.stamp.number, step.stamp.iteration));
    let steps: Vec<(&Field, &Step)> = fields.iter().filter_map(|field| Some((field, last(field)?))).collect();
    let timed = || steps.iter().filter(|(field, _)| !field.is_timeless());
    let latest =
        timed().map(|(_, step)| step.stamp).max_by(|a, b| a.time.total_cmp(&b.time).then(a.number.cmp(&b.number)));
    let stamp = latest.unwrap_or(Stamp::NONE);
    if fields.iter().any(|field| field.steps.len() > 1) {
        report.note(format!(
            "only the last step is written (step {}, time {}); choose with --step, or write a .pvd",
            stamp.number, stamp.time
        ));
    }
    let earlier = timed().filter(|(_, step)| step.stamp.time != stamp.time);
    let earlier: Vec<String> =
        earlier.map(|(field, step)| format!("{} (time {})", field.name, step.stamp.time)).collect();
    if !earlier.is_empty() {
        report.warn(format!(
            "these fields end before time {}, and are written as they end: {}",
            stamp.time,
            names::list(earlier)
        ));
    }
    Frame { stamp, steps }
}
