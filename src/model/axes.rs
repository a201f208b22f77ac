//! The local axes x, y and z in which code_aster gives an element's stresses.
//!
//! On every surface, z is the normal and y is z × x. They differ in how the reference direction d gives x.
//! On a pipe, x is the tangent and z the outward radius.

use nalgebra::Matrix3;

use super::station::{Geometry, across, flat_normal};
use super::{Grid, Nature, Placed, Section};
use crate::element::{CellType, Vector};

/// Axes as the columns of a matrix, or why they are unknown.
pub(crate) type Trihedron = Result<Matrix3<f64>, &'static str>;

const NO_DIRECTION: &str = "its reference direction is unknown: <<model>> must give one, the same for a whole group";
const NORMAL_DIRECTION: &str = "its reference direction is along its normal; set `angles` or `direction`";

/// From two unit vectors at a right angle.
fn from_x_and_z(x: Vector, z: Vector) -> Matrix3<f64> {
    Matrix3::from_columns(&[x, z.cross(&x), z])
}

/// x is `direction` projected on the surface.
fn projected(direction: Vector, normal: Vector) -> Trihedron {
    let x = across(direction, normal).ok_or(NORMAL_DIRECTION)?;
    Ok(from_x_and_z(x, normal))
}

impl Placed<'_> {
    /// The axes at one sub-point of a point of the reference cell.
    pub fn axes(&self, reference: [f64; 3], sub_point: usize) -> Trihedron {
        match (&self.geometry, &self.element.section) {
            (_, Section::Unknown(_)) => Err("its section could not be taken from the command file"),
            (Geometry::Plain, _) if self.kind.dimension() < 2 && self.element.modelisation.is_main(self.kind) => {
                Err("the orientation of springs and of unusual beams is not read")
            }
            (Geometry::Plain, _) => Ok(Matrix3::identity()),
            (Geometry::Beam { axes }, _) => Ok(Matrix3::from_columns(axes)),
            (Geometry::Pipe { bend, origin }, Section::Pipe(pipe)) => {
                let tangent = bend.tangent(reference[0]);
                let angle = sub_point % (2 * pipe.sectors + 1);
                let [along, aside] = pipe.point(1.0, angle as f64);
                let radius = origin * along + tangent.cross(origin) * aside;
                Ok(from_x_and_z(tangent, radius.normalize()))
            }
            (Geometry::Meridian, _) => {
                // x follows the meridian, and y is the hoop direction, Z.
                let normal = self.normal(reference);
                Ok(from_x_and_z(Vector::z().cross(&normal), normal))
            }
            (_, Section::Grid(grid)) => self.grid_axes(grid, reference),
            (Geometry::Curved { surface, .. }, Section::Shell(shell)) => {
                self.thick_shell_axes(*surface, shell.direction.ok_or(NO_DIRECTION)?, reference)
            }
            (_, Section::Shell(shell)) => projected(shell.direction.ok_or(NO_DIRECTION)?, self.normal(reference)),
            _ => Err("it has no local axes"),
        }
    }

    /// The axes of ELNO values at the node of this rank. There, COQUE_3D projects its direction as flat shells do.
    pub fn node_axes(&self, rank: usize, sub_point: usize) -> Trihedron {
        let reference = self.kind.reference_nodes().get(rank).copied().unwrap_or_default();
        match (&self.geometry, &self.element.section) {
            (Geometry::Curved { .. }, Section::Shell(shell)) => {
                projected(shell.direction.ok_or(NO_DIRECTION)?, self.normal(reference).normalize())
            }
            _ => self.axes(reference, sub_point),
        }
    }

    /// The axes that a flat shell would have with another reference direction. `None` on any other element.
    pub fn flat_shell_axes(&self, direction: Vector) -> Option<Trihedron> {
        match (&self.geometry, &self.element.section) {
            (Geometry::Flat { normal }, Section::Shell(_)) => Some(projected(direction, *normal)),
            _ => None,
        }
    }

    /// A cell has one direction of bars, which is projected on the true surface at each point.
    fn grid_axes(&self, grid: &Grid, reference: [f64; 3]) -> Trihedron {
        let mut direction = grid.direction.ok_or(NO_DIRECTION)?;
        if grid.is_transverse {
            // A membrane looks only at its first three corners, even on a quadrangle.
            let is_membrane = self.element.modelisation.nature() == Nature::Membrane;
            let normal = flat_normal(if is_membrane { CellType::Tria3 } else { self.kind.linear() }, self.nodes);
            direction = across(direction, normal).ok_or(NORMAL_DIRECTION)?.cross(&normal);
        }
        let (_, [first, second, _]) = self.kind.map(self.nodes, reference);
        projected(direction, first.cross(&second).normalize())
    }

    /// In COQUE_3D, d sets x at the first reduced Gauss point only. Everywhere else, x keeps the same angle to the
    /// cell's first reference direction.
    fn thick_shell_axes(&self, surface: CellType, direction: Vector, reference: [f64; 3]) -> Trihedron {
        let natural = |point: [f64; 3]| {
            let (_, [first, ..]) = surface.map(self.nodes, point);
            projected(first, self.normal(point).normalize())
        };
        let coordinate = if surface == CellType::Tria6 { 1.0 / 6.0 } else { -1.0 / 3.0_f64.sqrt() };
        let at_first = natural([coordinate, coordinate, 0.0])?;
        let set = projected(direction, at_first.column(2).into())?;
        let turn = at_first.transpose() * set;
        Ok(natural(reference)? * turn)
    }
}
