//! Keeping some points, sub-points, layers, angles or groups of fibres, as EXTR_COQUE and EXTR_TUYAU do.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::base::choice::choices;
use crate::base::error::{Error, Result, ensure, error};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::cloud::{Division, Placer};
use crate::field::{Label, Layout, Location, Part, Support};
use crate::model::Section;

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
#[derive(Clone, Copy, Default)]
pub(crate) struct RowFilter<'a> {
    pub points: &'a [usize],
    pub sub_points: &'a [usize],
    /// -1 is the last.
    pub layers: &'a [i64],
    pub levels: &'a [Level],
    /// Below 0 and above 360, they go on round.
    pub angles: &'a [f64],
    pub fibre_groups: &'a [String],
}

/// The highest numbers that any cell has.
#[derive(Default)]
struct Most {
    points: usize,
    sub_points: usize,
    layers: usize,
}

impl Most {
    fn take_in(&mut self, layout: &Layout, division: Division) {
        self.points = self.points.max(layout.points);
        self.sub_points = self.sub_points.max(layout.sub_points);
        self.layers = self.layers.max(division.layers());
    }
}

impl RowFilter<'_> {
    pub fn is_all(&self) -> bool {
        self.points.is_empty() && !self.chooses_sub_points()
    }

    pub fn chooses_sub_points(&self) -> bool {
        !self.sub_points.is_empty() || !self.fibre_groups.is_empty() || self.needs_section()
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
        let fibre_groups = self.find_fibre_groups(placer, report)?;
        let element = |cell| placer.model.position(cell).filter(|_| !fibre_groups.is_empty());
        let key =
            |(cell, layout)| Some((cell, (support.find(cell)?.part, placer.division(cell, layout), element(cell))));
        let mut most = Most::default();
        let parts = Part::group(support.layouts(support.entities()).filter_map(key), |cell, &(part, division, _)| {
            let layout = &support.parts()[part].layout;
            if self.needs_section() && division == Division::Whole && layout.sub_points > 1 {
                let kind = placer.mesh.cells.kind(cell);
                let count = layout.sub_points;
                report.warn(format!("{kind} cells with {count} sub-points are left out: their layers need <<model>>"));
            }
            most.take_in(layout, division);
            let groups: Vec<&str> = match placer.section(cell, layout).map(|element| &element.section) {
                Some(Section::Beam(beam)) => beam.group_names().collect(),
                _ => Vec::new(),
            };
            let is_in_group = |label: &Label| {
                fibre_groups.is_empty() || groups.get(label.sub_point).is_some_and(|name| fibre_groups.contains(name))
            };
            let passing = layout.labels().filter(|label| self.passes(division, *label) && is_in_group(label));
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

    fn find_fibre_groups<'m>(&self, placer: &'m Placer, report: &Report) -> Result<Vec<&'m str>> {
        ensure!(
            self.fibre_groups.is_empty() || placer.model.is_complete,
            Undetermined: "a result does not name its groups of fibres; give the study's .comm to <<model>>"
        );
        let known = placer.model.fibre_groups();
        self.fibre_groups.iter().map(|name| Ok(known[names::find("fibre group", name, &known, report)?])).collect()
    }

    /// The error for a choice that leaves no row of these supports, with what they do have.
    pub fn explain<'s>(&self, placer: &Placer, supports: impl IntoIterator<Item = &'s Arc<Support>>) -> Error {
        let mut most = Most::default();
        let mut sectors = BTreeSet::new();
        let mut fibre_groups = BTreeSet::new();
        for (cell, layout) in supports.into_iter().flat_map(|support| support.layouts(support.entities())) {
            let division = placer.division(cell, layout);
            most.take_in(layout, division);
            match placer.section(cell, layout).map(|element| &element.section) {
                Some(Section::Pipe(pipe)) => _ = sectors.insert(pipe.sectors),
                Some(Section::Beam(beam)) => fibre_groups.extend(beam.groups.iter().map(|group| &group.name)),
                _ => {}
            }
        }
        let counts = [(most.points, "point"), (most.sub_points, "sub-point"), (most.layers, "layer")];
        let mut facts = vec![format!("at most {}", names::list(counts.map(|(most, noun)| names::count(most, noun))))];
        for wanted in self.angles {
            let spacings = sectors.iter().map(|&sectors| 180.0 / sectors as f64);
            let near = spacings.map(|spacing| (wanted / spacing).round() * spacing);
            facts.push(match near.min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs())) {
                Some(nearest) => format!("the angle nearest to {wanted} is {}", text::brief(nearest)),
                None => "none is a pipe".to_owned(),
            });
        }
        if !self.fibre_groups.is_empty() {
            facts.push(match fibre_groups.is_empty() {
                true => "none has fibres".to_owned(),
                false => format!("their groups of fibres are {}", names::list(fibre_groups)),
            });
        }
        facts.dedup();
        let settings = [
            ("<<points>>", self.points.is_empty()),
            ("<<sub_points>>", self.sub_points.is_empty()),
            ("<<layers>>", self.layers.is_empty()),
            ("<<levels>>", self.levels.is_empty()),
            ("<<angles>>", self.angles.is_empty()),
            ("<<fibre_groups>>", self.fibre_groups.is_empty()),
        ];
        let given = names::list(settings.iter().filter(|(_, is_empty)| !is_empty).map(|(name, _)| name));
        error!(Unsuitable: "no point is left by {given}. The cells have {}", facts.join("; "))
    }

    fn passes(&self, division: Division, Label { point, sub_point }: Label) -> bool {
        let is_listed = |list: &[usize], index: usize| list.is_empty() || list.contains(&(index + 1));
        // 360 degrees is the last sub-point of a ring, and not its first.
        let in_one_turn = |angle: f64| if (0.0..=360.0).contains(&angle) { angle } else { angle.rem_euclid(360.0) };
        let is_at_angle = |angle: f64| self.angles.iter().any(|&wanted| (in_one_turn(wanted) - angle).abs() < 1e-3);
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
