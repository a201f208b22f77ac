//! What is asked of a study, as plain data.

use crate::base::error::{Result, bail, ensure};
use crate::field::{Location, StepFilter};
use crate::post::{Average, Extreme, Frame, Invariant, Level, Over, RowFilter};

/// The settings that change the mesh of a conversion.
pub(super) const MENDS: [&str; 3] = ["merge_nodes", "orient", "scale"];

/// The settings that keep the worst rows.
pub(super) const RANKING: &[&str] = &["top", "by"];

/// Whether a setting applies to conversions alone.
pub(super) fn is_of_conversion(setting: &str) -> bool {
    setting == "groups_from" || MENDS.contains(&setting)
}

/// Which values are wanted, where, and what is done to them. An empty list keeps everything.
///
/// The values go through these stages in turn: selection, change of frame, change of location, section forces, mean at
/// nodes, invariants, choice of points and places, formulas, conditions, choice of components, envelope, ranking. A sum
/// or a mean over sub-points takes those that are chosen. A job refuses a setting that does not apply to it.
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
    /// Cells, by name or by number, among those of the groups.
    pub cells: Vec<String>,
    /// Nodes, by name or by number, among those of the groups and the cells.
    pub nodes: Vec<String>,
    /// Places, each of which keeps the nearest point with all its sub-points.
    pub at: Vec<[f64; 3]>,
    /// Two opposite corners of a box, which keeps the rows whose own place is in it.
    pub within: Option<[[f64; 3]; 2]>,
    /// New fields, each with the six fields or components that are its XX, YY, ZZ, XY, XZ and YZ. `0` is a zero.
    pub tensors: Vec<(String, Vec<String>)>,
    /// Components, stored or derived.
    pub components: Vec<String>,
    /// NUME_ORDRE.
    pub steps: Vec<i64>,
    /// Also the last step of each field.
    pub last_step: bool,
    /// INST. A projection interpolates between steps, and formulas are evaluated at each.
    pub times: Vec<f64>,
    /// Where the rows are. The default is where the field is.
    pub on: Option<Location>,
    /// RIGI, MASS, MATER, NOEU, FPG1... The default is the field's points, or else those of stresses.
    pub family: Option<String>,
    /// The axes of stresses and strains. The default is local, with a note where that is not global.
    pub frame: Option<Frame>,
    /// Sums the stresses over each section, which gives its forces and moments.
    pub section_forces: bool,
    /// Invariants to add to tensors and vectors.
    pub derive: Vec<Invariant>,
    /// What is averaged at nodes, when there are invariants. The default is the tensor.
    pub average: Option<Average>,
    /// New components, each with its formula of the others, X, Y, Z and INST.
    pub formulas: Vec<(String, String)>,
    /// Formulas that must all be true of a row for it to be kept.
    pub conditions: Vec<String>,
    /// Gauss points, from 1.
    pub points: Vec<usize>,
    /// Sub-points, from 1.
    pub sub_points: Vec<usize>,
    /// Layers of shells and pipes, from 1; -1 is the last.
    pub layers: Vec<i64>,
    /// Levels in each layer.
    pub levels: Vec<Level>,
    /// Angles round pipes, in degrees; -90 is 270.
    pub angles: Vec<f64>,
    /// Groups of fibres, as the model names them.
    pub fibre_groups: Vec<String>,
    /// Keeps each component's extreme, with where and when it occurs.
    pub envelope: Option<Extreme>,
    /// What the envelope is taken over. The default is sub-points.
    pub over: Vec<Over>,
    /// Only so many points, the worst, each at its worst step.
    pub top: Option<usize>,
    /// The component to rank by. The default is the last formula, the first derived, or else von Mises or the
    /// magnitude.
    pub by: Option<String>,
    /// Adds W, the length, area or volume that each point stands for.
    pub weights: bool,
    /// Adds the local axes of each point, AXIS_1 to AXIS_3.
    pub axes: bool,
    /// Adds the groups of each row, its layer and sector, and its place in the section.
    pub describe: bool,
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
            ("cells", !self.cells.is_empty()),
            ("nodes", !self.nodes.is_empty()),
            ("at", !self.at.is_empty()),
            ("within", self.within.is_some()),
            ("tensors", !self.tensors.is_empty()),
            ("components", !self.components.is_empty()),
            ("steps", !self.steps.is_empty()),
            ("last_step", self.last_step),
            ("times", !self.times.is_empty()),
            ("on", self.on.is_some()),
            ("family", self.family.is_some()),
            ("frame", self.frame.is_some()),
            ("derive", !self.derive.is_empty()),
            ("section_forces", self.section_forces),
            ("average", self.average.is_some()),
            ("formulas", !self.formulas.is_empty()),
            ("conditions", !self.conditions.is_empty()),
            ("points", !self.points.is_empty()),
            ("sub_points", !self.sub_points.is_empty()),
            ("layers", !self.layers.is_empty()),
            ("levels", !self.levels.is_empty()),
            ("angles", !self.angles.is_empty()),
            ("fibre_groups", !self.fibre_groups.is_empty()),
            ("envelope", self.envelope.is_some()),
            ("over", !self.over.is_empty()),
            ("top", self.top.is_some()),
            ("by", self.by.is_some()),
            ("weights", self.weights),
            ("axes", self.axes),
            ("describe", self.describe),
            ("groups_from", !self.groups_from.is_empty()),
            ("merge_nodes", self.merge_nodes.is_some()),
            ("orient", self.orient),
            ("scale", self.scale.is_some()),
        ];
        settings.into_iter().filter(|(_, is_given)| *is_given).map(|(name, _)| name).collect()
    }

    /// Fails if any of `settings` is given, with the reason why `job` cannot take it.
    pub(super) fn refuse(&self, settings: &[&str], job: &str, reason: &str) -> Result<()> {
        match self.given().into_iter().find(|name| settings.contains(name)) {
            Some(name) => bail!(Usage: "<<{name}>> does not apply to {job}: {reason}"),
            None => Ok(()),
        }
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
        let places = self.at.iter().chain(self.within.iter().flatten());
        ensure!(places.flatten().all(|x| x.is_finite()), Usage: "<<at>> and <<within>> must be finite");
        self.check_operations()
    }

    /// For a job that gives figures of its own, and not the rows of a field.
    pub(super) fn check_for_figures(&self, job: &str) -> Result<()> {
        self.refuse(&["weights", "axes", "describe"], job, "it adds columns to a table or a cloud")?;
        self.refuse(&["no_fields"], job, "that needs a field")?;
        self.check(job, |setting| !is_of_conversion(setting))
    }

    fn check_operations(&self) -> Result<()> {
        if self.section_forces {
            let job = "<<section_forces>>";
            self.refuse(&["sub_points", "layers", "levels", "angles"], job, "it sums the whole section")?;
            self.refuse(&["derive"], job, "forces have no invariants")?;
            ensure!(
                self.frame != Some(Frame::Global),
                Usage: "<<frame global>> does not apply to {job}: forces are in their elements' axes"
            );
        }
        if self.derive.contains(&Invariant::PrincipalAxes) {
            self.refuse(&["envelope"], "<<derive principal-axes>>", "the extremes of a direction are none")?;
            let is_averaged = self.average == Some(Average::Invariants);
            ensure!(!is_averaged, Usage: "directions have no mean; <<derive principal-axes>> needs <<average tensor>>");
        }
        ensure!(self.average.is_none() || self.on == Some(Location::Nodes), Usage: "<<average>> needs <<on nodes>>");
        Ok(())
    }

    /// Whether it keeps to some cells, or to the nodes of some groups.
    pub(super) fn chooses_cells(&self) -> bool {
        !self.groups.is_empty() || !self.cells.is_empty()
    }

    /// Whether it keeps to some cells or nodes.
    pub(super) fn has_scope(&self) -> bool {
        self.chooses_cells() || !self.nodes.is_empty()
    }

    /// Whether it changes the mesh.
    pub(super) fn mends(&self) -> bool {
        self.given().iter().any(|setting| MENDS.contains(setting))
    }

    pub(super) fn step_filter(&self) -> StepFilter {
        StepFilter { numbers: self.steps.clone(), times: self.times.clone(), has_last: self.last_step }
    }

    pub(super) fn row_filter(&self) -> RowFilter<'_> {
        let Self { points, sub_points, layers, levels, angles, fibre_groups, .. } = self;
        RowFilter { points, sub_points, layers, levels, angles, fibre_groups }
    }

    /// Where the rows are asked for. A family is one of Gauss points.
    pub(super) fn location(&self) -> Option<Location> {
        self.on.or(self.family.as_ref().map(|_| Location::Points))
    }
}
