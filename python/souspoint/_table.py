"""Tables in memory. NumPy and Arrow read the library's own buffers, so those are read-only."""

from __future__ import annotations

import textwrap
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import path_of
from ._errors import NotFoundError, UsageError, nearest
from ._options import FilePath, WriteOptions
from ._words import counted

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

WIDTH = 120
ROWS_AT_EACH_END = 3


class Table:
    """Named columns, those of the command's CSV. Polars, PyArrow and DuckDB take it as it is.

    >>> table = study.table("DEPL", group="TIP", component="DZ")
    >>> table
    <souspoint.Table: 2 rows, 9 columns>
    RESULTAT  NOM_CHAM  INST  NUME_ORDRE  NOEUD  COOR_X  COOR_Y  COOR_Z           DZ
        RESU      DEPL   0.5           1    109     3.3     0.6     0.5  -0.00134826
        RESU      DEPL     1           2    109     3.3     0.6     0.5  -0.00303839
    >>> import polars
    >>> polars.DataFrame(table).shape
    (2, 9)
    """

    def __init__(self, source: _native.Results | _native.Sheet | _native.Columns) -> None:
        self._source = source

    @cached_property
    def _columns(self) -> _native.Columns:
        return self._source if isinstance(self._source, _native.Columns) else self._source.columns()

    def _deliver(self, output: FilePath | None) -> None:
        """A table that goes to a file is read into memory only if it is asked for."""
        if output is None:
            len(self)
        else:
            self.write(output)

    @property
    def columns(self) -> list[str]:
        """The names of the columns.

        >>> study.table("DEPL", component="DZ").columns
        ['RESULTAT', 'NOM_CHAM', 'INST', 'NUME_ORDRE', 'NOEUD', 'COOR_X', 'COOR_Y', 'COOR_Z', 'DZ']
        """
        return self._columns.names()

    def keys(self) -> list[str]:
        """The same, so that `dict(table)` gives the arrays by name.

        >>> dict(study.table("DEPL", group="TIP"))["INST"].tolist()
        [0.5, 1.0]
        """
        return self.columns

    def __len__(self) -> int:
        return self._columns.rows()

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    # Otherwise Python would try the columns 0, 1, 2...
    __iter__ = None

    def __getitem__(self, name: str) -> NDArray[Any]:
        """One column. Where a row has no value, a number is NaN and a text is None."""
        if not isinstance(name, str) or name not in self.columns:
            hint = nearest(str(name), self.columns) or f"; there are {', '.join(self.columns)}"
            raise NotFoundError(f"the table has no column {name!r}{hint}")
        return self._array(self.columns.index(name), slice(None))

    def _array(self, rank: int, rows: slice | list[int]) -> NDArray[Any]:
        values = np.asarray(self._columns.values(rank))[rows]
        kind = self._columns.kind(rank)
        if kind == "texts":
            # The code of no text is -1.
            texts: NDArray[Any] = np.array([*self._columns.legend(rank), None], dtype=object)[values]
            return texts
        gaps = self._gaps(rank) if kind == "integers" else None
        return values if gaps is None else np.where(gaps[rows], np.nan, values)

    def _gaps(self, rank: int) -> NDArray[np.bool_] | None:
        presence = self._columns.presence(rank)
        if presence is None:
            return None
        gaps: NDArray[np.bool_] = np.unpackbits(np.asarray(presence), count=len(self), bitorder="little") == 0
        return gaps

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._columns.stream()

    def to_pandas(self) -> pandas.DataFrame:
        """A copy, as a frame of pandas. Texts are categories.

        >>> study.table("DEPL", group="TIP").to_pandas()["INST"].tolist()
        [0.5, 1.0]
        """
        import pandas

        frame = {}
        for rank, name in enumerate(self.columns):
            values = np.array(self._columns.values(rank))
            kind = self._columns.kind(rank)
            gaps = self._gaps(rank) if kind == "integers" else None
            if kind == "texts":
                frame[name] = pandas.Categorical.from_codes(values, self._columns.legend(rank))
            else:
                frame[name] = values if gaps is None else pandas.arrays.IntegerArray(values, gaps)
        return pandas.DataFrame(frame, copy=False)

    def write(self, output: FilePath, **options: Unpack[WriteOptions]) -> None:
        """Write the .csv, .txt or .parquet that the command would.

        >>> study.table("DEPL").write("displacements.txt", format="aster")
        """
        if isinstance(self._source, _native.Columns):
            raise UsageError("a batch or an unpickled table has left its study; write it with Polars or pandas")
        self._source.write(path_of(output, "output"), options)

    def __getstate__(self) -> dict[str, Any]:
        parts = []
        for rank, name in enumerate(self.columns):
            presence = self._columns.presence(rank)
            bits = None if presence is None else np.asarray(presence).tobytes()
            values = np.asarray(self._columns.values(rank)).tobytes()
            parts.append((name, self._columns.kind(rank), values, bits, self._columns.legend(rank)))
        others = {name: value for name, value in vars(self).items() if name != "_columns"}
        return {**others, "_source": parts}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _source=_native.Columns(state["_source"]))

    def __repr__(self) -> str:
        title = f"<souspoint.Table: {counted(len(self), 'row')}, {counted(len(self.columns), 'column')}>"
        shown = [self._shown(rank) for rank in range(len(self.columns))]
        # The values are in the last columns, so it is the first that give way.
        hidden = []
        while len(shown) > 1 and sum(len(column[0]) + 2 for column in shown) > WIDTH + 2:
            hidden.append(shown.pop(0)[0].strip())
        lines = [title, *("  ".join(row) for row in zip(*shown))]
        return "\n".join(lines + textwrap.wrap(f"and {', '.join(hidden)}" if hidden else "", WIDTH))

    def _shown(self, rank: int) -> list[str]:
        """A column's name and the rows at its ends, all of one width."""
        count = len(self)
        is_cut = count > 2 * ROWS_AT_EACH_END + 1
        rows = [*range(ROWS_AT_EACH_END), *range(count - ROWS_AT_EACH_END, count)] if is_cut else [*range(count)]
        cells = [_text(value) for value in self._array(rank, rows).tolist()]
        if is_cut:
            cells.insert(ROWS_AT_EACH_END, "...")
        cells.insert(0, self.columns[rank])
        width = max(map(len, cells))
        return [cell.rjust(width) for cell in cells]


def _text(value: float | str | None) -> str:
    if value is None or value != value:
        return "-"
    return f"{value:.6g}" if isinstance(value, float) else str(value)


class Summary(Table):
    """A table that shows itself as the text that the command prints.

    >>> summary = study.summary("DEPL", group="TIP")
    >>> "DZ" in str(summary)
    True
    """

    def __init__(self, sheet: _native.Sheet, text: str) -> None:
        super().__init__(sheet)
        self._text = text

    def __repr__(self) -> str:
        return self._text.rstrip()
