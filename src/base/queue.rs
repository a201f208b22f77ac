//! Batches that are filled in any order, and wait for their turn to be consumed.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};

use crate::base::report::lock;

pub(super) struct Queue<Buffers> {
    state: Mutex<State<Buffers>>,
    moved: Condvar,
    /// How many batches may have been started and not consumed.
    room: usize,
}

struct State<Buffers> {
    /// The batch that is being consumed, or is next.
    due: usize,
    /// No batch is started from this one on, which is the first that failed if any did.
    end: usize,
    filled: BTreeMap<usize, Buffers>,
    spare: Vec<Buffers>,
}

impl<Buffers: Default> Queue<Buffers> {
    pub fn new(count: usize, room: usize) -> Self {
        let state = State { due: 0, end: count, filled: BTreeMap::new(), spare: Vec::new() };
        Self { state: Mutex::new(state), moved: Condvar::new(), room }
    }

    pub fn duty(&self, batch: usize) -> Duty<'_, Buffers> {
        Duty { queue: self, batch: Some(batch) }
    }

    /// Waits for room. `None` if an earlier batch has failed.
    pub fn admit(&self, batch: usize) -> Option<Buffers> {
        let is_early = |state: &mut State<Buffers>| (state.due + self.room..state.end).contains(&batch);
        let mut state = self.moved.wait_while(lock(&self.state), is_early).unwrap_or_else(PoisonError::into_inner);
        (batch < state.end).then(|| state.spare.pop().unwrap_or_default())
    }

    /// Gives the batch back if it is due.
    pub fn hand_in(&self, batch: usize, buffers: Buffers) -> Option<(usize, Buffers)> {
        let mut state = lock(&self.state);
        if batch == state.due {
            return Some((batch, buffers));
        }
        state.filled.insert(batch, buffers);
        None
    }

    /// Takes the buffers of the batch that was due, and gives the next if it has been filled.
    pub fn advance(&self, consumed: Buffers) -> Option<(usize, Buffers)> {
        let mut state = lock(&self.state);
        state.spare.push(consumed);
        state.due += 1;
        self.moved.notify_all();
        let due = state.due;
        state.filled.remove_entry(&due)
    }
}

/// Ends the queue at a batch that fails or panics, so that later ones are not left waiting.
pub(super) struct Duty<'a, Buffers> {
    queue: &'a Queue<Buffers>,
    /// `None` once it has succeeded.
    batch: Option<usize>,
}

impl<Buffers> Duty<'_, Buffers> {
    pub fn succeed(mut self) {
        self.batch = None;
    }
}

impl<Buffers> Drop for Duty<'_, Buffers> {
    fn drop(&mut self) {
        if let Some(failed) = self.batch {
            let mut state = lock(&self.queue.state);
            state.end = state.end.min(failed);
            self.queue.moved.notify_all();
        }
    }
}
