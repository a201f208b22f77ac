//! The part of a reference cell that is nearest to each of its points.
//!
//! Distances are those of the regular cell, so that a triangle's points share it evenly.

use crate::element::{Rule, Shape, Vector};

/// The part of a line or a surface that is nearest to one of its points. Elsewhere, the point itself.
pub(crate) fn patch(rule: &Rule, point: usize) -> Vec<[f64; 3]> {
    let own = rule.points[point];
    match rule.kind.shape() {
        Some(Shape::Line) => {
            let middles = || rule.points.iter().map(|other| (other[0] + own[0]) / 2.0);
            let low = middles().filter(|middle| *middle < own[0]).fold(-1.0, f64::max);
            let high = middles().filter(|middle| *middle > own[0]).fold(1.0, f64::min);
            vec![[low, 0.0, 0.0], [high, 0.0, 0.0]]
        }
        Some(Shape::Triangle | Shape::Quadrangle) => {
            nearest_part(rule.kind.linear().reference_nodes(), rule, point).unwrap_or(vec![own])
        }
        _ => vec![own],
    }
}

/// The part of a convex polygon in the cell, such as a face, that is nearest to one of its points, if any is.
pub(crate) fn nearest_part(polygon: &[[f64; 3]], rule: &Rule, point: usize) -> Option<Vec<[f64; 3]>> {
    let shape = rule.kind.shape()?;
    let own = rule.points[point];
    let gap = |corner: [f64; 3], from: [f64; 3]| (shape.regular(corner) - shape.regular(from)).norm_squared();
    let mut part = polygon.to_vec();
    for &other in &rule.points {
        part = clip(&part, |corner| gap(corner, other) - gap(corner, own));
    }
    (part.len() >= 3).then_some(part)
}

/// The face between the parts of a volume that are nearest to two of its points, if they touch.
pub(crate) fn partition(rule: &Rule, point: usize, other: usize) -> Option<Vec<[f64; 3]>> {
    let shape = rule.kind.shape()?;
    let [own, other] = [point, other].map(|rank| Vector::from(rule.points[rank]));
    let gap = shape.regular((other - own).into());
    let normal =
        Vector::from_fn(|axis, _| shape.regular(Vector::ith(axis, 1.0).into()).dot(&gap)).try_normalize(1e-9)?;
    // A square on the plane halfway between them, which is larger than any reference cell.
    let u = normal.cross(&Vector::ith(normal.iamin(), 1.0)).normalize() * 10.0;
    let v = normal.cross(&u);
    let mut polygon: Vec<[f64; 3]> = [u, v, -u, -v].iter().map(|arm| ((own + other) / 2.0 + arm).into()).collect();

    let linear = rule.kind.linear();
    for face in linear.faces() {
        let [a, b, c] = [0, 1, 2].map(|corner| Vector::from(linear.reference_nodes()[face.nodes[corner]]));
        let outward = (b - a).cross(&(c - a));
        polygon = clip(&polygon, |corner| outward.dot(&(a - Vector::from(corner))));
    }
    nearest_part(&polygon, rule, point)
}

/// The part of a convex polygon where the affine function `side` is not negative.
fn clip(polygon: &[[f64; 3]], side: impl Fn([f64; 3]) -> f64) -> Vec<[f64; 3]> {
    const ON_LINE: f64 = 1e-9;
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let here = side(from);
        let there = side(to);
        if here >= -ON_LINE {
            kept.push(from);
        }
        if here.min(there) < -ON_LINE && here.max(there) > ON_LINE {
            kept.push(Vector::from(from).lerp(&to.into(), here / (here - there)).into());
        }
    }
    kept
}
