//! Batches that are filled ahead of their taker, on threads that last until it has had enough.
//!
//! Each thread has a *lane*: of n lanes, the first fills batches 0, n, 2n and so on. Its buffers go round, full to the
//! taker and empty back, so it is never more than a few ahead.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;

use super::error::{Result, error};
use super::parallel;

const BUFFERS_PER_LANE: usize = 8;

pub(crate) struct Conveyor<Buffer> {
    lanes: Vec<Lane<Buffer>>,
    threads: Vec<JoinHandle<()>>,
    /// The batches that have not been taken.
    left: std::ops::Range<usize>,
}

struct Lane<Buffer> {
    full: Receiver<Result<Buffer>>,
    empty: Sender<Buffer>,
}

impl<Buffer: Default + Send + 'static> Conveyor<Buffer> {
    /// Starts to fill batches `0..count`. `None` if there is one thread to use, or the others cannot start.
    pub fn start(
        count: usize,
        fill: impl Fn(&mut Buffer, usize) -> Result<()> + Clone + Send + 'static,
    ) -> Option<Self> {
        let lanes = Some(parallel::threads()).filter(|threads| *threads > 1)?;
        let mut conveyor = Self { lanes: Vec::new(), threads: Vec::new(), left: 0..count };
        for first in 0..lanes {
            let (give_full, full) = mpsc::channel();
            let (empty, returned) = mpsc::channel();
            let fill = fill.clone();
            let work = move || {
                let buffers = std::iter::repeat_with(Buffer::default).take(BUFFERS_PER_LANE).chain(returned);
                for (batch, mut buffer) in (first..count).step_by(lanes).zip(buffers) {
                    let filled = fill(&mut buffer, batch).map(|()| buffer);
                    if give_full.send(filled).is_err() {
                        break;
                    }
                }
            };
            conveyor.threads.push(std::thread::Builder::new().spawn(work).ok()?);
            conveyor.lanes.push(Lane { full, empty });
        }
        Some(conveyor)
    }

    /// Puts the next batch in the place of a `used` one, and says whether any was left. After an error none is.
    pub fn exchange(&mut self, used: &mut Buffer) -> Result<bool> {
        let Some(batch) = self.left.next() else { return Ok(false) };
        let lane = &self.lanes[batch % self.lanes.len()];
        let filled = lane.full.recv().unwrap_or_else(|_| Err(error!("a thread stopped before its work was done")));
        let filled = filled.inspect_err(|_| self.left = 0..0)?;
        let _lane_may_have_ended = lane.empty.send(std::mem::replace(used, filled));
        Ok(true)
    }
}

impl<Buffer> Drop for Conveyor<Buffer> {
    fn drop(&mut self) {
        // A thread stops once its lane is gone.
        self.lanes.clear();
        for thread in self.threads.drain(..) {
            let _has_been_told = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::error::ensure;

    /// Of the batches' own numbers, up to a fault at 700.
    fn counting(count: usize, threads: usize) -> Option<Conveyor<usize>> {
        let fill = |buffer: &mut usize, batch| {
            ensure!(batch < 700, "batch {batch}");
            *buffer = batch;
            Ok(())
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Conveyor::start(count, fill))
    }

    #[test]
    fn batches_come_in_order_up_to_the_end_or_the_first_fault() {
        for (count, end) in [(2, Ok(false)), (700, Ok(false)), (usize::MAX - 9, Err("batch 700".to_owned()))] {
            let mut conveyor = counting(count, 3).unwrap();
            let mut buffer = 0;
            for batch in 0..count.min(700) {
                assert!(conveyor.exchange(&mut buffer).unwrap());
                assert_eq!(buffer, batch);
            }
            assert_eq!(conveyor.exchange(&mut buffer).map_err(|error| error.to_string()), end);
            assert!(!conveyor.exchange(&mut buffer).unwrap());
        }
    }

    #[test]
    fn one_thread_is_left_to_the_taker() {
        assert!(counting(9, 1).is_none());
    }
}
