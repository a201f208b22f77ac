//! How a projection is to be done, as plain data.

use crate::base::error::{Context, Result, ensure};
use crate::field::Location;
use crate::project::{Axis, Case, Extrapolation, Map, Settings};

/// How values are carried from a source to a target, in PROJ_CHAMP's terms.
///
/// ```
/// use souspoint::{Projection, Query, Study};
///
/// let mut projection = Projection::default();
/// projection.distance = true;
/// let sensors = Study::open("fixtures/sensors.csv")?;
/// let results = Study::open("fixtures/frame.rmed")?.project(&sensors, &projection, &Query::of("DEPL"));
/// assert_eq!(results.batches()?.components().last(), Some(&"DISTANCE"));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Projection {
    /// Only these cell groups of the source.
    pub source_groups: Vec<String>,
    /// First carries the source to its own nodes, or to those of its cells, so that Gauss values are fitted and
    /// interpolated. If the source has sub-points, the query's choice among them is then the source's.
    pub source_on: Option<Location>,
    /// VIS_A_VIS: a source group, and the target group that it serves. Where they overlap the last wins, except at a
    /// node that is far from its source.
    pub zones: Vec<(String, String)>,
    /// Which cells of the source count. The default is those of its highest dimension.
    pub case: Option<Case>,
    /// TRANSF_GEOM_1: formulas of X, Y and Z, with commas between, that move the source for locating only.
    pub map_source: Option<String>,
    /// TRANSF_GEOM_2: the same for the target.
    pub map_target: Option<String>,
    /// Turns a plane source, with X the radius and Y the axis, round this axis of the target.
    pub axisymmetric: Option<Axis>,
    /// How times before the first step and after the last are reached. By default they are an error.
    pub extend: Option<Extrapolation>,
    /// Points farther than this from the source get no value. By default they take the nearest, however far.
    pub max_distance: Option<f64>,
    /// The value of points that would have none.
    pub fill: Option<f64>,
    /// Adds DISTANCE, from each point to the source.
    pub distance: bool,
}

impl Projection {
    pub(super) fn settings(&self) -> Result<Settings> {
        let is_length = self.max_distance.is_none_or(|length| length >= 0.0);
        ensure!(is_length, Usage: "<<max_distance>> must be a length that is not negative");
        ensure!(self.fill.is_none_or(f64::is_finite), Usage: "<<fill>> must be finite");
        Ok(Settings {
            case: self.case,
            source_map: self.map_source.as_deref().map(Map::parse).transpose().at(|| "<<map_source>>")?,
            target_map: self.map_target.as_deref().map(Map::parse).transpose().at(|| "<<map_target>>")?,
            axis: self.axisymmetric,
            max_distance: self.max_distance,
            fill: self.fill,
            keeps_distances: self.distance,
        })
    }
}
