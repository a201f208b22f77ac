//! What a search found: how many points were outside, how far, and whether the meshes overlap at all.

use super::locate::Locator;
use super::{Case, Settings};
use crate::base::error::{Result, ensure};
use crate::base::report::Report;
use crate::element::Vector;

#[derive(Clone)]
pub(super) struct Summary {
    source: [Vector; 2],
    target: [Vector; 2],
    is_plane: bool,
    /// A tenth of the source's diagonal.
    far: f64,
    points: usize,
    outside: usize,
    far_outside: usize,
    beyond_reach: usize,
    in_bare_cells: usize,
    farthest: f64,
}

fn union(a: [Vector; 2], b: [Vector; 2]) -> [Vector; 2] {
    [a[0].inf(&b[0]), a[1].sup(&b[1])]
}

fn diagonal([low, high]: [Vector; 2]) -> f64 {
    (high - low).norm()
}

impl Summary {
    pub fn new<'a>(locators: impl Iterator<Item = &'a Locator<'a>> + Clone) -> Self {
        let target = [Vector::repeat(f64::INFINITY), Vector::repeat(f64::NEG_INFINITY)];
        let source = locators.clone().map(|locator| locator.bounds).fold(target, union);
        let is_plane = locators.clone().any(|locator| locator.case == Case::Plane);
        let far = diagonal(source) / 10.0;
        Self {
            source,
            target,
            is_plane,
            far,
            points: 0,
            outside: 0,
            far_outside: 0,
            beyond_reach: 0,
            in_bare_cells: 0,
            farthest: 0.0,
        }
    }

    /// `distance` is `None` in a source cell that has no value.
    #[inline]
    pub fn add(&mut self, point: [f64; 3], distance: Option<f64>, reach: Option<f64>) {
        self.points += 1;
        // Not `union`: this runs for every point, and plain comparisons need no care for NaN.
        for (axis, x) in point.into_iter().enumerate() {
            let [low, high] = &mut self.target;
            low[axis] = if x < low[axis] { x } else { low[axis] };
            high[axis] = if x > high[axis] { x } else { high[axis] };
        }
        match distance {
            None => self.in_bare_cells += 1,
            Some(distance) if distance > 0.0 => {
                self.outside += 1;
                self.far_outside += usize::from(distance > self.far);
                self.beyond_reach += usize::from(reach.is_some_and(|reach| distance > reach));
                self.farthest = self.farthest.max(distance);
            }
            Some(_) => {}
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.target = union(self.target, other.target);
        self.points += other.points;
        self.outside += other.outside;
        self.far_outside += other.far_outside;
        self.beyond_reach += other.beyond_reach;
        self.in_bare_cells += other.in_bare_cells;
        self.farthest = self.farthest.max(other.farthest);
    }

    /// Reports it all, and returns how many points got no value.
    pub fn tell(&self, settings: &Settings, report: &Report) -> Result<usize> {
        let Self { points, outside, beyond_reach, in_bare_cells, .. } = *self;
        let gaps = beyond_reach + in_bare_cells;
        let lacking = settings.fill.map_or("no value".to_owned(), |fill| format!("the value {fill}"));
        if outside == 0 {
            report.note(format!("0 of {points} points are outside the source"));
        } else {
            let fate = match (beyond_reach, outside - beyond_reach) {
                (0, _) => "they take the nearest boundary value".to_owned(),
                (_, 0) => format!("they are beyond <<max_distance>> and have {lacking}"),
                (beyond, _) => format!(
                    "{beyond} are beyond <<max_distance>> and have {lacking}, \
                     the others take the nearest boundary value"
                ),
            };
            report.warn(format!(
                "{outside} of {points} points are outside the source, by up to {}; {fate}",
                round(self.farthest, 0.0)
            ));
        }
        if in_bare_cells > 0 {
            report.warn(format!(
                "{in_bare_cells} of {points} points are in source cells that the field does not \
                 cover, and have {lacking}"
            ));
        }
        if self.is_plane
            && settings.case.is_none()
            && self.target[0].z.abs().max(self.target[1].z.abs()) > 1e-7 * self.far
        {
            report.warn(
                "the source is plane, so the target's Z is ignored; <<case 2.5D>> measures it, and \
                 <<axisymmetric>> turns the source",
            );
        }
        if 2 * self.far_outside > points || self.is_a_thousand_times_smaller() {
            report.warn(format!(
                "the meshes barely overlap: are both in the same unit, not one in millimetres and one in metres?\n  \
                 source: {}\n  target: {}",
                show(self.source),
                show(self.target)
            ));
        }
        ensure!(gaps < points || settings.fill.is_some(), "none of the {points} points gets a value");
        Ok(gaps)
    }

    /// A target in metres fits whole in the corner of a source in millimetres.
    fn is_a_thousand_times_smaller(&self) -> bool {
        let [low, high] = self.target.map(|corner| corner * 1000.0);
        let is_near = (0..3).all(|k| low[k] <= self.source[1][k] + self.far && high[k] >= self.source[0][k] - self.far);
        is_near && (0.02..3.0).contains(&(diagonal([low, high]) / diagonal(self.source)))
    }
}

/// To five digits, and to zero below `noise`.
fn round(value: f64, noise: f64) -> String {
    let rounded: f64 = format!("{value:.4e}").parse().unwrap_or(value);
    if rounded.abs() <= noise {
        "0".to_owned()
    } else if rounded.abs() < 1e-4 {
        format!("{rounded:e}")
    } else {
        rounded.to_string()
    }
}

fn show(bounds: [Vector; 2]) -> String {
    let range = |k: usize| bounds.map(|corner| round(corner[k], 1e-6 * diagonal(bounds))).join(" to ");
    format!("X {}, Y {}, Z {}", range(0), range(1), range(2))
}
