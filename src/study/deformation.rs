//! Which displacement deforms each field of a view: that of its own result, or else the only one.
//!
//! It is there even if it was not chosen. Where a chosen field holds all that is needed of it, it is not held twice.

use std::collections::BTreeSet;

use super::leading::leading_column;
use crate::field::{Field, Sense};
use crate::view::{Shown, Timetable};

/// The `chosen` fields, and after them the displacements among `stored` that they lack. `nodes` are those to deform.
pub(super) fn with_displacements(chosen: Vec<Field>, stored: &[Field], nodes: &[u32]) -> Vec<Shown> {
    let displacements: Vec<&Field> = stored.iter().filter(|field| field.is_displacement()).collect();
    let owns: Vec<Option<usize>> = chosen.iter().map(|field| own_displacement(field, &displacements)).collect();
    let mut shown = Vec::new();
    for field in chosen {
        shown.push(Shown { leading: leading_column(&field).unwrap_or(0), field, is_listed: true, displacement: None });
    }

    for (rank, displacement) in displacements.into_iter().enumerate() {
        let users: Vec<usize> = (0..owns.len()).filter(|&user| owns[user] == Some(rank)).collect();
        let timetable = Timetable::of(displacement);
        let their_steps = users.iter().flat_map(|&user| &shown[user].field.steps);
        let needed: BTreeSet<usize> = their_steps.filter_map(|step| timetable.step_at(step.stamp)).collect();
        if needed.is_empty() {
            continue;
        }
        let steps = needed.into_iter().map(|step| displacement.steps[step].clone()).collect();
        let needed = displacement.with(displacement.components.clone(), steps);
        let position = shown.iter().position(|other| stands_for(&other.field, &needed, nodes)).unwrap_or(shown.len());
        if position == shown.len() {
            let vectors = needed.leading_vector().into_iter().chain(needed.vector(Sense::Rotation));
            let field = needed.with_columns(vectors.flat_map(|vector| vector.columns).flatten().collect());
            shown.push(Shown { field, leading: 0, is_listed: false, displacement: None });
        }
        for user in users {
            shown[user].displacement = Some(position);
        }
    }
    shown
}

fn own_displacement(field: &Field, displacements: &[&Field]) -> Option<usize> {
    let namesake = displacements.iter().position(|other| other.name == field.name);
    let is_of_result = |rank: &usize| displacements[*rank].solver_name().result == field.solver_name().result;
    let of_result: Vec<usize> = (0..displacements.len()).filter(is_of_result).collect();
    match of_result[..] {
        _ if namesake.is_some() => namesake,
        [only] => Some(only),
        _ => (displacements.len() == 1).then_some(0),
    }
}

/// Whether a chosen field has all of a displacement at these nodes.
fn stands_for(field: &Field, displacement: &Field, nodes: &[u32]) -> bool {
    if field.name != displacement.name || !field.is_displacement() {
        return false;
    }
    let timetable = Timetable::of(field);
    let has_steps = displacement.steps.iter().all(|step| timetable.step_at(step.stamp).is_some());
    let has_columns = displacement.component_names().iter().all(|name| field.position(name).is_some());
    let has_nodes = match (field.whole_support(), displacement.whole_support()) {
        (Ok(ours), Ok(theirs)) => nodes.iter().all(|&node| ours.contains(node) || !theirs.contains(node)),
        _ => false,
    };
    has_steps && has_columns && has_nodes
}
