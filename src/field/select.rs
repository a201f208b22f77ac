//! Choosing fields, components and steps as the user names them.

use super::{Field, Stamp};
use crate::base::error::{Result, bail};
use crate::base::names;
use crate::base::report::{Remark, Report};

/// The fields that these names mean, each once, at all its locations.
pub(crate) fn find_fields(fields: &[Field], wanted: &[String]) -> Result<Vec<Field>> {
    let mut chosen: Vec<Field> = Vec::new();
    for name in wanted {
        let name = find_field(fields, name)?;
        if chosen.iter().all(|field| field.name != name) {
            chosen.extend(fields.iter().filter(|field| field.name == name).cloned());
        }
    }
    Ok(chosen)
}

/// The name of the field that `wanted` means: its full name, its NOM_CHAM, or its end.
fn find_field<'a>(fields: &'a [Field], wanted: &str) -> Result<&'a str> {
    let end = wanted.trim_end_matches('_').to_uppercase();
    let tests: [&dyn Fn(&Field) -> bool; 4] = [
        &|field| field.name == wanted,
        &|field| field.name.trim_end_matches('_').to_uppercase() == end,
        &|field| field.solver_name().symbol == end,
        &|field| !end.is_empty() && field.name.trim_end_matches('_').to_uppercase().ends_with(&end),
    ];
    for test in tests {
        let mut found: Vec<&str> = fields.iter().filter(|field| test(field)).map(|field| field.name.as_str()).collect();
        found.dedup();
        match found[..] {
            [] => {}
            [only] => return Ok(only),
            _ => {
                bail!(Ambiguous: "`{wanted}` could be any of the fields {}; give more of the name", names::list(found))
            }
        }
    }
    Err(names::unknown("field", wanted, &fields.iter().map(|field| field.name.as_str()).collect::<Vec<_>>()))
}

impl Field {
    /// The components among `wanted`, in that order; `None` when the field has none of them.
    pub fn with_components(&self, wanted: &[String]) -> Option<Self> {
        let mut columns: Vec<usize> = Vec::new();
        for name in wanted {
            let in_other_case = || self.components.iter().position(|other| other.name.eq_ignore_ascii_case(name));
            columns.extend(self.position(name).or_else(in_other_case).filter(|column| !columns.contains(column)));
        }
        if columns.is_empty() {
            return None;
        }
        let is_cut = columns.len() < self.width();
        let mut chosen = self.with_columns(columns);
        chosen.quantity.is_cut |= is_cut;
        Some(chosen)
    }
}

/// The steps asked for; none means all.
#[derive(Debug, Clone, Default)]
pub(crate) struct StepFilter {
    pub numbers: Vec<i64>,
    pub times: Vec<f64>,
    /// Each field's own last step.
    pub has_last: bool,
}

impl StepFilter {
    pub fn is_all(&self) -> bool {
        self.numbers.is_empty() && self.times.is_empty() && !self.has_last
    }

    /// CREA_TABLE's default: equal to a relative 1e-6.
    pub fn is_same_time(a: f64, b: f64) -> bool {
        (a - b).abs() <= 1e-6 * a.abs().max(b.abs())
    }

    /// The positions of the stamps asked for, in the order asked. A time takes its nearest match.
    pub fn positions(&self, stamps: &[Stamp]) -> Vec<usize> {
        if self.is_all() {
            return (0..stamps.len()).collect();
        }
        let mut positions = Vec::new();
        for number in &self.numbers {
            positions.extend((0..stamps.len()).filter(|&i| stamps[i].answers_to(*number)));
        }
        for &time in &self.times {
            let near = stamps.iter().map(|stamp| stamp.time).filter(|&other| Self::is_same_time(other, time));
            let nearest = near.min_by(|a, b| (a - time).abs().total_cmp(&(b - time).abs()));
            positions.extend((0..stamps.len()).filter(|&i| Some(stamps[i].time) == nearest));
        }
        if self.has_last {
            positions.extend((0..stamps.len()).max_by_key(|&i| (stamps[i].number, stamps[i].iteration)));
        }
        let mut seen = std::collections::HashSet::new();
        positions.retain(|position| seen.insert(*position));
        positions
    }

    /// Fails when a step that was asked for is not among `stamps`.
    pub fn check(&self, stamps: &[Stamp]) -> Result<()> {
        let mut stamps = stamps.to_vec();
        stamps.sort_by(|a, b| a.order().cmp(&b.order()).then(a.time.total_cmp(&b.time)));
        stamps.dedup();
        let known = || match stamps.len() {
            0 => "there is no field".to_owned(),
            _ => format!(
                "the steps are {}",
                names::list(stamps.iter().map(|s| format!("{} (time {})", s.order(), s.time)))
            ),
        };
        if let Some(number) = self.numbers.iter().find(|&&number| !stamps.iter().any(|stamp| stamp.answers_to(number)))
        {
            let nearest = stamps.iter().map(|stamp| stamp.order()).min_by_key(|other| other.abs_diff(*number));
            let hint = nearest.map(|nearest| format!(". The nearest is step {nearest}")).unwrap_or_default();
            bail!(NotFound: "no step {number}; {}{hint}", known());
        }
        if let Some(time) =
            self.times.iter().find(|&&time| !stamps.iter().any(|stamp| Self::is_same_time(stamp.time, time)))
        {
            let nearest =
                stamps.iter().map(|stamp| stamp.time).min_by(|a, b| (a - time).abs().total_cmp(&(b - time).abs()));
            let hint = nearest.map(|nearest| format!(". The nearest is at time {nearest}")).unwrap_or_default();
            bail!(NotFound: "no step at time {time}; {}{hint}", known());
        }
        Ok(())
    }

    /// Keeps the steps asked for. An isolated field holds at any time, so it stays.
    pub fn apply(&self, fields: Vec<Field>, report: &Report) -> Result<Vec<Field>> {
        let stamps = |field: &Field| field.steps.iter().map(|step| step.stamp).collect::<Vec<_>>();
        if self.is_all() {
            return Ok(fields);
        }
        self.check(&fields.iter().flat_map(stamps).collect::<Vec<_>>())?;
        let mut kept = Vec::new();
        for mut field in fields {
            if !field.is_timeless() {
                field.steps = self.positions(&stamps(&field)).into_iter().map(|i| field.steps[i].clone()).collect();
            }
            if field.steps.is_empty() {
                report.warn_of(&field.name, Remark::is("left out, having none of the steps asked for"));
            } else {
                kept.push(field);
            }
        }
        Ok(kept)
    }
}
