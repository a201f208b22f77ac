//! An element placed on one cell: where its section stands at each point.
//!
//! A sub-point with the section's coordinates (a, b) is at `origin + a u + b v`:
//!
//! | Element | origin | u | v |
//! |-|-|-|-|
//! | shell, grid | the Gauss point, moved by the offset | the normal, times the thickness | 0 |
//! | beam | the Gauss point | the local y | the local z |
//! | pipe | the Gauss point | the generatrix | the tangent × u |

use super::{Bend, Element, Orientation, Section};
use crate::element::{CellType, Vector};

/// The section at one point of a cell. A sub-point is at `origin + a u + b v`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Station {
    pub origin: Vector,
    pub u: Vector,
    pub v: Vector,
}

impl Station {
    /// Where there is no section, and every sub-point is at the point itself.
    #[inline]
    pub fn at_point(origin: Vector) -> Self {
        Self { origin, u: Vector::zeros(), v: Vector::zeros() }
    }

    #[inline]
    pub fn at(&self, [a, b]: [f64; 2]) -> Vector {
        self.origin + self.u * a + self.v * b
    }
}

pub(crate) struct Placed<'a> {
    pub element: &'a Element,
    pub(super) kind: CellType,
    pub(super) nodes: &'a [Vector],
    /// A shell's thickness, and 1 elsewhere: what turns a sub-point's share into a length.
    pub scale: f64,
    offset: f64,
    pub(super) geometry: Geometry,
}

pub(super) enum Geometry {
    Plain,
    Flat {
        normal: Vector,
    },
    /// The normals at the nodes of the surface without its centre.
    Curved {
        surface: CellType,
        normals: [Vector; 8],
    },
    Meridian,
    Beam {
        axes: [Vector; 3],
    },
    Pipe {
        bend: Bend,
        origin: Vector,
    },
}

/// A beam's x, y and z.
pub(crate) fn beam_axes(chord: Vector, orientation: Orientation) -> [Vector; 3] {
    let x = chord.normalize();
    let is_vertical = chord.x == 0.0 && chord.y == 0.0;
    let level = if is_vertical { Vector::y() } else { Vector::new(-chord.y, chord.x, 0.0) / chord.x.hypot(chord.y) };
    let y = match orientation {
        Orientation::Twist(degrees) => {
            level * degrees.to_radians().cos() + x.cross(&level) * degrees.to_radians().sin()
        }
        Orientation::YAxis(vector) => across(vector, x).unwrap_or(Vector::repeat(f64::NAN)),
        Orientation::ZAxis(vector) => across(vector, x).map_or(Vector::repeat(f64::NAN), |z| z.cross(&x)),
    };
    [x, y, x.cross(&y)]
}

/// The unit projection of `vector` on the plane normal to `axis`, unless it is along `axis`.
pub(super) fn across(vector: Vector, axis: Vector) -> Option<Vector> {
    (vector - axis * vector.dot(&axis)).try_normalize(1e-8 * vector.norm())
}

impl<'a> Placed<'a> {
    pub(super) fn new(
        element: &'a Element,
        kind: CellType,
        nodes: &'a [Vector],
        generatrix: impl FnOnce() -> Vector,
    ) -> Self {
        let mean = || (nodes.iter().sum::<Vector>() / nodes.len() as f64).into();
        let (scale, offset, geometry) = match &element.section {
            Section::Plain | Section::Unknown(_) => (1.0, 0.0, Geometry::Plain),
            Section::Shell(shell) if shell.layers == 0 => (1.0, 0.0, surface(kind, nodes)),
            Section::Shell(shell) if kind.dimension() == 1 => {
                (shell.thickness.at(mean(), 0.0), 0.0, Geometry::Meridian)
            }
            Section::Shell(shell) => {
                (shell.thickness.at(mean(), 0.0), shell.offset.at(mean(), 0.0), surface(kind, nodes))
            }
            Section::Grid(grid) => (1.0, grid.offset.at(mean(), 0.0), surface(kind, nodes)),
            Section::Beam(beam) => {
                (1.0, 0.0, Geometry::Beam { axes: beam_axes(nodes[1] - nodes[0], beam.orientation) })
            }
            Section::Pipe(pipe) => {
                let bend = Bend::new(nodes, pipe.precision);
                (1.0, 0.0, Geometry::Pipe { bend, origin: bend.normal.unwrap_or_else(generatrix) })
            }
        };
        Self { element, kind, nodes, scale, offset, geometry }
    }

    /// The section at a reference point, whose image in the cell is `centre`.
    #[inline]
    pub fn station(&self, reference: [f64; 3], centre: Vector) -> Station {
        match self.geometry {
            Geometry::Plain => Station::at_point(centre),
            Geometry::Beam { axes: [_, y, z] } => Station { origin: centre, u: y, v: z },
            Geometry::Pipe { bend, origin } => {
                Station { origin: centre, u: origin, v: bend.tangent(reference[0]).cross(&origin) }
            }
            _ => {
                let normal = self.normal(reference);
                Station { origin: centre + normal * self.offset, u: normal * self.scale, v: Vector::zeros() }
            }
        }
    }

    /// A sub-point's y and z in the axes of the section's forces, from the mesh. A surface has only z.
    pub fn local(&self, sub_point: usize) -> [f64; 2] {
        let [a, b] = self.element.sub_points[sub_point].at;
        match self.geometry {
            Geometry::Plain => [f64::NAN; 2],
            Geometry::Beam { .. } => [a, b],
            Geometry::Pipe { .. } => [b, -a],
            _ => [f64::NAN, self.offset + a * self.scale],
        }
    }

    /// As [`Placed::station`] for a Gauss point, whose ring CREA_TABLE tilts as if it were the node of that rank.
    #[inline]
    pub fn gauss_station(&self, point: usize, reference: [f64; 3], centre: Vector) -> Station {
        let is_tilted = matches!(&self.element.section, Section::Pipe(pipe) if pipe.has_tilted_rings);
        let node = self.kind.reference_nodes().get(point).filter(|_| is_tilted);
        self.station(node.copied().unwrap_or(reference), centre)
    }

    /// Not of unit length in a curved shell, where code_aster interpolates the nodes' normals.
    #[inline]
    pub(super) fn normal(&self, reference: [f64; 3]) -> Vector {
        match &self.geometry {
            Geometry::Flat { normal } => *normal,
            Geometry::Curved { surface, normals } => {
                normals.iter().zip(surface.shapes(reference)).map(|(n, shape)| n * shape).sum()
            }
            _ => {
                let tangent = self.kind.map(self.nodes, reference).1[0].normalize();
                Vector::new(tangent.y, -tangent.x, 0.0)
            }
        }
    }
}

/// The normal of a TRIA3 or a QUAD4 on the first of these nodes.
pub(super) fn flat_normal(kind: CellType, nodes: &[Vector]) -> Vector {
    let normal = match kind {
        CellType::Quad4 => (nodes[2] - nodes[0]).cross(&(nodes[3] - nodes[1])),
        _ => (nodes[1] - nodes[0]).cross(&(nodes[2] - nodes[0])),
    };
    normal.normalize()
}

fn surface(kind: CellType, nodes: &[Vector]) -> Geometry {
    match kind {
        CellType::Tria3 | CellType::Quad4 => Geometry::Flat { normal: flat_normal(kind, nodes) },
        _ => {
            let surface = kind.without_centre().unwrap_or(kind);
            let mut normals = [Vector::zeros(); 8];
            for (normal, &node) in normals.iter_mut().zip(surface.reference_nodes()) {
                let (_, [a, b, _]) = surface.map(nodes, node);
                *normal = a.cross(&b).normalize();
            }
            Geometry::Curved { surface, normals }
        }
    }
}
