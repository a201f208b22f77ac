//! Means of a field over each cell, or round each node. Both leave out the zeros that pad it.

use std::sync::Arc;

use super::{Field, Location, Padding, Pattern, Reader, Step, Support};
use crate::base::error::Result;
use crate::base::report::{Remark, Report};
use crate::mesh::Mesh;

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

/// An ELNO field without sub-points, as code_aster makes a NOEU field of it: at each node, the plain mean of each
/// component over the cells that have that component.
pub(crate) fn average_at_nodes(field: &Field, mesh: &Arc<Mesh>, report: &Report) -> Result<Field> {
    let nodes = |support: &Arc<Support>| {
        let nodes = mesh.nodes_of(support.entities());
        Ok(Arc::new(Support::plain(Location::Nodes, nodes)))
    };
    let padding = field.padding();
    let mut averaged = field.map_steps(field.components.clone(), nodes, |step, nodes| {
        let average = Average {
            name: field.name.clone(),
            step: step.clone(),
            mesh: Arc::clone(mesh),
            nodes: Arc::clone(nodes),
            padding: padding.clone(),
            report: report.clone(),
        };
        Step::loaded(step.stamp, Arc::clone(nodes), step.width, move || average.compute().map(Arc::new))
    })?;
    averaged.is_integer = false;
    Ok(averaged)
}

struct Average {
    name: String,
    step: Step,
    mesh: Arc<Mesh>,
    nodes: Arc<Support>,
    padding: Option<Padding>,
    report: Report,
}

impl Average {
    fn compute(&self) -> Result<Vec<f64>> {
        let Self { step, mesh, nodes, padding, .. } = self;
        let reader = step.open()?;
        let width = step.width;
        let mut sums = vec![0.0; nodes.rows() * width];
        let mut counts = vec![0_u32; sums.len()];
        // The sums that took a zero which may be padding.
        let mut doubtful = Vec::new();
        let mut pattern = Pattern::default();
        let mut values = Vec::new();
        for batch in 0..step.support.batches().len() {
            let cells = step.support.batch(batch);
            reader.read_into(cells, &mut values)?;
            let mut rows = values.chunks_exact_mut(width);
            for &cell in cells {
                for (&node, row) in mesh.cells.nodes(cell).iter().zip(&mut rows) {
                    let Some(slot) = nodes.find(node) else { continue };
                    let start = slot.rank * width;
                    if let Some(padding) = padding {
                        padding.look_up(cell, &mut pattern);
                        padding.blank_for_mean(&pattern, row);
                        doubtful.extend(padding.doubtful_columns(&pattern, row).iter().map(|column| start + column));
                    }
                    for (column, value) in row.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
                        sums[start + column] += value;
                        counts[start + column] += 1;
                    }
                }
            }
        }

        if doubtful.iter().any(|&index| sums[index] != 0.0) {
            let remark = "means that may be diluted: some cells have only zeros for shear or bending, as bars, grids \
                          and membranes do. With <<model>>, those are left out";
            self.report.warn_of(&self.name, Remark::has(remark));
        }
        for (sum, count) in sums.iter_mut().zip(counts) {
            *sum /= f64::from(count);
        }
        if let Some(padding) = padding {
            for row in sums.chunks_exact_mut(width) {
                padding.restore_terms(row);
            }
        }
        Ok(sums)
    }
}
