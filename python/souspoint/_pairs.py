"""The jobs on two studies, each of which may be given as its file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import number_of
from ._errors import AmbiguousError, UsageError, tell
from ._options import (
    DiffOptions,
    FilePath,
    General,
    ModelOptions,
    ProjectOptions,
    Several,
)
from ._study import Keywords, Results, Study, opened
from ._table import Summary
from ._words import call

if TYPE_CHECKING:
    from typing_extensions import Unpack


def project(
    source: Study | FilePath,
    target: Study | FilePath,
    *,
    field: Several[str] = None,
    source_mesh: str | None = None,
    output: FilePath | None = None,
    **options: Unpack[ProjectOptions],
) -> Results:
    """The fields of `source` on the mesh or the sub-points of `target`, as PROJ_CHAMP gives them.

    The model, and the choice of places and points, are about the target. `write("temp.py")` gives code_aster the values
    for AFFE_VARC.

    >>> heated = souspoint.open("block.mail").eval("TEMP", {"TEMP": "100 * Z"}, on="nodes")
    >>> table = souspoint.project(heated, study, onto="points").table("TEMP")
    >>> bool(abs(table["TEMP"] - 100 * table["COOR_Z"]).max() < 1e-9)
    True
    """
    model, general, rest = _parted(options)
    try:
        from_study = _study(source, {"mesh": source_mesh}, general)._inner
    except AmbiguousError as error:
        raise AmbiguousError(str(error).replace("`mesh`", "`source_mesh`")) from None
    onto_study = _study(target, model, general)._inner
    native = from_study.project(onto_study, {"field": field, **rest})

    def own_table(asked: Several[str]) -> _native.Results | None:
        if asked is None or _listed(asked) == _listed(field):
            return native
        is_source_field = field is None and not (isinstance(asked, str) and asked == "DISTANCE")
        return from_study.project(onto_study, {"field": asked, **rest}) if is_source_field else None

    results = Results(native, call("project", field=field, **rest), own_table)
    results._deliver(output)
    return results


class Difference(Summary):
    """The largest difference of each field, and where it is.

    >>> difference = souspoint.diff(study, "frame.rmed", tolerance=1e-9)
    >>> difference.exceeded, float(abs(difference.results.table("DEPL")["DZ"]).max())
    (False, 0.0)
    """

    def __init__(self, difference: _native.Difference, tolerance: float | None) -> None:
        super().__init__(difference.sheet(), difference.text())
        #: Whether a field differs by more than the tolerance, or with none whether it differs at all.
        self.exceeded = difference.exceeds(tolerance or 0.0)
        self._results: Results | None = Results(difference.results(), "B minus A")

    @property
    def results(self) -> Results:
        """B minus A.

        >>> souspoint.diff(study, study).results.fields
        ['RESU____DEPL', 'RESU____SIEF_ELGA']
        """
        if self._results is None:
            raise UsageError("an unpickled difference has left its studies")
        return self._results

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_results": None}


def diff(
    a: Study | FilePath,
    b: Study | FilePath,
    *,
    field: Several[str] = None,
    tolerance: float | None = None,
    output: FilePath | None = None,
    **options: Unpack[DiffOptions],
) -> Difference:
    """The largest difference of each field between two results on one mesh. `output` gets B minus A.

    Beyond `tolerance`, a share of a field's largest magnitude in A, there is a warning and `exceeded` is true.

    >>> souspoint.diff("frame.rmed", "frame.rmed", tolerance=1e-9).exceeded
    False
    """
    if tolerance is not None and number_of(tolerance, "tolerance") < 0:
        raise UsageError(f"`tolerance` has {tolerance!r}, expected a share that is not negative, such as 1e-6")
    model, general, rest = _parted(options)
    if model.get("model") is not None and not options.get("tensor"):
        model = {**model, "field": field}
    first = _study(a, model, general)._inner
    second = _study(b, model, general)._inner
    difference = Difference(first.diff(second, {"field": field, **rest}), tolerance)
    difference.results._deliver(output)
    if tolerance is not None and difference.exceeded and (general.get("quiet") or 0) < 2:
        tell([f"the two differ by more than `tolerance={tolerance}`"])
    return difference


def _listed(names: Several[str]) -> list[object]:
    return list(names) if isinstance(names, (list, tuple)) else [names]


def _parted(options: Keywords) -> tuple[Keywords, Keywords, Keywords]:
    """The keywords of the model, the general ones, and all but the model's."""
    model = {name: value for name, value in options.items() if name in ModelOptions.__annotations__}
    general = {name: value for name, value in options.items() if name in General.__annotations__}
    return model, general, {name: value for name, value in options.items() if name not in model}


def _study(study: Study | FilePath, model: Keywords, general: Keywords) -> Study:
    if not isinstance(study, Study):
        return opened(study, {**model, **general})
    given = {name: value for name, value in model.items() if value is not None}
    return study.with_model(**given, **general) if given else study
