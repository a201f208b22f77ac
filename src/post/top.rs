//! The worst points of a result, each at its worst step.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, Mutex};

use super::Extreme;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::report::{Report, lock};
use crate::field::{Field, Layout, Padding, Part, Pattern, Step, Support};

/// The `count` rows of a field that are most extreme in one column.
pub(crate) struct Ranking {
    pub field: Field,
    pub column: usize,
    pub extreme: Extreme,
    pub count: usize,
}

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

fn pick(ranking: &Ranking, report: &Report) -> Result<Vec<Pick>> {
    let Ranking { column, extreme, count, .. } = *ranking;
    let field = &ranking.field;
    let padding = field.padding();
    let worst: Mutex<Vec<Pick>> = Mutex::default();
    let progress = report.progress("ranking", field.batch_count());
    for (index, step) in field.steps.iter().enumerate() {
        let reader = step.open()?;
        parallel::each(step.support.batches().len(), |values: &mut Vec<f64>, batch| {
            let entities = step.support.batch(batch);
            reader.read_into(entities, values)?;
            let threshold = lock(&worst).get(count - 1).map_or(f64::NEG_INFINITY, |last| last.score);
            let mut picks = Vec::new();
            let mut pattern = Pattern::default();
            let mut rows = values.chunks_exact(step.width);
            for (entity, layout) in step.support.layouts(entities) {
                if let Some(padding) = &padding {
                    padding.look_up(entity, &mut pattern);
                }
                for (row, values) in layout.kept_rows().zip(&mut rows) {
                    let score = extreme.score(values[column]);
                    let is_padding = |padding: &Padding| padding.is_padded(&pattern, values, column);
                    if score >= threshold && !padding.as_ref().is_some_and(is_padding) {
                        picks.push(Pick { score, step: index, entity, row: row as u32, values: values.to_vec() });
                    }
                }
            }
            if !picks.is_empty() {
                keep_worst(&mut picks, count);
                let mut worst = lock(&worst);
                worst.append(&mut picks);
                keep_worst(&mut worst, count);
            }
            progress.advance()
        })?;
    }
    Ok(std::mem::take(&mut lock(&worst)))
}

fn part(support: &Support, entity: u32, rows: &[u32]) -> Option<Part> {
    Some(Part { entities: vec![entity], layout: Layout { kept: Some(rows.into()), ..support.layout(entity)?.clone() } })
}

/// The worst rows, as a field with a step of one row for each, worst first.
pub(crate) fn ranked(ranking: &Ranking, report: &Report) -> Result<Field> {
    let field = &ranking.field;
    let mut steps = Vec::new();
    for pick in pick(ranking, report)? {
        let whole = &field.steps[pick.step];
        let support = Support::new(field.location, Vec::from_iter(part(&whole.support, pick.entity, &[pick.row])));
        steps.push(Step::new(whole.stamp, Arc::new(support), field.width(), move || {
            let values = pick.values.clone();
            Ok(move |_: &[u32], out: &mut [f64]| {
                out.copy_from_slice(&values);
                Ok(())
            })
        }));
    }
    Ok(field.with(field.components.clone(), steps))
}

/// The same rows, as a support.
pub(crate) fn worst_rows(ranking: &Ranking, report: &Report) -> Result<Arc<Support>> {
    let mut rows_of: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for pick in pick(ranking, report)? {
        rows_of.entry(pick.entity).or_default().push(pick.row);
    }
    let whole = ranking.field.whole_support()?;
    let mut parts = Vec::new();
    for (entity, mut rows) in rows_of {
        rows.sort_unstable();
        parts.extend(part(&whole, entity, &rows));
    }
    Ok(Arc::new(Support::new(whole.location, parts)))
}
