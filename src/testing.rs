//! Random cells and points for the unit tests.

use fastrand::Rng;
use nalgebra::Rotation3;

use crate::element::{CellType, Vector};
use crate::mesh::Mesh;

/// Each coordinate between -1 and 1.
pub(crate) fn random_vector(random: &mut Rng) -> Vector {
    Vector::from_fn(|_, _| 2.0 * random.f64() - 1.0)
}

pub(crate) fn random_rotation(random: &mut Rng) -> Rotation3<f64> {
    Rotation3::new(3.0 * random_vector(random))
}

pub(crate) fn point_inside(kind: CellType, random: &mut Rng) -> [f64; 3] {
    loop {
        let mut point: [f64; 3] = random_vector(random).into();
        point[kind.dimension()..].fill(0.0);
        if kind.shape().unwrap().depth(point) >= 0.0 {
            return point;
        }
    }
}

/// A distorted cell anywhere in space, whose middle nodes are off their edges by up to `bend`.
pub(crate) fn random_cell(kind: CellType, bend: f64, random: &mut Rng) -> Vec<Vector> {
    let linear = kind.linear();
    let corners: Vec<Vector> =
        linear.reference_nodes().iter().map(|&at| Vector::from(at) + 0.12 * random_vector(random)).collect();
    let rotation = random_rotation(random);
    let shift = 5.0 * random_vector(random);
    let place = |(node, &at): (usize, &[f64; 3])| {
        let off_edge = if node < corners.len() { 0.0 } else { bend };
        rotation * (linear.map(&corners, at).0 + off_edge * random_vector(random)) + shift
    };
    kind.reference_nodes().iter().enumerate().map(place).collect()
}

/// Cells that share no node.
pub(crate) fn mesh_of(cells: impl IntoIterator<Item = (CellType, Vec<Vector>)>) -> Mesh {
    let mut mesh = Mesh { name: "MESH".to_owned(), dimension: 3, ..Mesh::default() };
    for (kind, nodes) in cells {
        mesh.cells.push(kind, (mesh.nodes.len() as u32..).take(nodes.len())).unwrap();
        mesh.nodes.extend(nodes.into_iter().map(<[f64; 3]>::from));
    }
    mesh
}

/// The unit square or cube in `count` steps a side, cut into cells of one type, with its nodes then moved by `warp`.
pub(crate) fn block(kind: CellType, count: usize, warp: impl Fn(Vector) -> Vector) -> Mesh {
    // Corners of the unit cube, and its centre as the ninth.
    let splits: &[&[usize]] = match kind.linear() {
        CellType::Tria3 => &[&[0, 1, 2], &[0, 2, 3]],
        CellType::Quad4 => &[&[0, 1, 2, 3]],
        CellType::Tetra4 => &[&[0, 1, 2, 6], &[0, 2, 3, 6], &[0, 3, 7, 6], &[0, 7, 4, 6], &[0, 4, 5, 6], &[0, 5, 1, 6]],
        CellType::Pyram5 => &[
            &[0, 1, 2, 3, 8],
            &[4, 7, 6, 5, 8],
            &[0, 4, 5, 1, 8],
            &[1, 5, 6, 2, 8],
            &[2, 6, 7, 3, 8],
            &[3, 7, 4, 0, 8],
        ],
        CellType::Penta6 => &[&[0, 1, 2, 4, 5, 6], &[0, 2, 3, 4, 6, 7]],
        _ => &[&[0, 1, 2, 3, 4, 5, 6, 7]],
    };
    let cube = CellType::Hexa8
        .reference_nodes()
        .iter()
        .chain([&[0.0; 3]])
        .map(|&corner| Vector::from(corner).add_scalar(1.0) / 2.0)
        .collect::<Vec<_>>();
    let mut mesh = mesh_of([]);
    let mut known = std::collections::HashMap::new();
    for (cell, split) in
        (0..count.pow(kind.dimension() as u32)).flat_map(|cell| splits.iter().map(move |split| (cell, split)))
    {
        let origin = Vector::new((cell % count) as f64, (cell / count % count) as f64, (cell / count / count) as f64);
        let corners: Vec<Vector> = split.iter().map(|&corner| origin + cube[corner]).collect();
        let node = |&reference: &[f64; 3]| {
            let point = kind.linear().map(&corners, reference).0;
            *known.entry(point.map(|x| (x * 12.0).round() as i64)).or_insert_with(|| {
                mesh.nodes.push(warp(point / count as f64).into());
                mesh.nodes.len() as u32 - 1
            })
        };
        let nodes: Vec<u32> = kind.reference_nodes().iter().map(node).collect();
        mesh.cells.push(kind, nodes).unwrap();
    }
    mesh
}
