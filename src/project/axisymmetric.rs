//! Turning a meridian result, with X the radius and Y the axis, round an axis in space.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::Map;
use crate::base::error::Result;
use crate::cloud::Placer;
use crate::element::Vector;
use crate::field::{Field, Tensor, Vectors};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Axis {
    X,
    Y,
    Z,
}

impl Axis {
    /// The radius and the height of a point.
    pub(super) fn meridian(self, point: [f64; 3]) -> [f64; 3] {
        let axis = self as usize;
        [point[(axis + 1) % 3].hypot(point[(axis + 2) % 3]), point[axis], 0.0]
    }

    /// Where the source's X, Y and Z point, as columns. On the axis, the angle is zero.
    fn frame(self, point: [f64; 3]) -> Matrix3<f64> {
        let along = Vector::ith(self as usize, 1.0);
        let at_zero = if self == Self::X { Vector::y() } else { Vector::x() };
        let radial = (Vector::from(point) - along * point[self as usize]).try_normalize(1e-10).unwrap_or(at_zero);
        Matrix3::from_columns(&[radial, along, radial.cross(&along)])
    }

    /// The projected field with its vectors and its tensor in the target's axes.
    pub(super) fn turn(self, field: &Field, target: &Placer, map: Option<&Map>) -> Result<Field> {
        let mut components = field.components.clone();
        let tensor = Tensor::find(field).map(|tensor| (tensor.completed(&mut components), tensor));
        let vectors: Vec<_> =
            Vectors::find_all(field).into_iter().map(|vector| (vector.completed(&mut components), vector)).collect();
        if tensor.is_none() && vectors.is_empty() {
            return Ok(field.clone());
        }
        let (from, to, map) = (field.width(), components.len(), map.cloned());
        let shared = Arc::new((tensor, vectors, target.clone(), map));
        field.map_steps(
            components,
            |_| Ok(()),
            |step, ()| {
                let shared = Arc::clone(&shared);
                step.wrap(Arc::clone(&step.support), to, move |inner, entities, out| {
                    let (tensor, vectors, target, map) = &*shared;
                    let mut positions = Vec::new();
                    target.positions(&inner.support, entities, &mut positions);
                    for ((row, out), point) in
                        inner.read(entities)?.chunks_exact(from).zip(out.chunks_exact_mut(to)).zip(positions)
                    {
                        let frame = self.frame(map.as_ref().map_or(Ok(point), |map| map.apply(point))?);
                        out[..from].copy_from_slice(row);
                        vectors.iter().for_each(|(whole, held)| whole.write(&(frame * held.read(row)), out));
                        tensor
                            .iter()
                            .for_each(|(whole, held)| whole.write(&(frame * held.read(row) * frame.transpose()), out));
                    }
                    Ok(())
                })
            },
        )
    }
}
