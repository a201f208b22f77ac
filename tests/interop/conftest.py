"""Other programs read our files, and we read theirs. `programs` says where each is."""

import csv
import json
import shlex
import shutil
import subprocess

import numpy as np
import pytest
from programs import ROOT, SOUSPOINT


def finish(line, status):
    done = subprocess.run([SOUSPOINT, *shlex.split(line)], capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    return done


class Program:
    def __call__(self, line):
        return finish(line, 0).stdout

    def refusal(self, line):
        return finish(line, 1).stderr

    def info(self, file):
        return json.loads(self(f"info '{file}' --json"))

    def columns(self, arguments, names):
        rows = csv.DictReader(self(f"table {arguments}").splitlines())
        return np.array([[float(row[name]) for name in names.split()] for row in rows])

    def positions(self, arguments):
        return self.columns(arguments, "COOR_X COOR_Y COOR_Z")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The program, in a folder that holds the samples and the fixtures."""
    for folder in ("tests/samples", "fixtures"):
        shutil.copytree(ROOT / folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return Program()
