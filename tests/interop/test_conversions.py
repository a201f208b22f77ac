"""The proof of a converted mesh: a solver finds the same displacements on it as on the original."""

import itertools
import re
from pathlib import Path

import bar
import meshio
import numpy as np
import pytest
from programs import calculix

NAMES = "FOOT TOP BODY"
CASES = list(itertools.product(bar.SHAPES, [1, 2]))


@pytest.mark.parametrize(("shape", "order"), CASES)
def test_code_aster_solves_alike_on_every_format(run, shape, order):
    theirs = [f"gmsh.{end}" for end in ("med", "unv", "msh1", "msh2", "msh", "inp")]
    bar.mesh(shape, order, theirs)
    groups_of = {"gmsh.med": NAMES, "gmsh.unv": NAMES, "gmsh.msh2": NAMES, "gmsh.msh1": "GM11 GM12 GM13"}
    for name in theirs[1:]:
        run(f"convert {name} {name}.med")
        groups_of[f"{name}.med"] = groups_of.get(name, NAMES)
    for name, style in (("ours.mail", ""), ("ours.unv", ""), ("ours.msh", "--gmsh-version 2.2")):
        run(f"convert gmsh.med {name} {style}")
        groups_of[name] = NAMES
    for name, style in (("ours.inp", ""), ("ours.xdmf", ""), ("ours.vtkhdf", ""), ("ours.vtu", "--wedge-order older")):
        run(f"convert gmsh.med {name} {style}")
        run(f"convert {name} {name}.med")
        groups_of[f"{name}.med"] = NAMES

    found = bar.displacements(groups_of)
    assert found["gmsh.med"][:, 5].min() < -0.01
    for name, rows in found.items():
        np.testing.assert_allclose(rows, found["gmsh.med"], atol=1e-9, err_msg=name)


def test_a_mended_mesh_solves_as_the_sound_one(run):
    """Each cell has its own nodes, in millimetres, and every second volume is inside-out."""
    bar.mesh("tetrahedra", 1, ["gmsh.med"])
    run("convert gmsh.med apart.vtu --discontinuous --scale 1000 --ascii")
    apart = meshio.read("apart.vtu")
    for block in apart.cells:
        if block.type == "tetra":
            block.data[::2, :2] = block.data[::2, 1::-1].copy()
    meshio.write("loose.vtu", meshio.Mesh(apart.points, apart.cells, cell_data=apart.cell_data))
    run("convert loose.vtu sound.med --merge-nodes 0.01 --orient --scale 0.001")
    assert run.info("loose.vtu")["meshes"][0]["inside_out"] > 0
    assert run.info("sound.med")["meshes"][0]["inside_out"] == 0
    found = bar.displacements({"gmsh.med": NAMES, "sound.med": NAMES})
    np.testing.assert_allclose(found["sound.med"], found["gmsh.med"], atol=1e-9)


FACES = {"C3D10": "123 142 243 341", "C3D15": "123 465 1452 2563 3641", "C3D20": "1234 5876 1562 2673 3784 4851"}
STEP = """*MATERIAL, NAME=M\n*ELASTIC\n1000., 0.3\n*SOLID SECTION, ELSET=BODY, MATERIAL=M\n*STEP\n*STATIC
*BOUNDARY\nFOOT, 1, 3\n*DSLOAD\nTOP, P, 2.\n*NODE PRINT, NSET=EVERY\nU\n*END STEP\n"""


@pytest.mark.parametrize("shape", bar.SHAPES)
def test_calculix_on_a_deck_agrees_with_code_aster_on_its_conversion(run, shape):
    """CalculiX reads our mesh, with a pressure on a surface. That surface then bears it in code_aster."""
    bar.mesh(shape, 2, ["gmsh.med"])
    run("convert gmsh.med mesh.inp --group BODY")
    nodes, kind, elements = re.split(r"\*NODE\n|\*ELEMENT, TYPE=|(?<=C3D\d\d)\n|\*ELSET", Path("mesh.inp").read_text())[
        1:4
    ]
    places = {int(tag): np.array(place, float) for tag, *place in (line.split(",") for line in nodes.splitlines())}
    deck = ["*INCLUDE, INPUT=mesh.inp", "*NSET, NSET=FOOT", *(str(tag) for tag in places if places[tag][0] < 1e-9)]
    deck += ["*NSET, NSET=EVERY", *map(str, places), "*SURFACE, NAME=TOP"]
    for line in elements.replace(",\n", ",").splitlines():
        tag, *own = map(int, line.split(","))
        for number, corners in enumerate(FACES[kind].split(), 1):
            if all(places[own[int(corner) - 1]][2] > 0.999 for corner in corners):
                deck.append(f"{tag}, S{number}")
    Path("job.inp").write_text("\n".join(deck) + "\n" + STEP)

    calculix("job")
    printed = np.loadtxt(Path("job.dat").read_text().splitlines()[-len(places) :])
    theirs = bar.by_place(np.c_[[places[int(tag)] for tag in printed[:, 0]], printed[:, 1:]])
    run("convert job.inp job.med")
    # The two integrate a PENTA15 differently.
    tolerance = 2e-3 if shape == "prisms" else 1e-6
    np.testing.assert_allclose(bar.displacements({"job.med": NAMES})["job.med"], theirs, atol=tolerance)
