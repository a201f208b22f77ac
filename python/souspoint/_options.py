"""The keywords of each job, for editors and type checkers, under the headings that the command's help has.

An option that the command repeats takes one value or a list, and one of the form NAME=VALUE takes a dictionary.
`None` is the same as no keyword.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Literal, TypedDict, TypeVar, Union

Item = TypeVar("Item")
Several = Union[Item, Iterable[Item], None]
FilePath = Union[str, "os.PathLike[str]"]
Place = Iterable[float]
Location = Literal["nodes", "cells", "cell-nodes", "points"]
Invariant = Literal["von-mises", "tresca", "principal", "trace", "magnitude", "principal-axes"]


class General(TypedDict, total=False):
    threads: int | None
    quiet: int | None


class ModelOptions(TypedDict, total=False):
    mesh: str | None
    model: FilePath | None
    concept: str | None
    unit: Mapping[int, FilePath] | None
    conventions: Literal["v15", "v18"] | None


class Selection(TypedDict, total=False):
    component: Several[str]
    step: Several[int | Literal["last"]]
    time: Several[float]
    tensor: Mapping[str, Several[str | int]] | None
    group: Several[str]
    cell: Several[int | str]
    node: Several[int | str]
    at: Several[Place]
    box: Iterable[float] | Iterable[Place] | None
    point: Several[int]
    sub_point: Several[int]
    layer: Several[int]
    level: Several[Literal["bottom", "middle", "top"]]
    angle: Several[float]
    fibre_group: Several[str]
    family: str | None


class Operations(TypedDict, total=False):
    frame: Literal["local", "global"] | None
    on: Location | None
    section_forces: bool | None
    average: Literal["tensor", "invariants"] | None
    derive: Several[Invariant]
    set: Mapping[str, str | float] | Several[str]
    where: Several[str]
    envelope: Literal["max", "min", "abs"] | None
    over: Several[Literal["sub-points", "cell", "time"]]


class Rows(TypedDict, total=False):
    top: int | None
    by: str | None
    no_fields: bool | None
    describe: bool | None
    weights: bool | None
    axes: bool | None


class Mending(TypedDict, total=False):
    groups_from: Several[str]
    merge_nodes: float | None
    orient: bool | None
    scale: float | None
    no_fields: bool | None


class Projection(TypedDict, total=False):
    onto: Location | None
    source_group: Several[str]
    zone: Mapping[str, str] | Iterable[tuple[str, str]] | None
    case: Literal["3D", "2D", "2.5D", "1.5D", "0D"] | None
    map_source: Several[str | float]
    map_target: Several[str | float]
    axisymmetric: Literal["x", "y", "z"] | None
    extend: Literal["constant", "linear"] | None
    max_distance: float | None
    fill: float | None
    distance: bool | None


class VtkStyle(TypedDict, total=False):
    compress: bool | None
    ascii: bool | None
    float32: bool | None
    discontinuous: bool | None
    solid: bool | None
    wedge_order: Literal["newer", "older"] | None


class TableStyle(TypedDict, total=False):
    format: Literal["csv", "tableau", "aster"] | None
    separator: str | None
    decimal_comma: bool | None
    digits: int | None


class MeshStyle(VtkStyle, total=False):
    med_version: Literal["3.0", "3.3", "4.0"] | None
    gmsh_version: Literal["2.2", "4.1"] | None


class WriteOptions(MeshStyle, TableStyle, General, total=False):
    variable: Literal["TEMP", "HYDR", "SECH", "NEUT"] | None


class OpenOptions(ModelOptions, General): ...


class FigureOptions(Selection, Operations, TableStyle, General): ...


class TableOptions(FigureOptions, Rows): ...


class ViewOptions(Selection, Operations, General, total=False):
    no_fields: bool | None


class CloudOptions(Selection, Operations, Rows, VtkStyle, General): ...


class ConvertOptions(Selection, Operations, Mending, MeshStyle, General): ...


class ConvertFileOptions(ConvertOptions, ModelOptions): ...


class DiffOptions(FigureOptions, MeshStyle, ModelOptions): ...


class ProjectOptions(Selection, Operations, Rows, Projection, WriteOptions, ModelOptions): ...


class EvalOptions(WriteOptions, total=False):
    on: Location | None
    time: Several[float]
    group: Several[str]
    family: str | None
