//! A result at times that it does not store.
//!
//! Between the steps at t0 and t1, the value at t is `v0 + (v1 - v0) (t - t0) / (t1 - t0)`.

use std::sync::Arc;

use crate::base::choice::choices;
use crate::base::error::{Result, bail, ensure};
use crate::field::{Field, Stamp, Step, StepFilter};

/// PROL_GAUCHE and PROL_DROITE: how a result goes on before its first step and after its last.
///
/// ```
/// assert_eq!("LINEAIRE".parse::<souspoint::Extrapolation>()?, souspoint::Extrapolation::Linear);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extrapolation {
    /// The first or last step.
    Constant,
    /// The line through the first two or last two steps.
    Linear,
}

choices!(Extrapolation, "extrapolation", { Constant = "constant", Linear = "linear" | "LINEAIRE" });

/// Linear between steps. Steps are numbered from 1, unless every time is a stored one.
pub(crate) fn at_times(field: &Field, times: &[f64], extension: Option<Extrapolation>) -> Result<Field> {
    let mut stored: Vec<&Step> = field.steps.iter().collect();
    stored.sort_by(|a, b| a.stamp.time.total_cmp(&b.stamp.time));
    let first = stored[0].stamp.time;
    let last = stored[stored.len() - 1].stamp.time;
    let matching = |time: f64| {
        let is_end = |step: f64| {
            (step == first && time < first || step == last && time > last) && StepFilter::is_same_time(step, time)
        };
        let is_same =
            |step: &&&Step| (step.stamp.time - time).abs() <= 1e-10 * (last - first) || is_end(step.stamp.time);
        stored.iter().rfind(is_same).filter(|_| !field.is_timeless())
    };
    let is_all_stored = times.iter().all(|&time| matching(time).is_some());
    let mut steps = Vec::new();
    for (&time, number) in times.iter().zip(1..) {
        let stamp = Stamp::new(number, time);
        let after = stored.partition_point(|step| step.stamp.time < time);
        let is_outside = after == 0 || after == stored.len();
        steps.push(match (matching(time), extension) {
            (Some(step), _) => step.at(if is_all_stored { step.stamp } else { stamp }),
            _ if field.is_timeless() => stored[0].at(stamp),
            (None, None) if is_outside => {
                bail!(Unsuitable:
                    "{} runs from time {first} to {last}, so it has no value at {time}; see <<extend constant>> or \
                     linear",
                    field.name
                )
            }
            (None, Some(Extrapolation::Constant)) if is_outside => stored[after.min(stored.len() - 1)].at(stamp),
            (None, _) => {
                let after = after.clamp(1, stored.len().max(2) - 1);
                let pair = stored.get(after - 1..=after).filter(|pair| pair[0].stamp.time < pair[1].stamp.time);
                let Some(pair) = pair else {
                    bail!("{} cannot be extended linearly without two steps at different times", field.name)
                };
                ensure!(
                    pair[0].support.agrees_with(&pair[1].support),
                    "the steps of {} round time {time} differ in their points",
                    field.name
                );
                between(pair[0], pair[1], stamp)
            }
        });
    }
    Ok(Field { is_integer: field.is_integer && is_all_stored, ..field.with(field.components.clone(), steps) })
}

fn between(before: &Step, after: &Step, stamp: Stamp) -> Step {
    let share = (stamp.time - before.stamp.time) / (after.stamp.time - before.stamp.time);
    let is_shared = Arc::ptr_eq(&before.support, &after.support);
    let support = if is_shared {
        Arc::clone(&before.support)
    } else {
        Arc::new(before.support.restrict(after.support.entities()))
    };
    let width = before.width;
    let held = before.held + after.held;
    let before = before.clone();
    let after = after.clone();
    let open = move || {
        let before = before.open()?;
        let after = after.open()?;
        Ok(move |entities: &[u32], out: &mut [f64]| {
            before.fill(entities, out)?;
            for (value, next) in out.iter_mut().zip(after.read(entities)?) {
                *value += share * (next - *value);
            }
            Ok(())
        })
    };
    Step::new(stamp, support, width, open).holding(held)
}
