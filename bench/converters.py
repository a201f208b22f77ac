"""One conversion by another tool: converters.py TOOL SOURCE TARGET [--compress] prints the seconds of the work alone.

Only that tool is imported, so that its peak memory is its own.
"""

import importlib
import sys
import time
from typing import Any


def with_meshio(module: Any, source: str, target: str) -> None:
    formats = {"msh": "gmsh", "inp": "abaqus"}
    mesh = module.read(source, file_format=formats.get(source.rsplit(".", 1)[1]))
    mesh.field_data = {}
    if target.endswith(".med"):
        mesh.point_data, mesh.cell_data = {}, {}
    options = {"compression": "zlib" if "--compress" in sys.argv else None, "appended": True}
    module.write(target, mesh, **(options if target.endswith(".vtu") else {}))


def with_gmsh(module: Any, source: str, target: str) -> None:
    module.initialize()
    module.option.setNumber("General.Terminal", 0)
    module.open(source)
    module.write(target)


TOOLS = {"meshio++": ("meshioplusplus", with_meshio), "meshio": ("meshio", with_meshio), "Gmsh": ("gmsh", with_gmsh)}

if __name__ == "__main__":
    name, convert = TOOLS[sys.argv[1]]
    package = importlib.import_module(name)
    start = time.perf_counter()
    convert(package, sys.argv[2], sys.argv[3])
    print(time.perf_counter() - start)
