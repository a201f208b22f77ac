//! TRANSF_GEOM: new coordinates, used only for locating.

use crate::base::error::{Result, ensure};
use crate::element::Vector;
use crate::formula::Formula;

#[derive(Debug, Clone)]
pub(crate) struct Map(Vec<Formula>);

impl Map {
    pub fn parse(text: &str) -> Result<Self> {
        let formulas = Formula::parse_list(text)?;
        let count = formulas.len();
        ensure!(matches!(count, 2 | 3), "`{text}` has {count} formulas, expected two or three with commas between");
        Ok(Self(formulas))
    }

    pub(super) fn apply(&self, point: [f64; 3]) -> Result<[f64; 3]> {
        let mapped = Vector::from_fn(|axis, _| self.0.get(axis).map_or(0.0, |formula| formula.at(point, 0.0)));
        ensure!(mapped.iter().all(|x| x.is_finite()), "`{}` has no finite value at {point:?}", self.0[0].text());
        Ok(mapped.into())
    }
}
