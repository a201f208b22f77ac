//! A function that is given by its values: straight between them, and level beyond the ends, as NumPy's `interp`.

use crate::base::error::{Result, ensure};

#[derive(Debug, Clone)]
pub(super) struct Table {
    abscissae: Vec<f64>,
    ordinates: Vec<f64>,
}

impl Table {
    pub fn new(abscissae: Vec<f64>, ordinates: Vec<f64>) -> Result<Self> {
        let counts = [abscissae.len(), ordinates.len()];
        ensure!(counts[0] == counts[1] && counts[0] > 0, "interp has lists of {counts:?} numbers, expected two alike");
        ensure!(abscissae.iter().chain(&ordinates).all(|x| x.is_finite()), "interp's lists must hold plain numbers");
        ensure!(abscissae.is_sorted_by(|a, b| a < b), "interp's first list must rise");
        Ok(Self { abscissae, ordinates })
    }

    pub fn at(&self, x: f64) -> f64 {
        let Self { abscissae, ordinates } = self;
        let after = abscissae.partition_point(|&abscissa| abscissa <= x);
        match after {
            _ if x.is_nan() => x,
            0 => ordinates[0],
            _ if after == abscissae.len() => ordinates[after - 1],
            _ => {
                let share = (x - abscissae[after - 1]) / (abscissae[after] - abscissae[after - 1]);
                ordinates[after - 1] + share * (ordinates[after] - ordinates[after - 1])
            }
        }
    }
}
