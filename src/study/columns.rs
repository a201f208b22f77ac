//! Results as named columns in memory: whole, or a part at a time.

use super::subject::Subject;
use crate::base::error::Result;
use crate::base::report::Progress;
use crate::field::{Field, Reader};
use crate::format::table::{Collector, Column, Table};

pub(super) fn all(subject: &Subject, field: Field) -> Result<Vec<Column>> {
    let progress = subject.report.progress("reading", field.batch_count());
    Collector::new(&Table { placer: &subject.placer, field: &field, labels: &subject.dataset.labels }).all(&progress)
}

/// The columns of a result, some 250,000 rows of one step at a time. After an error there are no more.
///
/// ```
/// let study = souspoint::Study::open("fixtures/frame.rmed")?;
/// assert_eq!(study.table(&souspoint::Query::of("DEPL")).column_batches()?.count(), 2);
/// # Ok::<(), souspoint::Error>(())
/// ```
pub struct ColumnBatches {
    subject: Subject,
    field: Field,
    progress: Progress,
    /// The step and the batch that come next.
    step: usize,
    batch: usize,
    reader: Option<Reader>,
}

impl ColumnBatches {
    pub(super) fn new(subject: &Subject, field: Field) -> Self {
        let progress = subject.report.progress("reading", field.batch_count());
        Self { progress, subject: subject.clone(), field, step: 0, batch: 0, reader: None }
    }

    /// The next columns that have a row.
    fn advance(&mut self) -> Result<Option<Vec<Column>>> {
        let Subject { placer, dataset, .. } = &self.subject;
        let table = Table { placer, field: &self.field, labels: &dataset.labels };
        let collector = Collector::new(&table);
        while let Some(step) = self.field.steps.get(self.step) {
            let end = step.support.batches().len().min(self.batch + Collector::ROUND);
            if self.batch == end {
                self.step += 1;
                self.batch = 0;
                self.reader = None;
                continue;
            }
            let reader = match &mut self.reader {
                Some(reader) => reader,
                closed => closed.insert(step.open()?),
            };
            let (columns, rows) = collector.some(step, reader, self.batch..end, &self.progress)?;
            self.batch = end;
            if rows > 0 {
                return Ok(Some(columns));
            }
        }
        Ok(None)
    }
}

impl Iterator for ColumnBatches {
    type Item = Result<Vec<Column>>;

    fn next(&mut self) -> Option<Self::Item> {
        let columns = self.advance().transpose();
        if columns.as_ref().is_some_and(Result::is_err) {
            self.step = self.field.steps.len();
        }
        self.subject.report.flushed(columns)
    }
}
