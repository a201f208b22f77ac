//! A query in words, for a reader who did not see the command.

use super::Query;
use crate::base::text;
use crate::post::Over;

/// What was left out or computed. Fields, components and steps speak for themselves, and are not named.
pub(super) fn choices(query: &Query) -> Vec<String> {
    let mut choices = Vec::new();
    let mut add = |what: &str, items: Vec<String>| {
        if !items.is_empty() {
            choices.push(format!("{what} {}", items.join(", ")));
        }
    };
    add("groups", words(&query.groups));
    add("cells", words(&query.cells));
    add("nodes", words(&query.nodes));
    add("nearest to", query.at.iter().map(|&place| text::place(place)).collect());
    add("between", query.within.iter().map(|both| both.map(text::place).join(" and ")).collect());
    add("points", words(&query.points));
    add("sub-points", words(&query.sub_points));
    add("layers", words(&query.layers));
    add("levels", words(&query.levels));
    add("angles", words(&query.angles));
    add("fibre groups", words(&query.fibre_groups));
    add("family", words(&query.family));
    add("carried to", words(query.on));
    add("mean of the", words(query.average));
    if query.section_forces {
        choices.push("section forces".to_owned());
    }
    for (name, terms) in &query.tensors {
        choices.push(format!("{name} = ({})", terms.join(", ")));
    }
    for (name, formula) in &query.formulas {
        choices.push(format!("{name} = {}", formula.trim()));
    }
    for condition in &query.conditions {
        choices.push(format!("where {}", condition.trim()));
    }
    if let Some(extreme) = query.envelope {
        let over = if query.over.is_empty() { &[Over::SubPoints] } else { &query.over[..] };
        choices.push(format!("{extreme} over {}", words(over).join(" and ")));
    }
    choices
}

fn words(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}
