"""souspoint beside code_aster's own CREA_TABLE and PROJ_CHAMP: solver.py PROGRAM FOLDER

`run_aster` must be on the PATH. One study times both in turn, and checks that they agree. souspoint is timed from its
files to its output. code_aster starts with its fields in memory, and PROJ_CHAMP leaves its result there.
"""

import subprocess
import sys
from pathlib import Path

from inputs import Inputs

# Of the other benchmarks' sizes. code_aster needs gigabytes for a table of more rows.
SCALE = 0.1
STUDY = """import statistics, subprocess, time
import numpy as np
DEBUT()

def modelled(unit, phenomenon):
    mesh = LIRE_MAILLAGE(FORMAT="MED", UNITE=unit)
    return mesh, AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", PHENOMENE=phenomenon, MODELISATION="3D"))

def race(theirs, words):
    laps = []
    for _ in range(3):
        start = time.perf_counter()
        result = theirs()
        between = time.perf_counter()
        subprocess.run(["{program}", *words.split()], check=True)
        laps.append((between - start, time.perf_counter() - between))
    rival, own = map(statistics.median, zip(*laps))
    return result, f"{{rival:.2f}} s; souspoint {{own:.3f}} s, {{rival / own:.0f}} times faster"

mesh, model = modelled(20, "MECANIQUE")
stress = LIRE_CHAMP(
    UNITE=20, MAILLAGE=mesh, MODELE=model, TYPE_CHAM="ELGA_SIEF_R", NOM_MED="SIEF_ELGA", NOM_CMP_IDEM="OUI",
    NUME_PT=1, NUME_ORDRE=1, PROL_ZERO="OUI",
)
table, tabulating = race(
    lambda: CREA_TABLE(RESU=_F(CHAM_GD=stress, TOUT="OUI", TOUT_CMP="OUI")), "table fort.20 --format aster -o t.txt"
)
ours = np.loadtxt("t.txt", comments="#", skiprows=6, usecols=-1)
gap = np.abs(ours / table.EXTR_TABLE().SIYZ.values() - 1).max()
lines = [f"CREA_TABLE, {{len(ours)}} rows: {{tabulating}}; the values agree to {{gap:.0e}}"]

_, solid = modelled(21, "THERMIQUE")
_, target = modelled(22, "THERMIQUE")
names = _F(NOM_CHAM="TEMP", NOM_CHAM_MED="TEMP")
heat = LIRE_RESU(FORMAT="MED", UNITE=21, MODELE=solid, TYPE_RESU="EVOL_THER", TOUT_ORDRE="OUI", FORMAT_MED=names)
heated, projecting = race(
    lambda: PROJ_CHAMP(RESULTAT=heat, MODELE_1=solid, MODELE_2=target), "project fort.21 fort.22 -q -o p.med"
)
subprocess.run(["{program}", "table", "p.med", "--step", "last", "-o", "p.csv"], check=True)
ours = np.loadtxt("p.csv", delimiter=",", skiprows=1, usecols=-1)
gap = np.abs(ours / heated.getField("TEMP", heated.getLastIndex()).getValues() - 1).max()
lines.append(f"PROJ_CHAMP, {{len(ours)}} nodes: {{projecting}}; the values agree to {{gap:.0e}}")
with open("fort.8", "w") as report:
    print(*lines, sep="\\n", file=report)
FIN()
"""
EXPORT = """P memory_limit 12000
P time_limit 1800
F comm race.comm D 1
F libr {stress} D 20
F libr {source} D 21
F libr {target} D 22
F libr report.txt R 8
"""

if __name__ == "__main__":
    program, folder = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
    inputs = Inputs(program, folder, SCALE)
    export = EXPORT.format(stress=inputs.gauss(), source=inputs.thermal(), target=inputs.bare("med"))
    (folder / "race.export").write_text(export)
    (folder / "race.comm").write_text(STUDY.format(program=program))
    (folder / "report.txt").unlink(missing_ok=True)
    with (folder / "race.mess").open("w") as messages:
        subprocess.run(["run_aster", "race.export"], cwd=folder, check=True, stdout=messages)
    print((folder / "report.txt").read_text(), end="")
