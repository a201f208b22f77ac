//! What a page is asked to show.

use std::collections::HashMap;

use crate::field::{Field, Role, Stamp};

pub(crate) struct Contents {
    /// Ascending.
    pub cells: Vec<u32>,
    /// The volumes among them that a box cuts through. Only their pieces that have rows are drawn. Ascending.
    pub cut_cells: Vec<u32>,
    /// Those that are listed come first. Each has a step and a component.
    pub fields: Vec<Shown>,
    /// The field that the page opens with.
    pub first: usize,
    /// No field is made from the others, so that any one could be asked for alone.
    pub may_choose_fields: bool,
}

pub(crate) struct Shown {
    pub field: Field,
    /// The component that it opens with.
    pub leading: usize,
    /// False for a displacement that is only there to deform the others.
    pub is_listed: bool,
    /// The rank of the field that deforms it.
    pub displacement: Option<usize>,
}

pub(crate) struct Heading {
    pub title: String,
    /// What was chosen and computed, in words.
    pub choices: Vec<String>,
}

impl Shown {
    /// The leading component if a request can name it alone, and else the first.
    pub fn stored_leading(&self) -> usize {
        let leading = &self.field.components[self.leading];
        if !leading.is_derived || leading.role == Role::VonMises { self.leading } else { 0 }
    }
}

/// Finds a field's step at the time of another field's.
pub(crate) struct Timetable {
    /// For each time, by its bits, the rank and the number of each step.
    by_time: HashMap<u64, Vec<(usize, i64)>>,
    is_timeless: bool,
}

impl Timetable {
    pub fn of(field: &Field) -> Self {
        let mut by_time: HashMap<u64, Vec<(usize, i64)>> = HashMap::new();
        for (rank, step) in field.steps.iter().enumerate() {
            by_time.entry(key_of(step.stamp)).or_default().push((rank, step.stamp.order()));
        }
        Self { by_time, is_timeless: field.is_timeless() }
    }

    /// Its rank. Where several steps share the time, as load cases do, the number decides.
    pub fn step_at(&self, stamp: Stamp) -> Option<usize> {
        if stamp.is_blank() || self.is_timeless {
            return (stamp.is_blank() && self.is_timeless).then_some(0);
        }
        let then = self.by_time.get(&key_of(stamp))?;
        // Steps at time 0 are often load cases, of which the user may have chosen one.
        let only = then.first().filter(|_| then.len() == 1 && stamp.time != 0.0);
        then.iter().find(|(_, number)| *number == stamp.order()).or(only).map(|(rank, _)| *rank)
    }
}

fn key_of(stamp: Stamp) -> u64 {
    // Adding zero turns -0 into 0.
    (stamp.time + 0.0).to_bits()
}
