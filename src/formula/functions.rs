//! The constants and functions of real numbers, under the names that `math` and `numpy` give them.

#[derive(Debug, Clone, Copy)]
pub(crate) enum Function {
    One(fn(f64) -> f64),
    Two(fn(f64, f64) -> f64),
}

use Function::{One, Two};

const FUNCTIONS: [(&[&str], Function); 30] = [
    (&["sqrt"], One(f64::sqrt)),
    (&["cbrt"], One(f64::cbrt)),
    (&["abs", "fabs", "absolute"], One(f64::abs)),
    (&["sign"], One(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    (&["exp"], One(f64::exp)),
    (&["log", "ln"], One(f64::ln)),
    (&["log10"], One(f64::log10)),
    (&["log2"], One(f64::log2)),
    (&["sin"], One(f64::sin)),
    (&["cos"], One(f64::cos)),
    (&["tan"], One(f64::tan)),
    (&["asin", "arcsin"], One(f64::asin)),
    (&["acos", "arccos"], One(f64::acos)),
    (&["atan", "arctan"], One(f64::atan)),
    (&["sinh"], One(f64::sinh)),
    (&["cosh"], One(f64::cosh)),
    (&["tanh"], One(f64::tanh)),
    (&["floor"], One(f64::floor)),
    (&["ceil"], One(f64::ceil)),
    (&["round", "rint"], One(f64::round_ties_even)),
    (&["trunc"], One(f64::trunc)),
    (&["square"], One(|x| x * x)),
    (&["radians", "deg2rad"], One(f64::to_radians)),
    (&["degrees", "rad2deg"], One(f64::to_degrees)),
    (&["atan2", "arctan2"], Two(f64::atan2)),
    (&["hypot"], Two(f64::hypot)),
    (&["pow", "power"], Two(f64::powf)),
    (&["copysign"], Two(f64::copysign)),
    // Unlike `f64::min`, these pass a NaN on, so that it is reported.
    (&["min", "minimum"], Two(|a, b| if a < b || a.is_nan() { a } else { b })),
    (&["max", "maximum"], Two(|a, b| if a > b || a.is_nan() { a } else { b })),
];

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        FUNCTIONS.iter().find(|(names, _)| names.contains(&name)).map(|(_, function)| *function)
    }

    pub(super) fn names() -> Vec<&'static str> {
        FUNCTIONS.iter().map(|(names, _)| names[0]).collect()
    }
}

pub(crate) fn constant(name: &str) -> Option<f64> {
    use std::f64::consts::{E, PI, TAU};
    [("pi", PI), ("e", E), ("tau", TAU)].into_iter().find(|(known, _)| *known == name).map(|(_, value)| value)
}

/// Python's `%`, whose result has the sign of the divisor.
pub(super) fn remainder(a: f64, b: f64) -> f64 {
    a - b * (a / b).floor()
}
