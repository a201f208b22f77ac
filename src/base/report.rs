//! What a job says while it runs: warnings, notes and progress.
//!
//! Each thing is said once. A plain warning goes out at once. A [`Remark`] waits for [`Report::flush`], which
//! names all its subjects in one sentence. Notes wait too, and go out together as one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) enum Event<'a> {
    /// Something was lost, assumed or doubtful.
    Warning(&'a str),
    Note(&'a str),
    Progress {
        task: &'a str,
        done: usize,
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

/// Passes messages on to a listener, and remembers which files the job has read.
#[derive(Clone)]
pub(crate) struct Report(Arc<Shared>);

struct Shared {
    listener: Box<dyn Fn(Event) + Send + Sync>,
    warned: Mutex<HashSet<String>>,
    warnings: Mutex<Vec<Waiting>>,
    notes: Mutex<Vec<Waiting>>,
    inputs: Mutex<HashSet<PathBuf>>,
}

impl Report {
    pub fn new(listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        Self(Arc::new(Shared {
            listener: Box::new(listener),
            warned: Mutex::default(),
            warnings: Mutex::default(),
            notes: Mutex::default(),
            inputs: Mutex::default(),
        }))
    }

    pub fn silent() -> Self {
        Self::new(|_| ())
    }

    pub fn warn(&self, message: impl AsRef<str>) {
        let is_new = lock(&self.0.warned).insert(message.as_ref().to_owned());
        if is_new {
            (self.0.listener)(Event::Warning(message.as_ref()));
        }
    }

    pub fn warn_of(&self, subject: &str, remark: Remark) {
        add_subject(&mut lock(&self.0.warnings), subject, remark);
    }

    /// `message` starts with an ordinary word, and not with a name.
    pub fn note(&self, message: impl Into<String>) {
        let note = Waiting::Plain(message.into());
        let mut notes = lock(&self.0.notes);
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    pub fn note_of(&self, subject: &str, remark: Remark) {
        add_subject(&mut lock(&self.0.notes), subject, remark);
    }

    /// Says what has been waiting. Whoever runs a job calls this when it ends, well or not.
    pub fn flush(&self) {
        let warnings = std::mem::take(&mut *lock(&self.0.warnings));
        for warning in warnings {
            self.warn(warning.text());
        }
        let notes = std::mem::take(&mut *lock(&self.0.notes));
        if let Some((first, others)) = notes.split_first() {
            let mut text = first.text();
            for note in others {
                text.push_str(". ");
                text.push_str(&note.sentence());
            }
            (self.0.listener)(Event::Note(&text));
        }
    }

    pub fn progress(&self, task: impl Into<String>, total: usize) -> Progress<'_> {
        Progress { report: self, task: task.into(), done: AtomicUsize::new(0), total }
    }

    /// Records an input, so that no output replaces it.
    pub fn reading(&self, path: &Path) {
        lock(&self.0.inputs).extend(path.canonicalize());
    }

    pub fn has_read(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| lock(&self.0.inputs).contains(&path))
    }
}

pub(crate) struct Progress<'a> {
    report: &'a Report,
    task: String,
    done: AtomicUsize,
    total: usize,
}

impl Progress<'_> {
    pub fn advance(&self) {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        (self.report.0.listener)(Event::Progress { task: &self.task, done, total: self.total });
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
        report.flush();
        report.flush();
        assert_eq!(*lock(&heard), ["warning: a, b are odd", "note: one step is written. c has no unit. All is well"]);
    }
}
