//! Keeping some points, sub-points, layers or angles, as EXTR_COQUE and EXTR_TUYAU do.

use std::sync::Arc;

use crate::base::error::{Result, ensure};
use crate::base::report::Report;
use crate::cloud::{Division, Placer};
use crate::field::{Layout, Location, Part, Support};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Level {
    /// INF: the -n side of a shell's layer, the inside of a pipe's
    #[value(alias = "INF")]
    Bottom,
    /// MOY
    #[value(alias = "MOY")]
    Middle,
    /// SUP
    #[value(alias = "SUP")]
    Top,
}

/// A row is kept when it passes every list that is not empty. Numbers start at 1.
#[derive(Debug, Clone, Default)]
pub(crate) struct RowFilter {
    pub points: Vec<usize>,
    pub sub_points: Vec<usize>,
    /// -1 is the last.
    pub layers: Vec<i64>,
    pub levels: Vec<Level>,
    pub angles: Vec<f64>,
}

impl RowFilter {
    pub fn is_all(&self) -> bool {
        self.points.is_empty() && self.sub_points.is_empty() && !self.needs_section()
    }

    fn needs_section(&self) -> bool {
        !(self.layers.is_empty() && self.levels.is_empty() && self.angles.is_empty())
    }

    /// The rows of `support` that pass, which may be none.
    pub fn apply(&self, placer: &Placer, support: &Support, report: &Report) -> Result<Arc<Support>> {
        ensure!(support.location != Location::Nodes, "nodes have no points or layers to choose among; add --on points");
        let keyed = support.layouts(support.entities());
        let keyed =
            keyed.filter_map(|(cell, layout)| Some((cell, (support.find(cell)?.0, placer.division(cell, layout)))));
        let mut most = [0; 3];
        let parts = Part::group(keyed, |cell, &(part, division)| {
            let layout = &support.parts()[part].layout;
            if self.needs_section() && division == Division::Whole && layout.sub_points > 1 {
                let (kind, sub_points) = (placer.mesh.cells.kind(cell), layout.sub_points);
                report
                    .warn(format!("{kind} cells with {sub_points} sub-points are left out: their layers need --model"));
            }
            most = [most[0].max(layout.points), most[1].max(layout.sub_points), most[2].max(division.layers())];
            let passes = |&(point, sub_point): &(usize, usize)| self.passes(division, point, sub_point);
            let kept: Arc<[u32]> =
                layout.labels().filter(passes).map(|(point, sub)| (point * layout.sub_points + sub) as u32).collect();
            Result::<_>::Ok((!kept.is_empty()).then(|| Layout { kept: Some(kept), ..layout.clone() }))
        })?;
        let layers = self.layers.iter().map(|layer| layer.unsigned_abs() as usize).collect();
        for ((what, wanted), most) in
            [("point", &self.points), ("sub-point", &self.sub_points), ("layer", &layers)].into_iter().zip(most)
        {
            if let Some(number) =
                wanted.iter().find(|number| !(1..=most).contains(number)).filter(|_| most > 1 || parts.is_empty())
            {
                report.warn(format!("no cell has {what} {number}: they are numbered from 1, and the most is {most}"));
            }
        }
        Ok(Arc::new(Support::new(support.location, parts)))
    }

    fn passes(&self, division: Division, point: usize, sub_point: usize) -> bool {
        let is_listed = |list: &[usize], index: usize| list.is_empty() || list.contains(&(index + 1));
        let count = division.layers();
        let is_in_layer = |layer: usize| {
            let is_wanted = |&wanted: &i64| wanted == layer as i64 + 1 || wanted == layer as i64 - count as i64;
            let is_at_level =
                |level: usize| self.levels.is_empty() || self.levels.iter().any(|wanted| *wanted as usize == level);
            division.level_in(layer, sub_point).is_some_and(is_at_level)
                && (self.layers.is_empty() || self.layers.iter().any(is_wanted))
        };
        let is_at_angle = |angle: f64| self.angles.iter().any(|wanted| (wanted - angle).abs() < 1e-3);
        let own_layer = division.numbers(sub_point)[0];
        is_listed(&self.points, point)
            && is_listed(&self.sub_points, sub_point)
            && (self.layers.is_empty() && self.levels.is_empty()
                || (own_layer.saturating_sub(1)..count.min(own_layer + 1)).any(is_in_layer))
            && (self.angles.is_empty() || division.angle(sub_point).is_some_and(is_at_angle))
    }
}
