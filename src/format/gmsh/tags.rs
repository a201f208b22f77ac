//! Gmsh's numbers for nodes and elements, which may have gaps.

use crate::base::error::{Result, error};

pub(super) struct Tags {
    /// `node` or `element`.
    what: &'static str,
    /// Each tag, ascending, with the index of its node or cell.
    pairs: Vec<(i64, u32)>,
}

impl Tags {
    pub fn new(what: &'static str) -> Self {
        Self { what, pairs: Vec::new() }
    }

    /// Tags come in ascending order.
    pub fn push(&mut self, tag: i64, index: u32) {
        self.pairs.push((tag, index));
    }

    pub fn find(&self, tag: i64) -> Result<u32> {
        // Most files count from 1 without a gap.
        if let Some(&(other, index)) = self.pairs.get(tag.wrapping_sub(1) as usize)
            && other == tag
        {
            return Ok(index);
        }
        let rank = self.pairs.binary_search_by_key(&tag, |(tag, _)| *tag);
        rank.map(|rank| self.pairs[rank].1).map_err(|_| error!("there is no {} {tag}", self.what))
    }
}
