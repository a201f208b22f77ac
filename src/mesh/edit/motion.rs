//! Moving every node of a mesh.

use nalgebra::{Matrix3, Rotation3, Unit};

use crate::base::error::Result;
use crate::element::Vector;
use crate::mesh::Mesh;

/// Its directions are unit vectors.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Motion {
    Translation(Vector),
    /// Right-handed.
    Rotation {
        centre: Vector,
        axis: Vector,
        degrees: f64,
    },
    /// The coordinates become those along `x`, `y` and their product.
    NewAxes {
        x: Vector,
        y: Vector,
    },
    /// About the origin.
    Scaling(f64),
    /// The cells keep their order of nodes, so volumes turn inside out.
    Mirror {
        point: Vector,
        normal: Vector,
    },
}

impl Mesh {
    pub fn move_by(&mut self, motion: Motion) -> Result<()> {
        match motion {
            Motion::Translation(shift) => self.move_each(|node| node + shift),
            Motion::Rotation { centre, axis, degrees } => {
                let turn = Rotation3::from_axis_angle(&Unit::new_unchecked(axis), degrees.to_radians());
                self.move_each(|node| centre + turn * (node - centre))
            }
            Motion::NewAxes { x, y } => {
                let onto_axes = Matrix3::from_columns(&[x, y, x.cross(&y)]).transpose();
                self.move_each(|node| onto_axes * node)
            }
            Motion::Scaling(factor) => self.move_each(|node| node * factor),
            Motion::Mirror { point, normal } => {
                self.move_each(|node| node - normal * (2.0 * normal.dot(&(node - point))))
            }
        }
        if !self.lies_in_xy_plane() {
            self.dimension = 3;
        }
        self.dimension = self.dimension.max(2);
        self.check_coordinates()
    }

    fn move_each(&mut self, image: impl Fn(Vector) -> Vector) {
        for node in &mut self.nodes {
            // Adding zero turns -0 into 0.
            *node = image((*node).into()).add_scalar(0.0).into();
        }
    }
}
