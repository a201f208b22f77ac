"""The same jobs done with other tools: peers.py JOB OUTPUTS INPUT... prints the seconds of the work alone."""

import itertools
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import medcoupling as mc
import numpy as np
import polars
import vtk
from vtk.util import numpy_support


def wrap(values: Any, name: str = "") -> Any:
    array = numpy_support.numpy_to_vtk(values)  # type: ignore[no-untyped-call, unused-ignore]
    array.SetName(name)
    return array


def as_array(array: Any) -> Any:
    return numpy_support.vtk_to_numpy(array)  # type: ignore[no-untyped-call, unused-ignore]


def grid(points: Any, cells: Any, kind: int) -> Any:
    result, holder, connectivity = vtk.vtkUnstructuredGrid(), vtk.vtkPoints(), vtk.vtkCellArray()
    holder.SetData(wrap(points))
    connectivity.SetData(cells.shape[1], wrap(np.ascontiguousarray(cells, np.int64).ravel()))
    result.SetPoints(holder)
    result.SetCells(kind, connectivity)
    return result


def save(data: Any, path: Path) -> None:
    writer = vtk.vtkXMLUnstructuredGridWriter(file_name=str(path), encode_appended_data=False, compressor_type=0)
    writer.SetInputData(data)
    writer.Write()


def cells_of(mesh: Any) -> Any:
    return mesh.getNodalConnectivity().toNumPyArray().reshape(mesh.getNumberOfCells(), -1)[:, 1:]


def vertices(points: Any) -> Any:
    return grid(points, np.arange(len(points))[:, None], vtk.VTK_VERTEX)


def convert(outputs: Path, source: str) -> None:
    mc.ReadField(source, "DEPL", 1, 1).writeVTK(str(outputs / "solid.vtu"), True)


def cloud(outputs: Path, source: str) -> None:
    field = mc.ReadField(source, "SIEF_ELGA", 1, 1)
    result = vertices(field.getLocalizationOfDiscr().toNumPyArray())
    result.GetPointData().AddArray(wrap(field.getArray().toNumPyArray(), "SIEF_ELGA"))
    save(result, outputs / "cloud.vtu")


def frame(outputs: Path, source: str) -> polars.DataFrame:
    field = mc.ReadField(source, "SIEF_ELGA", 1, 1)
    rows = polars.DataFrame(np.c_[field.getLocalizationOfDiscr().toNumPyArray(), field.getArray().toNumPyArray()])
    rank = polars.int_range(polars.len())
    return rows.select((rank // 8 + 1).alias("MAILLE"), (rank % 8 + 1).alias("POINT"), polars.all())


def table(outputs: Path, source: str) -> None:
    frame(outputs, source).write_csv(outputs / "t.csv")


def parquet(outputs: Path, source: str) -> None:
    frame(outputs, source).write_parquet(outputs / "t.parquet", compression="snappy")


def write_envelope(outputs: Path, nodes: Any, steps: Iterable[Any]) -> None:
    best, when = np.full(len(nodes), -np.inf), np.zeros(len(nodes), int)
    for step, values in enumerate(steps):
        when[values > best] = step
        np.maximum(best, values, out=best)
    table = polars.DataFrame(nodes).with_columns(TEMP=best, STEP=when).with_row_index("NOEUD", 1)
    table.write_parquet(outputs / "t.parquet", compression="snappy")


def envelope(outputs: Path, source: str) -> None:
    mesh, steps = mc.MEDFileUMesh(source), mc.MEDFileFieldMultiTS(source, "TEMP")
    values = (step.getUndergroundDataArray().toNumPyArray() for step in steps)
    write_envelope(outputs, mesh.getCoords().toNumPyArray(), values)


def series(outputs: Path, source: str) -> None:
    def read(file: Path) -> Any:
        kind = vtk.vtkUnstructuredGridReader if file.suffix == ".vtk" else vtk.vtkXMLUnstructuredGridReader
        reader = kind(file_name=str(file))
        reader.Update()
        return reader.GetOutput()

    files = [Path(source).with_name(entry.attrib["file"]) for entry in ElementTree.parse(source).iter("DataSet")]
    first = read(files[0])
    grids = itertools.chain([first], map(read, files[1:]))
    values = (as_array(grid.GetPointData().GetArray("TEMP")) for grid in grids)
    write_envelope(outputs, as_array(first.GetPoints().GetData()), values)


def project(outputs: Path, source: str, target: str) -> None:
    vtk.vtkSMPTools.SetBackend("STDThread")
    shell, thermal = mc.ReadMeshFromFile(target), mc.ReadMeshFromFile(source)
    corners = shell.getCoords().toNumPyArray()[cells_of(shell)]
    signs = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    centres = np.prod(1 + signs[:, None] * signs / 3**0.5, axis=2) / 4 @ corners
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    heights = (np.arange(15) // 3 + np.arange(15) % 3 / 2) * 0.04 - 0.1
    arms = heights[:, None] * (normals / np.linalg.norm(normals, axis=1)[:, None])[:, None, None]
    points = vertices((centres[:, :, None] + arms).reshape(-1, 3))
    volume = grid(thermal.getCoords().toNumPyArray(), cells_of(thermal), vtk.VTK_TETRA)
    for step in range(1, 6):
        values = mc.MEDFileField1TS(source, "TEMP", step, step).getUndergroundDataArray().toNumPyArray()
        volume.GetPointData().AddArray(wrap(values.copy(), str(step)))
    probe = vtk.vtkProbeFilter()
    probe.SetInputData(points)
    probe.SetSourceData(volume)
    probe.SetCellLocator(vtk.vtkStaticCellLocator())
    probe.Update()
    for step in range(1, 6):
        points.GetPointData().SetScalars(probe.GetOutput().GetPointData().GetArray(str(step)))
        save(points, outputs / f"{step}.vtu")


if __name__ == "__main__":
    start = time.perf_counter()
    globals()[sys.argv[1]](Path(sys.argv[2]), *sys.argv[3:])
    print(time.perf_counter() - start)
