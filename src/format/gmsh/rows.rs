//! The rows of a view, in flat arrays. Those at the nodes of elements differ in length.

use std::ops::Range;

#[derive(Default)]
pub(super) struct Rows {
    /// The node or the cell of each.
    pub entities: Vec<u32>,
    /// Where each ends in `values`.
    pub ends: Vec<usize>,
    pub values: Vec<f64>,
}

impl Rows {
    fn span(&self, rank: usize) -> Range<usize> {
        rank.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[rank]
    }

    fn row(&self, rank: usize) -> &[f64] {
        &self.values[self.span(rank)]
    }

    pub fn row_mut(&mut self, rank: usize) -> &mut [f64] {
        let span = self.span(rank);
        &mut self.values[span]
    }

    /// Puts them in the order of their entities. Of several rows for one, the last stays.
    pub fn sort(&mut self) {
        if self.entities.is_sorted_by(|a, b| a < b) {
            return;
        }
        let mut order: Vec<usize> = (0..self.entities.len()).collect();
        order.sort_by_key(|&rank| self.entities[rank]);
        let mut sorted = Self::default();
        for rivals in order.chunk_by(|a, b| self.entities[*a] == self.entities[*b]) {
            let last = rivals[rivals.len() - 1];
            sorted.entities.push(self.entities[last]);
            sorted.values.extend_from_slice(self.row(last));
            sorted.ends.push(sorted.values.len());
        }
        *self = sorted;
    }

    pub fn merge(&mut self, later: Self) {
        let before = self.values.len();
        self.entities.extend(later.entities);
        self.ends.extend(later.ends.iter().map(|end| before + end));
        self.values.extend(later.values);
        self.sort();
    }

    /// Whether the entities that both have, have the same rows. These must be sorted.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let agrees = |(rank, entity)| match self.entities.binary_search(entity) {
            Ok(own) => self.row(own) == other.row(rank),
            Err(_) => true,
        };
        other.entities.iter().enumerate().all(agrees)
    }
}
