//! Numbers that carry their gradient, so that each shape function is written only once.

use std::ops::{Add, Mul, Sub};

/// What a shape function is computed with: `f64` for its value, [`Dual`] for its slopes too.
pub(super) trait Number:
    Copy
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// One over the number, or zero at zero: the pyramid's rational terms vanish at its apex.
    fn inverse_or_zero(self) -> Self;
}

impl Number for f64 {
    #[inline]
    fn inverse_or_zero(self) -> Self {
        if self.abs() < 1e-14 { 0.0 } else { 1.0 / self }
    }
}

/// A value, then its slopes along the three reference axes.
#[derive(Clone, Copy)]
pub(super) struct Dual(pub [f64; 4]);

impl Number for Dual {
    #[inline]
    fn inverse_or_zero(self) -> Self {
        let inverse = self.0[0].inverse_or_zero();
        let mut result = self * (-inverse * inverse);
        result.0[0] = inverse;
        result
    }
}

impl From<f64> for Dual {
    #[inline]
    fn from(value: f64) -> Self {
        Self([value, 0.0, 0.0, 0.0])
    }
}

impl Add for Dual {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Sub for Dual {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] - other.0[i]))
    }
}

impl Mul for Dual {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let [a, ax, ay, az] = self.0;
        let [b, bx, by, bz] = other.0;
        Self([a * b, ax * b + a * bx, ay * b + a * by, az * b + a * bz])
    }
}

impl Add<f64> for Dual {
    type Output = Self;
    #[inline]
    fn add(mut self, constant: f64) -> Self {
        self.0[0] += constant;
        self
    }
}

impl Mul<f64> for Dual {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|term| term * factor))
    }
}
