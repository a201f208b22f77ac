//! Batches on all cores, each thread reusing its own buffers.
//!
//! These run on plain threads, as many as rayon has: a worker that waits for its turn would
//! block a rayon thread that the batch before it may need.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use crate::base::error::{Error, Result};
use crate::base::report::lock;

thread_local! {
    /// How many threads the work on this one may take, when it runs beside other work.
    static SHARE: Cell<Option<usize>> = const { Cell::new(None) };
}

fn threads() -> usize {
    SHARE.get().unwrap_or_else(rayon::current_num_threads)
}

/// Runs a few long jobs at a time, each with its share of the threads.
/// A file takes one write at a time, so several files are written faster together than in turn.
pub(crate) fn side_by_side(count: usize, work: impl Fn(usize) -> Result<()> + Sync) -> Result<()> {
    const MOST_AT_ONCE: usize = 4;
    let threads = threads();
    let mut done = 0;
    while done < count {
        let wave = (count - done).min(threads).min(MOST_AT_ONCE);
        each(wave, |(), job| {
            let before = SHARE.replace(Some(threads / wave));
            let outcome = work(done + job);
            SHARE.set(before);
            outcome
        })?;
        done += wave;
    }
    Ok(())
}

/// Calls `work` on batches `0..count`, in any order. The lowest failing batch gives the error.
pub(crate) fn each<Buffers: Default>(
    count: usize,
    work: impl Fn(&mut Buffers, usize) -> Result<()> + Sync,
) -> Result<()> {
    let next = AtomicUsize::new(0);
    let failed = AtomicBool::new(false);
    let first_error: Mutex<Option<(usize, Error)>> = Mutex::new(None);
    let worker = || {
        let mut buffers = Buffers::default();
        while !failed.load(Ordering::Relaxed) {
            let batch = next.fetch_add(1, Ordering::Relaxed);
            if batch >= count {
                break;
            }
            if let Err(error) = work(&mut buffers, batch) {
                failed.store(true, Ordering::Relaxed);
                let mut first = lock(&first_error);
                if first.as_ref().is_none_or(|(earlier, _)| batch < *earlier) {
                    *first = Some((batch, error));
                }
            }
        }
    };
    std::thread::scope(|scope| {
        let threads = if count > 1 { threads() } else { 1 };
        for _ in 1..threads.min(count) {
            let helper = move || {
                // It is in no pool of rayon's, and would otherwise go by the global one.
                SHARE.set(Some(threads));
                worker()
            };
            // A thread that cannot start only leaves its share to the others.
            let _ = std::thread::Builder::new().spawn_scoped(scope, helper);
        }
        worker();
    });
    lock(&first_error).take().map_or(Ok(()), |(_, error)| Err(error))
}

/// Calls `work` on each item of `items`, such as the chunks of an array to fill.
pub(crate) fn each_of<Item: Send, Buffers: Default>(
    items: impl IntoIterator<Item = Item>,
    work: impl Fn(&mut Buffers, usize, Item) -> Result<()> + Sync,
) -> Result<()> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    each(slots.len(), |buffers, index| lock(&slots[index]).take().map_or(Ok(()), |item| work(buffers, index, item)))
}

/// Fills buffers on all cores, and hands them to `consume` one at a time, in batch order.
pub(crate) fn in_order<Buffers: Default>(
    count: usize,
    fill: impl Fn(&mut Buffers, usize) -> Result<()> + Sync,
    consume: impl FnMut(&mut Buffers, usize) -> Result<()> + Send,
) -> Result<()> {
    let turns = Turns { current: Mutex::new(0), changed: Condvar::new(), failed: AtomicBool::new(false) };
    let consume = Mutex::new(consume);
    each(count, |buffers, batch| {
        let mut turn = Turn { turns: &turns, batch, succeeded: false };
        fill(buffers, batch)?;
        turn.wait();
        if !turns.failed.load(Ordering::Relaxed) {
            lock(&consume)(buffers, batch)?;
        }
        turn.succeeded = true;
        Ok(())
    })
}

struct Turns {
    current: Mutex<usize>,
    changed: Condvar,
    failed: AtomicBool,
}

/// Passes the turn on when dropped, so that a failed batch does not leave the later ones waiting.
struct Turn<'a> {
    turns: &'a Turns,
    batch: usize,
    succeeded: bool,
}

impl Turn<'_> {
    fn wait(&self) {
        let waited = self.turns.changed.wait_while(lock(&self.turns.current), |current| *current != self.batch);
        drop(waited.unwrap_or_else(PoisonError::into_inner));
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.wait();
        self.turns.failed.fetch_or(!self.succeeded, Ordering::Relaxed);
        *lock(&self.turns.current) += 1;
        self.turns.changed.notify_all();
    }
}

/// Cuts `items` into consecutive slices of the given lengths.
pub(crate) fn split<T>(mut items: &mut [T], lengths: impl IntoIterator<Item = usize>) -> Vec<&mut [T]> {
    lengths.into_iter().map_while(|length| items.split_off_mut(..length)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::error::ensure;

    #[test]
    fn batches_arrive_in_order_and_stop_at_the_first_failure() {
        let mut seen = Vec::new();
        let fill = |buffer: &mut usize, batch| {
            ensure!(batch < 700, "batch {batch}");
            *buffer = batch;
            Ok(())
        };
        let result = in_order(1000, fill, |buffer, _| {
            seen.push(*buffer);
            Ok(())
        });
        assert_eq!(result.unwrap_err().to_string(), "batch 700");
        assert_eq!(seen, Vec::from_iter(0..700));
    }
}
