//! The centre line of a pipe cell: straight, or an arc through its nodes.
//!
//! With c the unit chord, n the normal to the arc's plane and h half the arc's angle, the tangent at the reference
//! abscissa s, from -1 to 1, is `c cos(s h) + (c × n) sin(s h)`.

use crate::element::Vector;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Bend {
    chord: Vector,
    /// The normal to an elbow's plane, where its angles start.
    pub normal: Option<Vector>,
    half_angle: f64,
}

impl Bend {
    /// `nodes` are both ends, then the inner ones.
    pub fn new(nodes: &[Vector], precision: f64) -> Self {
        let before = (nodes[2] - nodes[0]).normalize();
        let after = (nodes[1] - nodes[2]).normalize();
        let across = after.cross(&before);
        let normal = across.try_normalize(precision);
        let half_angle = if normal.is_some() { across.norm().atan2(before.dot(&after)) } else { 0.0 };
        Self { chord: (nodes[1] - nodes[0]).normalize(), normal, half_angle }
    }

    /// The unit tangent at a reference abscissa.
    pub fn tangent(&self, abscissa: f64) -> Vector {
        self.normal.map_or(self.chord, |normal| {
            let (sine, cosine) = (abscissa * self.half_angle).sin_cos();
            self.chord * cosine + self.chord.cross(&normal) * sine
        })
    }

    /// Turns a vector normal to the pipe at one abscissa with the tangent, up to another.
    pub fn carry(&self, vector: Vector, from: f64, to: f64) -> Vector {
        self.normal.map_or(vector, |normal| {
            let radial = |abscissa| self.tangent(abscissa).cross(&normal);
            normal * vector.dot(&normal) + radial(to) * vector.dot(&radial(from))
        })
    }
}
