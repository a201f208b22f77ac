//! The groups that a command saw, from an input that the study wrote at another moment.
//!
//! A stored group is the one that has had its name since that name was last deleted. Any other is made from its
//! definition, as far as the input still allows.

use std::collections::HashMap;

use super::define::{Likeness, deleted_by};
use super::groups::Kind;
use super::history::Change;
use super::stage::Stage;
use crate::base::error::error;
use crate::comm::call::Factor;
use crate::comm::script::Script;

/// `lineage` has the calls on the mesh up to `moment`, and up to the one at which it was `written`.
pub(super) fn recall(script: &Script, lineage: &[usize], moment: usize, written: usize) -> Stage {
    let Script { calls, dataset, options, report, .. } = *script;
    let mut stage = Stage::of_file(dataset, options.conventions, report);
    let stored = stage.groups.clone();
    let last_change = lineage.iter().copied().rfind(|&rank| rank < written && Change::at(calls, rank).is_some());
    let mut definitions: Vec<(usize, Factor)> = Vec::new();
    for &rank in lineage.iter().filter(|&&rank| calls[rank].command == "DEFI_GROUP") {
        definitions.extend(calls[rank].top().ok().map(|top| (rank, top)));
    }

    let mut last_deletion: HashMap<(Kind, String), usize> = HashMap::new();
    for (rank, top) in definitions.iter().filter(|(rank, _)| *rank < written) {
        last_deletion.extend(deleted_by(top).into_iter().map(|group| (group, *rank)));
    }
    for ((kind, name), rank) in &last_deletion {
        let lost = error!("group {name} is deleted at {}, so the input does not have it as it was", calls[*rank].line);
        stage.groups.table_mut(*kind).insert(name.clone(), Err(lost));
    }

    for (rank, top) in definitions.iter().filter(|(rank, _)| *rank < moment) {
        for group in deleted_by(top) {
            let is_last = last_deletion.get(&group) == Some(rank);
            let (kind, name) = group;
            match stored.table(kind).get(&name).filter(|_| is_last) {
                Some(members) => stage.groups.table_mut(kind).insert(name, members.clone()),
                None => stage.groups.table_mut(kind).remove(&name),
            };
        }
        let is_changed_since = last_change.is_some_and(|change| change > *rank);
        stage.define(top, if is_changed_since { Likeness::Changed } else { Likeness::Unordered });
    }
    stage
}
