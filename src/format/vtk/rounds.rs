//! Writing a whole series into one file, with the mesh stored once.
//!
//! The first round makes the mesh and the first step of each field, the second round the second steps, and so on.
//! A *frame* is one time of the series; it shows at most one step of each field.

use std::path::Path;

use super::plan::{Owner, Plan};
use super::spool::Spool;
use crate::base::error::Result;
use crate::base::report::Report;
use crate::field::{self, Field, Snapshot, Stamp};
use crate::format::record::Record;

pub(super) struct Rounds<'a, 'b> {
    /// That of each frame. Empty when no field has steps, and the one frame has no time.
    pub times: Vec<f64>,
    fields: Vec<Member<'a>>,
    plan: &'a dyn Fn(&Snapshot) -> Plan<'b>,
}

struct Member<'a> {
    original: &'a Field,
    /// With reals for integers, where NaN may have to stand for some.
    written: Field,
    /// Its step in each frame.
    shown: Vec<Option<usize>>,
}

/// Whether a series must count its steps, in place of their times. If so, that is said.
pub(super) fn must_count(snapshots: &[Snapshot], report: &Report) -> bool {
    let has_repeats = snapshots.windows(2).any(|pair| pair[0].stamp.time == pair[1].stamp.time);
    if has_repeats {
        report.warn("some steps share a time, which ParaView cannot show; the series counts its steps from 0 instead");
    }
    has_repeats
}

impl<'a, 'b> Rounds<'a, 'b> {
    pub fn new(fields: &'a [Field], plan: &'a dyn Fn(&Snapshot) -> Plan<'b>, report: &Report) -> Self {
        let snapshots = field::snapshots(fields);
        let mut members = Vec::new();
        for field in fields.iter().filter(|field| !field.steps.is_empty()) {
            let mut shown = Vec::new();
            for snapshot in &snapshots {
                let own = snapshot.steps.iter().find(|(other, _)| std::ptr::eq(*other, field));
                shown.push(own.and_then(|(_, step)| field.steps.element_offset(step)));
            }
            let is_even = !shown.contains(&None) && field.supports().len() == 1;
            let written = Field { is_integer: field.is_integer && is_even, ..field.clone() };
            members.push(Member { original: field, written, shown });
        }

        let mut times: Vec<f64> = snapshots.iter().map(|snapshot| snapshot.stamp.time).collect();
        if must_count(&snapshots, report) {
            times = (0..snapshots.len()).map(|rank| rank as f64).collect();
        } else if members.iter().all(|member| member.original.is_timeless()) {
            times.clear();
        }
        Self { times, fields: members, plan }
    }

    pub fn frames(&self) -> usize {
        self.times.len().max(1)
    }

    /// How many rounds give values to the arrays of `owner`.
    pub fn count(&self, owner: Owner) -> usize {
        match owner {
            Owner::Mesh => 1,
            Owner::Field(rank) => self.fields[rank].written.steps.len(),
            Owner::Instant => 0,
        }
    }

    /// The round whose values of `owner` a frame shows.
    pub fn shown(&self, owner: Owner, frame: usize) -> Option<usize> {
        match owner {
            Owner::Mesh => Some(0),
            Owner::Field(rank) => self.fields[rank].shown[frame],
            Owner::Instant => None,
        }
    }

    /// Every round has the arrays of this plan.
    pub fn plan(&self, round: usize) -> Plan<'b> {
        let mut steps = Vec::new();
        for Member { written, .. } in &self.fields {
            steps.push((written, written.steps.get(round).unwrap_or(&written.steps[0])));
        }
        (self.plan)(&Snapshot { stamp: Stamp::NONE, steps })
    }

    /// Calls `write` with the values of each round, in a temporary file in `folder`. Its other arrays are empty.
    pub fn run(
        &self,
        folder: &Path,
        report: &Report,
        mut write: impl FnMut(usize, &Spool) -> Result<()>,
    ) -> Result<()> {
        let rounds = self.fields.iter().map(|member| member.written.steps.len()).max().unwrap_or(1);
        let progress = report.progress("series", rounds);
        for round in 0..rounds {
            let mut plan = self.plan(round);
            plan.keep(|owner| round < self.count(owner));
            write(round, &Spool::new(&plan, folder, "", &Report::default())?)?;
            progress.advance()?;
        }
        Ok(())
    }

    /// That of the whole series, from the `plan` of one round.
    pub fn record(&self, plan: &Plan) -> Record {
        let mut record = Record { times: self.times.clone(), ..plan.record.clone() };
        for (rank, (entry, member)) in record.fields.iter_mut().zip(&self.fields).enumerate() {
            let Member { original, shown, .. } = member;
            let array = plan.entries.iter().find(|array| array.owner == Owner::Field(rank));
            let tuples = array.map(|array| array.values / array.width);
            entry.is_integer = original.is_integer;
            entry.is_partial = original.steps.iter().any(|step| Some(step.support.rows()) != tuples);
            entry.steps = original.steps.iter().map(|step| step.stamp.into()).collect();
            entry.frames = vec![0; original.steps.len()];
            for (frame, step) in shown.iter().enumerate().rev() {
                if let Some(step) = *step {
                    entry.frames[step] = frame;
                }
            }
        }
        record
    }
}
