"""The jobs that are timed, each with the other tools that can do it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from inputs import Inputs

HERE = Path(__file__).resolve().parent
Words = list[str | Path]


@dataclass
class Job:
    words: Words
    peers: dict[str, Words]
    """For each tool, a script that prints the seconds of its work, and that script's arguments."""


def conversion(source: Path, target: str, *tools: str, options: tuple[str, ...] = ()) -> Job:
    peers: dict[str, Words] = {tool: [HERE / "converters.py", tool, source, target, *options] for tool in tools}
    return Job(["convert", source, target, *options], peers)


def scripted(words: Words, tool: str, function: str) -> Job:
    sources = [word for word in words if isinstance(word, Path) and word.suffix in (".med", ".pvd")]
    return Job(words, {tool: [HERE / "peers.py", function, ".", *sources]})


def onto_shell(inputs: Inputs, source: Path, shell: Path | None = None) -> Words:
    model = inputs.model("DKT", "thickness = 0.2\nlayers = 5")
    return ["project", source, shell or inputs.shell(), "--model", model, "--onto", "points", "-o", "o.pvd"]


def to_vtu(inputs: Inputs) -> Job:
    job = conversion(inputs.solid(), "o.vtu", "meshio++")
    return Job(job.words, job.peers | scripted(job.words, "MEDCoupling", "convert").peers)


def table(source: Path, output: str, *options: str) -> Words:
    return ["table", source, *options, "-o", output]


def envelope_of_series(series: Path) -> Job:
    return scripted(table(series, "o.parquet", "--field", "TEMP", *ENVELOPE), "VTK and Polars", "series")


POLARS = "MEDCoupling and Polars"
ENVELOPE = ("--envelope", "max", "--over", "time")
# Each makes its inputs only when it is called.
JOBS: dict[str, Callable[[Inputs], Job]] = {
    "from-gmsh": lambda inputs: conversion(inputs.bare("msh"), "o.med", "meshio++", "Gmsh"),
    "from-mail": lambda inputs: conversion(inputs.bare("mail"), "o.med", "meshio++"),
    "from-inp": lambda inputs: conversion(inputs.bare("inp"), "o.med", "meshio++", "meshio"),
    "from-unv": lambda inputs: conversion(inputs.bare("unv"), "o.med", "meshio++", "Gmsh"),
    "from-vtu": lambda inputs: conversion(inputs.bare("vtu", "--compress"), "o.med", "meshio++", "meshio"),
    "from-vtk": lambda inputs: conversion(inputs.bare("vtk"), "o.med", "meshio++"),
    "to-vtu": to_vtu,
    "to-compressed": lambda inputs: conversion(inputs.solid(), "o.vtu", "meshio++", options=("--compress",)),
    "to-vtk": lambda inputs: conversion(inputs.solid(), "o.vtk", "meshio++"),
    "to-mail": lambda inputs: conversion(inputs.bare("med"), "o.mail", "meshio++"),
    "cloud": lambda inputs: scripted(["cloud", inputs.gauss(), "-o", "o.vtu"], "MEDCoupling and VTK", "cloud"),
    "gzip": lambda inputs: scripted(["cloud", inputs.gzipped(), "-o", "o.vtu"], "MEDCoupling and VTK", "cloud"),
    "csv": lambda inputs: scripted(table(inputs.gauss(), "o.csv"), POLARS, "table"),
    "parquet": lambda inputs: scripted(table(inputs.gauss(), "o.parquet"), POLARS, "parquet"),
    "aster": lambda inputs: Job(table(inputs.gauss(), "o.txt", "--format", "aster"), {}),
    "envelope": lambda inputs: scripted(table(inputs.transient(), "o.parquet", *ENVELOPE), POLARS, "envelope"),
    "series": lambda inputs: envelope_of_series(inputs.series()),
    "crowded-series": lambda inputs: envelope_of_series(inputs.crowded_series("vtu")),
    "legacy-series": lambda inputs: envelope_of_series(inputs.crowded_series("vtk")),
    "project": lambda inputs: scripted(onto_shell(inputs, inputs.thermal()), "VTK's threaded probe", "project"),
}
