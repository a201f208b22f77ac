//! Shape functions and their slopes, in code_aster's node order.

use super::dual::{Dual, Number};
use super::reference::{HEXAHEDRON, QUADRANGLE};
use super::{CellType, MOST_NODES, Vector};

const TRIANGLE_EDGES: [[usize; 2]; 3] = [[0, 1], [1, 2], [2, 0]];
const TETRAHEDRON_EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];

impl CellType {
    /// The value of each node's function at a reference point; zero past the last node.
    #[inline]
    pub(crate) fn shapes(self, point: [f64; 3]) -> [f64; MOST_NODES] {
        let mut shapes = [0.0; MOST_NODES];
        self.for_each_shape(point, |node, value| shapes[node] = value);
        shapes
    }

    /// Calls `visit` with each node and the value of its function.
    #[inline(always)]
    pub(crate) fn for_each_shape(self, point: [f64; 3], visit: impl FnMut(usize, f64)) {
        evaluate(self, point, visit);
    }

    /// The image of a reference point in the cell with these nodes, and the tangents there.
    pub(crate) fn map(self, nodes: &[Vector], [x, y, z]: [f64; 3]) -> (Vector, [Vector; 3]) {
        let point = [Dual([x, 1.0, 0.0, 0.0]), Dual([y, 0.0, 1.0, 0.0]), Dual([z, 0.0, 0.0, 1.0])];
        let mut sums = [Dual::from(0.0); 3];
        evaluate(self, point, |node, shape| {
            for (sum, coordinate) in sums.iter_mut().zip(&nodes[node]) {
                *sum = *sum + shape * *coordinate;
            }
        });
        let term = |k: usize| Vector::new(sums[0].0[k], sums[1].0[k], sums[2].0[k]);
        (term(0), [term(1), term(2), term(3)])
    }
}

#[inline(always)]
fn evaluate<T: Number>(kind: CellType, point: [T; 3], mut put: impl FnMut(usize, T)) {
    use CellType::*;
    let [x, y, z] = point;
    let one = T::from(1.0);
    match kind {
        Poi1 => put(0, one),
        Seg2 => put_all(&[linear(x, -1.0), linear(x, 1.0)], put),
        Seg3 => put_all(&[quadratic(x, -1.0), quadratic(x, 1.0), quadratic(x, 0.0)], put),
        Seg4 => {
            let ends = (x * x * 9.0 + -1.0) * 0.125;
            let inner = (one - x * x) * 1.125;
            let x3 = x * 3.0;
            let shapes =
                [ends * linear(x, -1.0), ends * linear(x, 1.0), inner * linear(x3, -1.0), inner * linear(x3, 1.0)];
            put_all(&shapes, put);
        }
        Tria3 => put_all(&[one - x - y, x, y], put),
        Tria6 => quadratic_simplex(&[one - x - y, x, y], &TRIANGLE_EDGES, put),
        Tria7 => {
            let bubble = x * y * (one - x - y);
            let corrected = |node, shape| put(node, shape + bubble * if node < 3 { 3.0 } else { -12.0 });
            quadratic_simplex(&[one - x - y, x, y], &TRIANGLE_EDGES, corrected);
            put(6, bubble * 27.0);
        }
        Quad4 => tensor_product(&QUADRANGLE[..4], [x, y], linear, put),
        Quad8 => serendipity(&QUADRANGLE[..8], [x, y], put),
        Quad9 => tensor_product(&QUADRANGLE, [x, y], quadratic, put),
        Tetra4 => put_all(&[y, z, one - x - y - z, x], put),
        Tetra10 => quadratic_simplex(&[y, z, one - x - y - z, x], &TETRAHEDRON_EDGES, put),
        Pyram5 | Pyram13 => pyramid(point, kind == Pyram13, put),
        Penta6 => {
            for (corner, area) in [y, z, one - y - z].into_iter().enumerate() {
                put(corner, area * linear(x, -1.0));
                put(corner + 3, area * linear(x, 1.0));
            }
        }
        Penta15 => serendipity_prism(point, put),
        Penta18 => quadratic_simplex(&[y, z, one - y - z], &TRIANGLE_EDGES, |node, shape| {
            let [bottom, middle, top] = if node < 3 { [0, 9, 3] } else { [3, 12, 9] };
            put(bottom + node, shape * quadratic(x, -1.0));
            put(middle + node, shape * quadratic(x, 0.0));
            put(top + node, shape * quadratic(x, 1.0));
        }),
        Hexa8 => tensor_product(&HEXAHEDRON[..8], point, linear, put),
        Hexa20 => serendipity(&HEXAHEDRON[..20], point, put),
        Hexa27 => tensor_product(&HEXAHEDRON, point, quadratic, put),
        Polygon | Polygon2 | Polyhedron => {}
    }
}

#[inline(always)]
fn put_all<T: Number>(shapes: &[T], mut put: impl FnMut(usize, T)) {
    for (node, shape) in shapes.iter().enumerate() {
        put(node, *shape);
    }
}

/// One at `node`, which is -1 or 1, and zero at the other end.
#[inline(always)]
fn linear<T: Number>(x: T, node: f64) -> T {
    x * (0.5 * node) + 0.5
}

/// One at `node`, which is -1, 0 or 1, and zero at the other two.
#[inline(always)]
fn quadratic<T: Number>(x: T, node: f64) -> T {
    if node == 0.0 { T::from(1.0) - x * x } else { x * (x + node) * 0.5 }
}

#[inline(always)]
fn tensor_product<T: Number, const AXES: usize>(
    nodes: &[[f64; 3]],
    point: [T; AXES],
    along: impl Fn(T, f64) -> T,
    mut put: impl FnMut(usize, T),
) {
    let factors = point.map(|x| [along(x, -1.0), along(x, 0.0), along(x, 1.0)]);
    for (node, at) in nodes.iter().enumerate() {
        let factor = |axis: usize| factors[axis][usize::from(at[axis] >= 0.0) + usize::from(at[axis] > 0.0)];
        put(node, (1..AXES).fold(factor(0), |product, axis| product * factor(axis)));
    }
}

#[inline(always)]
fn serendipity<T: Number, const AXES: usize>(nodes: &[[f64; 3]], point: [T; AXES], mut put: impl FnMut(usize, T)) {
    let along = |x, node| if node == 0.0 { quadratic(x, 0.0) } else { linear(x, node) };
    tensor_product(nodes, point, along, |node, product| {
        if node < 1 << AXES {
            let plane = (0..AXES).fold(T::from(1.0 - AXES as f64), |sum, axis| sum + point[axis] * nodes[node][axis]);
            put(node, product * plane);
        } else {
            put(node, product);
        }
    });
}

#[inline(always)]
fn quadratic_simplex<T: Number>(barycentric: &[T], edges: &[[usize; 2]], mut put: impl FnMut(usize, T)) {
    for (corner, &share) in barycentric.iter().enumerate() {
        put(corner, share * (share * 2.0 + -1.0));
    }
    for (edge, &[a, b]) in edges.iter().enumerate() {
        put(barycentric.len() + edge, barycentric[a] * barycentric[b] * 4.0);
    }
}

#[inline(always)]
fn serendipity_prism<T: Number>([x, y, z]: [T; 3], mut put: impl FnMut(usize, T)) {
    let areas = [y, z, T::from(1.0) - y - z];
    for (k, [a, b]) in TRIANGLE_EDGES.into_iter().enumerate() {
        for (end, corner, side) in [(-1.0, 0, 6), (1.0, 3, 12)] {
            let height = areas[a] * linear(x, end);
            put(corner + k, height * (areas[a] * 2.0 + x * end + -2.0));
            put(side + k, height * areas[b] * 4.0);
        }
        put(9 + k, areas[a] * quadratic(x, 0.0));
    }
}

#[inline(always)]
fn pyramid<T: Number>([x, y, z]: [T; 3], is_quadratic: bool, mut put: impl FnMut(usize, T)) {
    let below_apex = T::from(1.0) - z;
    let inverse = below_apex.inverse_or_zero();
    // Each base corner sees the same function in axes turned by a quarter.
    for (corner, (u, v)) in [(x, y), (y, x * -1.0), (x * -1.0, y * -1.0), (y * -1.0, x)].into_iter().enumerate() {
        let base = (below_apex + u * 2.0 + (u * u - v * v) * inverse) * 0.25;
        if is_quadratic {
            put(corner, base * (u * 2.0 + -1.0));
            put(5 + corner, base * (below_apex - u + v) * 2.0);
            put(9 + corner, base * z * 4.0);
        } else {
            put(corner, base);
        }
    }
    put(4, if is_quadratic { z * (z * 2.0 + -1.0) } else { z });
}
