//! The terminal: results on standard output, and messages and the progress bar on standard error.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::spelling;
use crate::base::report::lock;
use crate::base::text::printable;
use crate::{Error, Event, Result, Results, Sheet, Style};

/// Shorter work shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

pub(super) struct Console {
    quiet: u8,
    start: Instant,
    shows_progress: bool,
    bar: Mutex<Option<ProgressBar>>,
}

impl Console {
    pub fn new(quiet: u8) -> Self {
        Self {
            quiet,
            start: Instant::now(),
            shows_progress: quiet == 0 && std::io::stderr().is_terminal(),
            bar: Mutex::new(None),
        }
    }

    pub fn tell(&self, event: Event) {
        match event {
            Event::Warning(message) if self.quiet < 2 => self.say("warning", message),
            Event::Note(message) if self.quiet < 1 => self.say("note", message),
            Event::Progress { task, done, total } if self.shows_progress && self.start.elapsed() > PATIENCE => {
                self.show(task, done, total)
            }
            _ => {}
        }
    }

    pub fn fail(&self, error: &Error) {
        self.say("error", &error.spelled(spelling::option));
    }

    fn say(&self, kind: &str, message: &str) {
        let mut bar = lock(&self.bar);
        *bar = None;
        // With standard error closed, there is nobody left to tell.
        drop(writeln!(std::io::stderr(), "{kind}: {}", printable(message)));
    }

    fn show(&self, task: &str, done: usize, total: usize) {
        let mut slot = lock(&self.bar);
        // One task may run within another.
        slot.take_if(|bar| bar.length() != Some(total as u64));
        let bar = slot.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(total as u64)
                .with_style(style)
                .with_message(printable(task))
                .with_finish(ProgressFinish::AndClear)
        });
        bar.set_position(done as u64);
        if done == total {
            *slot = None;
        }
    }
}

/// Unlike `print!`, this does not panic when the reader has left.
pub(super) fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    out.write_all(text.as_bytes())?;
    Ok(out.flush()?)
}

/// The path `-` is the standard output.
pub(super) fn deliver(results: &Results, path: &Path, style: &Style) -> Result<()> {
    if path == "-" { results.print(std::io::stdout(), style) } else { results.write_with(path, style) }
}

/// With no path, or `-`, it goes to the standard output.
pub(super) fn deliver_sheet(sheet: &Sheet, path: Option<&Path>, style: &Style) -> Result<()> {
    match path.filter(|path| *path != "-") {
        Some(path) => sheet.write_with(path, style),
        None => sheet.print(std::io::stdout().lock(), style),
    }
}
