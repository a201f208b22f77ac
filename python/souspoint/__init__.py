"""code_aster's results at their Gauss points and sub-points, as NumPy arrays, Arrow tables and files for ParaView.

>>> import souspoint
>>> study = souspoint.open("frame.rmed", model="frame.comm")
>>> table = study.table("SIEF_ELGA", group="VAULT", step="last", derive="von-mises")
>>> table["VMIS"].shape
(2160,)

Each option of the `souspoint` command is a keyword of the same name, with `_` for `-`. MAILLE, NOEUD, POINT and
SOUS_POINT are code_aster's numbers, from 1. Indices into arrays start at 0.
"""

from ._command import completions, paraview_plugin
from ._errors import (
    AmbiguousError,
    Error,
    FileError,
    InvalidError,
    NotFoundError,
    UndeterminedError,
    UnsuitableError,
    UsageError,
    Warning,
)
from ._functions import convert, from_arrays, info, open
from ._mesh import Mesh
from ._native import VERSION
from ._pairs import Difference, diff, project
from ._study import Results, Step, Study
from ._table import Summary, Table
from ._view import View
from ._vtk import Cloud

__version__ = VERSION
__all__ = [
    "AmbiguousError",
    "Cloud",
    "Difference",
    "Error",
    "FileError",
    "InvalidError",
    "Mesh",
    "NotFoundError",
    "Results",
    "Step",
    "Study",
    "Summary",
    "Table",
    "UndeterminedError",
    "UnsuitableError",
    "UsageError",
    "View",
    "Warning",
    "completions",
    "convert",
    "diff",
    "from_arrays",
    "info",
    "open",
    "paraview_plugin",
    "project",
]
