//! Batches on all cores, each thread reusing its own buffers.
//!
//! These run on plain threads, as many as rayon has: a worker that waits for its turn would
//! block a rayon thread that the batch before it may need.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::base::error::{Error, Result};
use crate::base::queue::Queue;
use crate::base::report::lock;

/// How many batches may wait for their turn, beyond one for each thread.
const EARLY_BATCHES: usize = 2;

thread_local! {
    /// How many threads the work on this one may take, when it runs beside other work.
    static SHARE: Cell<Option<usize>> = const { Cell::new(None) };
}

pub(crate) fn threads() -> usize {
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
///
/// A thread whose batch is early leaves it in a queue and goes on, so that a slow core does not set the pace of all.
/// The thread that fills the batch which is due consumes it, and those that wait behind it.
pub(crate) fn in_order<Buffers: Default + Send>(
    count: usize,
    fill: impl Fn(&mut Buffers, usize) -> Result<()> + Sync,
    consume: impl FnMut(&mut Buffers, usize) -> Result<()> + Send,
) -> Result<()> {
    let queue = Queue::new(count, threads() + EARLY_BATCHES);
    let consume = Mutex::new(consume);
    each(count, |(), batch| {
        let Some(mut buffers) = queue.admit(batch) else { return Ok(()) };
        let duty = queue.duty(batch);
        fill(&mut buffers, batch)?;
        let mut next = queue.hand_in(batch, buffers);
        while let Some((due, mut buffers)) = next {
            lock(&consume)(&mut buffers, due)?;
            next = queue.advance(buffers);
        }
        duty.succeed();
        Ok(())
    })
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

    #[test]
    fn uneven_batches_keep_their_order_in_few_buffers_until_one_is_refused() {
        for threads in [1, 2, 7] {
            let made = AtomicUsize::new(0);
            let fill = |buffer: &mut Option<usize>, batch| {
                made.fetch_add(usize::from(buffer.replace(batch).is_none()), Ordering::Relaxed);
                std::thread::sleep(std::time::Duration::from_micros(if batch % 11 == 0 { 500 } else { 0 }));
                ensure!(batch != 302, "filling {batch}");
                Ok(())
            };
            let mut seen = Vec::new();
            let consume = |buffer: &mut Option<usize>, batch| {
                ensure!(batch != 300, "consuming {batch}");
                seen.extend(*buffer);
                Ok(())
            };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert_eq!(pool.install(|| in_order(1000, fill, consume)).unwrap_err().to_string(), "consuming 300");
            assert_eq!(seen, Vec::from_iter(0..300));
            assert!(made.into_inner() <= threads + EARLY_BATCHES);
        }
    }
}
