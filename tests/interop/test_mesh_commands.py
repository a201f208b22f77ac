"""The changes that a study makes to its mesh, beside code_aster's: nodes, ranks, the order of nodes, and groups.

BATCHES=30 makes the test longer.
"""

import contextlib
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import finish
from programs import SolverError, code_aster
from random_meshes import sample, study

CASES = 60
MODEL = "AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', PHENOMENE='ACOUSTIQUE', MODELISATION='ANY'))\n"
DESCRIBE = """
import json
def describe(mesh, path):
    answer = {
        "nodes": mesh.getCoordinates().getValues(),
        "cells": [[mesh.getCellTypeName(rank), nodes] for rank, nodes in enumerate(mesh.getConnectivity())],
        "GROUP_MA": {name: sorted(mesh.getCells(name)) for name in mesh.getGroupsOfCells()},
        "GROUP_NO": {name: sorted(mesh.getNodes(name)) for name in mesh.getGroupsOfNodes()},
    }
    with open(path, "a") as file:
        print(json.dumps(answer), file=file)
"""


def parsed(path):
    """A .mail of ours, in the form of `describe`."""
    mesh = {"nodes": [], "cells": [], "GROUP_MA": {}, "GROUP_NO": {}}
    ranks = {"GROUP_MA": {}, "GROUP_NO": {}}
    for keyword, *words in (section.split() for section in Path(path).read_text().split("FINSF")[1:-1]):
        if keyword in ranks:
            mesh[keyword][words[2]] = sorted(ranks[keyword][name] for name in words[3:])
            continue
        is_of_nodes = keyword.startswith("COOR")
        size = int(re.search(r"\d+", keyword)[0]) + 1
        for name, *values in (words[start : start + size] for start in range(0, len(words), size)):
            if is_of_nodes:
                ranks["GROUP_NO"][name] = len(ranks["GROUP_NO"])
                mesh["nodes"] += [*map(float, values), 0.0][:3]
            else:
                ranks["GROUP_MA"][name] = len(ranks["GROUP_MA"])
                mesh["cells"].append([keyword, [ranks["GROUP_NO"][node] for node in values]])
    return mesh


def cases_of(batch, run):
    """The file and the commands of each, by the unit of the file."""
    cases = {}
    for unit in range(20, 20 + CASES):
        turn = batch * CASES + unit
        random = np.random.default_rng(turn)
        form = random.choice(["plane", "shell", "ribbed", "solid"])
        name = f"m{unit}.mail"
        Path(name).write_text(sample(random, form, is_curved=random.random() < 0.5).text())
        read = f"LIRE_MAILLAGE(FORMAT='ASTER', UNITE={unit})"
        if random.random() < 0.3:
            run(f"convert {name} m{unit}.med")
            name, read = f"m{unit}.med", read.replace("ASTER", "MED")
        cases[unit] = (name, study(random, form, read, turn))
    return cases


def answers_until_refusal(cases):
    """The meshes that one run of code_aster makes, up to the first study that it refuses."""
    answers = Path("answers.jsonl").resolve()
    answers.write_text("")
    studies = "".join(f"{commands}describe(mesh, {str(answers)!r})\n" for _, commands in cases.values())
    Path("ask.comm").write_text(f"DEBUT()\n{DESCRIBE}{studies}FIN()\n")
    with contextlib.suppress(SolverError):
        code_aster(Path("ask.comm"), {unit: Path(name) for unit, (name, _) in cases.items()}, {})
    return [json.loads(line) for line in answers.read_text().splitlines()]


def answers_to(cases):
    """None for a study that code_aster refuses. A refusal can corrupt its memory, so a new run takes the rest."""
    answers = []
    while len(answers) < len(cases):
        answers += answers_until_refusal(dict(list(cases.items())[len(answers) :]))
        if len(answers) < len(cases):
            answers.append(None)
    return answers


def compare(name, commands, theirs):
    """Whether souspoint applied the commands. If it did not, it has said so."""
    Path("study.comm").write_text(commands + MODEL)
    said = finish(f"convert {name} changed.mail --model study.comm --conventions v18", 0).stderr
    if "is not applied" in said:
        return False
    ours = parsed("changed.mail")
    # A group that cannot be worked out is left out, and is an error for what needs it.
    if "PATH" not in ours["GROUP_NO"]:
        theirs["GROUP_NO"] = {name: nodes for name, nodes in theirs["GROUP_NO"].items() if name not in ("PATH", "NEXT")}
    np.testing.assert_allclose(ours["nodes"], theirs["nodes"], atol=1e-11, err_msg=commands)
    for part in ("cells", "GROUP_MA", "GROUP_NO"):
        assert ours[part] == theirs[part], commands
    return True


@pytest.mark.parametrize("batch", range(int(os.environ.get("BATCHES", "4"))))
def test_the_mesh_is_code_asters(run, batch):
    cases = cases_of(batch, run)
    applied = []
    for (name, commands), theirs in zip(cases.values(), answers_to(cases), strict=True):
        if theirs is not None:
            applied.append(compare(name, commands, theirs))
    assert len(applied) > 0.8 * CASES, Path("ask.mess").read_text(errors="replace")[-2000:]
    assert sum(applied) > 0.8 * len(applied)
