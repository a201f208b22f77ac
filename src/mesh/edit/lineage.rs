//! What becomes of the nodes and the cells of a mesh that is renumbered.

use std::ops::Range;

/// The new entities that each old one became. They keep their order.
pub(crate) struct Heirs {
    /// Where those of each old entity start, and where the last ones end.
    starts: Vec<u32>,
}

/// `None` where the entities keep their indices.
#[derive(Default)]
pub(crate) struct Lineage {
    pub cells: Option<Heirs>,
    pub nodes: Option<Heirs>,
}

impl Heirs {
    /// From the old entity that each new one comes from, ascending.
    pub(super) fn new(parents: &[u32], old_count: usize) -> Self {
        let mut starts = vec![0; old_count + 1];
        for &parent in parents {
            starts[parent as usize + 1] += 1;
        }
        for old in 0..old_count {
            starts[old + 1] += starts[old];
        }
        Self { starts }
    }

    pub fn of(&self, old: u32) -> Range<u32> {
        self.starts[old as usize]..self.starts[old as usize + 1]
    }
}
