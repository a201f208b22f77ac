//! What a projection is between, and how it is to be done.

use std::sync::Arc;

use super::axisymmetric::Axis;
use super::locate::Case;
use super::map::Map;
use super::pieces::Pieces;
use crate::cloud::Placer;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    /// `None` chooses by the source's highest dimension.
    pub case: Option<Case>,
    pub source_map: Option<Map>,
    pub target_map: Option<Map>,
    pub axis: Option<Axis>,
    /// Rows farther than this from the source get no value, or `fill`.
    pub max_distance: Option<f64>,
    pub fill: Option<f64>,
    pub keeps_distances: bool,
}

/// VIS_A_VIS: these source cells give values to these target cells and nodes. All are ascending.
pub(crate) struct Zone {
    pub source_cells: Vec<u32>,
    pub target_cells: Vec<u32>,
    pub target_nodes: Vec<u32>,
}

pub(super) struct Setup {
    pub source: Arc<Pieces>,
    pub target: Placer,
    pub zones: Vec<Zone>,
    pub settings: Settings,
}
