"""The installed package, in a folder that holds the samples and the fixtures."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import souspoint

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for source in ("tests/samples", "fixtures"):
        shutil.copytree(ROOT / source, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def study():
    return souspoint.open("frame.rmed", model="frame.comm")


@pytest.fixture
def command():
    def run(*words, status=0):
        done = subprocess.run([sys.executable, "-m", "souspoint", *words], capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return done.stdout

    return run


@pytest.fixture
def cube():
    """A unit cube of hexahedra, `count` along each edge."""

    def make(count):
        side = np.linspace(0, 1, count + 1)
        nodes = np.stack(np.meshgrid(side, side, side, indexing="ij"), -1).reshape(-1, 3)
        index = np.arange(len(nodes)).reshape([count + 1] * 3)
        corners = [(x, y, z) for z in (0, 1) for x, y in [(0, 0), (0, 1), (1, 1), (1, 0)]]
        cells = [index[x : x + count, y : y + count, z : z + count].ravel() for x, y, z in corners]
        cells = np.column_stack(cells)[:, [0, 3, 2, 1, 4, 7, 6, 5]]
        return souspoint.from_arrays(nodes, {"HEXA8": cells})

    return make
