//! The commands that lead to a mesh, found from the calls alone. A mesh is known by the rank of the call that made it.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::names;
use crate::comm::call::{Call, MESH_CHANGERS};

/// The keywords of MODI_MAILLAGE and CREA_MAILLAGE that change no node and no cell.
const HARMLESS: &str = "MAILLAGE MAILLAGE_1 MAILLAGE_2 REUSE INFO TITRE ABSC_CURV IDENTIFIER COPIE";

/// A command that changes nodes or cells.
#[derive(Clone, Copy)]
pub(in crate::comm) struct Change<'a> {
    pub rank: usize,
    pub call: &'a Call,
}

impl<'a> Change<'a> {
    pub(super) fn at(calls: &'a [Call], rank: usize) -> Option<Self> {
        let call = &calls[rank];
        let change = Self { rank, call };
        let may_change = !["LIRE_MAILLAGE", "DEFI_GROUP"].contains(&call.command.as_str());
        (may_change && (!change.is_sure() || !change.operations().is_empty())).then_some(change)
    }

    fn is_sure(self) -> bool {
        self.call.keywords.is_ok() && self.call.doubt.is_none() && self.call.gives_mesh()
    }

    /// Its keywords that say what it does.
    pub fn operations(self) -> Vec<&'a str> {
        let keywords = self.call.keywords.iter().flatten().map(|(keyword, _)| keyword.as_str());
        keywords.filter(|keyword| HARMLESS.split(' ').all(|harmless| harmless != *keyword)).collect()
    }

    /// Whether it may do more than one of these operations, each given by the start of its keyword.
    pub fn does_more_than(self, starts: &[&str]) -> bool {
        let is_listed = |operation: &&str| starts.iter().any(|start| operation.starts_with(start));
        !self.is_sure() || !self.operations().iter().all(is_listed)
    }

    pub fn describe(self) -> String {
        let operations = self.operations();
        let how = if operations.is_empty() { String::new() } else { format!(" ({})", names::list(operations)) };
        format!("{} at {}{how}", self.call.command, self.call.line)
    }
}

pub(super) fn describe(changes: &[Change]) -> String {
    names::list(changes.iter().map(|change| change.describe()))
}

/// The meshes that a command makes a new one from.
pub(super) fn parents(calls: &[Call], rank: usize) -> Vec<usize> {
    let given = ["MAILLAGE", "MAILLAGE_1", "MAILLAGE_2"].map(|keyword| calls[rank].concept(keyword));
    given.into_iter().flatten().map(|parent| calls[parent].root).collect()
}

/// The calls before `moment` that change a mesh in place. One whose mesh is not known may change any.
pub(super) fn in_place(calls: &[Call], mesh: usize, moment: usize) -> Vec<usize> {
    let is_on_it = |&rank: &usize| {
        let call = &calls[rank];
        let is_blind = MESH_CHANGERS.contains(&calls[call.root].command.as_str());
        MESH_CHANGERS.contains(&call.command.as_str()) && (call.root == mesh || is_blind)
    };
    (mesh + 1..moment).filter(is_on_it).collect()
}

/// Every call that has made the mesh what it is at `moment`, ascending.
pub(super) fn lineage(calls: &[Call], mesh: usize, moment: usize) -> Vec<usize> {
    let mut found = BTreeSet::new();
    // Each mesh with the last moment at which it matters. A parent comes before its child.
    let mut pending = BTreeMap::from([(mesh, moment)]);
    while let Some((mesh, moment)) = pending.pop_last() {
        found.insert(mesh);
        found.extend(in_place(calls, mesh, moment));
        for parent in parents(calls, mesh) {
            pending.entry(parent).or_insert(mesh);
        }
    }
    found.into_iter().collect()
}
