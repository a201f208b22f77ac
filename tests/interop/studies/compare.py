"""Solving one study, and judging what souspoint makes of its mesh and of its result."""

import re
import subprocess

import numpy as np
from programs import SOUSPOINT, code_aster

from .part import assert_near
from .study import WITH_FORCES, Study
from .table import Table

MODEL = "--model study.comm --unit 21=section.mail"
NOT_VALUES = {"RESULTAT", "NOM_CHAM", "NUME_ORDRE", "MAILLE", "POINT", "SOUS_POINT", "COOR_X", "COOR_Y", "COOR_Z"}


class Trial:
    def __init__(self, seed, folder):
        self.study = Study(seed)
        self.folder = folder
        self.mesh = "mesh.med" if self.study.reads_med else "mesh.mail"

    def run(self, arguments):
        command = [SOUSPOINT, *arguments.split()]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)

    def souspoint(self, arguments):
        """A sound study gets no warning, and one note at most."""
        done = self.run(arguments)
        assert done.returncode == 0 and re.fullmatch("(note: .*\n)?", done.stderr), f"{arguments}\n{done.stderr}"
        return done.stdout

    def table(self, arguments):
        return Table(self.souspoint(f"table {arguments}"))

    def solve(self):
        folder = self.folder
        (folder / "mesh.mail").write_text(self.study.mesh_text)
        (folder / "section.mail").write_text(self.study.section_text)
        (folder / "study.comm").write_text(self.study.commands())
        if self.study.reads_med:
            self.souspoint("convert mesh.mail mesh.med")
        inputs = {20: folder / self.mesh, 21: folder / "section.mail"}
        outputs = {8: folder / "points.csv", 38: folder / "stresses.csv", 80: folder / "result.rmed"}
        if self.study.has_any(*WITH_FORCES):
            outputs[39] = folder / "forces.csv"
        code_aster(folder / "study.comm", inputs, outputs)

    def with_tilted_rings(self, source):
        """The study's model as a file, in which elbows have the coordinates that CREA_TABLE prints for them."""
        text = self.souspoint(f"model {source} {MODEL}")
        (self.folder / "tilted.toml").write_text(text.replace("\nsectors =", '\nelbow_rings = "code_aster"\nsectors ='))
        return f"{source} --model tilted.toml"

    def assert_same_places(self, what, ours, theirs):
        assert ours.labels() == theirs.labels(), f"{what}: the rows differ"
        # In a plane model, CREA_TABLE prints the weight under COOR_Z.
        axes = slice(self.study.dimension)
        assert_near(f"{what}: positions", ours.positions()[:, axes], theirs.positions()[:, axes], 1e-9)

    def assert_same_values(self, what, ours, theirs):
        for name in theirs.texts.keys() - NOT_VALUES:
            # The file has zeros for the components that an element lacks.
            assert_near(f"{what}: {name}", ours[name], np.nan_to_num(theirs[name]), 1e-12)

    def compare_points(self):
        theirs = Table((self.folder / "points.csv").read_text())
        ours = self.table(self.with_tilted_rings(f"{self.mesh} --conventions v18") + " --weights")
        self.assert_same_places("the mesh", ours, theirs)
        assert_near("the mesh: weights", ours["W"], theirs["W"], 1e-10)

    def compare_result(self):
        theirs = Table((self.folder / "stresses.csv").read_text())
        ours = self.table(self.with_tilted_rings("result.rmed") + " --field SIEF_ELGA --weights")
        self.assert_same_places("the result", ours, theirs)
        assert_near("the result: weights", ours["W"], Table((self.folder / "points.csv").read_text())["W"], 1e-10)
        self.assert_same_values("the result", ours, theirs)

    def compare_forces(self):
        if not self.study.has_any(*WITH_FORCES):
            return
        theirs = Table((self.folder / "forces.csv").read_text())
        ours = self.table("result.rmed --field EFGE_ELGA")
        self.assert_same_places("forces", self.table(f"result.rmed {MODEL} --field EFGE_ELGA"), ours)
        assert ours.labels() == theirs.labels(), "forces: the rows differ"
        self.assert_same_values("forces", ours, theirs)
        # CREA_TABLE puts the forces of a shell at the origin.
        is_placed = theirs.positions().any(axis=1, keepdims=True)
        assert_near("forces: positions", ours.positions() * is_placed, theirs.positions(), 1e-9)

    def compare_stored_sections(self):
        """A result that stores its sections needs no model, and any of its fields can be had at the same points."""
        with_model = self.table(f"result.rmed {MODEL} --field SIEF_ELGA")
        said = self.run("table result.rmed --field SIEF_ELGA").stderr
        # code_aster leaves out the offsets of grids that share their array with a membrane or a plate.
        may_lack_offsets = self.study.has_any("GRILLE_MEMBRANE", "MEMBRANE", "DKTG", "Q4GG") and "offset grids" in said
        alone = "" if self.study.stores_sections and not may_lack_offsets else MODEL
        if alone and not re.search("^warning.*--model", said, re.MULTILINE):
            self.assert_same_places("no warning", self.table("result.rmed --field SIEF_ELGA"), with_model)
        self.assert_same_places("stresses", self.table(f"result.rmed {alone} --field SIEF_ELGA"), with_model)
        self.assert_same_places("motion", self.table(f"result.rmed {alone} --field DEPL --on points"), with_model)

    def check_mechanics(self):
        for part in self.study.parts:
            if part.check is None:
                continue
            source = f"result.rmed {MODEL} --axes " + " ".join(f"--group {group}" for group in part.groups)

            def axes_at(family, source=source):
                return self.table(f"{source} --no-fields --family {family}")

            try:
                part.check(self.table(f"{source} --field SIEF_ELGA --frame global --weights"), axes_at)
            except AssertionError as failure:
                raise AssertionError(f"{part.modelisation} on {part.groups[0]}: {failure}") from None


def try_seed(seed, folder):
    trial = Trial(seed, folder)
    trial.solve()
    trial.compare_points()
    trial.compare_result()
    trial.compare_forces()
    trial.compare_stored_sections()
    trial.check_mechanics()
