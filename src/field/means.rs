//! The mean and the extremes of a field over each cell, without the zeros that pad it.

use std::sync::Arc;

use super::{Field, Location, Reader, Support};
use crate::base::error::Result;
use crate::base::report::{Remark, Report};

#[derive(Clone, Copy)]
enum Reduction {
    Mean,
    Least,
    Most,
}

impl Reduction {
    /// NaN when no value is known.
    fn of(self, values: impl Iterator<Item = f64> + Clone) -> f64 {
        let known = values.filter(|value| !value.is_nan());
        let reduced = match self {
            Self::Mean => known.clone().reduce(|sum, value| sum + value).map(|sum| sum / known.count() as f64),
            Self::Least => known.reduce(f64::min),
            Self::Most => known.reduce(f64::max),
        };
        reduced.unwrap_or(f64::NAN)
    }
}

/// The field itself, unless it has Gauss points or sub-points: then each cell's mean, minimum and maximum.
pub(crate) fn per_cell_or_node(field: &Field, report: &Report) -> Result<Vec<Field>> {
    if field.location != Location::Points && !field.has_sub_points() {
        return Ok(vec![field.clone()]);
    }
    report.note_of(&field.name, Remark::is("written as each cell's _MEAN, _MIN and _MAX; <<cloud>> shows every point"));
    let field = field.without_padding();
    let cells = |support: &Arc<Support>| Ok(Arc::new(Support::plain(Location::Cells, support.entities().to_vec())));
    let mut summaries = Vec::new();
    for (suffix, reduction) in [("MEAN", Reduction::Mean), ("MIN", Reduction::Least), ("MAX", Reduction::Most)] {
        let reduced = field.map_steps(field.components.clone(), cells, |step, support| {
            step.wrap(Arc::clone(support), step.width, move |inner, cells, out| reduce(reduction, inner, cells, out))
        })?;
        summaries.push(Field { name: format!("{}_{suffix}", field.name), is_integer: false, ..reduced });
    }
    Ok(summaries)
}

fn reduce(reduction: Reduction, inner: &Reader, cells: &[u32], out: &mut [f64]) -> Result<()> {
    let width = inner.width;
    let values = inner.read(cells)?;
    let mut start = 0;
    for ((_, layout), out) in inner.support.layouts(cells).zip(out.chunks_exact_mut(width)) {
        let rows = &values[start..start + layout.rows() * width];
        for (column, out) in out.iter_mut().enumerate() {
            *out = reduction.of(rows.iter().skip(column).step_by(width).copied());
        }
        start += rows.len();
    }
    Ok(())
}
