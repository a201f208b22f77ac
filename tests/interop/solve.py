"""Make again, with code_aster, every result that the project keeps: python tests/interop/solve.py [FOLDER]

Each .export under fixtures and tests/samples names a study's files. With FOLDER, the results go there instead.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from programs import ROOT, code_aster


def solve(export: Path, destination: Path) -> list[Path]:
    """Return the files that the study wrote."""
    inputs: dict[int, Path] = {}
    outputs: dict[int, Path] = {}
    for line in export.read_text().splitlines():
        _, _, name, direction, unit = line.split()
        if direction == "R":
            outputs[int(unit)] = destination / name
        else:
            inputs[int(unit)] = export.with_name(name)
    with tempfile.TemporaryDirectory() as folder:
        commands = Path(shutil.copy(inputs.pop(1), folder))
        code_aster(commands, inputs, outputs)
    return list(outputs.values())


def exports() -> list[Path]:
    return sorted([*ROOT.glob("fixtures/*.export"), *ROOT.glob("tests/samples/*.export")])


if __name__ == "__main__":
    for study in exports():
        print(*solve(study, Path(sys.argv[1]) if sys.argv[1:] else study.parent), sep="\n")
