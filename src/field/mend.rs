//! A field on its mesh, once nodes have been merged or volumes turned the right way out.

use std::sync::Arc;

use super::{Bearers, Field, Layout, Location, Step, Support};
use crate::base::error::{Result, ensure, error};
use crate::base::report::{Remark, Report};
use crate::element::CellType;
use crate::mesh::{Merged, Mesh};

/// Values differ when they are this share of their column's largest apart.
const NOTICEABLE: f64 = 1e-6;

/// A nodal field. A merged node has the value of the first of its nodes that has one.
pub(crate) fn merge(field: &Field, merged: &Arc<Merged>, report: &Report) -> Result<Field> {
    let heirs_of = |support: &Arc<Support>| {
        let mut nodes: Vec<u32> = support.entities().iter().map(|&node| merged.heirs[node as usize]).collect();
        nodes.sort_unstable();
        nodes.dedup();
        Ok(Arc::new(Support::plain(Location::Nodes, nodes)))
    };
    let mut followed = field.map_steps(field.components.clone(), heirs_of, |step, support| {
        let old = step.clone();
        let new = Arc::clone(support);
        let merged = Arc::clone(merged);
        let name = field.name.clone();
        let report = report.clone();
        Step::loaded(step.stamp, Arc::clone(support), step.width, move || {
            let (values, is_uneven) = first_values(&old, &new, &merged)?;
            if is_uneven {
                report.warn_of(
                    &name,
                    Remark::has("different values on nodes that are merged; the first node's are kept"),
                );
            }
            Ok(Arc::new(values))
        })
    })?;
    if let Some(bearers) = &field.quantity.bearers {
        let of_node = merged.kept.iter().map(|&node| bearers.at(true, node)).collect();
        followed.quantity.bearers = Some(Arc::new(Bearers { of_node, ..Bearers::default() }));
    }
    Ok(followed)
}

/// The rows of the `new` support, and whether some that were dropped differ from them.
fn first_values(old: &Step, new: &Support, merged: &Merged) -> Result<(Vec<f64>, bool)> {
    let width = old.width;
    let old_values = old.load()?;
    let mut largest = vec![0.0_f64; width];
    for (column, value) in (0..width).cycle().zip(&old_values) {
        largest[column] = largest[column].max(value.abs());
    }

    let mut values = vec![f64::NAN; new.rows() * width];
    let mut is_uneven = false;
    for (&node, row) in old.support.entities().iter().zip(old_values.chunks_exact(width)) {
        let start = new.first_row(merged.heirs[node as usize]) * width;
        for ((kept, &value), largest) in values[start..start + width].iter_mut().zip(row).zip(&largest) {
            is_uneven |= (*kept - value).abs() > NOTICEABLE * largest;
            if kept.is_nan() {
                *kept = value;
            }
        }
    }
    Ok((values, is_uneven))
}

/// An ELNO or ELGA field. In a cell that `is_turned`, each value moves to the node or the point that now has its place.
pub(crate) fn mirror(field: &Field, mesh: &Arc<Mesh>, is_turned: &Arc<Vec<bool>>) -> Result<Field> {
    let orders_of = |support: &Arc<Support>| {
        let mut orders = vec![vec![Vec::new(); CellType::COUNT]; support.parts().len()];
        for (part, orders) in support.parts().iter().zip(&mut orders) {
            for &cell in part.entities.iter().filter(|&&cell| is_turned[cell as usize]) {
                let kind = mesh.cells.kind(cell);
                if orders[kind as usize].is_empty() {
                    orders[kind as usize] = mirrored_points(kind, &part.layout, &field.name)?;
                }
            }
        }
        Ok(Arc::new(orders))
    };
    field.map_steps(field.components.clone(), orders_of, |step, orders| {
        let orders = Arc::clone(orders);
        let mesh = Arc::clone(mesh);
        let is_turned = Arc::clone(is_turned);
        step.wrap(Arc::clone(&step.support), step.width, move |inner, cells, out| {
            inner.fill(cells, out)?;
            let mut start = 0;
            for (part, cells) in inner.support.runs(cells) {
                let layout = &inner.support.parts()[part].layout;
                let size = layout.rows() * inner.width;
                for &cell in cells {
                    if is_turned[cell as usize] {
                        let old = out[start..start + size].to_vec();
                        let of_point = layout.sub_points * inner.width;
                        for (new, &point) in orders[part][mesh.cells.kind(cell) as usize].iter().enumerate() {
                            out[start + new * of_point..][..of_point]
                                .copy_from_slice(&old[point * of_point..][..of_point]);
                        }
                    }
                    start += size;
                }
            }
            Ok(())
        })
    })
}

/// For each point or node of a layout, the one that is its mirror image.
fn mirrored_points(kind: CellType, layout: &Layout, field: &str) -> Result<Vec<usize>> {
    ensure!(layout.kept.is_none(), Unsuitable: "{field} lacks some of its points, and cannot follow a turned cell");
    let order = match &layout.rule {
        Some(rule) if rule.is_placed => kind.mirror_images(&rule.points),
        None if layout.points == kind.node_count() => Some(kind.mirrored_nodes().to_vec()),
        _ => Some((0..layout.points).collect()),
    };
    order.ok_or_else(
        || error!(Unsuitable: "the points of {field} in a {kind} are not symmetric, so it cannot follow a turned one"),
    )
}
