//! Choosing cells and nodes by their groups or their names.

use std::collections::BTreeSet;

use super::groups::members_of;
use super::{Group, Labels, Mesh};
use crate::base::error::{Result, bail};
use crate::base::names;
use crate::base::report::Report;

/// Some cells and nodes of a mesh, both ascending.
pub(crate) struct Selection {
    pub cells: Vec<u32>,
    pub nodes: Vec<u32>,
}

fn mark(marks: &mut [bool], members: &[u32]) {
    for &member in members {
        marks[member as usize] = true;
    }
}

/// `groups`, with the names that they have here for those that have code_aster's name for a Gmsh tag.
fn spelled_out(groups: &[String], known: &[&str]) -> Vec<String> {
    let mut spelled = Vec::new();
    for name in groups {
        let meant = Group::of_gmsh_tag(name, |other| known.contains(&other));
        spelled.extend(if meant.is_empty() { vec![name.clone()] } else { meant });
    }
    spelled
}

fn named(labels: &Labels, what: &str, letter: char, count: usize, names: &[String]) -> Result<Vec<u32>> {
    let find = labels.finder(count, letter);
    let mut found = BTreeSet::new();
    for name in names {
        found.insert(find(name).ok_or_else(|| labels.unknown(what, name, count, letter))?);
    }
    Ok(found.into_iter().collect())
}

impl Mesh {
    /// The cells of these cell groups, ascending.
    pub fn cells_in(&self, groups: &[String], report: &Report) -> Result<Vec<u32>> {
        let known = Group::names(&self.cell_groups);
        let mut marks = vec![false; self.cells.len()];
        for name in &spelled_out(groups, &known) {
            if !known.contains(&name.as_str()) && self.node_groups.iter().any(|group| group.name == *name) {
                bail!(Unsuitable: "`{name}` is a group of nodes, expected a group of cells");
            }
            mark(&mut marks, &self.cell_groups[names::find("cell group", name, &known, report)?].members);
        }
        Ok(members_of(&marks))
    }

    /// Each group of cells, as the group of their nodes.
    pub fn cell_groups_at_nodes(&self) -> Vec<Group> {
        let at_nodes = |group: &Group| Group { name: group.name.clone(), members: self.nodes_of(&group.members) };
        self.cell_groups.iter().map(at_nodes).collect()
    }

    /// The cells of these names, ascending.
    pub fn cells_named(&self, names: &[String]) -> Result<Vec<u32>> {
        named(&self.cell_labels, "cell", 'M', self.cells.len(), names)
    }

    /// The nodes of these names, ascending.
    pub fn nodes_named(&self, names: &[String]) -> Result<Vec<u32>> {
        named(&self.node_labels, "node", 'N', self.nodes.len(), names)
    }

    /// A few cell groups that lie within `cells`, which are ascending, and the cells that they miss.
    pub fn cover(&self, cells: &[u32]) -> (Vec<&str>, Vec<u32>) {
        let is_within = |group: &&Group| group.members.iter().all(|cell| cells.binary_search(cell).is_ok());
        let mut within: Vec<&Group> = self.cell_groups.iter().filter(is_within).collect();
        within.sort_by_key(|group| std::cmp::Reverse(group.members.len()));
        let mut missed: BTreeSet<u32> = cells.iter().copied().collect();
        let mut useful = Vec::new();
        for group in within {
            let before = missed.len();
            for cell in &group.members {
                missed.remove(cell);
            }
            if missed.len() < before {
                useful.push(group.name.as_str());
            }
        }
        (useful, missed.into_iter().collect())
    }

    /// Every cell but those marked, and every node but those that only they have.
    pub fn all_but(&self, is_dropped: &[bool]) -> Selection {
        let (dropped, cells): (Vec<u32>, Vec<u32>) =
            self.all_cells().iter().partition(|&&cell| is_dropped[cell as usize]);
        let mut is_kept = vec![true; self.nodes.len()];
        for node in self.nodes_of(&dropped) {
            is_kept[node as usize] = false;
        }
        mark(&mut is_kept, &self.nodes_of(&cells));
        Selection { cells, nodes: members_of(&is_kept) }
    }

    /// The cells and the nodes that these groups, of either kind, select. A cell brings its nodes.
    pub fn select(&self, groups: &[String], report: &Report) -> Result<Selection> {
        let mut known = [Group::names(&self.cell_groups), Group::names(&self.node_groups)].concat();
        known.sort_unstable();
        known.dedup();
        let mut cell_marks = vec![false; self.cells.len()];
        let mut node_marks = vec![false; self.nodes.len()];
        for name in &spelled_out(groups, &known) {
            let name = known[names::find("group", name, &known, report)?];
            for (groups, marks) in [(&self.cell_groups, &mut cell_marks), (&self.node_groups, &mut node_marks)] {
                if let Some(group) = groups.iter().find(|group| group.name == name) {
                    mark(marks, &group.members);
                }
            }
        }
        let cells = members_of(&cell_marks);
        mark(&mut node_marks, &self.nodes_of(&cells));
        Ok(Selection { cells, nodes: members_of(&node_marks) })
    }
}
