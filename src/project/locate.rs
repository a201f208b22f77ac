//! Finding the cell that holds a point, or the nearest one.
//!
//! A search tries the hosts of the neighbouring points, then the cells whose boxes hold the point, and last the nearest
//! free face. A point's depth is how far it is inside the reference cell, and is negative outside.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::boundary::{self, CellFace};
use super::invert;
use super::tree::{Bounds, Tree};
use crate::base::choice::choices;
use crate::element::{CellType, Face, MOST_NODES, Shape, Vector, measure};
use crate::mesh::Mesh;

/// Within this depth of a face, in the reference cell, a point belongs to the cells on both sides.
const ON_FACE: f64 = 1e-10;

/// CAS_FIGURE: which cells of a projection's source count.
///
/// ```
/// assert_eq!("2.5D".parse::<souspoint::Case>()?, souspoint::Case::Surfaces);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Case {
    /// 3D: volumes.
    Volumes,
    /// 2D: surfaces in the plane of X and Y. Z is ignored.
    Plane,
    /// 2.5D: surfaces in space.
    Surfaces,
    /// 1.5D: lines.
    Lines,
    /// 0D: point cells, of which the nearest gives its value.
    Points,
}

choices!(Case, "case", { Volumes = "3D", Plane = "2D", Surfaces = "2.5D", Lines = "1.5D", Points = "0D" });

impl Case {
    pub(crate) fn dimension(self) -> usize {
        [3, 2, 2, 1, 0][self as usize]
    }

    fn has_inside(self) -> bool {
        matches!(self, Self::Volumes | Self::Plane)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Hit {
    pub cell: u32,
    pub reference: [f64; 3],
    pub distance: f64,
}

/// What a thread keeps from one search to the next.
#[derive(Default)]
pub(super) struct Scratch {
    stack: Vec<(f32, u32)>,
    nodes: [Vector; MOST_NODES],
}

/// What was found for neighbouring points.
#[derive(Clone, Copy, Default)]
pub(super) struct Hint {
    /// The last hosts, latest first: points go round a cell, and so come back to them.
    inside: [Option<u32>; 3],
    /// A face, or a cell where cells have no inside.
    nearest: Option<u32>,
}

pub(super) struct Locator<'a> {
    mesh: &'a Mesh,
    pub case: Case,
    /// Without those that have no volume.
    pub cells: Vec<u32>,
    /// For each cell of the mesh, whether a middle node is off its straight place.
    is_curved: Vec<bool>,
    pub bounds: [Vector; 2],
    tree: Tree,
    skin: OnceLock<Skin>,
}

/// The free faces, for points that are outside.
struct Skin {
    faces: Vec<CellFace>,
    tree: Tree,
}

/// A point in a cell's reference coordinates.
#[derive(Clone, Copy)]
struct Inverse {
    reference: [f64; 3],
    depth: f64,
}

impl<'a> Locator<'a> {
    pub fn new(mesh: &'a Mesh, cells: &[u32], case: Case) -> Self {
        let flatten = |point: Vector| if case == Case::Plane { point.xy().push(0.0) } else { point };
        let origin = cells.first().map_or_else(Vector::zeros, |&cell| flatten(mesh.point(mesh.cells.nodes(cell)[0])));
        let mut is_curved = vec![false; mesh.cells.len()];
        let survey = |nodes: &mut Vec<Vector>, &cell: &u32| {
            nodes.clear();
            nodes.extend(mesh.cells.nodes(cell).iter().map(|&node| flatten(mesh.point(node))));
            let (bounds, is_curved) = enclose(mesh.cells.kind(cell), nodes);
            // The top bit is free, as indices are below 2^31.
            let tag = if has_size(mesh.cells.kind(cell), nodes) { cell | u32::from(is_curved) << 31 } else { u32::MAX };
            (tag, Tree::bounds(origin, bounds))
        };
        let mut items: Vec<(u32, Bounds)> = cells.par_iter().with_min_len(1024).map_init(Vec::new, survey).collect();
        items.retain(|(tag, _)| *tag != u32::MAX);
        let mut bounds = [Vector::repeat(f64::INFINITY), Vector::repeat(f64::NEG_INFINITY)];
        for (tag, [low, high]) in &mut items {
            is_curved[(*tag << 1 >> 1) as usize] = *tag >> 31 == 1;
            *tag = *tag << 1 >> 1;
            bounds = [bounds[0].inf(&low.map(f64::from).into()), bounds[1].sup(&high.map(f64::from).into())];
        }
        let cells = items.iter().map(|(cell, _)| *cell).collect();
        let bounds = bounds.map(|corner| corner + origin);
        Self { mesh, case, cells, is_curved, bounds, tree: Tree::new(origin, &items), skin: OnceLock::new() }
    }

    /// The host of a point: the cell that holds it, else the nearest. Among equals, the lowest wins.
    #[inline]
    pub fn locate(&self, point: Vector, hint: &mut Hint, scratch: &mut Scratch) -> Option<Hit> {
        self.inside(point, hint, scratch).or_else(|| self.nearest(point, hint, scratch))
    }

    #[inline]
    pub fn inside(&self, point: Vector, hint: &mut Hint, Scratch { stack, nodes }: &mut Scratch) -> Option<Hit> {
        if !self.case.has_inside() {
            return None;
        }
        let point = self.flatten(point);
        for rank in 0..hint.inside.len() {
            let Some(cell) = hint.inside[rank] else { break };
            if let Some(Inverse { reference, .. }) =
                self.invert(cell, point, None, nodes).filter(|inverse| inverse.depth > ON_FACE)
            {
                hint.inside.swap(0, rank);
                return Some(Hit { cell, reference, distance: 0.0 });
            }
        }
        self.search(point, hint, stack, nodes)
    }

    fn search(&self, point: Vector, hint: &mut Hint, stack: &mut Vec<(f32, u32)>, nodes: &mut [Vector]) -> Option<Hit> {
        let mut best: Option<Hit> = None;
        // A distorted cell may need Newton's method to start from each corner.
        for is_thorough in [false, true] {
            let mut is_worth_more = false;
            self.tree.stab(point, stack, |cell| {
                let kind = self.kind(cell);
                let is_affine = matches!(kind, CellType::Tetra4 | CellType::Tria3);
                is_worth_more |= !is_affine;
                let starts = if is_thorough { 0..kind.linear().node_count() * usize::from(!is_affine) } else { 0..1 };
                let mut tries =
                    starts.filter_map(|corner| self.invert(cell, point, is_thorough.then_some(corner), nodes));
                let Some(Inverse { reference, depth }) = tries.find(|inverse| inverse.depth >= -ON_FACE) else {
                    return false;
                };
                if depth > ON_FACE || best.is_none_or(|best| cell < best.cell) {
                    best = Some(Hit { cell, reference, distance: 0.0 });
                }
                depth > ON_FACE
            });
            if best.is_some() || !is_worth_more {
                break;
            }
        }
        hint.inside = best.map_or([None; 3], |hit| [Some(hit.cell), hint.inside[0], hint.inside[1]]);
        best
    }

    pub fn nearest(&self, point: Vector, hint: &mut Hint, Scratch { stack, nodes }: &mut Scratch) -> Option<Hit> {
        let point = self.flatten(point);
        let skin = self.case.has_inside().then(|| self.skin.get_or_init(|| self.build_skin()));
        let mut measure = |item: u32| match skin {
            Some(skin) => self.on_face(skin.faces[item as usize], point, nodes),
            None => self.on_cell(item, point, nodes),
        };
        let mut best = hint.nearest.map(|item| (item, measure(item)));
        let reach = |best: Option<(u32, Hit)>| best.map_or(f64::INFINITY, |(_, hit)| hit.distance);
        skin.map_or(&self.tree, |skin| &skin.tree).approach(point, reach(best), stack, |item| {
            if Some(item) != hint.nearest {
                let hit = measure(item);
                if best.is_none_or(|(other, best)| (hit.distance, item) < (best.distance, other)) {
                    best = Some((item, hit));
                }
            }
            reach(best)
        });
        hint.nearest = best.map(|(item, _)| item);
        best.map(|(_, hit)| hit)
    }

    /// Where `point` is in a given cell, if it is in it or on its edge.
    pub fn within(&self, cell: u32, point: Vector, Scratch { nodes, .. }: &mut Scratch) -> Option<Hit> {
        if !self.case.has_inside() {
            return Some(self.on_cell(cell, point, nodes));
        }
        let Inverse { reference, depth } = self.invert(cell, self.flatten(point), None, nodes)?;
        (depth > -1e-8).then_some(Hit { cell, reference, distance: 0.0 })
    }

    /// Whether PROJ_CHAMP takes `point` to be far from its host, and so keeps what an earlier zone gave it.
    ///
    /// That is about a tenth of the cell: as a depth in the reference cell, and also as a distance from a line or a
    /// surface in space. The figures are those that runs of code_aster 18 show.
    pub fn is_far(&self, point: Vector, hit: Hit, Scratch { nodes, .. }: &mut Scratch) -> bool {
        let kind = self.kind(hit.cell);
        let Some(shape) = kind.shape().filter(|shape| *shape != Shape::Point && hit.distance > 0.0) else {
            return false;
        };
        self.gather(self.mesh.cells.nodes(hit.cell).iter().copied(), self.flatten(point), nodes);
        let size = match (self.case, shape) {
            (Case::Lines, _) => return hit.distance > 0.1 * (nodes[1] - nodes[0]).norm(),
            (Case::Surfaces, _) => {
                // A quadrangle is two triangles, on either side of the diagonal from its first node.
                let is_in_second = shape == Shape::Quadrangle && hit.reference[1] > hit.reference[0];
                let corner = nodes[if is_in_second { 3 } else { 1 }];
                ((corner - nodes[0]).cross(&(nodes[2] - nodes[0])).norm() / 2.0).sqrt()
            }
            _ => f64::INFINITY,
        };
        let least_depth = if matches!(shape, Shape::Triangle | Shape::Tetrahedron) { -0.1 } else { -0.2 };
        let reference = invert::newton(kind, nodes, kind.reference_centre());
        hit.distance > 0.1 * size || reference.is_none_or(|reference| shape.depth(reference) < least_depth)
    }

    #[inline]
    fn flatten(&self, point: Vector) -> Vector {
        if self.case == Case::Plane { point.xy().push(0.0) } else { point }
    }

    /// The simplest type that has the cell's geometry.
    #[inline]
    fn kind(&self, cell: u32) -> CellType {
        let kind = self.mesh.cells.kind(cell);
        if self.is_curved[cell as usize] { kind } else { kind.linear() }
    }

    #[inline]
    fn gather(&self, indices: impl Iterator<Item = u32>, point: Vector, nodes: &mut [Vector]) {
        for (node, index) in nodes.iter_mut().zip(indices) {
            *node = self.flatten(self.mesh.point(index)) - point;
        }
    }

    /// The reference point and its depth, starting near a corner or else at the centre.
    #[inline(always)]
    fn invert(&self, cell: u32, point: Vector, corner: Option<usize>, nodes: &mut [Vector]) -> Option<Inverse> {
        let (CellType::Tetra4, Some(&[a, b, c, d])) = (self.kind(cell), self.mesh.cells.nodes(cell).first_chunk())
        else {
            return self.iterate(cell, point, corner, nodes);
        };
        let from_point = |node: u32| self.mesh.point(node) - point;
        let reference = invert::in_tetrahedron([from_point(a), from_point(b), from_point(c), from_point(d)]);
        Some(Inverse { reference, depth: Shape::Tetrahedron.depth(reference) })
    }

    fn iterate(&self, cell: u32, point: Vector, corner: Option<usize>, nodes: &mut [Vector]) -> Option<Inverse> {
        let kind = self.kind(cell);
        let indices = self.mesh.cells.nodes(cell);
        self.gather(indices[..kind.node_count()].iter().copied(), point, nodes);
        let shape = kind.shape()?;
        let centre = kind.reference_centre();
        let start = match (corner, nodes.first_chunk::<4>()) {
            (Some(corner), _) => Vector::from(kind.reference_nodes()[corner]).lerp(&centre.into(), 0.2).into(),
            // The straight tetrahedron rules most points out, and is a good start for the others.
            (None, Some(corners)) if kind == CellType::Tetra10 => {
                Some(invert::in_tetrahedron(*corners)).filter(|at| shape.depth(*at) > -0.15)?
            }
            (None, _) => centre,
        };
        invert::newton(kind, nodes, start).map(|reference| Inverse { reference, depth: shape.depth(reference) })
    }

    fn on_cell(&self, cell: u32, point: Vector, nodes: &mut [Vector]) -> Hit {
        self.gather(self.mesh.cells.nodes(cell).iter().copied(), point, nodes);
        let foot = invert::nearest(self.kind(cell), nodes);
        Hit { cell, reference: foot.reference, distance: foot.squared_distance.sqrt() }
    }

    fn face(&self, CellFace { cell, rank }: CellFace, point: Vector, nodes: &mut [Vector]) -> &'static Face {
        let face = &self.kind(cell).faces()[usize::from(rank)];
        let indices = self.mesh.cells.nodes(cell);
        self.gather(face.nodes.iter().map(|&k| indices[k]), point, nodes);
        face
    }

    fn on_face(&self, CellFace { cell, rank }: CellFace, point: Vector, nodes: &mut [Vector]) -> Hit {
        let face = self.face(CellFace { cell, rank }, point, nodes);
        let foot = invert::nearest(face.kind, nodes);
        Hit {
            cell,
            reference: self.kind(cell).point_on_face(face, foot.reference),
            distance: foot.squared_distance.sqrt(),
        }
    }

    fn build_skin(&self) -> Skin {
        let faces = boundary::free_faces(self.mesh, &self.cells);
        let origin = self.bounds[0];
        let mut nodes = [Vector::zeros(); MOST_NODES];
        let mut enclose = |face: CellFace| {
            let kind = self.face(face, Vector::zeros(), &mut nodes).kind;
            Tree::bounds(origin, enclose(kind, &nodes[..kind.node_count()]).0)
        };
        let items: Vec<(u32, Bounds)> = (0..).zip(&faces).map(|(item, &face)| (item, enclose(face))).collect();
        Skin { faces, tree: Tree::new(origin, &items) }
    }
}

/// A box that holds the whole cell, and whether the cell is curved.
#[inline]
fn enclose(kind: CellType, nodes: &[Vector]) -> ([Vector; 2], bool) {
    let linear = kind.linear();
    let (corners, middles) = nodes.split_at(linear.node_count());
    let [low, high] = corners.iter().fold([corners[0]; 2], |[low, high], corner| [low.inf(corner), high.sup(corner)]);
    let mut bulge = Vector::zeros();
    for (middle, &reference) in middles.iter().zip(&kind.reference_nodes()[corners.len()..]) {
        let mut off = middle - corners[0];
        linear.for_each_shape(reference, |corner, shape| off -= (corners[corner] - corners[0]) * shape);
        bulge = bulge.sup(&off.abs());
    }
    let size = (high - low).max();
    // The magnitudes of the middle nodes' functions sum to no more than this anywhere in the cell.
    let most = if kind == CellType::Tetra10 { 1.5 } else { kind.dimension() as f64 + 0.5 };
    let margin = (bulge * most).add_scalar(size * 1e-9);
    ([low - margin, high + margin], bulge.max() > 1e-12 * size)
}

#[inline]
fn has_size(kind: CellType, nodes: &[Vector]) -> bool {
    let tangents = match kind.linear() {
        CellType::Tetra4 => [nodes[1] - nodes[0], nodes[2] - nodes[0], nodes[3] - nodes[0]],
        linear => linear.map(nodes, linear.reference_centre()).1,
    };
    let dimension = kind.dimension();
    let squares: f64 = tangents[..dimension].iter().map(Vector::norm_squared).product();
    measure(dimension, tangents).powi(2) > 1e-24 * squares
}
