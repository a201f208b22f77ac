//! Integrals and means over groups of cells, as POST_ELEM gives them.
//!
//! ```text
//! VOL = Σ W        INTE = Σ W c        MOYE = INTE / (Σ W where c has a value)
//! ```
//!
//! W is a volume in a solid and at sub-points, and elsewhere the area or the length of the cell. Those are never added
//! together: a group counts only its cells of the highest measure.

use std::collections::BTreeMap;

use crate::base::error::{Result, bail};
use crate::base::report::Report;
use crate::cloud::{Division, Placer};
use crate::field::{Field, Layout, Stretch, is_blank};
use crate::mesh::Families;

#[derive(Debug, Clone)]
pub(crate) struct Integral {
    /// Of the rows that have any value.
    pub volume: f64,
    /// For each component, Σ W c.
    pub sums: Vec<f64>,
    /// For each component, Σ W where it has a value.
    pub volumes: Vec<f64>,
}

/// Cells that are in the same groups, and whose W is a length to the same power.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Class {
    family: u32,
    dimension: usize,
}

pub(crate) struct Integrals {
    of_step: Vec<BTreeMap<Class, Integral>>,
    width: usize,
}

impl Integral {
    fn zero(width: usize) -> Self {
        Self { volume: 0.0, sums: vec![0.0; width], volumes: vec![0.0; width] }
    }

    fn add_row(&mut self, weight: f64, row: &[f64]) {
        self.volume += weight;
        for (column, value) in row.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            self.sums[column] += weight * value;
            self.volumes[column] += weight;
        }
    }

    fn add(&mut self, other: &Self) {
        self.volume += other.volume;
        for column in 0..self.sums.len() {
            self.sums[column] += other.sums[column];
            self.volumes[column] += other.volumes[column];
        }
    }
}

impl Integrals {
    /// `field` is on points, and has at least one component.
    pub fn of(placer: &Placer, field: &Field, families: &Families, report: &Report) -> Result<Self> {
        let width = field.width();
        let digest = |stretch: Stretch| {
            let mut weights = vec![0.0; stretch.values.len() / width];
            placer.fill_weights(stretch.support, stretch.entities, &mut weights);
            let mut weights = weights.into_iter();
            let mut found = BTreeMap::new();
            for (cell, layout, values) in stretch.by_entity(width) {
                // A condition must not change which measure a group has.
                if is_blank(values) && !field.quantity.is_sifted {
                    weights.nth(layout.rows() - 1);
                    continue;
                }
                let class = Class { family: families.of(cell), dimension: dimension_of(placer, cell, layout) };
                let integral = found.entry(class).or_insert_with(|| Integral::zero(width));
                for (row, weight) in values.chunks_exact(width).zip(&mut weights).filter(|(row, _)| !is_blank(row)) {
                    if weight.is_nan() {
                        bail!(
                            Undetermined: "the weights of the points of {} are unknown, as on cell {}; <<model>> must \
                            give the section, as the study's .comm does",
                            field.name, placer.mesh.cell_name(cell)
                        );
                    }
                    integral.add_row(weight, row);
                }
            }
            Ok(found)
        };
        let mut of_step = vec![BTreeMap::new(); field.steps.len()];
        field.scan("integrating", report, digest, |step, found| {
            for (class, integral) in found {
                of_step[step].entry(class).or_insert_with(|| Integral::zero(width)).add(&integral);
            }
        })?;
        Ok(Self { of_step, width })
    }

    /// The powers of length that W has in the families that pass a test, ascending.
    pub fn dimensions(&self, is_meant: impl Fn(u32) -> bool) -> Vec<usize> {
        let classes = self.of_step.iter().flat_map(BTreeMap::keys).filter(|class| is_meant(class.family));
        let mut dimensions: Vec<usize> = classes.map(|class| class.dimension).collect();
        dimensions.sort_unstable();
        dimensions.dedup();
        dimensions
    }

    pub fn at(&self, step: usize, dimension: usize, is_meant: impl Fn(u32) -> bool) -> Integral {
        let mut total = Integral::zero(self.width);
        for (class, integral) in &self.of_step[step] {
            if class.dimension == dimension && is_meant(class.family) {
                total.add(integral);
            }
        }
        total
    }
}

fn dimension_of(placer: &Placer, cell: u32, layout: &Layout) -> usize {
    let dimension = placer.mesh.cells.kind(cell).dimension();
    match placer.division(cell, layout) {
        Division::Whole => dimension,
        // The layers of a meridian make an area, as the plane solids beside them are.
        Division::Layers(_) => dimension + 1,
        _ => 3,
    }
}
