//! The worst points of a result, each at its worst step.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, Mutex};

use super::Extreme;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::report::{Report, lock};
use crate::field::{Field, Layout, Part, Step, Support};

struct Pick {
    score: f64,
    step: usize,
    entity: u32,
    /// Among all the entity's rows, kept or not.
    row: u32,
    values: Vec<f64>,
}

/// Worst first, each point once. Ties go to the earlier step and point, whatever thread found them.
fn keep_worst(picks: &mut Vec<Pick>, count: usize) {
    picks.sort_by(|a, b| b.score.total_cmp(&a.score).then((a.step, a.entity, a.row).cmp(&(b.step, b.entity, b.row))));
    let mut seen = HashSet::new();
    picks.retain(|pick| seen.len() < count && seen.insert((pick.entity, pick.row)));
}

fn pick(field: &Field, column: usize, extreme: Extreme, count: usize, report: &Report) -> Result<Vec<Pick>> {
    let worst: Mutex<Vec<Pick>> = Mutex::default();
    let progress = report.progress("ranking", field.steps.iter().map(|step| step.support.batches().len()).sum());
    for (index, step) in field.steps.iter().enumerate() {
        let (reader, support) = (step.open()?, &step.support);
        parallel::each(support.batches().len(), |values: &mut Vec<f64>, batch| {
            reader.read_into(support.batch(batch), values)?;
            let threshold = lock(&worst).get(count - 1).map_or(f64::NEG_INFINITY, |last| last.score);
            let labels = support.layouts(support.batch(batch)).flat_map(|(entity, layout)| {
                layout.labels().map(move |(point, sub_point)| (entity, (point * layout.sub_points + sub_point) as u32))
            });
            let picks = labels.zip(values.chunks_exact(step.width)).filter_map(|((entity, row), values)| {
                let score = extreme.score(values[column]);
                (score >= threshold).then(|| Pick { score, step: index, entity, row, values: values.to_vec() })
            });
            let mut picks: Vec<Pick> = picks.collect();
            if !picks.is_empty() {
                keep_worst(&mut picks, count);
                let mut worst = lock(&worst);
                worst.append(&mut picks);
                keep_worst(&mut worst, count);
            }
            progress.advance();
            Ok(())
        })?;
    }
    Ok(std::mem::take(&mut lock(&worst)))
}

fn part(support: &Support, entity: u32, rows: &[u32]) -> Option<Part> {
    Some(Part { entities: vec![entity], layout: Layout { kept: Some(rows.into()), ..support.layout(entity)?.clone() } })
}

/// The `count` worst rows by one column, as a field with a step of one row for each, worst first.
pub(crate) fn ranked(field: &Field, column: usize, extreme: Extreme, count: usize, report: &Report) -> Result<Field> {
    let step = |pick: Pick| {
        let Step { stamp, support, .. } = &field.steps[pick.step];
        let support = Support::new(support.location, Vec::from_iter(part(support, pick.entity, &[pick.row])));
        Step::new(*stamp, Arc::new(support), field.width(), move || {
            let values = pick.values.clone();
            Ok(move |_: &[u32], out: &mut [f64]| {
                out.copy_from_slice(&values);
                Ok(())
            })
        })
    };
    Ok(field
        .with(field.components.clone(), pick(field, column, extreme, count, report)?.into_iter().map(step).collect()))
}

/// The same rows, as a support.
pub(crate) fn worst_rows(
    field: &Field,
    column: usize,
    extreme: Extreme,
    count: usize,
    report: &Report,
) -> Result<Arc<Support>> {
    let mut rows: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    pick(field, column, extreme, count, report)?
        .iter()
        .for_each(|pick| rows.entry(pick.entity).or_default().push(pick.row));
    rows.values_mut().for_each(|rows| rows.sort_unstable());
    let whole = field.whole_support()?;
    Ok(Arc::new(Support::new(
        whole.location,
        rows.iter().filter_map(|(&entity, rows)| part(&whole, entity, rows)).collect(),
    )))
}
