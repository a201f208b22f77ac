//! A modelisation with its section: what stands on a cell.

use std::sync::Arc;

use super::{Gap, Modelisation, Nature, Section, SubPoint};
use crate::element::Rule;

#[derive(Debug, Clone)]
pub(crate) struct Element {
    pub modelisation: Modelisation,
    pub section: Section,
    pub sub_points: Arc<[SubPoint]>,
    /// The Gauss points, where a result file gives the element.
    pub stored_rule: Option<Arc<Rule>>,
}

impl Element {
    /// `section` has passed its check.
    pub fn new(modelisation: Modelisation, section: Section) -> Self {
        Self { sub_points: section.sub_points().into(), modelisation, section, stored_rule: None }
    }

    pub fn gap(&self) -> Option<&Arc<Gap>> {
        if let Section::Unknown(gap) = &self.section { Some(gap) } else { None }
    }

    /// Whether a lone sub-point may be away from its Gauss point.
    pub fn is_off_axis(&self) -> bool {
        matches!(self.modelisation.nature(), Nature::OffsetBars | Nature::Fibres)
    }
}
