//! Elements as a mesher's file lists them: by its own numbers for their nodes, which may be defined later.
//!
//! Those numbers are kept in the array that becomes the connectivity, and turned into indices where they stand.

use crate::base::error::{Context, Result};
use crate::base::parallel;
use crate::element::CellType;
use crate::mesh::Cells;

/// With this bit, a reference is a rank among the numbers that need more than 31 bits.
const WIDE: u32 = 1 << 31;
const REFERENCES_PER_BATCH: usize = 1 << 18;

#[derive(Clone, Default)]
pub(super) struct Elements {
    pub tags: Vec<i64>,
    kinds: Vec<CellType>,
    /// The nodes of each element in turn, in code_aster's order.
    references: Vec<u32>,
    wide: Vec<i64>,
}

impl Elements {
    pub fn len(&self) -> usize {
        self.tags.len()
    }

    /// How many nodes they list in all.
    pub fn reference_count(&self) -> usize {
        self.references.len()
    }

    /// `next` gives each of its nodes in the file's order, and `order` says which of code_aster's that is.
    #[inline(always)]
    pub fn push(
        &mut self,
        tag: i64,
        kind: CellType,
        order: &[usize],
        mut next: impl FnMut() -> Result<i64>,
    ) -> Result<()> {
        let start = self.references.len();
        self.references.resize(start + order.len(), 0);
        let own = &mut self.references[start..];
        for &rank in order {
            let node = next()?;
            own[rank] = node as u32;
            if !(0..WIDE.into()).contains(&node) {
                own[rank] = WIDE | self.wide.len() as u32;
                self.wide.push(node);
            }
        }
        self.tags.push(tag);
        self.kinds.push(kind);
        Ok(())
    }

    /// Moves those of `other` to the end of these.
    pub fn append(&mut self, other: &mut Self) {
        let shift = self.wide.len() as u32;
        if !other.wide.is_empty() {
            for reference in other.references.iter_mut().filter(|reference| **reference >= WIDE) {
                *reference = WIDE | reference.wrapping_add(shift);
            }
        }
        self.tags.append(&mut other.tags);
        self.kinds.append(&mut other.kinds);
        self.references.append(&mut other.references);
        self.wide.append(&mut other.wide);
    }

    /// Appends them to `cells`, and returns their tags. `find` gives the node for a number, and is also told the rank
    /// of that reference.
    pub fn add_to(self, cells: &mut Cells, find: impl Fn(i64, usize) -> Result<u32> + Sync) -> Result<Vec<i64>> {
        let Self { tags, kinds, mut references, wide } = self;
        let owner = |place: usize| {
            let mut end = 0;
            let earlier = kinds.iter().take_while(|kind| {
                end += kind.node_count();
                end <= place
            });
            format!("element {}", tags[earlier.count()])
        };
        parallel::each_of(references.chunks_mut(REFERENCES_PER_BATCH), |(), batch, references| {
            for (place, reference) in (batch * REFERENCES_PER_BATCH..).zip(references) {
                let number = if *reference < WIDE { (*reference).into() } else { wide[(*reference - WIDE) as usize] };
                *reference = find(number, place).at(|| owner(place))?;
            }
            Ok(())
        })?;
        references.shrink_to_fit();
        cells.push_all(&kinds, references)?;
        Ok(tags)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::tags::Tags;

    #[test]
    fn numbers_of_any_size_become_nodes_and_a_missing_one_names_its_element() {
        let numbers = [5, -3, 1 << 40];
        let segment = |tag, ends: [i64; 2]| {
            let mut elements = Elements::default();
            let mut ends = ends.into_iter();
            elements.push(tag, CellType::Seg2, &[1, 0], || Ok(ends.next().unwrap())).unwrap();
            elements
        };
        let mut elements = segment(7, [5, -3]);
        elements.append(&mut segment(8, [1 << 40, 5]));
        let mut cells = Cells::default();
        let nodes = Tags::new("node", &numbers).unwrap();
        assert_eq!(elements.clone().add_to(&mut cells, |number, _| nodes.find(number)).unwrap(), [7, 8]);
        assert_eq!([cells.nodes(0), cells.nodes(1)], [[1, 0], [0, 2]]);

        let fewer = Tags::new("node", &numbers[..2]).unwrap();
        let error = elements.add_to(&mut cells, |number, _| fewer.find(number)).unwrap_err();
        assert_eq!(error.to_string(), "element 8: there is no node 1099511627776");
    }
}
