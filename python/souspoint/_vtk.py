"""Clouds, and the way to PyVista, which is through a file that VTK reads."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import path_of
from ._errors import AmbiguousError
from ._options import FilePath, VtkStyle, WriteOptions

if TYPE_CHECKING:
    import pyvista
    from typing_extensions import Unpack

FIRST_WITH_NEWER_WEDGES = (9, 7)


def grid(results: _native.Results, options: Mapping[str, Any]) -> pyvista.UnstructuredGrid:
    import pyvista

    wedge_order = "newer" if pyvista.vtk_version_info >= FIRST_WITH_NEWER_WEDGES else "older"
    with tempfile.TemporaryDirectory(prefix="souspoint-") as folder:
        path = Path(folder) / "grid.vtu"
        results.write(str(path), {"wedge_order": wedge_order, **options})
        others = sorted(other.stem.partition(".")[2] for other in path.parent.iterdir() if other != path)
        if others:
            raise AmbiguousError(f"{', '.join(others)}: other fields have other points; choose with `field`")
        return pyvista.UnstructuredGrid(path)


class Cloud:
    """Every Gauss point and sub-point, with its values. Nothing is computed until it is written or shown.

    >>> study.cloud("SIEF_ELGA", time=1, solid=True)
    <souspoint.Cloud: cloud('SIEF_ELGA', time=1, solid=True)>
    """

    def __init__(self, results: _native.Results, title: str) -> None:
        self._results = results
        self._title = title

    def write(self, output: FilePath, **options: Unpack[WriteOptions]) -> None:
        """Write a .vtu or .vtk of one step, or a .pvd, .vtkhdf or .xdmf of them all.

        >>> study.cloud(derive="von-mises").write("cloud.pvd", float32=True)
        """
        self._results.write(path_of(output, "output"), options)

    def to_pyvista(self, **options: Unpack[VtkStyle]) -> pyvista.UnstructuredGrid:
        """One step, as a grid of PyVista.

        >>> study.cloud("SIEF_ELGA", group="VAULT", time=1, solid=True).to_pyvista().n_cells
        2160
        """
        return grid(self._results, options)

    def __repr__(self) -> str:
        return f"<souspoint.Cloud: {self._title}>"
