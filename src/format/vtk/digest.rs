//! Hashes that tell whether two meshes or arrays are the same, without holding both.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use twox_hash::XxHash3_64;

use crate::base::error::Result;
use crate::base::parallel;
use crate::format::source::Source;
use crate::mesh::Mesh;

/// In bytes. It fits in a core's own cache.
const BATCH: usize = 1 << 18;

pub(super) fn hash(value: impl Hash) -> u64 {
    let mut hasher = XxHash3_64::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// That of some bytes of a source, which are read on all cores.
pub(super) fn of_bytes(source: &Source, range: Range<usize>) -> Result<u64> {
    let mut hashes = vec![0; range.len().div_ceil(BATCH)];
    parallel::each_of(&mut hashes, |bytes: &mut Vec<u8>, batch, hash| {
        let start = range.start + batch * BATCH;
        source.read(start..range.end.min(start + BATCH), bytes)?;
        *hash = XxHash3_64::oneshot(bytes);
        Ok(())
    })?;
    Ok(hash(hashes))
}

/// The name of each group of a mesh, with the hash of its sort and its members.
#[derive(Clone)]
pub(super) struct GroupDigests(BTreeSet<(String, u64)>);

impl GroupDigests {
    pub fn of(mesh: &Mesh) -> Self {
        let mut digests = BTreeSet::new();
        for (sort, groups) in [&mesh.node_groups, &mesh.cell_groups].into_iter().enumerate() {
            digests.extend(groups.iter().map(|group| (group.name.clone(), hash((sort, &group.members)))));
        }
        Self(digests)
    }

    /// The names of the groups that only one has, or that have other members in each.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = String> {
        self.0.symmetric_difference(&other.0).map(|(name, _)| name.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_of_the_range_counts_and_no_other() {
        let range = 5..2 * BATCH + 9;
        let of = |bytes: &[u8]| of_bytes(&Source::of(bytes), range.clone()).unwrap();
        let blank = vec![0; range.end + 1];
        for place in [4, 5, BATCH + 4, BATCH + 5, range.end - 1, range.end] {
            let mut changed = blank.clone();
            changed[place] = 1;
            assert_eq!(of(&changed) != of(&blank), range.contains(&place), "{place}");
        }
    }
}
