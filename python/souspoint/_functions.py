"""The ways to a study, and the jobs on whole files."""

from __future__ import annotations

import json as json_format
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

from numpy.typing import ArrayLike

from . import _arguments, _native
from ._arguments import path_of
from ._options import (
    ConvertFileOptions,
    FilePath,
    General,
    OpenOptions,
    Several,
)
from ._study import Study, opened

if TYPE_CHECKING:
    from typing_extensions import Unpack


def open(path: FilePath, *, field: Several[str] = None, **options: Unpack[OpenOptions]) -> Study:
    """A result or a mesh, in any format that souspoint reads. `model` is the study's .comm or .export, or a TOML file.

    `field` names the fields that will be used, where a .comm has several models and only they can tell which.

    >>> souspoint.open("frame.rmed", model="frame.comm").fields
    ['RESU____DEPL', 'RESU____SIEF_ELGA']
    """
    return opened(path, {"field": field, **options})


def from_arrays(nodes: ArrayLike, cells: Mapping[str, ArrayLike | Iterable[ArrayLike]] | None = None) -> Study:
    """A mesh from the positions of its nodes, and for each type of cell their nodes' indices in code_aster's order.

    >>> square = souspoint.from_arrays([(0, 0), (1, 0), (1, 1), (0, 1)], {"TRIA3": [(0, 1, 2), (0, 2, 3)]})
    >>> square.mesh
    <souspoint.Mesh: 4 nodes; 2 TRIA3>
    """
    positions = _arguments.positions(nodes)
    blocks = _arguments.blocks({} if cells is None else cells, len(positions))
    native = _native.Study.from_arrays(positions.tobytes(), blocks)
    return Study(lambda: native, "from arrays")


@overload
def info(
    path: FilePath, *, mesh: str | None = None, json: Literal[False] = False, **options: Unpack[General]
) -> str: ...
@overload
def info(
    path: FilePath, *, mesh: str | None = None, json: Literal[True], **options: Unpack[General]
) -> dict[str, Any]: ...
def info(
    path: FilePath, *, mesh: str | None = None, json: bool = False, **options: Unpack[General]
) -> str | dict[str, Any]:
    """A file's meshes, groups, fields and steps, as a text or as a dictionary.

    >>> [mesh["name"] for mesh in souspoint.info("frame.rmed", json=True)["meshes"]]
    ['00000001']
    """
    text = _native.info(path_of(path, "path"), bool(json), {"mesh": mesh, **options})
    return json_format.loads(text) if json else f"{os.fsdecode(path)}: {text}"


def convert(
    input: FilePath, output: FilePath, *, field: Several[str] = None, **options: Unpack[ConvertFileOptions]
) -> None:
    """Convert a file to another format, and mend its mesh. Unlike a study, a MED file may have several meshes.

    >>> souspoint.convert("block.mail", "block.med", scale=1000)
    """
    _native.convert(path_of(input, "input"), path_of(output, "output"), {"field": field, **options})
