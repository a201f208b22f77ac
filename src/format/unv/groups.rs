//! The permanent groups of a universal file, under the names that code_aster gives them.

use std::collections::HashMap;

use super::{ELEMENT, NODE};
use crate::base::error::{Result, ensure};
use crate::base::names;
use crate::base::report::{Remark, Report};
use crate::format::tags::Tags;
use crate::format::window::Window;
use crate::format::{scanner, short_names};
use crate::mesh::Group;

pub(super) struct Listed {
    number: i64,
    name: String,
    /// Each with what it is: a node, an element, or something else of I-DEAS's.
    members: Vec<(i64, i64)>,
}

/// How many numbers each member has in a dataset of groups. `None` for any other dataset.
pub(super) fn member_width(dataset: i64) -> Option<usize> {
    match dataset {
        752 | 2417 | 2429 | 2430 | 2432 => Some(2),
        2435 | 2452 | 2467 | 2477 => Some(4),
        _ => None,
    }
}

fn integers(line: &str) -> Result<Vec<i64>> {
    line.split_ascii_whitespace().map(|word| scanner::integer(word.as_bytes())).collect()
}

pub(super) fn read(text: &mut Window, width: usize, groups: &mut Vec<Listed>) -> Result<()> {
    while !text.peek()?.is_empty() {
        // Each dataset has its own count of other numbers between these two.
        let heading = integers(&text.filled_line()?)?;
        ensure!(heading.len() >= 6, "found {} numbers, expected the 6 to 8 that open a group", heading.len());
        let count = text.plausible(heading[heading.len() - 1])?;
        let is_unnamed = integers(&text.look(Window::filled_line)?).is_ok_and(|numbers| numbers.len() != 1);
        let name = if is_unnamed { format!("GROUP_{}", heading[0]) } else { text.filled_line()? };
        let mut members = Vec::new();
        let numbers = text.numbers();
        for _ in 0..count {
            members.push((numbers.integer()?, numbers.integer()?));
            for _ in 2..width {
                numbers.integer()?;
            }
        }
        groups.push(Listed { number: heading[0], name, members });
    }
    Ok(())
}

impl Listed {
    /// `None` where code_aster drops the group.
    fn solver_name(&self, sort: i64) -> Option<String> {
        if self.name.starts_with("PERMANENT GROUP") {
            return Some(format!("{}{}", if sort == NODE { "GRNO" } else { "GRMA" }, self.number));
        }
        short_names::as_read(&self.name).map(str::to_owned)
    }
}

/// Those of nodes or of elements, as `sort` says. One that code_aster would drop, or could not tell from another,
/// keeps its whole name.
pub(super) fn of_sort(listed: &[Listed], sort: i64, tags: &Tags, report: &Report) -> Vec<Group> {
    let has_some = |group: &&Listed| group.members.iter().any(|(other, _)| *other == sort);
    let present: Vec<&Listed> = listed.iter().filter(has_some).collect();
    let mut claims: HashMap<Option<String>, usize> = HashMap::new();
    for group in &present {
        *claims.entry(group.solver_name(sort)).or_default() += 1;
    }

    let mut named = Vec::new();
    let mut renamed = Vec::new();
    for group in present {
        let short = group.solver_name(sort);
        let name = short.clone().filter(|_| claims[&short] == 1).unwrap_or_else(|| group.name.clone());
        if name != group.name {
            renamed.push(format!("`{}` as `{name}`", group.name));
        }
        let own = group.members.iter().filter(|(other, _)| *other == sort);
        let members: Vec<u32> = own.clone().filter_map(|(_, tag)| tags.get(*tag)).collect();
        if members.len() < own.count() {
            report.warn_of(&name, Remark::has("numbers that no node or element has, which are left out"));
        }
        named.push((name, members));
    }
    if !renamed.is_empty() {
        report.warn(format!("groups have the names that code_aster gives them: {}", names::list(renamed)));
    }
    named.retain(|(_, members)| !members.is_empty());
    Group::collect(named)
}

/// Names the groups that hold no node and no element.
pub(super) fn warn_of_others(listed: &[Listed], report: &Report) {
    let is_other = |group: &&Listed| group.members.iter().all(|(sort, _)| ![NODE, ELEMENT].contains(sort));
    let others = names::list(listed.iter().filter(is_other).map(|group| &group.name));
    if !others.is_empty() {
        report.warn(format!("groups without nodes or elements are left out, as in code_aster: {others}"));
    }
}
