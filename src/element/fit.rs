//! From the values at a rule's points to those at the nodes, as code_aster makes ELNO of ELGA.
//!
//! The corners' linear shape functions are fitted to the values by least squares, without weights, and the fit is read
//! at every node. With P those functions at the points and N those at the nodes, the shares are N P⁺. Where the points
//! are too few to give a slope, as one point is, there is none.

use nalgebra::DMatrix;

use super::Rule;

impl Rule {
    /// The share of each point in the value at each of a cell's `nodes`: a row of points for each node.
    pub fn shares_at_nodes(&self, nodes: usize) -> Vec<f64> {
        let count = self.len();
        if count == 1 || self.kind.is_poly() {
            return vec![1.0 / count as f64; nodes * count];
        }
        if self.points == self.kind.reference_nodes() {
            return DMatrix::identity(nodes, count).as_slice().to_vec();
        }

        let corners = self.kind.linear();
        let shapes_at = |places: &[[f64; 3]]| {
            DMatrix::from_fn(places.len(), corners.node_count(), |place, corner| corners.shapes(places[place])[corner])
        };
        // Some files hold their points in single precision, which must not pass for a slope.
        let Ok(inverse) = shapes_at(&self.points).pseudo_inverse(1e-5) else { return vec![f64::NAN; nodes * count] };
        let fit = shapes_at(self.kind.reference_nodes()) * inverse;

        let mut shares = Vec::new();
        for row in fit.row_iter() {
            // Whatever the fit leaves over goes to the mean, so that a constant always stays one.
            let left_over = (1.0 - row.sum()) / count as f64;
            shares.extend(row.iter().map(|share| share + left_over));
        }
        shares
    }
}

#[cfg(test)]
mod tests {
    use crate::element::{CellType, Family, Rule};

    #[test]
    fn a_constant_is_always_kept_and_a_slope_when_there_are_points_enough() {
        for kind in CellType::standard() {
            for rule in Family::all().filter_map(|family| Rule::of(kind, family)) {
                let shares = rule.shares_at_nodes(kind.node_count());
                let has_enough = rule.len() >= kind.linear().node_count();
                let value = |[x, y, z]: [f64; 3]| if has_enough { 2.0 + x - 3.0 * y + 5.0 * z } else { 2.0 };
                for (shares, &node) in shares.chunks(rule.len()).zip(kind.reference_nodes()) {
                    let found: f64 = shares.iter().zip(&rule.points).map(|(share, &at)| share * value(at)).sum();
                    assert!((found - value(node)).abs() < 1e-11, "{kind} {}: {found} at {node:?}", rule.family);
                }
            }
        }
    }
}
