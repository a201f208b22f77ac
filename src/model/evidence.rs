//! What an input shows of its Gauss points.

use std::sync::Arc;

use crate::base::conventions::Conventions;
use crate::field::Support;

#[derive(Debug, Clone, Default)]
pub(super) struct Evidence {
    /// Those of stresses first.
    pub stored: Vec<StoredPoints>,
    pub shown_by_points: Option<Conventions>,
    pub shown_by_signature: Option<Conventions>,
}

#[derive(Debug, Clone)]
pub(super) struct StoredPoints {
    pub support: Arc<Support>,
    /// They are the element's own, whatever the catalogue says.
    pub is_of_stresses: bool,
}
