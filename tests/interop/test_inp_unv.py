"""Gmsh, meshio and code_aster read our .inp, .unv and Gmsh 2.2, and we read theirs."""

import json
import random
from pathlib import Path

import gmsh
import meshio
import numpy as np
import pytest
from programs import code_aster

DESCRIBE = """
import json

DEBUT()
mesh = LIRE_MAILLAGE(FORMAT="{form}", UNITE=20, VERI_MAIL=_F(VERIF="NON"))
places = mesh.getCoordinates().getValues()
with open("{path}", "w") as file:
    cells = [[places[3 * node : 3 * node + 3] for node in cell] for cell in mesh.getConnectivity()]
    of_cells = {{name: sorted(mesh.getCells(name)) for name in mesh.getGroupsOfCells()}}
    of_nodes = {{name: sorted(mesh.getNodes(name)) for name in mesh.getGroupsOfNodes()}}
    json.dump([cells, of_cells, of_nodes], file)
FIN()
"""


def assert_code_aster_reads_as_we_do(run, name, form):
    """Every cell has the same rank and the same nodes in turn, and every group the same name and members."""
    found = Path("found.json").resolve()
    Path("describe.comm").write_text(DESCRIBE.format(form=form, path=found))
    code_aster(Path("describe.comm"), {20: Path(name)}, {})
    cells, cell_groups, node_groups = json.loads(found.read_text())
    table = f"{name} --conventions v18 --no-fields"
    rows = run.columns(f"{table} --on cell-nodes", "MAILLE COOR_X COOR_Y COOR_Z")
    np.testing.assert_allclose(
        rows, [[rank, *place] for rank, cell in enumerate(cells, 1) for place in cell], atol=1e-14
    )
    mesh = run.info(name)["meshes"][0]
    assert mesh["cell_groups"] == {group: len(members) for group, members in cell_groups.items()}
    assert mesh["node_groups"] == {group: len(members) for group, members in node_groups.items()}
    for group, members in cell_groups.items():
        assert sorted(run.columns(f"{table} --on cells --group {group}", "MAILLE")[:, 0] - 1) == members


def dataset(number, lines):
    text = [line if isinstance(line, str) else "".join(f"{value:10}" for value in line) for line in lines]
    return "\n".join(["    -1", f"{number:6}", *text, "    -1\n"])


def test_a_shuffled_universal_file_has_the_ranks_and_names_of_code_aster(run):
    chance = random.Random(1)
    sizes = {11: 2, 21: 2, 22: 3, 23: 2, 24: 3, 111: 4, 112: 6, 113: 15, 115: 8, 116: 20, 118: 10, 121: 2, 136: 2}
    sizes |= {137: 2, 138: 1, 139: 1, 141: 2, 161: 1, 171: 2, 172: 3, 71: 4, 72: 6, 74: 3, 75: 8}
    sizes |= {tens + unit: size for tens in (40, 50, 60, 80, 90) for unit, size in ((1, 3), (2, 6), (4, 4), (5, 8))}
    nodes, descriptors = chance.sample(range(1, 900), 40), [*sizes] * 2
    chance.shuffle(descriptors)
    labels = chance.sample(range(1, 900), len(descriptors))
    points, elements, groups = [], [], []
    for node in nodes:
        points += [[node, 1, 1, 11], "".join(f"{chance.random():25.16E}" for _ in range(3)).replace("E", "D")]
    for label, descriptor in zip(labels, descriptors, strict=True):
        own = chance.sample(nodes, sizes[descriptor])
        elements += [[label, descriptor, 1, 1, 7, len(own)], *[[0, 1, 1]] * (descriptor < 30)]
        elements += [own[start : start + 8] for start in range(0, len(own), 8)]
    for number, name in enumerate(["PERMANENT GROUP1", "Top face", "Fixed_Support", "a-b", "lower"], 5):
        groups += [[number, 0, 0, 0, 0, 0, 0, 2], name, [7, chance.choice(nodes), 0, 0, 8, chance.choice(labels), 0, 0]]
    Path("a.unv").write_text(dataset(2411, points) + dataset(2412, elements) + dataset(2467, groups))
    assert_code_aster_reads_as_we_do(run, "a.unv", "IDEAS")


def some_types(lacking):
    """The sample of every type without these, and with groups that overlap and whose names need fitting."""
    sections = Path("types.mail").read_text().split("FINSF\n")
    sections = [section for section in sections[:-1] if section.split()[0] not in lacking.split()]
    first = {section.split()[0]: section.split()[1] for section in sections}
    groups = {"Support_1": "HEXA8 TETRA10 TRIA3", "Support_2": "HEXA8", "COUL_1": "SEG3", "TIP": "POI1"}
    sections += [f"GROUP_MA NOM={name}\n{' '.join(map(first.get, kinds.split()))}\n" for name, kinds in groups.items()]
    sections.append(f"GROUP_NO NOM=HELD\n{first['COOR_3D']}\n")
    Path("some.mail").write_text("FINSF\n".join([*sections, "FIN\n"]))


def cells_of(run, name):
    """Each as the places of its nodes in turn, whatever the order of the cells."""
    cells = {}
    for cell, *place in run.columns(f"{name} --conventions v18 --on cell-nodes", "MAILLE COOR_X COOR_Y COOR_Z"):
        cells.setdefault(cell, []).extend(np.round(place, 12))
    return sorted(cells.values())


def test_code_aster_reads_our_universal_file(run):
    some_types("SEG4 TRIA7 QUAD9 PYRAM5 PYRAM13 PENTA18 HEXA27")
    run("convert some.mail a.unv")
    assert_code_aster_reads_as_we_do(run, "a.unv", "IDEAS")
    assert cells_of(run, "a.unv") == cells_of(run, "some.mail")
    assert sorted(run.info("a.unv")["meshes"][0]["cell_groups"].values()) == [1, 1, 1, 3]


def test_code_aster_reads_our_gmsh_with_overlapping_groups_and_no_cell_twice(run):
    some_types("SEG4 TRIA7 QUAD9 PENTA18")
    Path("some.mail").write_text(Path("some.mail").read_text().replace("Support_", "Hold"))
    run("eval some.mail --name T --on nodes --set T=X -o a.msh --gmsh-version 2.2")
    assert_code_aster_reads_as_we_do(run, "a.msh", "GMSH")
    mesh = run.info("a.msh")["meshes"][0]
    assert mesh["cells"] == run.info("some.mail")["meshes"][0]["cells"] | {"POI1": 2}
    assert mesh["node_groups"] == {"HELD": 1, "TIP": 1}
    assert (mesh["cell_groups"]["Hold1"], mesh["cell_groups"]["Hold2"]) == (2, 1)


@pytest.mark.parametrize(("name", "lacking"), [("a.unv", "TRIA7 PYRAM5 PYRAM13"), ("a.inp", "SEG4 TRIA7 PENTA18")])
def test_we_read_every_type_that_gmsh_writes(run, name, lacking):
    some_types(lacking)
    for section in Path("some.mail").read_text().split("FINSF\n"):
        kind, *words = section.split()
        if kind[:4] in "SEG2 SEG3 SEG4 TRIA QUAD TETR PYRA PENT HEXA" and kind != "FIN":
            text = (
                Path("some.mail").read_text().replace("FINSF\nFIN\n", f"FINSF\nGROUP_MA\nONE {words[0]}\nFINSF\nFIN\n")
            )
            Path("one.mail").write_text(text)
            run("convert one.mail one.msh --group ONE")
            gmsh.initialize()
            gmsh.open("one.msh")
            gmsh.write(name)
            gmsh.finalize()
            assert cells_of(run, name) == cells_of(run, "one.msh"), kind


def test_gmsh_reads_our_universal_file(run):
    some_types("SEG4 TRIA7 QUAD9 PYRAM5 PYRAM13 PENTA18 HEXA27")
    # Gmsh skips a point, and then crashes on a group that has it.
    Path("some.mail").write_text(Path("some.mail").read_text().replace("GROUP_MA NOM=TIP", "DUMP"))
    run("convert some.mail a.unv")
    gmsh.initialize()
    gmsh.open("a.unv")
    names = {gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()}
    gmsh.option.setNumber("Mesh.SaveAll", 1)
    gmsh.write("a.msh")
    gmsh.finalize()
    assert "Support_1" in names
    assert cells_of(run, "a.msh") == [cell for cell in cells_of(run, "some.mail") if len(cell) > 3]


def test_meshio_reads_our_deck_and_we_read_its(run):
    run("convert frame.mail a.inp --group VAULT")
    mesh, ours = meshio.read("a.inp"), run.info("a.inp")["meshes"][0]
    assert {name: sum(map(len, blocks)) for name, blocks in mesh.cell_sets.items()} == ours["cell_groups"]
    meshio.write("b.inp", mesh)
    assert cells_of(run, "b.inp") == cells_of(run, "a.inp")
    assert run.info("b.inp")["meshes"][0]["cell_groups"] == ours["cell_groups"]
