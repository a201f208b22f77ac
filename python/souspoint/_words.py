"""Pieces of a `repr`."""

from __future__ import annotations


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def call(function: str, *arguments: object, **keywords: object) -> str:
    """A call as it was written, for what has not been computed yet."""
    given = [repr(argument) for argument in arguments if argument is not None]
    given += [f"{name}={value!r}" for name, value in keywords.items() if value is not None]
    return f"{function}({', '.join(given)})"
