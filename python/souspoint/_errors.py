"""Errors by kind, and the way that the library's warnings and notes reach Python."""

from __future__ import annotations

import difflib
import inspect
import logging
import warnings
from collections.abc import Sequence

from ._options import ModelOptions


class Error(Exception):
    """Any error of souspoint.

    >>> try:
    ...     study.table("DEPL", group="VOLT")
    ... except souspoint.Error as error:
    ...     print(type(error).__name__, "VAULT" in str(error))
    NotFoundError True
    """


class FileError(Error, OSError):
    """A file could not be read or written."""


class InvalidError(Error, ValueError):
    """A file or an array is not what it should be."""


class NotFoundError(Error, KeyError):
    """A name, a step or a place matches nothing."""

    # A KeyError would put its message in quotes.
    __str__ = Exception.__str__


class AmbiguousError(Error):
    """Several things match, and a keyword must choose."""


class UndeterminedError(Error):
    """The inputs do not say something that is needed, such as a section."""


class UnsuitableError(Error):
    """The data does not suit what is asked of it."""


class UsageError(Error, ValueError, TypeError):
    """An argument is wrong, or two do not go together."""


class Warning(UserWarning):
    """Something may not be as you expect. `warnings.simplefilter("error", souspoint.Warning)` stops at any."""


def nearest(name: str, known: Sequence[str]) -> str:
    """The end of a message, which suggests one of `known` if any is close."""
    by_capitals = {other.upper(): other for other in known}
    matches = difflib.get_close_matches(name.upper(), by_capitals, n=1)
    return f"; did you mean `{by_capitals[matches[0]]}`?" if matches else ""


def unknown_keyword(function: str, keyword: str, known: Sequence[str]) -> UsageError:
    if keyword in ModelOptions.__annotations__:
        return UsageError(f"`{function}()` has no keyword `{keyword}`; give it to `souspoint.open()`")
    return UsageError(f"`{function}()` has no keyword `{keyword}`{nearest(keyword, known)}")


def tell(cautions: Sequence[str], notes: Sequence[str] = ()) -> None:
    for note in notes:
        logging.getLogger("souspoint").info("%s", note)
    for caution in cautions:
        warnings.warn(caution, Warning, stacklevel=_depth())


def _depth() -> int:
    """How far the user's own line is above the caller."""
    frame = inspect.currentframe()
    depth = 0
    # functools stands between a cached property and its user.
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] in ("souspoint", "functools"):
        frame = frame.f_back
        depth += 1
    return depth
