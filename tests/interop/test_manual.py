"""The recipes of docs/solving.md, run from their text, in code_aster."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
from programs import ASTER, ROOT, SOUSPOINT, code_aster
from studies.table import Table


def follow_recipe(title):
    """Save the section's files, and run its commands."""
    sections = (ROOT / "docs/solving.md").read_text().split("\n## ")
    (section,) = (section for section in sections if section.startswith(f"Recipe: {title}"))
    shutil.copytree(ROOT / "fixtures", "fixtures")
    path = os.pathsep.join([str(SOUSPOINT.parent), str(ASTER / "bin"), os.environ["PATH"]])
    for language, text in re.findall(r"```(\w+)\n(.*?)```", section, re.DOTALL):
        if language != "sh":
            Path(text.splitlines()[0].removeprefix("# ")).write_text(text)
            continue
        environment = dict(os.environ, PATH=path, OMP_NUM_THREADS="1")
        done = subprocess.run(["sh", "-ec", text], env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0 and "warning:" not in done.stderr, done.stdout[-3000:] + done.stderr


BY_PROJ_CHAMP = """
block = LIRE_MAILLAGE(FORMAT="MED", UNITE=21)
solid = AFFE_MODELE(MAILLAGE=block, AFFE=_F(TOUT="OUI", PHENOMENE="THERMIQUE", MODELISATION="3D"))
names = _F(NOM_CHAM="TEMP", NOM_CHAM_MED="heat____TEMP")
heat = LIRE_RESU(FORMAT="MED", UNITE=21, MODELE=solid, TYPE_RESU="EVOL_THER", TOUT_ORDRE="OUI", FORMAT_MED=names)
temperature = PROJ_CHAMP(METHODE="SOUS_POINT", RESULTAT=heat, MODELE_1=solid, MODELE_2=model, CARA_ELEM=cara)
"""


def test_the_thermal_recipe_gives_the_stresses_that_proj_champ_gives(run):
    follow_recipe("from a thermal result")
    assert Table(Path("worst.csv").read_text())["VMIS"].min() > 50

    Path("theirs.comm").write_text(re.sub("\ntemperature = .*", BY_PROJ_CHAMP, Path("vault.comm").read_text()))
    code_aster(Path("theirs.comm"), {20: Path("frame.mail"), 21: Path("heat.rmed")}, {80: Path("theirs.rmed")})
    ours, theirs = (run.columns(f"{name}.rmed --field SIEF_ELGA", "SIXX SIYY SIXY") for name in ("vault", "theirs"))
    np.testing.assert_allclose(ours, theirs, atol=1e-7)


def test_the_initial_stress_holds_its_loads_and_only_more_load_moves_it(run):
    follow_recipe("an initial stress")
    table = Table(Path("settlement.csv").read_text())
    np.testing.assert_allclose(table["DZ"][table["INST"] == 1], [0] * 4, atol=1e-12)
    np.testing.assert_allclose(table["DZ"][table["INST"] == 2], [-50e3 / 10e6] * 4, atol=1e-12)
