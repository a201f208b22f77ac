"""The programs under test. SOUSPOINT names our binary, and each NAME_PREFIX a conda prefix."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOUSPOINT = Path(os.environ.get("SOUSPOINT", ROOT / "target/release/souspoint")).resolve()
ASTER = Path(os.environ.get("ASTER_PREFIX", ROOT / "target/conda/aster")).resolve()
PARAVIEW = Path(os.environ.get("PARAVIEW_PREFIX", ROOT / "target/conda/paraview")).resolve()
CALCULIX = Path(os.environ.get("CALCULIX_PREFIX", ROOT / "target/conda/calculix")).resolve()


class SolverError(Exception):
    pass


def code_aster(commands: Path, inputs: dict[int, Path], outputs: dict[int, Path]) -> None:
    """Run a command file, with the file of each logical unit. Its messages go to a .mess beside it."""
    export = ["P memory_limit 1500", "P time_limit 600", f"F comm {commands.resolve()} D 1"]
    for unit, path in inputs.items():
        export.append(f"F libr {path.resolve()} D {unit}")
    for unit, path in outputs.items():
        # code_aster appends to a file that exists.
        path.unlink(missing_ok=True)
        export.append(f"F libr {path.resolve()} R {unit}")
    export_file = commands.with_name("solver.txt")
    export_file.write_text("\n".join(export) + "\n")

    environment = dict(os.environ, OMP_NUM_THREADS="1")
    environment["PATH"] = f"{ASTER / 'bin'}{os.pathsep}{environment['PATH']}"
    done = subprocess.run(
        [ASTER / "bin/run_aster", export_file.name],
        cwd=commands.parent,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        check=False,
    )
    commands.with_suffix(".mess").write_bytes(done.stdout)
    if done.returncode != 0:
        messages = done.stdout.decode(errors="replace")
        places = [messages.find(mark) for mark in ("<EXCEPTION>", "<F>", "Traceback") if mark in messages]
        first_error = messages[min(places) :][:1200] if places else ""
        # The first error may have been caught, so the end is shown too.
        raise SolverError(f"code_aster failed on {commands}:\n{first_error}\n...\n{messages[-1200:]}")


def calculix(job: str) -> None:
    """Solve `job.inp` in the current folder."""
    done = subprocess.run([CALCULIX / "bin/ccx", job], capture_output=True, text=True, check=False)
    if done.returncode != 0 or "*ERROR" in done.stdout:
        raise SolverError(f"CalculiX failed on {job}:\n{done.stdout[-1200:]}")


def paraview(script: Path, *arguments: str) -> str:
    """Run a script in ParaView's own Python, and return what it prints."""
    environment = dict(os.environ, PYTHONPATH="")
    command = [str(PARAVIEW / "bin/pvpython"), str(script), *arguments]
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout
