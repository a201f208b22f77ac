//! The lowest and the highest value of each component, with where and when they are.
//!
//! They are found once for each family, which is a set of nodes or cells that are in the same groups, and then put
//! together for each group. A tie goes to the earlier step, and then to the earlier row.

use std::collections::BTreeMap;

use super::Extreme;
use crate::base::error::Result;
use crate::base::report::Report;
use crate::field::{Field, Label, Stretch};
use crate::mesh::Families;

/// One value of a field.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pick {
    pub value: f64,
    /// The rank of its step.
    pub step: usize,
    pub entity: u32,
    pub label: Label,
}

/// The ends of one component's values. It has none until it has met a value.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Range {
    lowest: Option<Pick>,
    highest: Option<Pick>,
}

/// For each family that has rows, the range of each component.
pub(crate) struct Ranges {
    of_family: BTreeMap<u32, Vec<Range>>,
    width: usize,
}

/// The range of each component in one group.
pub(crate) struct GroupRanges {
    pub name: String,
    pub is_of_nodes: bool,
    pub ranges: Vec<Range>,
}

/// The ranges of a field as a whole, and in each group that has values.
pub(crate) struct Extremes {
    pub whole: Vec<Range>,
    pub groups: Vec<GroupRanges>,
}

impl Pick {
    fn beats(&self, other: &Self, extreme: Extreme) -> bool {
        let order = |pick: &Self| (pick.step, pick.entity, pick.label.point, pick.label.sub_point);
        let [ours, theirs] = [self, other].map(|pick| extreme.score(pick.value));
        ours > theirs || ours == theirs && order(self) < order(other)
    }

    /// The more extreme of two.
    pub fn worse(ours: Option<Self>, theirs: Option<Self>, extreme: Extreme) -> Option<Self> {
        match (ours, theirs) {
            (Some(ours), Some(theirs)) if theirs.beats(&ours, extreme) => Some(theirs),
            _ => ours.or(theirs),
        }
    }
}

impl Range {
    pub fn end(&self, extreme: Extreme) -> Option<Pick> {
        match extreme {
            Extreme::Min => self.lowest,
            Extreme::Max => self.highest,
            Extreme::Abs => Pick::worse(self.highest, self.lowest, extreme),
        }
    }

    pub fn picks(&self) -> impl Iterator<Item = Pick> + use<> {
        self.lowest.into_iter().chain(self.highest)
    }

    fn take_in(&mut self, other: &Self) {
        self.lowest = Pick::worse(self.lowest, other.lowest, Extreme::Min);
        self.highest = Pick::worse(self.highest, other.highest, Extreme::Max);
    }

    /// `value` comes after those met so far.
    #[inline]
    fn meet(&mut self, value: f64, entity: u32, label: Label) {
        if value.is_nan() {
            return;
        }
        if self.lowest.is_none_or(|lowest| value < lowest.value) {
            self.lowest = Some(Pick { value, step: 0, entity, label });
        }
        if self.highest.is_none_or(|highest| value > highest.value) {
            self.highest = Some(Pick { value, step: 0, entity, label });
        }
    }
}

impl Ranges {
    /// Over the families that pass a test.
    pub fn of(&self, is_meant: impl Fn(u32) -> bool) -> Vec<Range> {
        let mut all = vec![Range::default(); self.width];
        for (_, ranges) in self.of_family.iter().filter(|(family, _)| is_meant(**family)) {
            for (all, range) in all.iter_mut().zip(ranges) {
                all.take_in(range);
            }
        }
        all
    }

    pub fn of_all(&self) -> Vec<Range> {
        self.of(|_| true)
    }

    /// Both ends of each component in each family.
    pub fn picks(&self) -> impl Iterator<Item = Pick> {
        self.of_family.values().flatten().flat_map(Range::picks)
    }
}

/// `field` has at least one component.
pub(crate) fn by_family(field: &Field, families: &Families, report: &Report) -> Result<Ranges> {
    let width = field.width();
    let digest = |stretch: Stretch| {
        let mut of_family: BTreeMap<u32, Vec<Range>> = BTreeMap::new();
        for (entity, layout, values) in stretch.by_entity(width) {
            let ranges = of_family.entry(families.of(entity)).or_insert_with(|| vec![Range::default(); width]);
            for (label, row) in layout.labels().zip(values.chunks_exact(width)) {
                for (range, &value) in ranges.iter_mut().zip(row) {
                    range.meet(value, entity, label);
                }
            }
        }
        Ok(of_family)
    };
    let mut of_family: BTreeMap<u32, Vec<Range>> = BTreeMap::new();
    field.scan(&field.name, report, digest, |step, found| {
        for (family, ranges) in found {
            let all = of_family.entry(family).or_insert_with(|| vec![Range::default(); width]);
            for (all, Range { lowest, highest }) in all.iter_mut().zip(ranges) {
                let at_step = |pick: Pick| Pick { step, ..pick };
                all.take_in(&Range { lowest: lowest.map(at_step), highest: highest.map(at_step) });
            }
        }
    })?;
    Ok(Ranges { of_family, width })
}
