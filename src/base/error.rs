//! The crate's one error type.

use std::fmt;

/// A result whose error is souspoint's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job failed: the file, the place, what was found and what was expected.
#[derive(Debug, Clone)]
pub struct Error {
    message: String,
    pub(crate) kind: ErrorKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ErrorKind {
    Input,
    Usage,
    /// Whoever read our standard output has left, as `head` does.
    ClosedPipe,
}

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), kind: ErrorKind::Input }
    }

    pub(crate) fn usage(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), kind: ErrorKind::Usage }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let closed = error.kind() == std::io::ErrorKind::BrokenPipe;
        let kind = if closed { ErrorKind::ClosedPipe } else { ErrorKind::Input };
        Self { message: error.to_string(), kind }
    }
}

/// Puts the place before an error's message, as in `mesh.mail: line 3: ...`.
pub(crate) trait Context<T> {
    fn at<P: fmt::Display>(self, place: impl FnOnce() -> P) -> Result<T>;
}

impl<T, E: Into<Error>> Context<T> for std::result::Result<T, E> {
    fn at<P: fmt::Display>(self, place: impl FnOnce() -> P) -> Result<T> {
        self.map_err(|error| {
            let Error { message, kind } = error.into();
            Error { message: format!("{}: {message}", place()), kind }
        })
    }
}

macro_rules! error {
    ($($message:tt)*) => { $crate::base::error::Error::new(format_args!($($message)*)) };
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
