"""Benchmarks: run.py PROGRAM FOLDER [peers] [python] [post] [growth] [steps] [projection] [large] [small].

The name of a job of jobs.py keeps `peers` and `growth` to those that are named.
Inputs are kept in FOLDER. Rivals take turns, and each figure is a median, so only ratios within a run count.
"""

import os
import resource
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import partial
from pathlib import Path

import numpy as np
from inputs import Inputs, graded
from jobs import HERE, JOBS, Words, onto_shell

PROGRAM, FOLDER = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
OUTPUTS = FOLDER / "outputs"
CHOSEN = [name for name in JOBS if name in sys.argv[3:]] or list(JOBS)


@dataclass
class Cost:
    seconds: float
    megabytes: float = 0
    own_seconds: float = 0

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def empty_outputs() -> None:
    shutil.rmtree(OUTPUTS, ignore_errors=True)
    OUTPUTS.mkdir(parents=True)
    # An earlier run's writing would be charged to the next.
    os.sync()


def measure(words: Words, times_itself: bool = False) -> Cost:
    """GNU time gives the peak memory of the child alone. Its own seconds are the processor's, outside the kernel."""
    empty_outputs()
    start, own = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    done = subprocess.run(["time", "-f", "%M", *words], cwd=OUTPUTS, capture_output=True, text=True, check=True)
    seconds = float(done.stdout.split()[-1]) if times_itself else time.perf_counter() - start
    own = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - own
    return Cost(seconds, int(done.stderr.split()[-1]) / 1024, own)


def ours(words: Words) -> Cost:
    return measure([PROGRAM, *words])


def files_read(words: Words) -> list[Path]:
    files = [word for word in words if isinstance(word, Path)]
    parts = [part for file in files if file.suffix == ".pvd" for part in file.parent.glob(f"{file.stem}_*.vt[uk]")]
    return files + parts


def floor(inputs: list[Path]) -> Cost:
    """Read the inputs, and write as many bytes as the run before did, on one thread."""
    size, block = sum(file.stat().st_size for file in OUTPUTS.iterdir()), bytearray(1 << 18)
    empty_outputs()
    start = time.perf_counter()
    for path in inputs:
        with open(path, "rb", buffering=0) as source:
            while source.readinto(block):
                pass
    with open(OUTPUTS / "floor", "wb", buffering=0) as target:
        for _ in range(size // len(block)):
            target.write(block)
    return Cost(time.perf_counter() - start)


def in_turn(rivals: list[Callable[[], Cost]], runs: int = 5) -> list[Cost]:
    columns = zip(*([rival() for rival in rivals] for _ in range(runs)), strict=True)
    return [Cost(*map(statistics.median, zip(*map(astuple, column), strict=True))) for column in columns]


def against(us: Cost, them: Cost) -> str:
    ratios = f"{them.seconds / us.seconds:.1f} times faster, in {us.megabytes / them.megabytes:.2f} of its memory"
    return f"{us}; peer {them}; {ratios}"


def peers() -> None:
    """Each job against the fastest of its peers."""
    for name in CHOSEN:
        job = JOBS[name](Inputs(PROGRAM, FOLDER))
        rivals = {tool: partial(measure, [sys.executable, *words], True) for tool, words in job.peers.items()}
        if not rivals:
            continue
        first = {tool: rival().seconds for tool, rival in rivals.items()} if len(rivals) > 1 else {}
        best = min(rivals, key=lambda tool: first.get(tool, 0))
        turns = [partial(ours, job.words), partial(floor, files_read(job.words)), rivals[best]]
        us, plain, them = in_turn(list(turns), 3)
        print(f"{name}, beside {best}: {against(us, them)}; {us.seconds / plain.seconds:.1f} times the floor")


def python() -> None:
    """It needs souspoint's wheel in this Python."""
    result = Inputs(PROGRAM, FOLDER).gauss()
    routes: list[Words] = [
        [sys.executable, HERE / "frames.py", route, result] for route in ("souspoint", "medcoupling")
    ]
    routes.append([sys.executable, HERE / "peers.py", "frame", OUTPUTS, result])
    us, leanest, peer = in_turn([partial(measure, words, True) for words in routes], 11)
    print(f"into Polars: {against(us, peer)}")
    print(f"beside the leanest route: {against(us, leanest)}")


def post() -> None:
    """As shares of the time of the CSV table of the same field."""
    result = Inputs(PROGRAM, FOLDER).gauss()
    cases: dict[str, Words] = {
        "table": ["table", result, "-o", "o.csv"],
        "aster": ["table", result, "--format", "aster", "-o", "o.txt"],
        "summary": ["summary", result],
        "on nodes": ["table", result, "--on", "nodes", "-o", "o.csv"],
        "on nodes, to VTU": ["convert", result, "o.vtu", "--on", "nodes", "--derive", "von-mises"],
        "integrate": ["integrate", result],
        "diff": ["diff", result, result],
        "one place": ["table", result, "--at", "0.5,0.5,0.5"],
        "line": ["line", result, "--from", "0,0,0", "--to", "1,1,1"],
    }
    costs = in_turn([partial(ours, words) for words in cases.values()])
    for name, cost in zip(cases, costs, strict=True):
        print(f"{name}: {cost}; {cost.seconds / costs[0].seconds:.2f} of the table's time")


def growth() -> None:
    for name in CHOSEN:
        small, large = (JOBS[name](Inputs(PROGRAM, FOLDER, scale)).words for scale in (1, 10))
        one, ten = in_turn([partial(ours, small), partial(ours, large)], 3)
        print(
            f"{name} at scale 10: {ten}; {ten.seconds / one.seconds:.1f} times the time, "
            f"{ten.own_seconds / one.own_seconds:.1f} times outside the kernel"
        )


def steps() -> None:
    inputs = Inputs(PROGRAM, FOLDER)
    for name, output in (("cloud", "o.pvd"), ("table", "o.csv")):
        one, five = (ours([name, inputs.gauss(steps), "-o", output]) for steps in (1, 5))
        print(f"{name} of 1 step: {one.megabytes:.0f} MB; of 5 steps: {five.megabytes:.0f} MB")


def projection() -> None:
    inputs = Inputs(PROGRAM, FOLDER)
    cases = {
        "uniform": onto_shell(inputs, inputs.thermal()),
        "graded": onto_shell(inputs, inputs.thermal("graded", warp=graded), inputs.shell(is_graded=True)),
        "quadratic": onto_shell(inputs, inputs.thermal("quadratic", "TETRA10")),
        "curved": onto_shell(
            inputs, inputs.thermal("curved", "TETRA10", lambda p: p + 0.03 * np.sin(6 * p[:, [1, 2, 0]]))
        ),
        "outside": onto_shell(inputs, inputs.thermal(), inputs.shell(0.82)),
    }
    costs = in_turn([partial(ours, words) for words in cases.values()])
    for name, cost in zip(cases, costs, strict=True):
        print(f"{name}: {cost}; {cost.seconds / costs[0].seconds:.1f} times the uniform case")


def large() -> None:
    import vtk

    inputs, cells = Inputs(PROGRAM, FOLDER), 144_301
    cost = ours(
        [
            "cloud",
            inputs.pipe(cells),
            "--model",
            inputs.model("TUYAU_3M", "radius = 0.1\nthickness = 0.01"),
            "-o",
            "o.vtu",
        ]
    )
    reader = vtk.vtkXMLUnstructuredGridReader(file_name=str(OUTPUTS / "o.vtu"))
    reader.Update()
    count = reader.GetOutput().GetNumberOfPoints()
    last = reader.GetOutput().GetPointData().GetArray("MAILLE").GetValue(count - 1)
    print(
        f"pipe: {cost}; {(OUTPUTS / 'o.vtu').stat().st_size / 1e9:.1f} GB; "
        f"VTK reads {count} points, the last in cell {last} of {cells}"
    )
    del reader
    source = inputs.gauss(23)
    cost = ours(["table", source, "--component", "SIYZ", "--top", "1", "-o", "o.csv"])
    row = (OUTPUTS / "o.csv").read_text().splitlines()[1].split(",")
    error = float(row[-1]) - 6 * float(np.dot([5, 2, 3, 4], [float(row[k]) for k in (2, 7, 8, 9)]))
    print(
        f"MED of {source.stat().st_size / 1e9:.1f} GB: {cost}; "
        f"its highest value is at time {row[2]}, off its formula by {error:.0e}"
    )


def small() -> None:
    fixtures = HERE.parent / "fixtures"
    words: Words = ["cloud", fixtures / "frame.rmed", "--model", fixtures / "frame.comm", "-o", "o.vtu"]
    print(f"the README's cloud: {in_turn([partial(ours, words)], 21)[0]}")


if __name__ == "__main__":
    for benchmark in (peers, python, post, growth, steps, projection, large, small):
        if benchmark.__name__ in sys.argv[3:] or not sys.argv[3:]:
            benchmark()
    shutil.rmtree(OUTPUTS, ignore_errors=True)
