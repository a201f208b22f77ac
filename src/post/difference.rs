//! One field less another, on the same mesh.
//!
//! Steps are paired by their times, and components by their names. What only one of the two has is listed, and where
//! only one has a value the difference counts as infinite, so that nothing missing can pass for no change.

use std::sync::Arc;

use super::Extreme;
use super::extremes::{self, Pick};
use crate::base::error::{Result, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::field::{Field, Step, StepFilter, Support};
use crate::mesh::Families;

/// What two fields have in common.
pub(crate) struct Pair {
    /// The columns of the first, and then the same of the second.
    both: Field,
    /// The common components, without steps.
    outline: Field,
    /// What could not be compared, as in `the steps at 4`.
    pub unpaired: Vec<String>,
}

/// The largest difference between two fields.
pub(crate) struct Largest {
    /// Its value is the second less the first, and is infinite where only one has a value.
    pub pick: Pick,
    pub column: usize,
    /// The largest magnitude in the first.
    pub scale: f64,
}

impl Pair {
    pub fn new(first: &Field, second: &Field) -> Result<Self> {
        let mut unpaired = Vec::new();
        let shared = first.component_names().into_iter().filter(|name| second.position(name).is_some());
        let shared: Vec<String> = shared.map(str::to_owned).collect();
        let all = first.component_names().into_iter().chain(second.component_names());
        let lone = names::list(all.filter(|name| !shared.iter().any(|other| other == name)));
        if !lone.is_empty() {
            unpaired.push(format!("the components {lone}"));
        }
        let axes = |field: &Field| (field.is_local(), field.quantity.axes.turned_by().is_some());
        if axes(first) != axes(second) {
            unpaired.push("turned axes".to_owned());
        }
        let (Some(first), Some(second)) = (first.with_components(&shared), second.with_components(&shared)) else {
            let nothing = first.with(Vec::new(), Vec::new());
            return Ok(Self { both: nothing.clone(), outline: nothing, unpaired });
        };

        let mut others: Vec<&Step> = second.steps.iter().collect();
        let mut lone_times = Vec::new();
        let mut steps = Vec::new();
        let mut unions = Unions::default();
        for step in &first.steps {
            let time = step.stamp.time;
            let near = (0..others.len()).filter(|&rank| StepFilter::is_same_time(others[rank].stamp.time, time));
            let gap = |rank: &usize| (others[*rank].stamp.time - time).abs();
            let Some(rank) = near.min_by(|a, b| gap(a).total_cmp(&gap(b))) else {
                lone_times.push(time);
                continue;
            };
            let other = others.remove(rank);
            let support = unions.of(&first.name, [&step.support, &other.support])?;
            steps.push(Step::side_by_side([step.spread(&support), other.spread(&support)]));
        }
        lone_times.extend(others.iter().map(|step| step.stamp.time));
        if !lone_times.is_empty() {
            unpaired.push(format!("the steps at {}", names::list(lone_times)));
        }
        let both = first.with([first.components.clone(), second.components].concat(), steps);
        Ok(Self { both, outline: first.with(first.components.clone(), Vec::new()), unpaired })
    }

    /// The second less the first. It has no step if they have none in common.
    pub fn difference(&self) -> Field {
        let width = self.outline.width();
        let difference = self.both.map_rows(self.outline.components.clone(), move |row, out| {
            for (column, out) in out.iter_mut().enumerate() {
                *out = row[width + column] - row[column];
            }
        });
        Field { is_integer: false, ..difference }
    }

    /// `None` when there is no value to compare.
    pub fn largest(&self, report: &Report) -> Result<Option<Largest>> {
        let width = self.outline.width();
        let probe = self.both.map_rows(self.both.components.clone(), move |row, out| {
            out.copy_from_slice(row);
            for (column, out) in out[width..].iter_mut().enumerate() {
                *out = match [row[column], row[width + column]] {
                    [first, second] if first == second => 0.0,
                    [first, second] if first.is_nan() != second.is_nan() => f64::INFINITY,
                    [first, second] => second - first,
                };
            }
        });
        let ranges = extremes::by_family(&probe, &Families::none(), report)?.of_all();
        let ends = |ranges: &[extremes::Range]| ranges.iter().map(|range| range.end(Extreme::Abs)).collect::<Vec<_>>();
        let scale = ends(&ranges[..width]).iter().flatten().map(|pick| pick.value.abs()).fold(0.0, f64::max);
        let mut largest: Option<Largest> = None;
        for (column, pick) in ends(&ranges[width..]).into_iter().enumerate() {
            let beats =
                |pick: &Pick| largest.as_ref().is_none_or(|largest| pick.value.abs() > largest.pick.value.abs());
            if let Some(pick) = pick.filter(beats) {
                largest = Some(Largest { pick, column, scale });
            }
        }
        Ok(largest)
    }
}

/// The rows of two supports together. Steps mostly share theirs, so the last answer is kept.
#[derive(Default)]
struct Unions {
    last: Option<([Arc<Support>; 2], Arc<Support>)>,
}

impl Unions {
    fn of(&mut self, name: &str, supports: [&Arc<Support>; 2]) -> Result<Arc<Support>> {
        if let Some((last, union)) = &self.last
            && last.iter().zip(supports).all(|(last, support)| Arc::ptr_eq(last, support))
        {
            return Ok(Arc::clone(union));
        }
        ensure!(
            supports[0].agrees_with(supports[1]),
            Unsuitable: "{name} has other Gauss points or sub-points in the two; compare them <<on nodes>>, or choose \
            cells with <<groups>>"
        );
        let union = Support::union(supports).unwrap_or_else(|| Arc::clone(supports[0]));
        self.last = Some((supports.map(Arc::clone), Arc::clone(&union)));
        Ok(union)
    }
}
