//! code_aster's reference cells: their nodes, faces and extent.
//!
//! ```text
//!  line         triangle      quadrangle     tetrahedron   x, y, z >= 0, x + y + z <= 1
//!               3             4---7---3      pyramid       |x| + |y| <= 1 - z, z >= 0
//!  1--3--2      | \           |       |      prism         |x| <= 1, (y, z) in the triangle
//! -1     1      6  5          8   9   6      hexahedron    [-1, 1] cubed
//!               |    \        |       |
//!               1--4--2       1---5---2
//!               0     1      -1       1
//! ```

use std::sync::LazyLock;

use super::{CellType, Shape, Vector};

/// A face of a volume, an edge of a surface or an end of a line.
pub(crate) struct Face {
    pub kind: CellType,
    /// Positions among the cell's nodes, in the order of `kind`.
    pub nodes: Vec<usize>,
}

#[rustfmt::skip]
pub(super) const QUADRANGLE: [[f64; 3]; 9] = [
    [-1., -1., 0.], [1., -1., 0.], [1., 1., 0.], [-1., 1., 0.],
    [0., -1., 0.], [1., 0., 0.], [0., 1., 0.], [-1., 0., 0.], [0., 0., 0.],
];

#[rustfmt::skip]
pub(super) const HEXAHEDRON: [[f64; 3]; 27] = [
    [-1., -1., -1.], [1., -1., -1.], [1., 1., -1.], [-1., 1., -1.],
    [-1., -1., 1.], [1., -1., 1.], [1., 1., 1.], [-1., 1., 1.],
    [0., -1., -1.], [1., 0., -1.], [0., 1., -1.], [-1., 0., -1.],
    [-1., -1., 0.], [1., -1., 0.], [1., 1., 0.], [-1., 1., 0.],
    [0., -1., 1.], [1., 0., 1.], [0., 1., 1.], [-1., 0., 1.],
    [0., 0., -1.], [0., -1., 0.], [1., 0., 0.], [0., 1., 0.], [-1., 0., 0.], [0., 0., 1.],
    [0., 0., 0.],
];

#[rustfmt::skip]
const TRIANGLE: [[f64; 3]; 7] = [
    [0., 0., 0.], [1., 0., 0.], [0., 1., 0.],
    [0.5, 0., 0.], [0.5, 0.5, 0.], [0., 0.5, 0.], [1. / 3., 1. / 3., 0.],
];

#[rustfmt::skip]
const TETRAHEDRON: [[f64; 3]; 10] = [
    [0., 1., 0.], [0., 0., 1.], [0., 0., 0.], [1., 0., 0.],
    [0., 0.5, 0.5], [0., 0., 0.5], [0., 0.5, 0.], [0.5, 0.5, 0.], [0.5, 0., 0.5], [0.5, 0., 0.],
];

#[rustfmt::skip]
const PYRAMID: [[f64; 3]; 13] = [
    [1., 0., 0.], [0., 1., 0.], [-1., 0., 0.], [0., -1., 0.], [0., 0., 1.],
    [0.5, 0.5, 0.], [-0.5, 0.5, 0.], [-0.5, -0.5, 0.], [0.5, -0.5, 0.],
    [0.5, 0., 0.5], [0., 0.5, 0.5], [-0.5, 0., 0.5], [0., -0.5, 0.5],
];

#[rustfmt::skip]
const PRISM: [[f64; 3]; 18] = [
    [-1., 1., 0.], [-1., 0., 1.], [-1., 0., 0.], [1., 1., 0.], [1., 0., 1.], [1., 0., 0.],
    [-1., 0.5, 0.5], [-1., 0., 0.5], [-1., 0.5, 0.], [0., 1., 0.], [0., 0., 1.], [0., 0., 0.],
    [1., 0.5, 0.5], [1., 0., 0.5], [1., 0.5, 0.], [0., 0.5, 0.5], [0., 0., 0.5], [0., 0.5, 0.],
];

const LINE: [[f64; 3]; 3] = [[-1., 0., 0.], [1., 0., 0.], [0., 0., 0.]];
const CUBIC_LINE: [[f64; 3]; 4] = [[-1., 0., 0.], [1., 0., 0.], [-1. / 3., 0., 0.], [1. / 3., 0., 0.]];

impl Shape {
    #[inline]
    pub fn dimension(self) -> usize {
        match self {
            Self::Point => 0,
            Self::Line => 1,
            Self::Triangle | Self::Quadrangle => 2,
            _ => 3,
        }
    }

    pub fn measure(self) -> f64 {
        match self {
            Self::Point | Self::Prism => 1.0,
            Self::Line => 2.0,
            Self::Triangle => 0.5,
            Self::Quadrangle => 4.0,
            Self::Tetrahedron => 1.0 / 6.0,
            Self::Pyramid => 2.0 / 3.0,
            Self::Hexahedron => 8.0,
        }
    }

    /// How far inside the reference cell a point is; negative outside.
    #[inline]
    pub fn depth(self, [x, y, z]: [f64; 3]) -> f64 {
        match self {
            Self::Point => 0.0,
            Self::Line => 1.0 - x.abs(),
            Self::Triangle => x.min(y).min(1.0 - x - y),
            Self::Quadrangle => 1.0 - x.abs().max(y.abs()),
            Self::Tetrahedron => x.min(y).min(z).min(1.0 - x - y - z),
            Self::Pyramid => z.min(1.0 - z - x.abs() - y.abs()),
            Self::Prism => (1.0 - x.abs()).min(y).min(z).min(1.0 - y - z),
            Self::Hexahedron => 1.0 - x.abs().max(y.abs()).max(z.abs()),
        }
    }

    /// A linear map under which simplices are regular, so that distances favour no corner.
    pub fn regular(self, [x, y, z]: [f64; 3]) -> Vector {
        let height = 0.75_f64.sqrt();
        match self {
            Self::Triangle => Vector::new(x + y / 2.0, y * height, 0.0),
            Self::Prism => Vector::new(x, y + z / 2.0, z * height),
            Self::Tetrahedron => Vector::new(x + y, y + z, z + x),
            _ => Vector::new(x, y, z),
        }
    }

    /// The corners of each face; those of a volume turn anticlockwise seen from outside.
    fn face_corners(self) -> &'static [&'static [usize]] {
        match self {
            Self::Point => &[],
            Self::Line => &[&[0], &[1]],
            Self::Triangle => &[&[0, 1], &[1, 2], &[2, 0]],
            Self::Quadrangle => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
            Self::Tetrahedron => &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]],
            Self::Pyramid => &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            Self::Prism => &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            Self::Hexahedron => {
                &[&[0, 3, 2, 1], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]]
            }
        }
    }
}

impl CellType {
    /// Reference coordinates of the nodes; none for polygons and polyhedra.
    #[inline]
    pub(crate) fn reference_nodes(self) -> &'static [[f64; 3]] {
        let richest: &[[f64; 3]] = match self.shape() {
            None | Some(Shape::Point) => &[[0.0; 3]],
            Some(Shape::Line) if self == Self::Seg4 => &CUBIC_LINE,
            Some(Shape::Line) => &LINE,
            Some(Shape::Triangle) => &TRIANGLE,
            Some(Shape::Quadrangle) => &QUADRANGLE,
            Some(Shape::Tetrahedron) => &TETRAHEDRON,
            Some(Shape::Pyramid) => &PYRAMID,
            Some(Shape::Prism) => &PRISM,
            Some(Shape::Hexahedron) => &HEXAHEDRON,
        };
        &richest[..self.node_count()]
    }

    /// The mean of the reference nodes.
    #[inline]
    pub(crate) fn reference_centre(self) -> [f64; 3] {
        match self.shape() {
            Some(Shape::Triangle) => [1.0 / 3.0, 1.0 / 3.0, 0.0],
            Some(Shape::Tetrahedron) => [0.25; 3],
            Some(Shape::Pyramid) => [0.0, 0.0, if self == Self::Pyram5 { 0.2 } else { 3.0 / 13.0 }],
            Some(Shape::Prism) => [0.0, 1.0 / 3.0, 1.0 / 3.0],
            _ => [0.0; 3],
        }
    }

    pub(crate) fn faces(self) -> &'static [Face] {
        static FACES: LazyLock<Vec<Vec<Face>>> = LazyLock::new(|| {
            let corners = |kind: CellType| kind.shape().map_or(&[][..], Shape::face_corners);
            CellType::all().map(|kind| corners(kind).iter().map(|face| kind.face_on(face)).collect()).collect()
        });
        &FACES[self as usize]
    }

    /// For each of these points of a volume, the rank of its mirror image among them, if each has one. The mirror
    /// swaps two axes, and so leaves the reference cell in its place.
    pub(crate) fn mirror_images(self, points: &[[f64; 3]]) -> Option<Vec<usize>> {
        let image = |&[x, y, z]: &[f64; 3]| {
            let image = if self.shape() == Some(Shape::Prism) { Vector::new(x, z, y) } else { Vector::new(y, x, z) };
            points.iter().position(|&other| (Vector::from(other) - image).amax() < 1e-6)
        };
        points.iter().map(image).collect()
    }

    /// The order of nodes that turns a volume inside out, and back.
    pub(crate) fn mirrored_nodes(self) -> &'static [usize] {
        static ORDERS: LazyLock<Vec<Vec<usize>>> = LazyLock::new(|| {
            CellType::all().map(|kind| kind.mirror_images(kind.reference_nodes()).unwrap_or_default()).collect()
        });
        &ORDERS[self as usize]
    }

    /// Where a point of a face lies in the reference cell.
    pub(crate) fn point_on_face(self, face: &Face, on_face: [f64; 3]) -> [f64; 3] {
        let corners = face.kind.linear();
        let shapes = corners.shapes(on_face);
        let weighted = |k: usize| shapes[k] * Vector::from(self.reference_nodes()[face.nodes[k]]);
        (0..corners.node_count()).map(weighted).sum::<Vector>().into()
    }

    /// The richest face on these corners for which this type has every node.
    fn face_on(self, corners: &[usize]) -> Face {
        let candidates: &[Self] = match corners.len() {
            1 => &[Self::Poi1],
            2 => &[Self::Seg2, Self::Seg3],
            3 => &[Self::Tria3, Self::Tria6],
            _ => &[Self::Quad4, Self::Quad8, Self::Quad9],
        };
        let mut face = Face { kind: candidates[0], nodes: corners.to_vec() };
        for &kind in &candidates[1..] {
            let node_at = |on_face: &[f64; 3]| {
                let point = self.point_on_face(&face, *on_face);
                self.reference_nodes().iter().position(|node| *node == point)
            };
            if let Some(nodes) = kind.reference_nodes().iter().map(node_at).collect() {
                face = Face { kind, nodes };
            }
        }
        face
    }
}
