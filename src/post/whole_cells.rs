//! A field whose rows were chosen, as a mesh format can hold it: with all the rows of each node or cell that has any.

use std::sync::Arc;

use crate::base::error::Result;
use crate::field::{Field, Layout, Support};

/// Rows that were not chosen have no value. With `may_flatten`, a field that has one sub-point left in each cell loses
/// its sub-points, as after POST_CHAMP.
pub(crate) fn in_whole_cells(field: &Field, may_flatten: bool) -> Result<Field> {
    let layouts = || field.supports().into_iter().flat_map(|support| support.parts()).map(|part| &part.layout);
    if layouts().all(|layout| layout.kept.is_none()) {
        return Ok(field.clone());
    }
    let is_flat = may_flatten && layouts().all(|layout| layout.kept_sub_points().len() == 1);
    let with_all_rows =
        |layout: &Layout| if is_flat { layout.without_sub_points() } else { Layout { kept: None, ..layout.clone() } };
    let whole = |held: &Arc<Support>| Ok(held.with_layouts(with_all_rows));
    let mut whole = field.map_steps(field.components.clone(), whole, |step, support| step.relaid(support))?;
    whole.is_integer &= is_flat;
    Ok(whole)
}
