//! What a job says while it runs: warnings, notes and progress.
//!
//! Each thing is said once. A plain warning goes out at once. A [`Remark`] waits for the end of the job, which
//! names all its subjects in one sentence. Notes wait too, and go out together as one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::error::{Result, ensure};
use super::setting::{self, Speller};

/// What a job tells its caller while it runs.
///
/// ```
/// use souspoint::{Event, Report};
///
/// let report = Report::new(|event| {
///     if let Event::Progress { task, done, total } = event {
///         eprintln!("{task}: {done} of {total}");
///     }
/// });
/// # assert!(report.warnings().is_empty());
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something was lost, assumed or doubtful.
    Warning(&'a str),
    /// Something is worth knowing, and all is well.
    Note(&'a str),
    /// Part of a task is done. The task ends when `done` is `total`.
    Progress {
        /// What is being done, or the file being written.
        task: &'a str,
        /// How many parts are done.
        done: usize,
        /// How many there are.
        total: usize,
    },
}

/// Something that may be said of several subjects, which are usually fields.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Remark {
    singular: &'static str,
    plural: &'static str,
    /// What follows the verb. It must suit one subject and several.
    rest: String,
}

impl Remark {
    pub fn is(rest: impl Into<String>) -> Self {
        Self { singular: "is", plural: "are", rest: rest.into() }
    }

    pub fn has(rest: impl Into<String>) -> Self {
        Self { singular: "has", plural: "have", rest: rest.into() }
    }
}

/// A message that waits for the flush.
#[derive(PartialEq)]
enum Waiting {
    Plain(String),
    About { remark: Remark, subjects: Vec<String> },
}

impl Waiting {
    fn text(&self) -> String {
        match self {
            Self::Plain(text) => text.clone(),
            Self::About { remark, subjects } => {
                let verb = if subjects.len() == 1 { remark.singular } else { remark.plural };
                format!("{} {verb} {}", subjects.join(", "), remark.rest)
            }
        }
    }

    /// As it stands after a full stop. A subject is a name, and keeps its case.
    fn sentence(&self) -> String {
        let mut text = self.text();
        if let (Self::Plain(_), Some(first)) = (self, text.get_mut(..1)) {
            first.make_ascii_uppercase();
        }
        text
    }
}

fn add_subject(waiting: &mut Vec<Waiting>, subject: &str, remark: Remark) {
    for message in waiting.iter_mut() {
        if let Waiting::About { remark: earlier, subjects } = message
            && *earlier == remark
        {
            if !subjects.iter().any(|other| other == subject) {
                subjects.push(subject.to_owned());
            }
            return;
        }
    }
    waiting.push(Waiting::About { remark, subjects: vec![subject.to_owned()] });
}

/// Where a job's warnings, notes and progress go. It keeps the warnings, and passes everything to a listener.
///
/// Clones share all that. Studies that share a report also guard each other's files against being overwritten.
///
/// ```
/// let report = souspoint::Report::default();
/// let study = souspoint::Input::open("fixtures/frame.rmed", &report)?.study(&Default::default())?;
/// study.group("vault", souspoint::Location::Cells)?;
/// assert_eq!(report.warnings().len(), 1);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Clone)]
pub struct Report(Arc<Shared>);

struct Shared {
    listener: Box<dyn Fn(Event) + Send + Sync>,
    speller: Speller,
    warned: Mutex<Warned>,
    warnings: Mutex<Vec<Waiting>>,
    notes: Mutex<Vec<Waiting>>,
    inputs: Mutex<HashSet<PathBuf>>,
    /// The reports of the jobs that made the values which this one's job reads, and that those values still speak to.
    earlier: Mutex<Vec<Weak<Shared>>>,
    /// What those had warned of when this one took over. They may be gone by now.
    inherited: Mutex<Vec<String>>,
    is_cancelled: AtomicBool,
}

/// The warnings given so far.
#[derive(Default)]
struct Warned {
    in_order: Vec<String>,
    seen: HashSet<String>,
}

impl Default for Report {
    fn default() -> Self {
        Self::new(|_| ())
    }
}

impl Report {
    /// A report whose `listener` hears each message once, perhaps on another thread than the caller's.
    ///
    /// ```
    /// let (sender, receiver) = std::sync::mpsc::channel();
    /// let report = souspoint::Report::new(move |event| drop(sender.send(format!("{event:?}"))));
    /// let study = souspoint::Input::open("fixtures/frame.rmed", &report)?.study(&Default::default())?;
    /// study.for_each_point("DEPL", |_| ())?;
    /// assert!(receiver.try_iter().any(|event| event.starts_with("Progress")));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn new(listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        Self::spelling(setting::as_in_library, listener)
    }

    /// Every warning so far. Any message that was waiting to be joined with others goes to the listener first.
    ///
    /// ```
    /// assert!(souspoint::Report::default().warnings().is_empty());
    /// ```
    pub fn warnings(&self) -> Vec<String> {
        self.0.flush();
        lock(&self.0.warned).in_order.clone()
    }

    /// Asks the jobs that speak through it to stop, now and from now on. They fail with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) at their next batch, and leave no file.
    ///
    /// ```
    /// use souspoint::{ErrorKind, Input, Query, Report};
    ///
    /// let report = Report::default();
    /// let study = Input::open("fixtures/frame.rmed", &report)?.study(&Default::default())?;
    /// report.cancel();
    /// assert_eq!(study.table(&Query::of("DEPL")).columns().unwrap_err().kind(), ErrorKind::Cancelled);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// As [`Report::new`], for a program that has its own names for the settings. `speller` is given a setting's name
    /// in the library, and its value, which may be empty. See [`Error::spelled`](crate::Error::spelled).
    ///
    /// ```
    /// let report = souspoint::Report::spelling(|name, value| format!("{name}={value}"), |_| ());
    /// let study = souspoint::Input::open("fixtures/frame.rmed", &report)?.study(&Default::default())?;
    /// let mut query = souspoint::Query::of("SIEF_ELGA");
    /// query.weights = true;
    /// study.table(&query).columns()?;
    /// assert!(report.warnings()[0].contains("model="));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn spelling(speller: fn(&str, &str) -> String, listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        Self(Arc::new(Shared {
            listener: Box::new(listener),
            speller,
            warned: Mutex::default(),
            warnings: Mutex::default(),
            notes: Mutex::default(),
            inputs: Mutex::default(),
            earlier: Mutex::default(),
            inherited: Mutex::default(),
            is_cancelled: AtomicBool::new(false),
        }))
    }

    pub(crate) fn warn(&self, message: impl AsRef<str>) {
        self.0.warn(message.as_ref());
    }

    pub(crate) fn warn_of(&self, subject: &str, remark: Remark) {
        add_subject(&mut lock(&self.0.warnings), subject, remark);
    }

    /// `message` starts with an ordinary word, and not with a name.
    pub(crate) fn note(&self, message: impl Into<String>) {
        let note = Waiting::Plain(message.into());
        let mut notes = lock(&self.0.notes);
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    pub(crate) fn note_of(&self, subject: &str, remark: Remark) {
        add_subject(&mut lock(&self.0.notes), subject, remark);
    }

    /// Says what has been waiting, and passes on the `outcome` of a job that has ended, well or not.
    pub(crate) fn flushed<T>(&self, outcome: T) -> T {
        let earlier: Vec<Arc<Shared>> = lock(&self.0.earlier).iter().filter_map(Weak::upgrade).collect();
        for shared in earlier.iter().chain([&self.0]) {
            shared.flush();
        }
        outcome
    }

    /// Every warning that bears on its job's values: those of the jobs that made them, and then its own.
    pub(crate) fn all_warnings(&self) -> Vec<String> {
        let mut all = lock(&self.0.inherited).clone();
        let earlier: Vec<Arc<Shared>> = lock(&self.0.earlier).iter().filter_map(Weak::upgrade).collect();
        for shared in earlier.iter().chain([&self.0]) {
            all.extend(lock(&shared.warned).in_order.iter().cloned());
        }
        let mut seen = HashSet::new();
        all.retain(|warning| seen.insert(warning.clone()));
        all
    }

    pub(crate) fn check_cancelled(&self) -> Result<()> {
        ensure!(!self.0.is_cancelled.load(Ordering::Relaxed), Cancelled: "the job was cancelled");
        Ok(())
    }

    /// Takes over from `other`: it guards the same inputs, and has it say what is waiting there too.
    pub(crate) fn follow(&self, other: &Self) {
        self.also_reading(other);
        let warnings = other.all_warnings();
        let mut inherited = lock(&self.0.inherited);
        for warning in warnings {
            if !inherited.contains(&warning) {
                inherited.push(warning);
            }
        }
        drop(inherited);

        let before = lock(&other.0.earlier).clone();
        let mut earlier = lock(&self.0.earlier);
        for shared in before.into_iter().chain([Arc::downgrade(&other.0)]) {
            if shared.strong_count() > 0 && !earlier.iter().any(|known| known.ptr_eq(&shared)) {
                earlier.push(shared);
            }
        }
    }

    pub(crate) fn progress(&self, task: impl Into<String>, total: usize) -> Progress {
        Progress { report: self.clone(), task: task.into(), done: AtomicUsize::new(0), total }
    }

    /// Records an input, so that no output replaces it.
    pub(crate) fn reading(&self, path: &Path) {
        lock(&self.0.inputs).extend(path.canonicalize());
    }

    pub(crate) fn also_reading(&self, other: &Self) {
        let inputs = lock(&other.0.inputs).clone();
        lock(&self.0.inputs).extend(inputs);
    }

    pub(crate) fn has_read(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| lock(&self.0.inputs).contains(&path))
    }
}

impl Shared {
    fn warn(&self, message: &str) {
        let message = setting::spell(message, self.speller);
        let mut warned = lock(&self.warned);
        if warned.seen.insert(message.clone()) {
            warned.in_order.push(message.clone());
            drop(warned);
            (self.listener)(Event::Warning(&message));
        }
    }

    fn flush(&self) {
        let warnings = std::mem::take(&mut *lock(&self.warnings));
        for warning in warnings {
            self.warn(&warning.text());
        }
        let notes = std::mem::take(&mut *lock(&self.notes));
        if let Some((first, others)) = notes.split_first() {
            let mut text = first.text();
            for note in others {
                text.push_str(". ");
                text.push_str(&note.sentence());
            }
            (self.listener)(Event::Note(&setting::spell(&text, self.speller)));
        }
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        self.flush();
    }
}

pub(crate) struct Progress {
    report: Report,
    task: String,
    done: AtomicUsize,
    total: usize,
}

impl Progress {
    /// Fails if the job has been cancelled.
    pub fn advance(&self) -> Result<()> {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        (self.report.0.listener)(Event::Progress { task: &self.task, done, total: self.total });
        self.report.check_cancelled()
    }
}

/// Locks through poison: a panic elsewhere is reported where it happened.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remarks_name_their_subjects_together_and_notes_make_one() {
        let heard = Arc::new(Mutex::new(Vec::new()));
        let kept = Arc::clone(&heard);
        let report = Report::new(move |event| match event {
            Event::Warning(text) => lock(&kept).push(format!("warning: {text}")),
            Event::Note(text) => lock(&kept).push(format!("note: {text}")),
            Event::Progress { .. } => {}
        });
        for field in ["a", "b", "a"] {
            report.warn_of(field, Remark::is("odd"));
            report.note("one step is written");
        }
        report.note_of("c", Remark::has("no unit"));
        report.note("all is well");
        assert_eq!(report.warnings(), ["a, b are odd"]);
        drop(report);
        assert_eq!(*lock(&heard), ["warning: a, b are odd", "note: one step is written. c has no unit. All is well"]);
    }
}
