//! The groups of a mesh at one moment. Their members keep code_aster's order, which some commands go by.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use crate::base::error::Result;
use crate::base::names;
use crate::base::report::Report;
use crate::mesh::{Group, Lineage};
use crate::model::Dataset;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::comm) enum Kind {
    Cells,
    Nodes,
}

impl Kind {
    /// The keyword that names its groups.
    pub fn groups(self) -> &'static str {
        if self == Self::Cells { "GROUP_MA" } else { "GROUP_NO" }
    }

    /// The keyword that names its members.
    pub fn members(self) -> &'static str {
        if self == Self::Cells { "MAILLE" } else { "NOEUD" }
    }
}

/// A group that cannot be worked out is an error only for what uses it.
pub(super) type Members = Result<Rc<[u32]>>;
type Table = BTreeMap<String, Members>;

#[derive(Clone, Default)]
pub(super) struct Groups {
    cells: Table,
    nodes: Table,
}

/// code_aster lists a `.mail`'s groups as the file does, and any other by its own `ranks`.
fn as_read(groups: &[Group], listed: &HashMap<String, Vec<u32>>, ranks: &[u32]) -> Table {
    let mut table = Table::new();
    for Group { name, members } in groups {
        let mut members = listed.get(name).filter(|listed| listed.len() == members.len()).unwrap_or(members).clone();
        if !ranks.is_empty() {
            members.sort_by_key(|&member| ranks[member as usize]);
        }
        table.insert(name.clone(), Ok(members.into()));
    }
    table
}

impl Groups {
    pub fn of_file(Dataset { mesh, newer_ranks, .. }: &Dataset) -> Self {
        Self {
            cells: as_read(&mesh.cell_groups, &newer_ranks.listed.cell_groups, &newer_ranks.cells),
            nodes: as_read(&mesh.node_groups, &newer_ranks.listed.node_groups, &newer_ranks.nodes),
        }
    }

    pub fn table(&self, kind: Kind) -> &Table {
        if kind == Kind::Cells { &self.cells } else { &self.nodes }
    }

    pub fn table_mut(&mut self, kind: Kind) -> &mut Table {
        if kind == Kind::Cells { &mut self.cells } else { &mut self.nodes }
    }

    fn get(&self, kind: Kind, name: &str) -> Option<Members> {
        let table = self.table(kind);
        let parts = Group::of_gmsh_tag(name, |other| table.contains_key(other));
        if parts.is_empty() {
            return table.get(name).cloned();
        }
        let parts: Result<Vec<Rc<[u32]>>> = parts.iter().map(|part| table[part].clone()).collect();
        Some(parts.map(|parts| parts.concat().into()))
    }

    pub fn find(&self, kind: Kind, name: &str, report: &Report) -> Members {
        let table = self.table(kind);
        if let Some(members) = self.get(kind, name) {
            return members;
        }
        let known: Vec<&str> = table.keys().map(String::as_str).collect();
        let what = if kind == Kind::Cells { "cell group" } else { "node group" };
        table[known[names::find(what, name, &known, report)?]].clone()
    }

    /// Whether there is such a group, with members.
    pub fn has(&self, kind: Kind, name: &str) -> bool {
        self.get(kind, name).is_some_and(|members| members.is_ok_and(|members| !members.is_empty()))
    }

    /// A group that loses all its members is gone.
    pub fn follow(&mut self, lineage: &Lineage) {
        for (kind, heirs) in [(Kind::Cells, &lineage.cells), (Kind::Nodes, &lineage.nodes)] {
            let Some(heirs) = heirs else { continue };
            let table = self.table_mut(kind);
            for members in table.values_mut().flatten() {
                *members = members.iter().flat_map(|&member| heirs.of(member)).collect();
            }
            table.retain(|_, members| !members.as_ref().is_ok_and(|members| members.is_empty()));
        }
    }

    /// Those that are known, as a mesh holds them.
    pub fn for_mesh(&self, kind: Kind) -> Vec<Group> {
        let known = self.table(kind).iter().filter(|(name, _)| self.has(kind, name));
        Group::collect(known.filter_map(|(name, members)| Some((name.clone(), members.as_ref().ok()?.to_vec()))))
    }
}
