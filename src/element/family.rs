//! code_aster's Gauss families, with their points in code_aster's order.

use super::{CellType, Shape};

/// A reference point and its weight.
type Weighted = ([f64; 3], f64);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    /// FPG1, FPG4...: so many Gauss points.
    Gauss(usize),
    /// COT3: the middles of a triangle's sides.
    Sides,
    /// FPG9COQ: the points of FPG9 taken round the cell.
    Shell9,
    /// NOEU
    Nodes,
    /// NOEU_S
    Corners,
}

impl Family {
    pub fn name(self) -> String {
        match self {
            Self::Gauss(count) => format!("FPG{count}"),
            Self::Sides => "COT3".to_owned(),
            Self::Shell9 => "FPG9COQ".to_owned(),
            Self::Nodes => "NOEU".to_owned(),
            Self::Corners => "NOEU_S".to_owned(),
        }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let gauss = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 21, 27].map(Self::Gauss);
        gauss.into_iter().chain([Self::Sides, Self::Shell9, Self::Nodes, Self::Corners])
    }

    /// `None` when the cell type has no such family.
    pub fn points(self, kind: CellType) -> Option<Vec<Weighted>> {
        let Some(shape) = kind.shape() else {
            return (self == Self::Gauss(1)).then(|| vec![([0.0; 3], 1.0)]);
        };
        let at_nodes =
            |nodes: &[[f64; 3]]| nodes.iter().map(|&at| (at, shape.measure() / nodes.len() as f64)).collect();
        Some(match (self, shape) {
            (Self::Nodes, _) => at_nodes(kind.reference_nodes()),
            (Self::Corners, _) => at_nodes(kind.linear().reference_nodes()),
            (Self::Gauss(1), _) => vec![(kind.reference_centre(), shape.measure())],
            (Self::Gauss(count @ 2..=4), Shape::Line) => line(count).iter().map(|&(x, w)| ([x, 0.0, 0.0], w)).collect(),
            (Self::Gauss(count), Shape::Triangle) => triangle(count)?,
            (Self::Sides, Shape::Triangle) => sides(),
            (Self::Gauss(4), Shape::Quadrangle) => like_nodes(CellType::Quad4),
            (Self::Gauss(9), Shape::Quadrangle) => like_nodes(CellType::Quad9),
            (Self::Shell9, Shape::Quadrangle) => {
                let points = like_nodes(CellType::Quad9);
                [0, 4, 1, 5, 2, 6, 3, 7, 8].map(|k| points[k]).to_vec()
            }
            (Self::Gauss(count), Shape::Tetrahedron) => tetrahedron(count)?,
            (Self::Gauss(count), Shape::Pyramid) => pyramid(count)?,
            (Self::Gauss(6), Shape::Prism) => extrude(2, &sides()),
            (Self::Gauss(21), Shape::Prism) => extrude(3, &triangle(7)?),
            (Self::Gauss(8), Shape::Hexahedron) => cube(2),
            (Self::Gauss(27), Shape::Hexahedron) => cube(3),
            _ => return None,
        })
    }
}

/// Gauss-Legendre points. With an even count, code_aster lists the positive one of a pair first.
fn line(count: usize) -> Vec<(f64, f64)> {
    match count {
        2 => vec![((1.0_f64 / 3.0).sqrt(), 1.0), (-(1.0_f64 / 3.0).sqrt(), 1.0)],
        3 => vec![(-(0.6_f64.sqrt()), 5.0 / 9.0), (0.0, 8.0 / 9.0), (0.6_f64.sqrt(), 5.0 / 9.0)],
        _ => [-1.0, 1.0]
            .into_iter()
            .flat_map(|sign: f64| {
                let x = ((3.0 + sign * 2.0 * 1.2_f64.sqrt()) / 7.0).sqrt();
                let weight = (18.0 - sign * 30.0_f64.sqrt()) / 36.0;
                [(x, weight), (-x, weight)]
            })
            .collect(),
    }
}

/// Repeats a rule of one dimension less along a new first axis, in ascending order.
fn extrude(count: usize, section: &[Weighted]) -> Vec<Weighted> {
    let mut axis = line(count);
    axis.sort_by(|a, b| a.0.total_cmp(&b.0));
    axis.iter().flat_map(|&(x, along)| section.iter().map(move |&([y, z, _], w)| ([x, y, z], along * w))).collect()
}

fn cube(count: usize) -> Vec<Weighted> {
    extrude(count, &extrude(count, &extrude(count, &[([0.0; 3], 1.0)])))
}

/// The 2 x 2 or 3 x 3 rule, numbered like the nodes of QUAD4 or QUAD9.
fn like_nodes(kind: CellType) -> Vec<Weighted> {
    let (reach, outer) = if kind == CellType::Quad4 { line(2)[0] } else { line(3)[2] };
    let weight = |x: f64| if x == 0.0 { 8.0 / 9.0 } else { outer };
    kind.reference_nodes().iter().map(|&[x, y, _]| ([x * reach, y * reach, 0.0], weight(x) * weight(y))).collect()
}

fn sides() -> Vec<Weighted> {
    triangle_orbit(0.5, 1.0 / 6.0).to_vec()
}

fn triangle_orbit(a: f64, weight: f64) -> [Weighted; 3] {
    let b = 1.0 - 2.0 * a;
    [[a, a, 0.0], [b, a, 0.0], [a, b, 0.0]].map(|point| (point, weight))
}

fn triangle(count: usize) -> Option<Vec<Weighted>> {
    let centre = |weight| [([1.0 / 3.0, 1.0 / 3.0, 0.0], weight)];
    Some(match count {
        3 => triangle_orbit(1.0 / 6.0, 1.0 / 6.0).to_vec(),
        4 => [&triangle_orbit(0.2, 25.0 / 96.0)[..], &centre(-27.0 / 96.0)].concat(),
        6 => {
            let root = 10.0_f64.sqrt();
            let spread = (38.0 - 44.0 * 0.4_f64.sqrt()).sqrt();
            let weight_spread = (213_125.0 - 53_320.0 * root).sqrt();
            let orbit = |sign: f64| {
                triangle_orbit((8.0 - root + sign * spread) / 18.0, (620.0 + sign * weight_spread) / 7440.0)
            };
            let mut near_sides = orbit(1.0);
            near_sides.rotate_right(1);
            [orbit(-1.0), near_sides].concat()
        }
        7 => {
            let orbit = |root: f64| triangle_orbit((6.0 + root) / 21.0, (155.0 + root) / 2400.0);
            [&centre(9.0 / 80.0)[..], &orbit(15.0_f64.sqrt()), &orbit(-(15.0_f64.sqrt()))].concat()
        }
        _ => return None,
    })
}

fn tetrahedron(count: usize) -> Option<Vec<Weighted>> {
    let centre = |weight| [([0.25; 3], weight)];
    let orbit = |a: f64, weight: f64| {
        let b = 1.0 - 3.0 * a;
        [[a, a, a], [a, a, b], [a, b, a], [b, a, a]].map(|point| (point, weight))
    };
    Some(match count {
        4 => orbit((5.0 - 5.0_f64.sqrt()) / 20.0, 1.0 / 24.0).to_vec(),
        5 => [&centre(-2.0 / 15.0)[..], &orbit(1.0 / 6.0, 3.0 / 40.0)].concat(),
        15 => {
            let root = 15.0_f64.sqrt();
            let corners = |root: f64| orbit((7.0 + root) / 34.0, (2665.0 - 14.0 * root) / 226_800.0);
            let a = (5.0 - root) / 20.0;
            let b = (5.0 + root) / 20.0;
            let edges = [[a, a, b], [a, b, a], [b, a, a], [a, b, b], [b, a, b], [b, b, a]].map(|at| (at, 5.0 / 567.0));
            [&centre(8.0 / 405.0)[..], &corners(root), &corners(-root), &edges].concat()
        }
        _ => return None,
    })
}

fn pyramid(count: usize) -> Option<Vec<Weighted>> {
    let on_axis = |z: f64, weight: f64| vec![([0.0, 0.0, z], weight)];
    let ring = |[x, y]: [f64; 2], z: f64, weight: f64| {
        [[x, y, z], [-y, x, z], [-x, -y, z], [y, -x, z]].map(|point| (point, weight)).to_vec()
    };
    Some(match count {
        5 => {
            let root = 15.0_f64.sqrt();
            [ring([0.5, 0.0], 0.25 - root / 40.0, 2.0 / 15.0), on_axis(0.25 + root / 10.0, 2.0 / 15.0)].concat()
        }
        // Witherden and Vincent's rule of degree 4 (2015), which has no closed form.
        10 => {
            let inner = ring([-0.325_290_778_199_116_3; 2], 0.322_384_149_578_213_7, 0.070_883_058_592_883_67);
            let outer = ring([-0.657_966_997_121_69, 0.0], 0.039_248_283_898_815_4, 0.042_346_060_447_083_94);
            [
                on_axis(0.677_232_788_886_137_4, 0.075_827_922_113_761_27),
                on_axis(0.125_136_953_108_746_5, 0.137_922_268_393_034_9),
                [0, 3, 2, 1].map(|k| inner[k]).to_vec(),
                [0, 1, 3, 2].map(|k| outer[k]).to_vec(),
            ]
            .concat()
        }
        // A 27-point rule of the cube, known to nine decimals, collapsed onto the pyramid.
        27 => {
            let face = 0.848_418_011;
            let corner = 0.652_816_472;
            let edge = 1.106_412_899;
            let at_face = 0.499_369_002;
            let at_corner = 0.478_508_449;
            let at_edge = 0.032_303_742;
            let mut points = [
                on_axis(0.0, 0.788_073_483),
                ring([face / 2.0, face / 2.0], 0.0, at_face),
                on_axis(-face, at_face),
                on_axis(face, at_face),
                ring([corner, 0.0], -corner, at_corner),
                ring([corner, 0.0], corner, at_corner),
                ring([edge / 2.0, edge / 2.0], -edge, at_edge),
                ring([edge, 0.0], 0.0, at_edge),
                ring([edge / 2.0, edge / 2.0], edge, at_edge),
            ]
            .concat();
            for ([x, y, z], weight) in &mut points {
                let width = (1.0 - *z) / 2.0;
                *x *= width;
                *y *= width;
                *z = 1.0 - width;
                *weight = *weight * width * width / 4.0;
            }
            points
        }
        _ => return None,
    })
}
