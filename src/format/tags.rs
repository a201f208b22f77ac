//! A file's own numbers for its nodes or elements, which may have gaps and come in any order.

use crate::base::error::{Result, bail, error};
use crate::base::report::Report;
use crate::mesh::Labels;

const ABSENT: u32 = u32::MAX;

pub(super) struct Tags {
    /// `node` or `element`.
    what: &'static str,
    lookup: Lookup,
}

enum Lookup {
    /// `count` tags from `first` on stand for the indices from `first_index` on.
    Counting { first: i64, count: u64, first_index: u32 },
    /// The index of each tag from `first` on.
    Dense { first: i64, indices: Vec<u32> },
    /// Each tag, ascending, with its index.
    Sparse(Vec<(i64, u32)>),
}

impl Tags {
    /// From the tag of each node or cell, in turn.
    pub fn new(what: &'static str, tags: &[i64]) -> Result<Self> {
        Self::of_pairs(what, tags.iter().copied().zip(0..))
    }

    /// From each tag and the index that it stands for. Several tags may stand for one.
    pub fn of_pairs(what: &'static str, pairs: impl Iterator<Item = (i64, u32)> + Clone) -> Result<Self> {
        let mut count = 0_u64;
        let mut first = i64::MAX;
        let mut last = i64::MIN;
        let first_index = pairs.clone().next().map_or(0, |(_, index)| index);
        let mut is_counting = true;
        for (tag, index) in pairs.clone() {
            is_counting &= count == 0 || last.checked_add(1) == Some(tag);
            is_counting &= u64::from(index) == u64::from(first_index) + count;
            count += 1;
            first = first.min(tag);
            last = last.max(tag);
        }
        if is_counting {
            return Ok(Self { what, lookup: Lookup::Counting { first, count, first_index } });
        }
        // Up to this span, a table takes no more room than the pairs would.
        if last.abs_diff(first) >= 4 * count {
            let mut pairs: Vec<(i64, u32)> = pairs.collect();
            pairs.sort_unstable();
            if let Some(twins) = pairs.windows(2).find(|twins| twins[0].0 == twins[1].0) {
                bail!("{what} {} is defined twice", twins[0].0);
            }
            return Ok(Self { what, lookup: Lookup::Sparse(pairs) });
        }
        let mut indices = vec![ABSENT; last.abs_diff(first) as usize + 1];
        for (tag, index) in pairs {
            if std::mem::replace(&mut indices[tag.abs_diff(first) as usize], index) != ABSENT {
                bail!("{what} {tag} is defined twice");
            }
        }
        Ok(Self { what, lookup: Lookup::Dense { first, indices } })
    }

    #[inline]
    pub fn get(&self, tag: i64) -> Option<u32> {
        match &self.lookup {
            Lookup::Counting { first, count, first_index } => {
                let place = tag.wrapping_sub(*first) as u64;
                (place < *count).then(|| first_index + place as u32)
            }
            Lookup::Dense { first, indices } => {
                let place = usize::try_from(tag.checked_sub(*first)?).ok()?;
                indices.get(place).copied().filter(|index| *index != ABSENT)
            }
            Lookup::Sparse(pairs) => pairs.binary_search_by_key(&tag, |(tag, _)| *tag).ok().map(|rank| pairs[rank].1),
        }
    }

    #[inline]
    pub fn find(&self, tag: i64) -> Result<u32> {
        self.get(tag).ok_or_else(|| error!("there is no {} {tag}", self.what))
    }
}

/// Whether they are 1, 2, 3 and so on.
pub(super) fn only_count(tags: &[i64]) -> bool {
    tags.iter().copied().eq(1..=tags.len() as i64)
}

/// The tags as a mesh keeps them: not at all, if they only count from 1.
pub(super) fn worth_keeping(tags: Vec<i64>) -> Option<Vec<i64>> {
    (!only_count(&tags)).then_some(tags)
}

/// Those to write for `count` nodes or cells: the mesher's, if they are distinct and fit nine digits.
pub(super) fn for_writing(labels: &Labels, count: usize, what: &str, report: &Report) -> Vec<i64> {
    if let Some(numbers) = &labels.mesher_numbers {
        if numbers.iter().all(|number| (1..1_000_000_000).contains(number)) && Tags::new("", numbers).is_ok() {
            return numbers.clone();
        }
        report.warn(format!("the mesher's own numbers of the {what} are repeated or out of range, and are replaced"));
    }
    (0..count as u32).map(|index| labels.number(index).into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counting_dense_and_sparse_tags_are_found_and_twins_refused() {
        for tags in [[1, 2, 3], [7, 5, 8], [i64::MAX, i64::MIN, 8]] {
            let found = Tags::new("node", &tags).unwrap();
            assert_eq!(tags.map(|tag| found.get(tag)), [Some(0), Some(1), Some(2)]);
            assert_eq!([4, 6, 9].map(|tag| found.get(tag)), [None; 3]);
            assert!(Tags::new("node", &[tags[0], 8, 8]).is_err());
        }
        assert_eq!(Tags::new("node", &[]).unwrap().get(0), None);
    }
}
