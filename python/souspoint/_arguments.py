"""Checks of users' arguments, which give them in the one form that the native part reads."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InvalidError, UsageError


def path_of(path: Any, keyword: str) -> str:
    try:
        return os.fsdecode(path)
    except TypeError:
        raise UsageError(f"`{keyword}` is a {type(path).__name__}, expected a path") from None


def text_of(text: Any, keyword: str) -> str:
    if not isinstance(text, str):
        raise UsageError(f"`{keyword}` is a {type(text).__name__}, expected a text")
    return text


def number_of(number: Any, keyword: str) -> float:
    array = reals(number, f"`{keyword}`")
    if array.ndim != 0 or not np.isfinite(array):
        raise UsageError(f"`{keyword}` has {number!r}, expected a finite number")
    return float(array)


def _array(values: Any, what: str, kinds: str, expected: str) -> NDArray[Any]:
    """`kinds` are NumPy's letters for the types that will do."""
    try:
        array = np.asarray(values)
    except (ValueError, TypeError):
        raise InvalidError(f"{what}: expected an array of {expected}, with rows of one length") from None
    # An empty list has no type of its own.
    if array.dtype.kind not in kinds and (array.size > 0 or array.dtype.kind != "f"):
        raise InvalidError(f"{what}: found the type {array.dtype}, expected {expected}")
    return array


def reals(values: Any, what: str) -> NDArray[np.float64]:
    """What is masked becomes NaN, which is no value."""
    array = _array(values, what, "fiu", "real numbers").astype(np.float64, copy=False)
    return np.where(np.ma.getmaskarray(values), np.nan, array) if np.ma.isMaskedArray(values) else array


def indices(values: Any, what: str, count: int) -> NDArray[np.uint32]:
    array = _array(values, what, "iu", "integer indices")
    if np.ma.is_masked(values):
        raise InvalidError(f"{what}: an index is masked")
    outside = array[(array < 0) | (array >= count)]
    if outside.size > 0:
        raise InvalidError(f"{what}: found the index {outside[0]}, expected 0 to {count - 1}")
    return array.astype(np.uint32)


def positions(nodes: Any) -> NDArray[np.float64]:
    array = reals(nodes, "nodes")
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InvalidError(f"nodes: found the shape {array.shape}, expected (nodes, 3) or (nodes, 2)")
    return array if array.shape[1] == 3 else np.column_stack([array, np.zeros(len(array))])


def blocks(cells: Any, node_count: int) -> list[tuple[str, bytes]]:
    """Each type with the nodes of its cells, end to end. Each polygon is a block of its own."""
    if not isinstance(cells, Mapping):
        raise UsageError(f'`cells` is a {type(cells).__name__}, expected a dictionary such as {{"HEXA8": array}}')
    found = []
    for kind, rows in cells.items():
        what = f"cells[{text_of(kind, 'a type of cell')!r}]"
        size = _native.node_count(kind)
        if size is None:
            found += [(kind, polygon.tobytes()) for polygon in _polygons(rows, what, node_count)]
            continue
        array = indices(rows, what, node_count)
        if array.shape[1:] != (size,):
            raise InvalidError(f"{what}: found the shape {array.shape}, expected (cells, {size})")
        found.append((kind, array.tobytes()))
    return found


def _polygons(rows: Any, what: str, node_count: int) -> list[NDArray[np.uint32]]:
    if np.iterable(rows):
        polygons = [indices(row, what, node_count) for row in rows]
        if all(polygon.ndim == 1 for polygon in polygons):
            return polygons
    raise InvalidError(f"{what}: expected a list of nodes for each cell")


def columns(name: str, values: Any, components: Any) -> tuple[list[str], NDArray[np.float64]]:
    """The names of a field's components, and its values with a column for each."""
    array = reals(values, name)
    if array.ndim not in (1, 2):
        raise InvalidError(f"{name}: found the shape {array.shape}, expected (rows,) or (rows, components)")
    width = 1 if array.ndim == 1 else array.shape[1]
    if components is None and width != 1:
        raise UsageError(f"{name} has {width} columns; name them with `components`, which says what they are")
    if components is None or isinstance(components, str) or not np.iterable(components):
        components = [name if components is None else components]
    names = [text_of(component, "components") for component in components]
    if len(names) != width:
        raise InvalidError(f"{name}: found the shape {array.shape}, expected a column for each of {', '.join(names)}")
    return names, array
