//! Running a job without the GIL, so that Ctrl-C stops it and its messages reach Python.
//!
//! Python handles signals only on its main thread, and only between its own instructions. So the job gets a thread of
//! its own, and the caller waits for it, looking at the signals now and then.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use souspoint::{Event, Report};

use crate::{errors, spelling};

const GLANCE: Duration = Duration::from_millis(50);
/// A job that is reading a file notices no cancelling. After this long it is left to end alone, and writes nothing.
const PATIENCE: Duration = Duration::from_secs(1);
/// As a program's main thread has, since formulas and command files are followed by recursion.
const STACK: usize = 8 << 20;
const FAULT: &str = "souspoint met a fault of its own; please report it, with the input";

/// The keywords that every job takes.
#[derive(Clone, Copy, Default)]
pub(crate) struct General {
    /// Zero is one for each core.
    pub threads: usize,
    /// 1 gives no notes, and 2 no warnings either.
    pub quiet: u8,
}

#[derive(Default)]
struct Messages {
    warnings: Vec<String>,
    notes: Vec<String>,
}

/// What values say after the call that made them has ended. The next call passes it on.
static LATE: Mutex<Messages> = Mutex::new(Messages { warnings: Vec::new(), notes: Vec::new() });

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One call, or the calls of one iterator.
pub(crate) struct Work {
    general: General,
    report: Report,
    /// `None` once the work has ended.
    inbox: Arc<Mutex<Option<Messages>>>,
}

impl Default for Work {
    fn default() -> Self {
        Self::new(General::default())
    }
}

impl Work {
    pub fn new(general: General) -> Self {
        let inbox = Arc::new(Mutex::new(Some(Messages::default())));
        let shared = Arc::clone(&inbox);
        let report = Report::spelling(spelling::keyword, move |event| {
            let file = |messages: &mut Messages| match event {
                Event::Warning(text) if general.quiet < 2 => messages.warnings.push(text.to_owned()),
                Event::Note(text) if general.quiet < 1 => messages.notes.push(text.to_owned()),
                _ => {}
            };
            match lock(&shared).as_mut() {
                Some(messages) => file(messages),
                None => file(&mut lock(&LATE)),
            }
        });
        Self { general, report, inbox }
    }

    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&Report) -> souspoint::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        // A pool of its own, since the threads of a lasting one would not be in a process that Python forks.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.general.threads).stack_size(STACK).build();
        let pool =
            pool.map_err(|problem| errors::of_class(py, "Error", &format!("cannot start a thread: {problem}")))?;
        let (sender, receiver) = mpsc::channel();
        let report = self.report.clone();
        pool.spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| job(&report)));
            // Asking for the warnings has the report say what is still waiting.
            report.warnings();
            drop(sender.send(outcome));
        });

        let receiver = Mutex::new(receiver);
        let wait = |time: Duration| py.detach(|| lock(&receiver).recv_timeout(time));
        let outcome = loop {
            match wait(GLANCE) {
                Ok(outcome) => break outcome.ok(),
                Err(RecvTimeoutError::Disconnected) => break None,
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(interruption) = py.check_signals() {
                self.report.cancel();
                drop(wait(PATIENCE));
                // Half a job's messages would only puzzle.
                *lock(&self.inbox) = Some(Messages::default());
                return Err(interruption);
            }
        };
        self.tell(py)?;
        errors::checked(py, outcome.ok_or_else(|| errors::of_class(py, "Error", FAULT))?)
    }

    fn tell(&self, py: Python<'_>) -> PyResult<()> {
        let own = lock(&self.inbox).as_mut().map(std::mem::take).unwrap_or_default();
        let late = std::mem::take(&mut *lock(&LATE));
        for Messages { warnings, notes } in [own, late] {
            if !(warnings.is_empty() && notes.is_empty()) {
                py.import("souspoint._errors")?.call_method1("tell", (warnings, notes))?;
            }
        }
        Ok(())
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        *lock(&self.inbox) = None;
    }
}
