"""code_aster reads our meshes and fields, ranks cells as we say, and projects onto shared nodes as we do."""

import json
from pathlib import Path

import gmsh
import numpy as np
import pytest
from programs import code_aster
from studies.mesh import CORNERS, Mesh, placed
from studies.table import Table


def ask(statements, inputs):
    """Run a study that sets `answer`."""
    ending = 'import json\nwith open("fort.8", "w") as file:\n    json.dump(answer, file)\nFIN()\n'
    Path("ask.comm").write_text(f"DEBUT()\n{statements}\n{ending}")
    code_aster(Path("ask.comm"), {unit: Path(name) for unit, name in inputs.items()}, {8: Path("answer.json")})
    return json.loads(Path("answer.json").read_text())


def read_mesh(name):
    """The nodes of a mesh, and the middle of each cell, by code_aster's ranks."""
    form = {".mail": "ASTER", ".med": "MED", ".msh": "GMSH"}[Path(name).suffix]
    statements = f'mesh = LIRE_MAILLAGE(FORMAT="{form}", UNITE=20)\n'
    nodes, cells = ask(statements + "answer = mesh.getCoordinates().getValues(), mesh.getConnectivity()", {20: name})
    nodes = np.reshape(nodes, (-1, 3))
    return nodes, np.array([nodes[cell].mean(axis=0) for cell in cells])


def test_every_real_of_a_mail_is_read(run):
    reals = [2e-7, -1e16, 1e70, 5e-70, -1.2345678901234567e-10, 0.1, 3.0, 1e21, -0.0]
    points = np.array([np.roll(reals, shift)[:3] for shift in range(len(reals))])
    Path("points.csv").write_text("X,Y,Z\n" + "\n".join(",".join(map(repr, point)) for point in points.tolist()))
    run("convert points.csv points.mail")
    np.testing.assert_allclose(read_mesh("points.mail")[0], points, rtol=1e-13)


def shuffled_gmsh(run):
    """Every type of cell that both programs know, in format 2.2, with the lines of nodes and of cells in any order."""
    text = Path("types.mail").read_text()
    unknown = ("SEG4", "TRIA7")
    Path("known.mail").write_text("FINSF".join(part for part in text.split("FINSF") if part.split()[0] not in unknown))
    run("convert known.mail new.msh")
    gmsh.initialize()
    gmsh.open("new.msh")
    gmsh.option.setNumber("Mesh.MshFileVersion", 2.2)
    gmsh.write("old.msh")
    gmsh.finalize()

    lines = Path("old.msh").read_text().splitlines()
    random = np.random.default_rng(1)
    # One more triangle, so that two cells share a type; and a cell that is listed again, for another group.
    at = lines.index("$Elements") + 1
    lines[at : at + 1] = [str(int(lines[at]) + 3), "900 2 2 5 5 1 2 12", "901 2 2 6 5 1 2 12", "902 2 2 5 5 1 3 12"]
    for section in ("Nodes", "Elements"):
        span = slice(lines.index(f"${section}") + 2, lines.index(f"$End{section}"))
        lines[span] = random.permutation(lines[span])
    Path("old.msh").write_text("\n".join(lines) + "\n")
    return "old.msh"


def bare_med(run):
    run("convert types.mail bare.med")
    return "bare.med"


def med_with_a_field(run):
    run("eval types.mail --name F --on cells --set F=X -o field.med")
    return "field.med"


@pytest.mark.parametrize("make", [shuffled_gmsh, bare_med, med_with_a_field])
def test_cells_and_nodes_have_the_ranks_that_code_aster_gives_the_same_file(run, make):
    name = make(run)
    nodes, middles = read_mesh(name)
    for location, column, places in [("nodes", "NOEUD", nodes), ("cells", "MAILLE", middles)]:
        ours = Table(run(f"eval {name} --name G --on {location} --set G=X --conventions v18 -o -"))
        ranks = np.array([int(text.lstrip("MN")) for text in ours.texts[column]])
        # From Gmsh, code_aster has one cell twice, and lacks the middle of the QUAD9.
        excess = {"nodes": 1, "cells": -1}[location] if make is shuffled_gmsh else 0
        assert len(ranks) == len(places) + excess
        is_shared = ranks <= len(places)
        np.testing.assert_allclose(ours.positions()[is_shared], places[ranks[is_shared] - 1], atol=1e-12)


@pytest.mark.parametrize(("quantity", "component"), [("SIEF", "SIXX"), ("EPSI", "EPXX"), ("VARI", "V1")])
def test_a_state_at_gauss_points_is_read_though_no_model_told_the_loaded_faces(run, quantity, component):
    run(f"eval soil.mail --name F --on points --set {component}=1+Z -o state.med")
    statements = f"""
mesh = LIRE_MAILLAGE(FORMAT="MED", UNITE=20)
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", PHENOMENE="MECANIQUE", MODELISATION="3D"))
keywords = dict(TYPE_CHAM="ELGA_{quantity}_R", NOM_MED="F", NOM_CMP_IDEM="OUI", PROL_ZERO="OUI")
answer = LIRE_CHAMP(UNITE=20, MAILLAGE=mesh, MODELE=model, **keywords).getValuesWithDescription("{component}")[0]
"""
    np.testing.assert_allclose(ask(statements, {20: "state.med"}), run.columns("state.med", component)[:, 0])


ZONES = """
source, target = (LIRE_MAILLAGE(FORMAT="ASTER", UNITE=unit) for unit in (20, 21))
values = [_F(GROUP_MA=f"C{{rank}}", NOM_CMP="X1", VALE=float(rank)) for rank in range(2)]
field = CREA_CHAMP(OPERATION="AFFE", TYPE_CHAM="NOEU_NEUT_R", MAILLAGE=source, AFFE=values)
zones = [_F(GROUP_MA_1=f"C{{rank}}", GROUP_NO_2="ALL", CAS_FIGURE=case) for rank, case in enumerate(("3D", "{case}"))]
projected = PROJ_CHAMP(CHAM_GD=field, MAILLAGE_1=source, MAILLAGE_2=target, VIS_A_VIS=zones, {keywords})
answer = projected.getValues()
"""


@pytest.mark.parametrize(
    ("kind", "reach"),
    [*((kind, None) for kind in ("TETRA4", "PYRAM5", "PENTA6", "HEXA8", "TRIA3", "QUAD4", "SEG2")), ("HEXA8", 0.03)],
)
def test_a_node_of_two_zones_takes_the_value_of_vis_a_vis(run, kind, reach):
    random = np.random.default_rng(len(kind))
    corners = np.array([(0, 0, 0), (1, 0, 0)] if kind == "SEG2" else CORNERS.get(kind) or CORNERS[kind[:4]], float)
    is_volume = kind in CORNERS
    # The map of a warped pyramid is singular level with its apex, where the two programs differ.
    warp = 0.1 if is_volume and kind != "PYRAM5" else 0
    corners = placed(corners * [3, 1, 0.7] + random.uniform(-warp, warp, corners.shape), random)
    if is_volume:
        points = random.dirichlet([0.3] * len(corners), 500) @ corners + random.normal(0, 0.3, (500, 3))
    else:
        # Beside a line or a surface, code_aster takes every node after the first far one for far too.
        points = corners.mean(axis=0) + np.outer(np.linspace(0, 1, 500), random.normal(size=3))
    source = Mesh(3)
    source.add_cell("HEXA8", source.add_nodes(np.array(CORNERS["HEXA8"]) * 60 - 30))
    source.add_cell(kind, source.add_nodes(corners))
    Path("source.mail").write_text(source.text(random))
    target = Mesh(3)
    for node in target.add_nodes(points):
        target.add_cell("POI1", [node])
    everything = "GROUP_NO NOM=ALL\n" + "\n".join(f"N{node + 1}" for node in range(len(points))) + "\nFINSF\nFIN\n"
    Path("target.mail").write_text(target.text(random).removesuffix("FIN\n") + everything)

    case = "3D" if is_volume else "1.5D" if kind == "SEG2" else "2.5D"
    statements = ZONES.format(case=case, keywords=f"DISTANCE_MAX={reach}")
    theirs = np.round(ask(statements, {20: "source.mail", 21: "target.mail"}), 6)
    run("eval source.mail --name F --on nodes --set 'X1=max(abs(X), abs(Y), abs(Z)) < 29' -o source.med")
    options = "--zone C0=ALL --zone C1=ALL" + f" --max-distance {reach}" * bool(reach)
    ours = Table(run(f"project source.med target.mail {options} -o -"))["X1"]
    assert 20 < theirs.sum() < 480
    # DISTANCE_MAX is measured to simplices, which a warped face is not made of.
    assert np.sum(np.round(ours, 6) != theirs) <= (15 if reach else 0)
