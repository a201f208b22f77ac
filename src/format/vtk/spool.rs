//! A plan's raw values in a temporary file, for outputs that cannot be written in place.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use super::plan::Plan;
use crate::base::error::Result;
use crate::base::report::Report;
use crate::base::temporary::Temporary;
use crate::format::positional::read_at;

/// In bytes.
pub(super) const BLOCK: usize = 1 << 18;

pub(super) struct Spool<'a, 'b> {
    pub plan: &'a Plan<'b>,
    file: File,
    starts: Vec<u64>,
    _temporary: Temporary,
}

impl<'a, 'b> Spool<'a, 'b> {
    pub fn new(plan: &'a Plan<'b>, folder: &Path, task: &str, report: &Report) -> Result<Self> {
        let (_temporary, file) = Temporary::new(folder)?;
        let starts = plan.starts(0);
        plan.run(&file, &starts, task, report)?;
        Ok(Self { plan, file, starts, _temporary })
    }

    pub fn blocks(&self, entry: usize) -> usize {
        (self.plan.entries[entry].bytes() as usize).div_ceil(BLOCK)
    }

    fn bytes(&self, entry: usize, range: Range<usize>) -> Result<Vec<u8>> {
        let mut bytes = vec![0; range.len()];
        read_at(&self.file, self.starts[entry] + range.start as u64, &mut bytes)?;
        Ok(bytes)
    }

    pub fn block(&self, entry: usize, block: usize) -> Result<Vec<u8>> {
        self.bytes(entry, block * BLOCK..(self.plan.entries[entry].bytes() as usize).min((block + 1) * BLOCK))
    }

    pub fn stretch(&self, entry: usize, range: Range<usize>) -> Result<Vec<f64>> {
        let kind = self.plan.entries[entry].kind;
        let mut values = Vec::with_capacity(range.len());
        kind.decode(&self.bytes(entry, range.start * kind.size()..range.end * kind.size())?, false, &mut values);
        Ok(values)
    }

    pub fn values(&self, entry: usize) -> Result<Vec<f64>> {
        self.stretch(entry, 0..self.plan.entries[entry].values)
    }

    /// The array of that name among those that describe the cells; empty if there is none.
    pub fn of_cells(&self, name: &str) -> Result<Vec<f64>> {
        self.plan.of_cells(name).map_or(Ok(Vec::new()), |entry| self.values(entry))
    }
}
