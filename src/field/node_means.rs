//! An ELNO field as code_aster makes a NOEU field of it: at each node, the plain mean of each component over the cells
//! that have that component. The zeros that pad a field are left out.
//!
//! Where each cell has one sub-point left, a node has one row. Otherwise it has a row for each sub-point, and the
//! cells round it must have the same ones.

use std::sync::Arc;

use super::{Field, Layout, Location, Padding, Part, Pattern, Step, Stretch, Support};
use crate::base::error::{Result, bail};
use crate::base::report::{Remark, Report};
use crate::mesh::Mesh;

/// In batches.
const SHORT_STEP: usize = 200;

pub(crate) fn average_at_nodes(field: &Field, mesh: &Arc<Mesh>, report: &Report) -> Result<Field> {
    let padding = field.padding();
    let outline = field.with(field.components.clone(), Vec::new());
    let nodes = |support: &Arc<Support>| Ok(Arc::new(node_rows(&field.name, support, mesh)?));
    let mut averaged = field.map_steps(field.components.clone(), nodes, |step, nodes| {
        let average = Average {
            field: Field { steps: vec![step.clone()], ..outline.clone() },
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

/// The rows of the means of a field that is `held` at the nodes of cells.
fn node_rows(name: &str, held: &Support, mesh: &Mesh) -> Result<Support> {
    let mut sections = Vec::new();
    for Part { layout, .. } in held.parts() {
        let sub_points = layout.kept_sub_points();
        let kept = (sub_points.len() < layout.sub_points).then(|| sub_points.into());
        sections.push(Layout { points: 1, sub_points: layout.sub_points, rule: None, kept });
    }
    if sections.iter().all(|section| section.rows() == 1) {
        sections.fill(Layout::plain(1));
    }

    let mut section_of_node: Vec<Option<u32>> = vec![None; mesh.nodes.len()];
    for (part, cells) in held.runs(held.entities()) {
        let section = sections.iter().position(|other| other.matches(&sections[part])).unwrap_or(part);
        let mut ranks: Vec<usize> = held.parts()[part].layout.labels().map(|label| label.point).collect();
        ranks.dedup();
        for &cell in cells {
            let nodes = mesh.cells.nodes(cell);
            for node in ranks.iter().map(|&rank| nodes[rank]) {
                let first = *section_of_node[node as usize].get_or_insert(section as u32) as usize;
                if first != section {
                    bail!(
                        Unsuitable: "{name} has no mean at node {}, where cells of {} and of {} sub-points meet; keep \
                        one sort with <<groups>>, or one sub-point, as with <<layers>> and <<levels>>",
                        mesh.node_name(node), sections[first].sub_points, sections[section].sub_points
                    );
                }
            }
        }
    }
    let keyed = (0..).zip(section_of_node).filter_map(|(node, section)| Some((node, section?)));
    let parts = Part::group(keyed, |_, &section| Result::<_>::Ok(Some(sections[section as usize].clone())))?;
    Ok(Support::new(Location::Nodes, parts))
}

struct Average {
    /// Of one step.
    field: Field,
    mesh: Arc<Mesh>,
    nodes: Arc<Support>,
    padding: Option<Padding>,
    report: Report,
}

/// What one batch of cells adds to the sums.
#[derive(Default)]
struct Addends {
    /// Without their padding.
    values: Vec<f64>,
    /// For each row, where its sums start.
    starts: Vec<usize>,
    /// The sums that take a zero which may be padding.
    doubtful: Vec<usize>,
}

impl Average {
    fn compute(&self) -> Result<Vec<f64>> {
        let width = self.field.width();
        let mut sums = vec![0.0; self.nodes.rows() * width];
        let mut counts = vec![0_u32; sums.len()];
        let mut doubtful = Vec::new();
        let digest = |stretch: Stretch| Ok(self.addends(&stretch));
        // The writer that asks for the means shows its own progress, which a short step should not interrupt.
        let is_long = self.field.steps[0].support.batches().len() > SHORT_STEP;
        let report = if is_long { self.report.clone() } else { Report::default() };
        self.field.scan("averaging", &report, digest, |_, mut addends: Addends| {
            for (row, &start) in addends.values.chunks_exact(width).zip(&addends.starts) {
                let totals = sums[start..start + width].iter_mut().zip(&mut counts[start..start + width]);
                for ((sum, count), value) in totals.zip(row).filter(|(_, value)| !value.is_nan()) {
                    *sum += value;
                    *count += 1;
                }
            }
            doubtful.append(&mut addends.doubtful);
        })?;

        if doubtful.iter().any(|&index| sums[index] != 0.0) {
            let remark = "means that may be diluted: some cells have only zeros for shear or bending, as bars, grids \
                          and membranes do. With <<model>>, those are left out";
            self.report.warn_of(&self.field.name, Remark::has(remark));
        }
        for (sum, count) in sums.iter_mut().zip(counts) {
            *sum /= f64::from(count);
        }
        if let Some(padding) = &self.padding {
            for row in sums.chunks_exact_mut(width) {
                padding.restore_terms(row);
            }
        }
        Ok(sums)
    }

    fn addends(&self, stretch: &Stretch) -> Addends {
        let width = self.field.width();
        let mut addends = Addends { values: stretch.values.to_vec(), ..Addends::default() };
        let mut rows = addends.values.chunks_exact_mut(width);
        let mut pattern = Pattern::default();
        for (cell, layout) in stretch.support.layouts(stretch.entities) {
            let nodes = self.mesh.cells.nodes(cell);
            let mut last_point = None;
            let mut start = 0;
            for (label, row) in layout.labels().zip(&mut rows) {
                if last_point.replace(label.point) != Some(label.point) {
                    start = self.nodes.first_row(nodes[label.point]) * width;
                }
                if let Some(padding) = &self.padding {
                    padding.look_up(cell, &mut pattern);
                    padding.blank_for_mean(&pattern, row);
                    addends
                        .doubtful
                        .extend(padding.doubtful_columns(&pattern, row).iter().map(|column| start + column));
                }
                addends.starts.push(start);
                start += width;
            }
        }
        addends
    }
}
