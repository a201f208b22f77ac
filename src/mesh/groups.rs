//! Named sets of nodes or cells, and the families that encode them in MED, VTK and Gmsh.

use std::collections::{BTreeMap, HashMap};

use super::Mesh;
use crate::base::error::{Result, bail};
use crate::base::names;
use crate::base::report::Report;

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
        named.into_iter().for_each(|(name, members)| merged.entry(name).or_default().extend(members));
        let sorted = |(name, mut members): (String, Vec<u32>)| {
            members.sort_unstable();
            members.dedup();
            Self { name, members }
        };
        merged.into_iter().map(sorted).collect()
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

    pub fn names(groups: &[Self]) -> Vec<&str> {
        groups.iter().map(|group| group.name.as_str()).collect()
    }
}

/// Some cells and nodes of a mesh, both ascending.
pub(crate) struct Selection {
    pub cells: Vec<u32>,
    pub nodes: Vec<u32>,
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

impl Families {
    pub fn new(count: usize, groups: &[Group]) -> Self {
        let mut of_entity = vec![0_u32; count];
        // Each group splits the sets that it meets: a set is its parent and one more group.
        let mut sets: Vec<(u32, usize)> = vec![(0, 0)];
        let mut last_split: Vec<Option<(usize, u32)>> = vec![None];
        for (position, group) in groups.iter().enumerate() {
            for &member in &group.members {
                let parent = of_entity[member as usize];
                of_entity[member as usize] = match last_split[parent as usize] {
                    Some((by, child)) if by == position => child,
                    _ => {
                        let child = sets.len() as u32;
                        sets.push((parent, position));
                        last_split.push(None);
                        last_split[parent as usize] = Some((position, child));
                        child
                    }
                };
            }
        }
        let mut family_of_set = vec![0_u32; sets.len()];
        let mut lists = vec![Vec::new()];
        for set in of_entity.iter_mut().filter(|set| **set != 0) {
            if family_of_set[*set as usize] == 0 {
                family_of_set[*set as usize] = lists.len() as u32;
                let ancestors =
                    std::iter::successors(Some(*set), |&set| Some(sets[set as usize].0).filter(|&p| p != 0));
                let mut list: Vec<usize> = ancestors.map(|set| sets[set as usize].1).collect();
                list.reverse();
                lists.push(list);
            }
            *set = family_of_set[*set as usize];
        }
        Self { of_entity, groups: lists }
    }
}

impl Mesh {
    /// The cells of these cell groups, ascending.
    pub fn cells_in(&self, groups: &[String], report: &Report) -> Result<Vec<u32>> {
        let known = Group::names(&self.cell_groups);
        let mut marks = vec![false; self.cells.len()];
        for name in groups {
            if !known.contains(&name.as_str()) && self.node_groups.iter().any(|group| group.name == *name) {
                bail!("`{name}` is a group of nodes, expected a group of cells");
            }
            let group = &self.cell_groups[names::find("cell group", name, &known, report)?];
            group.members.iter().for_each(|&cell| marks[cell as usize] = true);
        }
        Ok(members_of(&marks))
    }

    /// The cells of these names, ascending.
    pub fn cells_named(&self, names: &[String]) -> Result<Vec<u32>> {
        let find = self.cell_labels.finder(self.cells.len(), 'M');
        let unknown = |name: &str| self.cell_labels.unknown("cell", name, self.cells.len(), 'M');
        let cells = names
            .iter()
            .map(|name| find(name).ok_or_else(|| unknown(name)))
            .collect::<Result<std::collections::BTreeSet<_>>>()?;
        Ok(cells.into_iter().collect())
    }

    /// A few cell groups that lie within `cells`, which are ascending, and the cells that they miss.
    pub fn cover(&self, cells: &[u32]) -> (Vec<&str>, Vec<u32>) {
        let is_within = |group: &&Group| group.members.iter().all(|cell| cells.binary_search(cell).is_ok());
        let mut within: Vec<&Group> = self.cell_groups.iter().filter(is_within).collect();
        within.sort_by_key(|group| std::cmp::Reverse(group.members.len()));
        let mut missed: std::collections::BTreeSet<u32> = cells.iter().copied().collect();
        within.retain(|group| group.members.iter().filter(|cell| missed.remove(cell)).count() > 0);
        (within.iter().map(|group| group.name.as_str()).collect(), missed.into_iter().collect())
    }

    /// The cells and the nodes that these groups, of either kind, select.
    pub fn select(&self, groups: &[String], report: &Report) -> Result<Selection> {
        let mut known = [Group::names(&self.cell_groups), Group::names(&self.node_groups)].concat();
        known.sort_unstable();
        known.dedup();
        let chosen = groups.iter().map(|name| Ok(known[names::find("group", name, &known, report)?]));
        let chosen: Vec<&str> = chosen.collect::<Result<_>>()?;
        let union = |groups: &[Group], count: usize, start: Vec<u32>| {
            let mut marks = vec![false; count];
            let members =
                groups.iter().filter(|group| chosen.contains(&group.name.as_str())).flat_map(|group| &group.members);
            members.chain(&start).for_each(|&member| marks[member as usize] = true);
            members_of(&marks)
        };
        let cells = union(&self.cell_groups, self.cells.len(), Vec::new());
        let nodes = union(&self.node_groups, self.nodes.len(), self.nodes_of(&cells));
        Ok(Selection { cells, nodes })
    }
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
