//! Ending well when the system says no: at an interrupt, or at a limit on memory, threads or the size of a file.

use std::error::Error as _;
use std::io::Write;
use std::num::NonZeroU16;
#[cfg(unix)]
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::base::error::{Result, bail};
use crate::base::temporary;

const MOST_THREADS: usize = 256;
/// How long a thread that runs out of memory waits for another that is already ending the process.
const PATIENCE: Duration = Duration::from_secs(10);

static IS_GUARDING: AtomicBool = AtomicBool::new(false);
static IS_ENDING: AtomicBool = AtomicBool::new(false);

/// While this lives, the process is the command's to end.
pub(super) struct Guard;

impl Guard {
    /// Without these handlers, an interrupt or a limit on file size would leave temporary files behind.
    pub fn new() -> Self {
        drop(ctrlc::set_handler(|| {
            let _held = temporary::abandon();
            std::process::exit(130);
        }));
        #[cfg(unix)]
        drop(signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::<AtomicBool>::default()));
        IS_GUARDING.store(true, Ordering::Relaxed);
        Self
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        IS_GUARDING.store(false, Ordering::Relaxed);
    }
}

/// Starts the threads now. Left to its first use, rayon would panic if it could not.
pub(super) fn start_threads(count: Option<NonZeroU16>) -> Result<()> {
    let count = count.map_or(0, |count| usize::from(count.get()).min(MOST_THREADS));
    let started = rayon::ThreadPoolBuilder::new().num_threads(count).build_global();
    // A pool that exists already is an error without a cause, and gives the same results.
    if started.is_err_and(|problem| problem.source().is_some()) {
        bail!(Io: "the limit on memory or on processes leaves no room for the threads; raise it, or lower --threads");
    }
    Ok(())
}

/// For a global allocator to call when the system refuses it so many `bytes`.
///
/// Within [`run`](crate::run), this removes the unfinished outputs, prints an error and exits with the status 1, all
/// without allocating. At any other time it does nothing.
///
/// ```
/// souspoint::out_of_memory(usize::MAX);
/// ```
#[cold]
pub fn out_of_memory(bytes: usize) {
    if !IS_GUARDING.load(Ordering::Relaxed) {
        return;
    }
    if IS_ENDING.swap(true, Ordering::Relaxed) {
        std::thread::sleep(PATIENCE);
        std::process::exit(1);
    }
    let megabytes = bytes.div_ceil(1_000_000);
    let _nobody_may_be_listening = writeln!(
        std::io::stderr(),
        "error: the memory ran out, with {megabytes} MB more needed, and nothing was written; raise the limit, or ask \
         for less with --threads, --field, --group or --step"
    );
    let _held = temporary::abandon();
    std::process::exit(1);
}
