"""The loader beside PROJ_CHAMP's SOUS_POINT, on 300,000 sub-points: loader.py PROGRAM FOLDER

`run_aster` must be on the PATH. One study times both routes in turn, and checks that they give the same values. Ours
is the whole of `souspoint project` and of `load`. PROJ_CHAMP starts with its source already in memory.
"""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from inputs import Array, lattice

SUB_POINTS = 300_000
# MATER has nine points on a quadrangle.
POINTS = 9


class Case(NamedTuple):
    name: str
    modelisation: str
    section: str
    sub_points: int
    steps: int
    source_cells: int


def shell(layers: int) -> str:
    return f'COQUE=_F(GROUP_MA="ALL", EPAIS=0.2, COQUE_NCOU={layers}, EXCENTREMENT=0.5, INER_ROTA="OUI")'


GRID = 'GRILLE=_F(GROUP_MA="ALL", SECTION=0.01, EXCENTREMENT=0.5, ANGL_REP_1=(0.0, 0.0))'
CASES = [
    Case("3 layers, 3 steps", "DKT", shell(3), 9, 3, 48),
    Case("3 layers, 3 steps, from 27,000 cells", "DKT", shell(3), 9, 3, 27_000),
    Case("3 layers, 1 step", "DKT", shell(3), 9, 1, 48),
    Case("3 layers, 30 steps", "DKT", shell(3), 9, 30, 48),
    Case("a grid, 1 step", "GRILLE_EXCENTRE", GRID, 1, 1, 48),
]

MODEL = """DEBUT()
mesh = LIRE_MAILLAGE(FORMAT="MED", UNITE=20)
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", PHENOMENE="MECANIQUE", MODELISATION="{case.modelisation}"))
cara = AFFE_CARA_ELEM(MODELE=model, {case.section})
"""
RACE = """
import runpy, statistics, subprocess, time
block = LIRE_MAILLAGE(FORMAT="MED", UNITE=21)
solid = AFFE_MODELE(MAILLAGE=block, AFFE=_F(TOUT="OUI", PHENOMENE="THERMIQUE", MODELISATION="3D"))
names = _F(NOM_CHAM="TEMP", NOM_CHAM_MED="TEMP")
heat = LIRE_RESU(FORMAT="MED", UNITE=21, MODELE=solid, TYPE_RESU="EVOL_THER", TOUT_ORDRE="OUI", FORMAT_MED=names)
laps = []
for _ in range(5):
    start = time.perf_counter()
    theirs = PROJ_CHAMP(METHODE="SOUS_POINT", RESULTAT=heat, MODELE_1=solid, MODELE_2=model, CARA_ELEM=cara)
    projected = time.perf_counter()
    subprocess.run(["{program}", "project", "fort.21", "fort.20", "--model", "fort.22", "-o", "temp.py"], check=True)
    written = time.perf_counter()
    ours = runpy.run_path("temp.py")["load"](model, cara)
    laps.append((projected - start, written - projected, time.perf_counter() - written))
last = [result.getField("TEMP", result.getLastIndex()).getValues() for result in (ours, theirs)]
gap = max(abs(a - b) for a, b in zip(*last, strict=True))
rival, writing, loading = map(statistics.median, zip(*laps))
with open("fort.8", "w") as report:
    report.write(
        f"{{len(last[0])}} sub-points; project {{writing:.2f}} s, load {{loading:.2f}} s; PROJ_CHAMP {{rival:.2f}} s; "
        f"{{(writing + loading) / rival:.2f}} of its time; the values agree to {{gap:.0e}}"
    )
FIN()
"""
EXPORT = """P memory_limit 6000
P time_limit 900
F comm race.comm D 1
F libr shell.med D 20
F libr heat.med D 21
F libr model.comm D 22
F libr report.txt R 8
"""


def mail(kind: str, nodes: Array, cells: Array) -> str:
    lines = ["COOR_3D", *(f"N{rank} {x:.15E} {y:.15E} {z:.15E}" for rank, (x, y, z) in enumerate(nodes)), "FINSF", kind]
    lines += [f"M{rank} " + " ".join(f"N{node}" for node in cell) for rank, cell in enumerate(cells)]
    lines += ["FINSF", "GROUP_MA NOM=ALL", *(f"M{rank}" for rank in range(len(cells))), "FINSF", "FIN\n"]
    return "\n".join(lines)


def race(case: Case, program: Path, folder: Path) -> str:
    def run(*words: str | Path) -> None:
        subprocess.run(words, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    (folder / "shell.mail").write_text(mail("QUAD4", *lattice("QUAD4", SUB_POINTS / POINTS / case.sub_points)))
    (folder / "block.mail").write_text(mail("TETRA4", *lattice("TETRA4", case.source_cells)))
    (folder / "model.comm").write_text(MODEL.format(case=case))
    (folder / "race.comm").write_text(MODEL.format(case=case) + RACE.format(program=program))
    (folder / "race.export").write_text(EXPORT)
    (folder / "report.txt").unlink(missing_ok=True)
    times = ",".join(str(step + 1) for step in range(case.steps))
    run(program, "convert", "shell.mail", "shell.med")
    field = ["--name", "TEMP", "--on", "nodes", "--set", "TEMP=20+INST*(X+2*Y+3*Z)", "--time", times]
    run(program, "eval", "block.mail", *field, "-o", "heat.med")
    run("run_aster", "race.export")
    return (folder / "report.txt").read_text()


if __name__ == "__main__":
    scratch = Path(sys.argv[2])
    scratch.mkdir(parents=True, exist_ok=True)
    for one in CASES:
        print(f"{one.name}: {race(one, Path(sys.argv[1]).resolve(), scratch)}", flush=True)
