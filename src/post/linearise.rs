//! The membrane and bending parts of values along a line, as POST_RELEVE_T gives them.
//!
//! The values are taken as linear between the points, and that is integrated exactly. With s from 0 to L:
//!
//! ```text
//! MOMENT_0 = ∫ σ ds / L                   MOYE_INT = MOMENT_0 - MOMENT_1 / 2, at the start
//! MOMENT_1 = 12 ∫ σ (s - L/2) ds / L²     MOYE_EXT = MOMENT_0 + MOMENT_1 / 2, at the end
//! ```

use std::sync::Arc;

use crate::field::{Field, Location, Step, Support};

pub(crate) const QUANTITIES: [&str; 4] = ["MOMENT_0", "MOMENT_1", "MOYE_INT", "MOYE_EXT"];

/// `field` is on two or more nodes that are evenly spaced. The result has a node for each of the [`QUANTITIES`].
pub(crate) fn linearised(field: &Field) -> Field {
    let support = Arc::new(Support::plain(Location::Nodes, (0..QUANTITIES.len() as u32).collect()));
    let mut steps = Vec::new();
    for step in &field.steps {
        let inner = step.clone();
        let load = move || Ok(Arc::new(quantities(&inner.load()?, inner.width)));
        steps.push(Step::loaded(step.stamp, Arc::clone(&support), step.width, load));
    }
    Field { is_integer: false, ..field.with(field.components.clone(), steps) }
}

/// A row for each quantity, from a row for each point.
fn quantities(values: &[f64], width: usize) -> Vec<f64> {
    let spans = values.len() / width - 1;
    // Along the line, from -1/2 to 1/2.
    let abscissa = |point: usize| point as f64 / spans as f64 - 0.5;
    let mut rows = vec![0.0; QUANTITIES.len() * width];
    for column in 0..width {
        let mut membrane = 0.0;
        let mut bending = 0.0;
        for span in 0..spans {
            let [start, end] = [span, span + 1].map(|point| values[point * width + column]);
            let [from, to] = [span, span + 1].map(abscissa);
            membrane += (to - from) * (start + end) / 2.0;
            bending += 2.0 * (to - from) * (start * (2.0 * from + to) + end * (from + 2.0 * to));
        }
        for (rank, value) in
            [membrane, bending, membrane - bending / 2.0, membrane + bending / 2.0].into_iter().enumerate()
        {
            rows[rank * width + column] = value;
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_straight_line_is_its_own_linearisation_and_a_peak_has_no_bending() {
        let found = quantities(&[1.0, 0.0, 3.0, 6.0, 5.0, 0.0], 2);
        let expected = [3.0, 3.0, 4.0, 0.0, 1.0, 3.0, 5.0, 3.0];
        assert!(found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-14), "{found:?}");
    }
}
