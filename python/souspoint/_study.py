"""A study, its jobs, and the results that are studies in their turn."""

from __future__ import annotations

import json as json_format
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, overload

from numpy.typing import ArrayLike

from . import _arguments, _native, _vtk
from ._arguments import number_of, path_of, text_of
from ._errors import InvalidError, UsageError
from ._mesh import Mesh
from ._options import (
    CloudOptions,
    ConvertOptions,
    EvalOptions,
    FigureOptions,
    FilePath,
    Location,
    OpenOptions,
    Place,
    Several,
    TableOptions,
    ViewOptions,
    VtkStyle,
    WriteOptions,
)
from ._table import Summary, Table
from ._view import View
from ._vtk import Cloud
from ._words import call, counted

if TYPE_CHECKING:
    import pyvista
    from typing_extensions import Unpack

Keywords = Mapping[str, Any]


class Step(NamedTuple):
    """One step of a field: its NUME_ORDRE and its INST.

    >>> study.steps("DEPL")[-1]
    Step(number=2, time=1.0)
    """

    number: int
    time: float


class Study:
    """A mesh, its fields and its model, from `souspoint.open` or `souspoint.from_arrays`. It never changes.

    Values stay in their file until a job asks for them. A job with an `output` writes what the command would.

    >>> study
    <souspoint.Study: frame.rmed>
      109 nodes; 8 SEG2, 11 SEG3, 60 QUAD4
      RESU____DEPL       2 steps
      RESU____SIEF_ELGA  2 steps
    """

    def __init__(self, make: Callable[[], _native.Study], title: str) -> None:
        self._make = make
        self._title = title

    @cached_property
    def _inner(self) -> _native.Study:
        return self._make()

    def _with(self, changed: _native.Study) -> Study:
        return Study(lambda: changed, self._title)

    @cached_property
    def mesh(self) -> Mesh:
        """The nodes, cells and groups, as arrays.

        >>> study.mesh.cells["QUAD4"].shape
        (60, 4)
        """
        return Mesh(self._inner)

    @property
    def fields(self) -> list[str]:
        """The names of the fields. Elsewhere the end of a name is enough.

        >>> study.fields
        ['RESU____DEPL', 'RESU____SIEF_ELGA']
        """
        return self._inner.fields()

    def components(self, field: str) -> list[str]:
        """The names of a field's components.

        >>> study.components("SIEF_ELGA")
        ['SIXX', 'SIYY', 'SIZZ', 'SIXY', 'SIXZ', 'SIYZ']
        """
        return self._inner.components(text_of(field, "field"))

    def steps(self, field: str) -> list[Step]:
        """A field's steps.

        >>> [step.time for step in study.steps("SIEF_ELGA")]
        [0.5, 1.0]
        """
        return [Step(*step) for step in self._inner.steps(text_of(field, "field"))]

    @overload
    def info(self, *, json: Literal[False] = False) -> str: ...
    @overload
    def info(self, *, json: Literal[True]) -> dict[str, Any]: ...
    def info(self, *, json: bool = False) -> str | dict[str, Any]:
        """The mesh, groups, fields and steps, as a text or as a dictionary.

        >>> study.info(json=True)["fields"][1]["kind"]
        'symmetric tensor'
        """
        text = self._inner.info(bool(json))
        return json_format.loads(text) if json else text

    def model(self) -> str:
        """The model as TOML, or a starting point when there is none.

        >>> "TUYAU_3M" in study.model()
        True
        """
        return self._inner.model_text()

    def _rows(self, field: Several[str], options: Keywords) -> _native.Results:
        return self._inner.table({"field": field, **options})

    def table(
        self, field: Several[str] = None, *, output: FilePath | None = None, **options: Unpack[TableOptions]
    ) -> Table:
        """Fields, or the coordinates of the points, as CREA_TABLE gives them.

        >>> profile = study.table("SIEF_ELGA", at=(2, 0, 0.6), step="last", describe=True)
        >>> profile["LAYER"].tolist()
        [1, 1, 1, 2, 2, 2, 3, 3, 3]
        """
        table = Table(self._rows(field, options))
        table._deliver(output)
        return table

    def batches(self, field: Several[str] = None, **options: Unpack[TableOptions]) -> Iterator[Table]:
        """The same table in bounded memory: some 250,000 rows of one step at a time.

        >>> [len(batch) for batch in study.batches("SIEF_ELGA")]
        [5262, 5262]
        """
        return map(Table, iter(self._rows(field, options).batches().take, None))

    def cloud(
        self, field: Several[str] = None, *, output: FilePath | None = None, **options: Unpack[CloudOptions]
    ) -> Cloud:
        """Every Gauss point and sub-point, with its values, for ParaView or PyVista.

        >>> cloud = study.cloud(derive="von-mises", output="cloud.pvd")
        """
        cloud = Cloud(self._inner.cloud({"field": field, **options}), call("cloud", field, **options))
        if output is not None:
            cloud.write(output)
        return cloud

    def summary(
        self, field: Several[str] = None, *, output: FilePath | None = None, **options: Unpack[FigureOptions]
    ) -> Summary:
        """Each group's extremes, with where and when they are.

        >>> sorted(set(study.summary("SIEF_ELGA")["GROUP_MA"]))
        ['BEAM', 'PIPE', 'VAULT']
        """
        text, sheet = self._inner.summary({"field": field, **options})
        summary = Summary(sheet, text)
        summary._deliver(output)
        return summary

    def view(
        self, field: Several[str] = None, *, output: FilePath | None = None, **options: Unpack[ViewOptions]
    ) -> View:
        """A page that shows the structure, and the section and the history of any point. A notebook shows it too.

        >>> view = study.view(group="VAULT", output="vault.html")
        """
        view = View(self._inner.view({"field": field, **options}), call("view", field, **options))
        if output is not None:
            view.write(output)
        return view

    def integrate(
        self,
        field: Several[str] = None,
        *,
        resultant: bool = False,
        about: Place | None = None,
        output: FilePath | None = None,
        **options: Unpack[FigureOptions],
    ) -> Table:
        """Each group's volume, integrals and means, as POST_ELEM gives them; or the resultant of its nodal forces.

        >>> study.integrate("SIEF_ELGA", group="VAULT", step="last").columns[:6]
        ['INST', 'NUME_ORDRE', 'GROUP_MA', 'VOL', 'INTE_SIXX', 'MOYE_SIXX']
        """
        table = Table(self._inner.integrate({"field": field, "resultant": resultant, "about": about, **options}))
        table._deliver(output)
        return table

    def line(
        self,
        field: Several[str] = None,
        *,
        from_: Place,
        to: Place,
        points: int | None = None,
        linearise: bool = False,
        max_distance: float | None = None,
        output: FilePath | None = None,
        **options: Unpack[FigureOptions],
    ) -> Table:
        """The values along a line, as MACR_LIGN_COUPE gives them; or their membrane and bending parts.

        >>> heated = souspoint.open("block.mail").eval("T", {"T": "10 * Z"}, on="nodes")
        >>> heated.line("T", from_=(1, 0, 0), to=(1, 0, 1), points=3)["T"].round(9).tolist()
        [0.0, 5.0, 10.0]
        """
        line = {"from_": from_, "to": to, "points": points, "linearise": linearise, "max_distance": max_distance}
        table = Table(self._inner.line({"field": field, **line, **options}))
        table._deliver(output)
        return table

    def convert(
        self, output: FilePath | None = None, *, field: Several[str] = None, **options: Unpack[ConvertOptions]
    ) -> Results:
        """A part of the study, its fields post-processed on the mesh, or its mesh mended.

        >>> top = study.convert(field="SIEF_ELGA", group="VAULT", layer=-1, level="top", on="nodes", frame="global")
        >>> top.write("top.pvd")
        """
        results = Results(self._inner.convert({"field": field, **options}), call("convert", **options))
        results._deliver(output)
        return results

    def eval(
        self,
        name: str,
        set: Mapping[str, str | float] | Several[str],
        *,
        output: FilePath | None = None,
        **options: Unpack[EvalOptions],
    ) -> Results:
        """A new field. `set` gives each component's formula of X, Y, Z and INST.

        >>> study.eval("TEMP", {"TEMP": "20 + 5 * Z * INST"}, on="points", time=[0, 1]).steps("TEMP")
        [Step(number=1, time=0.0), Step(number=2, time=1.0)]
        """
        native = self._inner.evaluate(text_of(name, "name"), {"set": set, **options})
        title = call("eval", name, set, **options)
        results = Results(native, title, lambda field: native if field is None else None)
        results._deliver(output)
        return results

    def write(self, output: FilePath, **options: Unpack[WriteOptions]) -> None:
        """Write the mesh with its groups and fields, in the format that the name ends in.

        >>> souspoint.open("frame.mail").write("frame.med")
        """
        self._whole().write(path_of(output, "output"), options)

    def to_pyvista(self, **options: Unpack[VtkStyle]) -> pyvista.UnstructuredGrid:
        """The mesh with its fields on nodes and cells, as a grid of PyVista. `convert` chooses the step.

        >>> study.convert(field="DEPL", time=1).to_pyvista().n_points
        109
        """
        return _vtk.grid(self._whole(), options)

    def _whole(self) -> _native.Results:
        return self._inner.convert({})

    def with_field(
        self,
        name: str,
        values: ArrayLike,
        *,
        on: Location,
        components: Several[str] = None,
        time: float | None = None,
    ) -> Study:
        """With one more field, or with one more step of a field.

        `values` has a column for each component, and the rows of `table(no_fields=True, on=on)`. NaN is no value. As
        in a file, the names of the components say whether they are a vector or a tensor.

        >>> study.with_field("HEIGHT", study.mesh.nodes[:, 2], on="nodes").fields[-1]
        'HEIGHT'
        """
        names, array = _arguments.columns(text_of(name, "name"), values, components)
        time = None if time is None else number_of(time, "time")
        return self._with(self._inner.with_field(name, text_of(on, "on"), names, time, array.tobytes()))

    def with_group(self, name: str, *, cells: ArrayLike | None = None, nodes: ArrayLike | None = None) -> Study:
        """With a group of cells or of nodes, by their indices from 0. A group of that name grows.

        >>> study.with_group("ROOT", cells=[0, 1]).mesh.cell_groups["ROOT"].tolist()
        [0, 1]
        """
        if (cells is None) == (nodes is None):
            raise UsageError("a group needs either `cells` or `nodes`")
        if nodes is None:
            of, members = "cells", _arguments.indices(cells, "cells", len(self.mesh.cell_numbers))
        else:
            of, members = "nodes", _arguments.indices(nodes, "nodes", len(self.mesh.nodes))
        if members.ndim > 1:
            raise InvalidError(f"{of}: found the shape {members.shape}, expected a list of indices")
        return self._with(self._inner.with_group(text_of(name, "name"), of, members.tobytes()))

    def with_model(self, **options: Unpack[OpenOptions]) -> Study:
        """With another model or other conventions, as `souspoint.open` takes them.

        >>> len(souspoint.open("frame.mail").with_model(model="frame.toml").table())
        5262
        """
        if isinstance(self._make, Source):
            outdated = {"concept": None, "unit": None} if "model" in options else {}
            return opened(self._make.path, {**self._make.options, **outdated, **options})
        if "model" not in options:
            raise UsageError("this study no longer knows its model's file; give `model` too, or `model=None`")
        return self._with(self._inner.with_model(options))

    def __reduce__(self) -> tuple[Any, ...]:
        if not isinstance(self._make, Source):
            raise UsageError("only a study as `souspoint.open()` gave it can be pickled; write it, and open that file")
        return Study, (self._make, self._title)

    def __copy__(self) -> Study:
        return self

    def __deepcopy__(self, memo: object) -> Study:
        return self

    def __repr__(self) -> str:
        lines = [f"<souspoint.Study: {self._title}>", f"  {self.mesh._counts()}"]
        width = max(map(len, self.fields), default=0)
        for field in self.fields:
            lines.append(f"  {field:{width}}  {counted(len(self.steps(field)), 'step')}")
        return "\n".join(lines)


@dataclass(frozen=True)
class Source:
    """Where a study comes from, so that another process can open it too."""

    path: str
    options: Keywords

    def __call__(self) -> _native.Study:
        # Its warnings were given when it was first opened.
        return _native.Study.open(self.path, {**self.options, "quiet": 2})[0]


def opened(path: FilePath, options: Keywords) -> Study:
    path = path_of(path, "path")
    native, absolute = _native.Study.open(path, options)
    study = Study(Source(os.path.abspath(path), absolute), path)
    study._inner = native
    return study


class Results(Study):
    """What `convert`, `eval`, `project` and `diff` give. It is a study, computed when it is first used or written.

    >>> part = study.convert(group="PIPE")
    >>> part
    <souspoint.Results: convert(group='PIPE')>
    >>> part.mesh
    <souspoint.Mesh: 23 nodes; 11 SEG3>
    """

    def __init__(
        self,
        results: _native.Results,
        title: str,
        own_table: Callable[[Several[str]], _native.Results | None] = lambda field: None,
    ) -> None:
        """`own_table` gives the table that the job itself makes of some fields, if it makes one."""
        super().__init__(results.study, title)
        self._results = results
        self._own_table = own_table

    def _deliver(self, output: FilePath | None) -> None:
        if output is not None:
            self.write(output)

    def _whole(self) -> _native.Results:
        return self._results

    def _rows(self, field: Several[str], options: Keywords) -> _native.Results:
        is_plain = all(value is None for value in options.values())
        return (self._own_table(field) if is_plain else None) or super()._rows(field, options)

    def __repr__(self) -> str:
        return f"<souspoint.Results: {self._title}>"
