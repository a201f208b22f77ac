//! The crate's one error type, and the macros that make one.

use std::fmt;

use super::setting;

/// A result whose error is souspoint's [`Error`].
///
/// ```
/// fn count_fields(path: &str) -> souspoint::Result<usize> {
///     Ok(souspoint::Study::open(path)?.fields().len())
/// }
/// assert!(count_fields("no such file").is_err());
/// ```
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job failed: the file, the place, what was found and what was expected.
///
/// ```
/// let study = souspoint::Study::open("fixtures/frame.rmed")?;
/// let error = study.components("SIEF_ELG").unwrap_err();
/// assert!(error.to_string().ends_with("did you mean RESU____SIEF_ELGA?"));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, thiserror::Error)]
#[error("{}", setting::spell(.message, setting::as_in_library))]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What sort of fault an [`Error`] is, for a program to match.
///
/// ```
/// use souspoint::{ErrorKind, Study};
///
/// match Study::open("no such file.rmed") {
///     Err(error) if error.kind() == ErrorKind::Io => println!("not solved yet"),
///     _ => unreachable!(),
/// }
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be opened, read or written.
    Io,
    /// A file, a model, a formula or an array is damaged, inconsistent or not supported.
    Invalid,
    /// There is no field, group, component, step or mesh of that name.
    NotFound,
    /// Several things fit, and the request must choose.
    Ambiguous,
    /// The answer needs what the input does not say, such as a tensor's missing terms or an element's axes.
    Undetermined,
    /// The request does not apply to these values, such as the von Mises stress of a temperature.
    Unsuitable,
    /// The request is wrong whatever the input: its settings conflict, or its output has no known format.
    Usage,
    /// Whoever read the output has left, as `head` does.
    ClosedPipe,
    /// [`Report::cancel`](crate::Report::cancel) stopped the job.
    Cancelled,
}

impl Error {
    /// What sort of fault it is.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// assert_eq!(study.components("TEMP").unwrap_err().kind(), souspoint::ErrorKind::NotFound);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(crate) fn invalid(problem: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, problem)
    }

    /// For a reader: a name that a file gets wrong is a fault of the file, not of the request.
    pub(crate) fn in_file(self) -> Self {
        let kind = if self.kind == ErrorKind::NotFound { ErrorKind::Invalid } else { self.kind };
        Self { kind, ..self }
    }

    /// With a place before its message.
    #[cold]
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// The message with its settings still marked, to put in another message.
    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    /// The message, for a program that has its own names for the settings, as in
    /// [`Report::spelling`](crate::Report::spelling).
    ///
    /// ```
    /// let error = souspoint::Study::open("fixtures/frame.rmed")?.table(&Default::default()).columns().unwrap_err();
    /// assert!(error.spelled(|name, _| format!("the box {name}")).contains("with the box fields"));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn spelled(&self, speller: fn(&str, &str) -> String) -> String {
        setting::spell(&self.message, speller)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        match lack_of_room(&error) {
            Some(words) => Self::new(ErrorKind::Io, words),
            None if error.kind() == std::io::ErrorKind::BrokenPipe => Self::new(ErrorKind::ClosedPipe, error),
            None => Self::new(ErrorKind::Io, error),
        }
    }
}

/// Our words for a write that found no room; `None` for any other fault.
pub(crate) fn lack_of_room(error: &std::io::Error) -> Option<&'static str> {
    match error.kind() {
        std::io::ErrorKind::StorageFull => Some("the disk is full; free some room, or write to another disk"),
        std::io::ErrorKind::QuotaExceeded => {
            Some("your disk quota is used up; free some room, or write to another disk")
        }
        std::io::ErrorKind::FileTooLarge => Some("the file would be larger than this disk, or `ulimit -f`, allows"),
        _ => None,
    }
}

/// Puts the place before an error's message, as in `mesh.mail: line 3: ...`.
pub(crate) trait Context<T> {
    fn at<P: fmt::Display>(self, place: impl FnOnce() -> P) -> Result<T>;
}

impl<T, E: Into<Error>> Context<T> for std::result::Result<T, E> {
    #[inline]
    fn at<P: fmt::Display>(self, place: impl FnOnce() -> P) -> Result<T> {
        self.map_err(|error| error.into().within(&place() as &dyn fmt::Display))
    }
}

/// `error!("...")` is [`ErrorKind::Invalid`], and `error!(Usage: "...")` is of the kind named.
macro_rules! error {
    ($kind:ident: $($message:tt)*) => {
        $crate::base::error::Error::new($crate::base::error::ErrorKind::$kind, format_args!($($message)*))
    };
    ($($message:tt)*) => { $crate::base::error::Error::invalid(format_args!($($message)*)) };
}

macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::base::error::error!($($message)*)) };
}

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            $crate::base::error::bail!($($message)*);
        }
    };
}

pub(crate) use {bail, ensure, error};
