//! Named sets of nodes or cells, and the families that encode them in MED, VTK and Gmsh.
//!
//! A family is one combination of groups, so each entity is in exactly one: the groups A = {0, 1, 2} and B = {1, 2, 3}
//! make the families {A}, {A, B} and {B}.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Group {
    pub name: String,
    /// Ascending, without repeats.
    pub members: Vec<u32>,
}

impl Group {
    /// Groups sorted by name, those of one name merged.
    pub fn collect(named: impl IntoIterator<Item = (String, Vec<u32>)>) -> Vec<Self> {
        let mut merged: BTreeMap<String, Vec<u32>> = BTreeMap::new();
        for (name, members) in named {
            let earlier = merged.entry(name).or_default();
            if earlier.is_empty() {
                *earlier = members;
            } else {
                earlier.extend(members);
            }
        }
        let sorted = |(name, mut members): (String, Vec<u32>)| {
            members.sort_unstable();
            members.dedup();
            Self { name, members }
        };
        merged.into_iter().map(sorted).collect()
    }

    /// Adds to `groups`, which stay as [`Group::collect`] leaves them.
    pub fn add(groups: &mut Vec<Self>, named: impl IntoIterator<Item = (String, Vec<u32>)>) {
        let old = std::mem::take(groups).into_iter().map(|group| (group.name, group.members));
        *groups = Self::collect(old.chain(named));
    }

    /// Groups from the family of each entity and the groups of each family.
    pub fn from_families<'a>(
        of_entity: impl IntoIterator<Item = i64>,
        families: impl IntoIterator<Item = (i64, &'a str)>,
    ) -> Vec<Self> {
        let mut members: HashMap<i64, Vec<u32>> = HashMap::new();
        let mut of_entity = of_entity.into_iter().zip(0..).peekable();
        while let Some((family, first)) = of_entity.next() {
            let list = members.entry(family).or_default();
            list.push(first);
            while let Some((_, next)) = of_entity.next_if(|(other, _)| *other == family) {
                list.push(next);
            }
        }
        let named = |(family, name): (i64, &str)| (name.to_owned(), members.get(&family).cloned().unwrap_or_default());
        Self::collect(families.into_iter().map(named))
    }

    /// The name of a group to which a Gmsh file gives none.
    pub fn gmsh_name(dimension: usize, tag: impl Display) -> String {
        format!("G_{dimension}D_{tag}")
    }

    /// The groups that code_aster's `GM11` stands for: those of that tag, in any dimension. None for any other name.
    pub fn of_gmsh_tag(name: &str, exists: impl Fn(&str) -> bool) -> Vec<String> {
        let Some(tag) = name.strip_prefix("GM").filter(|_| !exists(name)) else { return Vec::new() };
        (0..=3).map(|dimension| Self::gmsh_name(dimension, tag)).filter(|name| exists(name)).collect()
    }

    pub fn names(groups: &[Self]) -> Vec<&str> {
        groups.iter().map(|group| group.name.as_str()).collect()
    }
}

/// For each of `count` indices, whether it is among `members`.
pub(crate) fn marks(members: &[u32], count: usize) -> Vec<bool> {
    let mut marks = vec![false; count];
    for &member in members {
        marks[member as usize] = true;
    }
    marks
}

/// The indices that are marked.
pub(crate) fn members_of(marks: &[bool]) -> Vec<u32> {
    (0..).zip(marks).filter(|(_, marked)| **marked).map(|(index, _)| index).collect()
}

/// Entities sorted by the set of groups they are in. Family 0 is in none.
pub(crate) struct Families {
    pub of_entity: Vec<u32>,
    /// For each family, the positions of its groups.
    pub groups: Vec<Vec<usize>>,
}

/// A set of groups, made by adding one group to an earlier set.
#[derive(Clone, Copy, Default)]
struct Set {
    parent: u32,
    group: usize,
    /// The set that the latest group to meet this one made of it.
    child: u32,
}

impl Families {
    /// Where there is no group.
    pub fn none() -> Self {
        Self::new(0, &[])
    }

    #[inline]
    pub fn of(&self, entity: u32) -> u32 {
        self.of_entity.get(entity as usize).copied().unwrap_or_default()
    }

    /// Whether a family is in the group of this position.
    pub fn is_in(&self, family: u32, group: usize) -> bool {
        self.groups[family as usize].contains(&group)
    }

    pub fn new(count: usize, groups: &[Group]) -> Self {
        // Each group splits the sets that it meets. Set 0 is the empty one.
        let mut of_entity = vec![0_u32; count];
        let mut sets = vec![Set::default()];
        for (position, group) in groups.iter().enumerate() {
            let first_new = sets.len() as u32;
            for &member in &group.members {
                let parent = of_entity[member as usize];
                if sets[parent as usize].child < first_new {
                    sets[parent as usize].child = sets.len() as u32;
                    sets.push(Set { parent, group: position, child: 0 });
                }
                of_entity[member as usize] = sets[parent as usize].child;
            }
        }

        // The sets that still have members are the families, in order of first appearance.
        let mut family_of_set = vec![0_u32; sets.len()];
        let mut lists = vec![Vec::new()];
        for set in of_entity.iter_mut().filter(|set| **set != 0) {
            if family_of_set[*set as usize] == 0 {
                family_of_set[*set as usize] = lists.len() as u32;
                lists.push(groups_of(&sets, *set));
            }
            *set = family_of_set[*set as usize];
        }
        Self { of_entity, groups: lists }
    }
}

fn groups_of(sets: &[Set], mut set: u32) -> Vec<usize> {
    let mut groups = Vec::new();
    while set != 0 {
        groups.push(sets[set as usize].group);
        set = sets[set as usize].parent;
    }
    groups.reverse();
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlapping_groups_make_one_family_per_combination() {
        let groups = Group::collect([("A".to_owned(), vec![0, 1, 2]), ("B".to_owned(), vec![2, 3, 1])]);
        let families = Families::new(5, &groups);
        assert_eq!(families.of_entity, [1, 2, 2, 3, 0]);
        assert_eq!(families.groups, [vec![], vec![0], vec![0, 1], vec![1]]);
        let back = Group::from_families([1, 2, 2, 3, 0], [(1, "A"), (2, "A"), (2, "B"), (3, "B")]);
        assert_eq!(back, groups);
    }
}
