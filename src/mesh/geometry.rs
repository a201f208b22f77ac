//! Sizes of cells.

use super::Mesh;
use crate::element::{CellType, Vector};

impl Mesh {
    /// Replaces `out` with the positions of a cell's nodes.
    #[inline]
    pub fn gather(&self, cell: u32, out: &mut Vec<Vector>) {
        out.clear();
        out.extend(self.cells.nodes(cell).iter().map(|&node| self.point(node)));
    }

    pub fn mean_of(&self, nodes: &[u32]) -> Vector {
        nodes.iter().map(|&node| self.point(node)).sum::<Vector>() / nodes.len() as f64
    }

    /// The lowest and highest corner of the box round the nodes.
    pub fn bounds(&self) -> Option<[Vector; 2]> {
        let mut points = self.nodes.iter().map(|&node| Vector::from(node));
        let first = points.next()?;
        Some(points.fold([first; 2], |[low, high], point| [low.inf(&point), high.sup(&point)]))
    }

    /// The largest magnitude of any coordinate, which round-off is a share of.
    pub fn largest_coordinate(&self) -> f64 {
        self.bounds().map_or(0.0, |[low, high]| low.amax().max(high.amax()))
    }

    /// The mean of a cell's nodes, and how far the farthest is from it.
    pub fn centre_and_radius(&self, cell: u32) -> (Vector, f64) {
        let nodes = self.cells.nodes(cell);
        let centre = self.mean_of(nodes);
        (centre, nodes.iter().map(|&node| (self.point(node) - centre).norm()).fold(0.0, f64::max))
    }

    pub fn lies_in_xy_plane(&self) -> bool {
        self.nodes.iter().all(|node| node[2] == 0.0)
    }

    /// The area of a polygon, or the volume of a polyhedron, negative if it is inside-out.
    pub fn poly_measure(&self, cell: u32) -> f64 {
        let nodes = self.cells.nodes(cell);
        match self.cells.kind(cell) {
            CellType::Polyhedron => {
                let centre = self.mean_of(nodes);
                self.cells.faces(cell).map(|face| self.cone_volume(face, centre)).sum()
            }
            _ => self.area_vector(&self.outline(cell)).norm(),
        }
    }

    /// The nodes of a polygon in the order met along its edge.
    pub fn outline(&self, cell: u32) -> Vec<u32> {
        let nodes = self.cells.nodes(cell);
        if self.cells.kind(cell) != CellType::Polygon2 {
            return nodes.to_vec();
        }
        let (corners, middles) = nodes.split_at(nodes.len() / 2);
        corners.iter().zip(middles).flat_map(|(&corner, &middle)| [corner, middle]).collect()
    }

    /// That of the cone from `apex` to a face, negative if the face points towards it.
    pub(super) fn cone_volume(&self, face: &[u32], apex: Vector) -> f64 {
        self.area_vector(face).dot(&(self.mean_of(face) - apex)) / 3.0
    }

    fn area_vector(&self, outline: &[u32]) -> Vector {
        let from_first = |node: u32| self.point(node) - self.point(outline[0]);
        outline.windows(2).map(|side| from_first(side[0]).cross(&from_first(side[1]))).sum::<Vector>() / 2.0
    }
}
