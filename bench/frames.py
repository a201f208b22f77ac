"""Gauss points with their coordinates into a Polars frame: frames.py souspoint|medcoupling RESULT.

It prints the seconds of the work alone. Each route imports only what it needs, so that its peak memory is its own.
"""

import importlib
import sys
import time
from typing import Any

import numpy as np
import polars


def souspoint(module: Any, path: str) -> polars.DataFrame:
    return polars.DataFrame(module.open(path).table("SIEF_ELGA"))


def medcoupling(module: Any, path: str) -> polars.DataFrame:
    field = module.ReadField(path, "SIEF_ELGA", 1, 1)
    points = field.getLocalizationOfDiscr().toNumPyArray()
    values = field.getArray().toNumPyArray()
    names = ["COOR_X", "COOR_Y", "COOR_Z", *field.getArray().getInfoOnComponents()]
    frame = polars.DataFrame(dict(zip(names, [*points.T, *values.T], strict=True)))
    rank = polars.int_range(polars.len(), dtype=polars.Int32)
    return frame.with_columns(MAILLE=rank // 8 + 1, POINT=rank % 8 + 1)


if __name__ == "__main__":
    route, result = sys.argv[1:]
    package = importlib.import_module(route)
    start = time.perf_counter()
    found = globals()[route](package, result)
    seconds = time.perf_counter() - start
    last = found.row(-1, named=True)
    # The formula that the input was made from.
    expected = 6 * np.dot([2, 3, 4], [last["COOR_X"], last["COOR_Y"], last["COOR_Z"]])
    assert np.isclose(last["SIYZ"], expected) and last["POINT"] == 8
    print(seconds)
