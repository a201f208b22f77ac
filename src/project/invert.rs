//! From a position back to the reference cell: exactly inside a cell, or the nearest point of one.
//!
//! Nodes are measured from the point sought, which keeps the digits of meshes that are far from their own origin. So
//! the question is always where the cell's map x(r) is zero, or least. Newton's step solves `J dr = -x(r)`, and on a
//! line or a surface does so in the sense of least squares.

use crate::element::{CellType, MOST_NODES, Vector};

const ITERATIONS: usize = 40;
/// In the reference cell, so it suits cells of any size. Newton's last step gains as many digits again.
const CONVERGED: f64 = 1e-8;

/// The reference step that best makes up `gap`, given the tangents.
#[inline(always)]
fn step(dimension: usize, [a, b, c]: [Vector; 3], gap: Vector) -> Vector {
    let solve = |a: Vector, b: Vector, c: Vector| {
        let across = b.cross(&c);
        let turned = gap.cross(&a);
        Vector::new(gap.dot(&across), -c.dot(&turned), b.dot(&turned)) * a.dot(&across).recip()
    };
    match dimension {
        1 => Vector::new(gap.dot(&a) / a.norm_squared(), 0.0, 0.0),
        2 => solve(a, b, a.cross(&b)).xy().push(0.0),
        _ => solve(a, b, c),
    }
}

/// The reference point of the origin in a tetrahedron.
#[inline(always)]
pub(super) fn in_tetrahedron([y, z, corner, x]: [Vector; 4]) -> [f64; 3] {
    step(3, [x - corner, y - corner, z - corner], -corner).into()
}

/// Newton's method from `start`. The result may be outside the reference cell.
pub(super) fn newton(kind: CellType, nodes: &[Vector], start: [f64; 3]) -> Option<[f64; 3]> {
    let mut reference = Vector::from(start);
    for _ in 0..ITERATIONS {
        let (position, tangents) = kind.map(nodes, reference.into());
        // The tangents are singular at a pyramid's apex and on a collapsed edge.
        if position.norm_squared() <= 1e-28 * (tangents[0].norm_squared() + tangents[1].norm_squared()) {
            return Some(reference.into());
        }
        let change = step(kind.dimension(), tangents, -position);
        reference += change / change.amax().max(1.0);
        if change.amax() < CONVERGED || matches!(kind, CellType::Tria3 | CellType::Seg2) && change.amax() <= 1.0 {
            return Some(reference.into());
        }
        if !reference.iter().all(|x| x.abs() < 4.0) {
            break;
        }
    }
    None
}

/// The point of a cell that is nearest the origin.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub reference: [f64; 3],
    pub squared_distance: f64,
}

impl Foot {
    /// Of two that are as near, the first stays.
    #[inline]
    fn or_nearer(self, other: Self) -> Self {
        if other.squared_distance < self.squared_distance { other } else { self }
    }
}

/// On a point, a line or a surface.
pub(super) fn nearest(kind: CellType, nodes: &[Vector]) -> Foot {
    match kind {
        CellType::Poi1 => return Foot { reference: [0.0; 3], squared_distance: nodes[0].norm_squared() },
        CellType::Seg2 => return on_segment(nodes[0], nodes[1], |share| [2.0 * share - 1.0, 0.0, 0.0]),
        CellType::Tria3 => return on_triangle(nodes[0], nodes[1], nodes[2]),
        _ => {}
    }
    let inside = descend(kind, nodes);
    if let Some(inside) = inside.filter(|_| kind == kind.linear()) {
        return inside;
    }
    let mut best = inside.unwrap_or(Foot { reference: [0.0; 3], squared_distance: f64::INFINITY });
    for face in kind.faces() {
        let mut face_nodes = [Vector::zeros(); MOST_NODES];
        for (node, &rank) in face_nodes.iter_mut().zip(&face.nodes) {
            *node = nodes[rank];
        }
        let foot = nearest(face.kind, &face_nodes);
        best = best.or_nearer(Foot { reference: kind.point_on_face(face, foot.reference), ..foot });
    }
    best
}

/// `reference` gives the reference point at a share of the way, from 0 to 1.
#[inline]
fn on_segment(from: Vector, to: Vector, reference: impl Fn(f64) -> [f64; 3]) -> Foot {
    let along = to - from;
    let share = (-from.dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    Foot { reference: reference(share), squared_distance: (from + along * share).norm_squared() }
}

fn on_triangle(a: Vector, b: Vector, c: Vector) -> Foot {
    let [x, y, _] = step(2, [b - a, c - a, a], -a).into();
    if x >= 0.0 && y >= 0.0 && x + y <= 1.0 {
        return Foot { reference: [x, y, 0.0], squared_distance: (a + (b - a) * x + (c - a) * y).norm_squared() };
    }
    let first = on_segment(a, b, |share| [share, 0.0, 0.0]);
    let second = on_segment(b, c, |share| [1.0 - share, share, 0.0]);
    let third = on_segment(a, c, |share| [0.0, share, 0.0]);
    first.or_nearer(second).or_nearer(third)
}

/// The foot of the normal from the origin, if it is within the cell.
fn descend(kind: CellType, nodes: &[Vector]) -> Option<Foot> {
    let shape = kind.shape()?;
    let mut reference = Vector::from(kind.reference_centre());
    let (mut position, mut tangents) = kind.map(nodes, reference.into());
    for _ in 0..ITERATIONS {
        let mut change = step(kind.dimension(), tangents, -position);
        change /= change.amax().max(1.0);
        // Far from a curved cell a whole step overshoots, so it is halved until it helps.
        let mut next = kind.map(nodes, (reference + change).into());
        while next.0.norm_squared() > position.norm_squared() * (1.0 + 1e-14) && change.amax() >= CONVERGED {
            change /= 2.0;
            next = kind.map(nodes, (reference + change).into());
        }
        reference += change;
        (position, tangents) = next;
        if change.amax() < CONVERGED || !reference.iter().all(|x| x.abs() < 1.9) {
            break;
        }
    }
    let is_within = reference.iter().all(|x| x.is_finite()) && shape.depth(reference.into()) >= 0.0;
    is_within.then(|| Foot { reference: reference.into(), squared_distance: position.norm_squared() })
}
