//! What is asked of a study, as plain data.

use crate::base::error::{Result, bail, ensure};
use crate::field::{Location, StepFilter};
use crate::post::{Extreme, Frame, Invariant, Level, Over, RowFilter};

/// The settings that change the mesh of a conversion.
pub(super) const MENDS: [&str; 3] = ["merge_nodes", "orient", "scale"];

/// Whether a setting applies to conversions alone.
pub(super) fn is_of_conversion(setting: &str) -> bool {
    setting == "groups_from" || MENDS.contains(&setting)
}

/// Which values are wanted, where, and what is done to them. An empty list keeps everything.
///
/// The values go through these stages in turn: selection, change of frame, change of location, invariants, choice of
/// components, choice of points, envelope, ranking. A job refuses a setting that does not apply to it.
///
/// ```
/// use souspoint::{Invariant, Query, Study};
///
/// let mut query = Query::of("SIEF_ELGA");
/// query.derive = vec![Invariant::VonMises];
/// query.top = Some(3);
/// let study = Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
/// assert_eq!(study.table(&query).batches()?.count(), 3);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// Fields, each by its name or by an end that only it has.
    pub fields: Vec<String>,
    /// No field at all: the mesh, or the points, alone.
    pub no_fields: bool,
    /// Groups of cells or of nodes. In a projection, they are the target's.
    pub groups: Vec<String>,
    /// Components, stored or derived.
    pub components: Vec<String>,
    /// NUME_ORDRE.
    pub steps: Vec<i64>,
    /// INST. A projection interpolates between steps, and formulas are evaluated at each.
    pub times: Vec<f64>,
    /// Where the rows are. The default is where the field is.
    pub on: Option<Location>,
    /// RIGI, MASS, MATER, NOEU, FPG1... The default is the field's points, or else those of stresses.
    pub family: Option<String>,
    /// The axes of stresses and strains. The default is local, with a note where that is not global.
    pub frame: Option<Frame>,
    /// Invariants to add to tensors and vectors.
    pub derive: Vec<Invariant>,
    /// Gauss points, from 1.
    pub points: Vec<usize>,
    /// Sub-points, from 1.
    pub sub_points: Vec<usize>,
    /// Layers of shells and pipes, from 1; -1 is the last.
    pub layers: Vec<i64>,
    /// Levels in each layer.
    pub levels: Vec<Level>,
    /// Angles round pipes, in degrees.
    pub angles: Vec<f64>,
    /// Keeps each component's extreme, with where and when it occurs.
    pub envelope: Option<Extreme>,
    /// What the envelope is taken over. The default is sub-points.
    pub over: Vec<Over>,
    /// Only so many points, the worst, each at its worst step.
    pub top: Option<usize>,
    /// The component to rank by. The default is the first derived, or else von Mises or the magnitude.
    pub by: Option<String>,
    /// Adds W, the length, area or volume that each point stands for.
    pub weights: bool,
    /// Adds the local axes of each point, AXIS_1 to AXIS_3.
    pub axes: bool,
    /// In a conversion, fields of integer labels, each of which gives a group FIELD_N for each label N.
    pub groups_from: Vec<String>,
    /// In a conversion, makes one node of those within this distance, in the input's units.
    pub merge_nodes: Option<f64>,
    /// In a conversion, turns inside-out volumes the right way out, after any merging.
    pub orient: bool,
    /// In a conversion, multiplies the coordinates, last of all. The values of fields stay as they are.
    pub scale: Option<f64>,
}

impl Query {
    /// Asks for one field, whole.
    ///
    /// ```
    /// assert_eq!(souspoint::Query::of("DEPL").fields, ["DEPL"]);
    /// ```
    pub fn of(field: &str) -> Self {
        Self { fields: vec![field.to_owned()], ..Self::default() }
    }

    /// The names of the settings that differ from the default.
    pub(super) fn given(&self) -> Vec<&'static str> {
        let settings = [
            ("fields", !self.fields.is_empty()),
            ("no_fields", self.no_fields),
            ("groups", !self.groups.is_empty()),
            ("components", !self.components.is_empty()),
            ("steps", !self.steps.is_empty()),
            ("times", !self.times.is_empty()),
            ("on", self.on.is_some()),
            ("family", self.family.is_some()),
            ("frame", self.frame.is_some()),
            ("derive", !self.derive.is_empty()),
            ("points", !self.points.is_empty()),
            ("sub_points", !self.sub_points.is_empty()),
            ("layers", !self.layers.is_empty()),
            ("levels", !self.levels.is_empty()),
            ("angles", !self.angles.is_empty()),
            ("envelope", self.envelope.is_some()),
            ("over", !self.over.is_empty()),
            ("top", self.top.is_some()),
            ("by", self.by.is_some()),
            ("weights", self.weights),
            ("axes", self.axes),
            ("groups_from", !self.groups_from.is_empty()),
            ("merge_nodes", self.merge_nodes.is_some()),
            ("orient", self.orient),
            ("scale", self.scale.is_some()),
        ];
        settings.into_iter().filter(|(_, is_given)| *is_given).map(|(name, _)| name).collect()
    }

    /// Fails when settings conflict, or when `applies` is false of one.
    pub(super) fn check(&self, job: &str, applies: impl Fn(&str) -> bool) -> Result<()> {
        if let Some(name) = self.given().into_iter().find(|name| !applies(name)) {
            bail!(Usage: "<<{name}>> does not apply to {job}");
        }
        ensure!(!self.no_fields || self.fields.is_empty(), Usage: "give <<fields>> or <<no_fields>>, not both");
        ensure!(self.over.is_empty() || self.envelope.is_some(), Usage: "<<over>> needs <<envelope>>");
        ensure!(self.by.is_none() || self.top.is_some(), Usage: "<<by>> needs <<top>>");
        ensure!(self.top != Some(0), Usage: "<<top>> is 0, expected at least 1");
        let is_finite = self.times.iter().chain(&self.angles).all(|value| value.is_finite());
        ensure!(is_finite, Usage: "<<times>> and <<angles>> must be finite");
        let is_distance = self.merge_nodes.is_none_or(|distance| (0.0..f64::INFINITY).contains(&distance));
        ensure!(is_distance, Usage: "<<merge_nodes>> must be a distance, from 0");
        ensure!(self.scale.is_none_or(|factor| factor.is_normal() && factor > 0.0), Usage: "<<scale>> must be above 0");
        Ok(())
    }

    /// Whether it changes the mesh.
    pub(super) fn mends(&self) -> bool {
        self.given().iter().any(|setting| MENDS.contains(setting))
    }

    pub(super) fn step_filter(&self) -> StepFilter {
        StepFilter { numbers: self.steps.clone(), times: self.times.clone() }
    }

    pub(super) fn row_filter(&self) -> RowFilter<'_> {
        let Self { points, sub_points, layers, levels, angles, .. } = self;
        RowFilter { points, sub_points, layers, levels, angles }
    }

    /// Where the rows are asked for. A family is one of Gauss points.
    pub(super) fn location(&self) -> Option<Location> {
        self.on.or(self.family.as_ref().map(|_| Location::Points))
    }
}
