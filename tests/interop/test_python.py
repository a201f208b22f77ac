"""The interpreter of command files against Python itself: each value is Python's, or it is unknown.

PROGRAMS=20000 makes the test longer.
"""

import os
import subprocess
import tomllib
from pathlib import Path

import pytest
from programs import SOUSPOINT
from random_python import install_site_data, program_with_probes

MESH = "COOR_3D\nN1 0 0 0\nN2 1 0 0\nN3 0 1 0\nFINSF\nTRIA3\nM1 N1 N2 N3\nFINSF\nFIN\n"
STUDY = """
model = AFFE_MODELE(MAILLAGE=LIRE_MAILLAGE(), AFFE=_F(TOUT='OUI', MODELISATION='DKT'))
AFFE_CARA_ELEM(MODELE=model, COQUE=_F(TOUT='OUI', EPAIS=1, EXCENTREMENT={}))
"""


def followed(program, probe):
    """None where the value is unknown."""
    Path("study.comm").write_text(program + STUDY.format(probe))
    command = [SOUSPOINT, "model", "one.mail", "--model", "study.comm"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode == 0:
        return tomllib.loads(done.stdout)["elements"][0]["offset"]
    assert "cannot be worked out" in done.stderr, f"{program}\n{probe}\n{done.stderr}"
    return None


def test_values_are_pythons_or_unknown(run):
    install_site_data()
    Path("one.mail").write_text(MESH)
    known = 0
    count = 0
    wrong = []
    for seed in range(int(os.environ.get("PROGRAMS", "1000"))):
        program, values = program_with_probes(seed)
        for probe, expected in values.items():
            found = followed(program, probe)
            count += 1
            known += found is not None
            if found is not None and found != pytest.approx(expected, rel=1e-12, abs=1e-12):
                wrong.append(f"seed {seed}: {probe} is {found}, expected {expected}, after\n{program}")
    assert not wrong, f"{len(wrong)} are wrong. The shortest:\n{min(wrong, key=len)}"
    assert known > 0.6 * count
