"""The benchmarks' inputs: meshes made with numpy, and their fields added by souspoint's `eval`."""

import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import vtk
from vtk.util import numpy_support

Array = Any
CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])
TETRAHEDRA = [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]]
EDGES = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]
VTK_TYPES = {"SEG2": 3, "SEG3": 21, "QUAD4": 9, "HEXA8": 12, "TETRA4": 10, "TETRA10": 24}
LINEAR = "2*X+3*Y+4*Z+5*INST"
STRESS = ["SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ"]


def lattice(kind: str, count: float) -> tuple[Array, Array]:
    """About `count` cells in the unit square or cube, distorted, and shuffled in runs as a mesher leaves them."""
    random, axes = np.random.default_rng(7), 2 if kind == "QUAD4" else 3
    side = round((count / (6 if kind.startswith("TETRA") else 1)) ** (1 / axes))
    strides = (side + 1) ** np.arange(axes)[::-1]
    nodes = np.zeros(((side + 1) ** axes, 3))
    steps = np.indices([side + 1] * axes).reshape(axes, -1).T
    nodes[:, :axes] = (steps + random.uniform(-0.15, 0.15, steps.shape) * (steps % side != 0)) / side
    cells = (np.indices([side] * axes).reshape(axes, -1).T @ strides)[:, None] + CUBE[: 2**axes, :axes] @ strides
    if kind.startswith("TETRA"):
        cells = cells[:, TETRAHEDRA].reshape(-1, 4)
    if kind == "TETRA10":
        edges, middles = np.unique(np.sort(cells[:, EDGES]) @ [len(nodes), 1], return_inverse=True)
        cells = np.c_[cells, middles.reshape(-1, 6) + len(nodes)]
        nodes = np.r_[nodes, (nodes[edges // len(nodes)] + nodes[edges % len(nodes)]) / 2]
    runs = random.permutation(len(cells) // 64 + 1)
    return nodes, cells[np.argsort(runs[np.arange(len(cells)) // 64], kind="stable")]


def graded(nodes: Array) -> Array:
    """Cells grow 1,000 times from 0 to 1."""
    return (1000**nodes - 1) / 999


def write_with_vectors(source: Path, target: Path) -> None:
    reader = vtk.vtkXMLUnstructuredGridReader(file_name=str(source))
    reader.Update()
    grid = reader.GetOutput()
    grid.GetFieldData().Initialize()
    for name in ("DEPL", "VITE", "ACCE"):
        values = np.random.default_rng(7).random((grid.GetNumberOfPoints(), 3))
        vectors = numpy_support.numpy_to_vtk(values, deep=True)  # type: ignore[no-untyped-call, unused-ignore]
        vectors.SetName(name)
        grid.GetPointData().AddArray(vectors)
    if target.suffix == ".vtk":
        writer = vtk.vtkUnstructuredGridWriter()
        writer.SetFileTypeToBinary()
    else:
        writer = vtk.vtkXMLUnstructuredGridWriter()
        writer.SetCompressorTypeToNone()
        writer.EncodeAppendedDataOff()
    writer.SetFileName(str(target))
    writer.SetInputData(grid)
    writer.Write()


class Inputs:
    """Each file is made when first asked for, and kept."""

    def __init__(self, program: Path, folder: Path, scale: float = 1) -> None:
        self.program, self.folder, self.scale = program, folder / f"scale-{scale:g}", scale
        self.folder.mkdir(parents=True, exist_ok=True)

    def med(self, name: str, kind: str, mesh: Callable[[], tuple[Array, Array]], field: list[str]) -> Path:
        path, legacy = self.folder / f"{name}.med", self.folder / f"{name}.vtk"
        if not path.exists():
            nodes, cells = mesh()
            with legacy.open("wb") as file:
                file.write(b"# vtk DataFile Version 4.2\nmesh\nBINARY\nDATASET UNSTRUCTURED_GRID")
                for title, values in (
                    (f"POINTS {len(nodes)} double", nodes.astype(">f8")),
                    (
                        f"CELLS {len(cells)} {cells.size + len(cells)}",
                        np.insert(cells.astype(">i4"), 0, cells.shape[1], 1),
                    ),
                    (f"CELL_TYPES {len(cells)}", np.full(len(cells), VTK_TYPES[kind], ">i4")),
                ):
                    file.write(f"\n{title}\n".encode() + values.tobytes())
            words = ["eval", str(legacy), *field, "-o"] if field else ["convert", str(legacy)]
            subprocess.run([self.program, *words, path], check=True)
            legacy.unlink()
        return path

    def block(
        self, name: str, kind: str, count: float, field: list[str], warp: Callable[[Array], Array] = np.copy
    ) -> Path:
        def mesh() -> tuple[Array, Array]:
            nodes, cells = lattice(kind, count * self.scale)
            return warp(nodes), cells

        return self.med(name, kind, mesh, field)

    def solid(self) -> Path:
        return self.block("solid", "HEXA8", 2e6, field("DEPL", "nodes", ["DX", "DY", "DZ"]))

    def gauss(self, steps: int = 1) -> Path:
        return self.block(f"gauss-{steps}", "HEXA8", 5e5, field("SIEF_ELGA", "points", STRESS, steps))

    def converted(self, source: Callable[[], Path], name: str, *options: str) -> Path:
        path = self.folder / name
        if not path.exists():
            subprocess.run([self.program, "convert", source(), path, "-qq", *options], check=True)
        return path

    def bare(self, extension: str, *options: str) -> Path:
        """The mesh of `solid` alone."""
        return self.converted(self.solid, f"bare.{extension}", "--no-fields", *options)

    def transient(self) -> Path:
        return self.block("transient", "HEXA8", 1e6, field("TEMP", "nodes", ["TEMP"], 10))

    def series(self) -> Path:
        return self.converted(self.transient, "series.pvd")

    def crowded_series(self, extension: str) -> Path:
        """`series`, as VTK writes it without compression, with three vectors beside its scalar."""
        path = self.folder / f"crowded-{extension}.pvd"
        if not path.exists():
            entries = ""
            for step, source in enumerate(sorted(self.series().parent.glob("series_*.vtu"))):
                file = path.with_name(f"{path.stem}_{step}.{extension}")
                write_with_vectors(source, file)
                entries += f'<DataSet timestep="{step}" file="{file.name}"/>'
            path.write_text(f'<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>')
        return path

    def gzipped(self) -> Path:
        """`gauss`, with its values as `h5repack -f GZIP=1` leaves them."""
        path = self.folder / "gzipped.med"
        if not path.exists():
            shutil.copy(self.gauss(), path)
            with h5py.File(path, "r+") as file:
                names: list[str] = []
                file.visit(lambda name: names.append(name) if name.endswith("/CO") else None)
                for name in names:
                    values = file[name][()]
                    del file[name]
                    chunks = (min(len(values), 1 << 22),)
                    file.create_dataset(name, data=values, chunks=chunks, compression="gzip", compression_opts=1)
        return path

    def thermal(self, name: str = "thermal", kind: str = "TETRA4", warp: Callable[[Array], Array] = np.copy) -> Path:
        return self.block(name, kind, 1e6, field("TEMP", "nodes", ["TEMP"], 5), warp)

    def shell(self, shift: float = 0, is_graded: bool = False) -> Path:
        def tilt(nodes: Array) -> Array:
            if is_graded:
                return np.c_[graded(nodes[:, :2]), 0.35 + 0.3 * graded(nodes[:, 0])]
            return np.c_[0.1 + shift + 0.8 * nodes[:, 0], 0.1 + 0.8 * nodes[:, 1], 0.35 + 0.3 * nodes[:, 0]]

        return self.block(f"shell-{shift:g}-{is_graded}", "QUAD4", 5e4, [], tilt)

    def pipe(self, count: int) -> Path:
        def helix() -> tuple[Array, Array]:
            along = np.arange(2 * count + 1) / 20
            return np.c_[np.cos(along), np.sin(along), along / 10], 2 * np.arange(count)[:, None] + [0, 2, 1]

        return self.med(f"pipe-{count}", "SEG3", helix, field("TEMP", "nodes", ["TEMP"]))

    def model(self, name: str, sizes: str) -> Path:
        path = self.folder / f"{name}.toml"
        path.write_text(f"[[elements]]\nmodelisation = '{name}'\n{sizes}\n")
        return path


def field(name: str, location: str, components: list[str], steps: int = 1) -> list[str]:
    """Component k, from 1, is k times LINEAR."""
    settings = [f"--set={component}={k}*({LINEAR})" for k, component in enumerate(components, 1)]
    return ["--name", name, "--on", location, "--time", ",".join(map(str, range(steps))), *settings]
