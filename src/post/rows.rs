//! Keeping some points, sub-points, layers or angles, as EXTR_COQUE and EXTR_TUYAU do.

use std::sync::Arc;

use crate::base::choice::choices;
use crate::base::error::{Result, ensure};
use crate::base::report::Report;
use crate::cloud::{Division, Placer};
use crate::field::{Label, Layout, Location, Part, Support};

/// A place in a layer of a shell or a pipe.
///
/// ```
/// use souspoint::{Level, Query};
///
/// // The outer skin.
/// let mut query = Query::of("SIEF_ELGA");
/// query.layers = vec![-1];
/// query.levels = vec![Level::Top];
/// assert_eq!("SUP".parse::<Level>()?, Level::Top);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// INF: the -n side of a shell's layer, the inside of a pipe's.
    Bottom,
    /// MOY.
    Middle,
    /// SUP.
    Top,
}

choices!(Level, "level", { Bottom = "bottom" | "INF", Middle = "middle" | "MOY", Top = "top" | "SUP" });

/// A row is kept when it passes every list that is not empty. Numbers start at 1.
pub(crate) struct RowFilter<'a> {
    pub points: &'a [usize],
    pub sub_points: &'a [usize],
    /// -1 is the last.
    pub layers: &'a [i64],
    pub levels: &'a [Level],
    pub angles: &'a [f64],
}

/// The highest numbers that any cell has.
#[derive(Default)]
struct Most {
    points: usize,
    sub_points: usize,
    layers: usize,
}

impl RowFilter<'_> {
    pub fn is_all(&self) -> bool {
        self.points.is_empty() && self.sub_points.is_empty() && !self.needs_section()
    }

    fn needs_section(&self) -> bool {
        !(self.layers.is_empty() && self.levels.is_empty() && self.angles.is_empty())
    }

    /// The rows of `support` that pass, which may be none.
    pub fn apply(&self, placer: &Placer, support: &Support, report: &Report) -> Result<Arc<Support>> {
        ensure!(
            support.location != Location::Nodes,
            Unsuitable: "nodes have no points or layers to choose among; add <<on points>>"
        );
        let key = |(cell, layout)| Some((cell, (support.find(cell)?.part, placer.division(cell, layout))));
        let mut most = Most::default();
        let parts = Part::group(support.layouts(support.entities()).filter_map(key), |cell, &(part, division)| {
            let layout = &support.parts()[part].layout;
            if self.needs_section() && division == Division::Whole && layout.sub_points > 1 {
                let kind = placer.mesh.cells.kind(cell);
                let count = layout.sub_points;
                report.warn(format!("{kind} cells with {count} sub-points are left out: their layers need <<model>>"));
            }
            most.points = most.points.max(layout.points);
            most.sub_points = most.sub_points.max(layout.sub_points);
            most.layers = most.layers.max(division.layers());
            let passing = layout.labels().filter(|label| self.passes(division, *label));
            let kept: Arc<[u32]> = passing.map(|label| layout.row_of(label) as u32).collect();
            Result::<_>::Ok((!kept.is_empty()).then(|| Layout { kept: Some(kept), ..layout.clone() }))
        })?;

        let warn = |what: &str, wanted: &[usize], most: usize| {
            let stray = wanted.iter().find(|number| !(1..=most).contains(number));
            if let Some(number) = stray.filter(|_| most > 1 || parts.is_empty()) {
                report.warn(format!("no cell has {what} {number}: they are numbered from 1, and the most is {most}"));
            }
        };
        let layers: Vec<usize> = self.layers.iter().map(|layer| layer.unsigned_abs() as usize).collect();
        warn("point", self.points, most.points);
        warn("sub-point", self.sub_points, most.sub_points);
        warn("layer", &layers, most.layers);
        Ok(Arc::new(Support::new(support.location, parts)))
    }

    fn passes(&self, division: Division, Label { point, sub_point }: Label) -> bool {
        let is_listed = |list: &[usize], index: usize| list.is_empty() || list.contains(&(index + 1));
        let is_at_angle = |angle: f64| self.angles.iter().any(|wanted| (wanted - angle).abs() < 1e-3);
        is_listed(self.points, point)
            && is_listed(self.sub_points, sub_point)
            && self.passes_layers(division, sub_point)
            && (self.angles.is_empty() || division.angle(sub_point).is_some_and(is_at_angle))
    }

    fn passes_layers(&self, division: Division, sub_point: usize) -> bool {
        if self.layers.is_empty() && self.levels.is_empty() {
            return true;
        }
        let count = division.layers();
        let is_in_layer = |layer: usize| {
            let is_wanted = |&wanted: &i64| wanted == layer as i64 + 1 || wanted == layer as i64 - count as i64;
            let is_at_level =
                |level: usize| self.levels.is_empty() || self.levels.iter().any(|wanted| *wanted as usize == level);
            division.level_in(layer, sub_point).is_some_and(is_at_level)
                && (self.layers.is_empty() || self.layers.iter().any(is_wanted))
        };
        // In a pipe, the top of one layer is the bottom of the next.
        let [own_layer, ..] = division.numbers(sub_point);
        (own_layer.saturating_sub(1)..count.min(own_layer + 1)).any(is_in_layer)
    }
}
