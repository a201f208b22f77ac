//! Turning a meridian result, with X the radius and Y the axis, round an axis in space.
//!
//! At each target point, R has the radial, the axial and the hoop direction as its columns. A vector v becomes R v, and
//! a tensor T becomes R T Rᵀ.

use nalgebra::Matrix3;

use super::map::Map;
use crate::base::choice::choices;
use crate::base::report::{Remark, Report};
use crate::cloud::Placer;
use crate::element::Vector;
use crate::field::{Field, Kind, Sense};

/// A global axis, round which a plane source is turned.
///
/// ```
/// let mut projection = souspoint::Projection::default();
/// projection.axisymmetric = Some(souspoint::Axis::Z);
/// assert_eq!(projection.axisymmetric, "z".parse().ok());
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    /// X.
    X,
    /// Y.
    Y,
    /// Z.
    Z,
}

choices!(Axis, "axis", { X = "x", Y = "y", Z = "z" });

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
    pub(super) fn turn(self, field: &Field, target: &Placer, map: Option<&Map>, report: &Report) -> Field {
        if let Some(obstacle) = obstacle(field) {
            report.warn_of(&field.name, Remark::is(format!("not turned round the axis: {obstacle}")));
            return field.clone();
        }
        let mut components = field.components.clone();
        let tensor = field.tensor().zip(field.complete_tensor(&mut components));
        let mut vectors = Vec::new();
        for held in field.vectors() {
            // A lone DRZ is a rotation about the hoop direction, which is the same all round.
            if held.sense != Sense::Rotation || held.columns[0].is_some() {
                vectors.push((held, field.complete_vector(&held, &mut components)));
            }
        }
        if tensor.is_none() && vectors.is_empty() {
            if field.kind() == Kind::Other && !field.is_per_sub_point() {
                report
                    .note_of(&field.name, Remark::has("components that name no vector or tensor, and are not turned"));
            }
            return field.clone();
        }

        let old_width = field.width();
        let new_width = components.len();
        let target = target.clone();
        let map = map.cloned();
        field.map_batches(components, move |stretch, out| {
            let mut positions = Vec::new();
            target.positions(stretch.support, stretch.entities, &mut positions);
            let rows = stretch.values.chunks_exact(old_width).zip(out.chunks_exact_mut(new_width));
            for ((row, out), point) in rows.zip(positions) {
                let frame = self.frame(map.as_ref().map_or(Ok(point), |map| map.apply(point))?);
                out[..old_width].copy_from_slice(row);
                for (held, whole) in &vectors {
                    whole.write(&(frame * held.read(row)), out);
                }
                if let Some((held, whole)) = &tensor {
                    whole.write(&(frame * held.read(row) * frame.transpose()), out);
                }
            }
            Ok(())
        })
    }
}

fn obstacle(field: &Field) -> Option<String> {
    if let Some(source) = field.quantity.axes.turned_by() {
        return Some(format!("the axes are those of {source}"));
    }
    let mut missing: Vec<&str> = field.missing_terms().into_iter().map(|term| field.term_name(term)).collect();
    for vector in field.vectors() {
        missing.extend(field.missing_axes(&vector));
    }
    (!missing.is_empty()).then(|| format!("a turn needs {}, which cannot be taken for zero", missing.join(", ")))
}
