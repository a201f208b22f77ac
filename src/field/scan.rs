//! Going once through all the values of a field, on all cores.

use std::sync::Arc;

use super::{Field, Sieve, Stretch, Support, is_blank};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::report::Report;

impl Field {
    /// `digest` sums up a batch. `merge` takes those in order, each with the rank of its step, so that what it makes
    /// does not depend on the number of threads.
    pub fn scan<Digest: Send>(
        &self,
        task: &str,
        report: &Report,
        digest: impl Fn(Stretch<'_>) -> Result<Digest> + Sync,
        mut merge: impl FnMut(usize, Digest) + Send,
    ) -> Result<()> {
        let progress = report.progress(task, self.batch_count());
        for (rank, step) in self.steps.iter().enumerate() {
            let reader = step.open()?;
            let support = &*step.support;
            let fill = |(values, slot): &mut (Vec<f64>, Option<Digest>), batch| {
                let entities = support.batch(batch);
                reader.read_into(entities, values)?;
                *slot = Some(digest(Stretch { support, entities, values })?);
                Ok(())
            };
            parallel::in_order(support.batches().len(), fill, |(_, slot), _| {
                if let Some(digest) = slot.take() {
                    merge(rank, digest);
                }
                progress.advance()
            })?;
        }
        Ok(())
    }

    /// The rows that have a value at some step.
    pub fn valued_rows(&self, report: &Report) -> Result<Arc<Support>> {
        let whole = self.whole_support()?;
        let width = self.width();
        let mut has_value = vec![false; whole.rows()];
        let digest = |stretch: Stretch| {
            let mut found = Vec::new();
            for (entity, _, values) in stretch.by_entity(width) {
                let rows = (whole.first_row(entity)..).zip(values.chunks_exact(width));
                found.extend(rows.filter(|(_, row)| !is_blank(row)).map(|(rank, _)| rank));
            }
            Ok(found)
        };
        self.scan("sifting", report, digest, |_, found: Vec<usize>| {
            for rank in found {
                has_value[rank] = true;
            }
        })?;

        let mut sieve = Sieve::new(&whole);
        let mut verdicts = has_value.into_iter();
        for (entity, layout) in whole.layouts(whole.entities()) {
            let rows = layout.kept_rows().zip(&mut verdicts).filter(|(_, has_value)| *has_value);
            sieve.keep(entity, &rows.map(|(row, _)| row as u32).collect::<Vec<_>>());
        }
        Ok(sieve.finish())
    }
}
