//! The library's errors, as the exceptions that `souspoint._errors` defines.

use pyo3::prelude::*;
use souspoint::{Error, ErrorKind};

use crate::spelling;

/// `call` is given the module, and makes the exception.
fn raised<'py>(py: Python<'py>, call: impl FnOnce(Bound<'py, PyModule>) -> PyResult<Bound<'py, PyAny>>) -> PyErr {
    py.import("souspoint._errors").and_then(call).map_or_else(|failure| failure, PyErr::from_value)
}

pub(crate) fn of_class(py: Python<'_>, class: &str, message: &str) -> PyErr {
    raised(py, |module| module.call_method1(class, (message,)))
}

pub(crate) fn of_library(py: Python<'_>, error: &Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Io | ErrorKind::ClosedPipe => "FileError",
        ErrorKind::Invalid => "InvalidError",
        ErrorKind::NotFound => "NotFoundError",
        ErrorKind::Ambiguous => "AmbiguousError",
        ErrorKind::Undetermined => "UndeterminedError",
        ErrorKind::Unsuitable => "UnsuitableError",
        ErrorKind::Usage => "UsageError",
        _ => "Error",
    };
    of_class(py, class, &error.spelled(spelling::keyword))
}

pub(crate) fn usage(py: Python<'_>, message: &str) -> PyErr {
    of_class(py, "UsageError", message)
}

pub(crate) fn unknown_keyword(py: Python<'_>, function: &str, keyword: &str, known: &[&str]) -> PyErr {
    raised(py, |module| module.call_method1("unknown_keyword", (function, keyword, known)))
}

/// For a call that is too short to run as work.
pub(crate) fn checked<T>(py: Python<'_>, outcome: souspoint::Result<T>) -> PyResult<T> {
    outcome.map_err(|error| of_library(py, &error))
}
