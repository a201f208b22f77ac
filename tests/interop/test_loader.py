"""code_aster loads our command variables, and its laws then find each value at its own point."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from programs import SOUSPOINT, SolverError, code_aster
from studies.compare import MODEL, Trial
from studies.table import Table

NODES = {
    **{f"S{3 * j + i}": (i, j, 0) for i in range(3) for j in range(2)},
    **{f"B{i}": (i, 2, 0) for i in range(3)},
    **{f"P{i}": (i / 2, 3, 0) for i in range(5)},
    **{f"R{i}": (i, 4, 0) for i in range(2)},
    **{f"V{4 * k + n}": (x, 5 + y, k) for k in range(2) for n, (x, y) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1)])},
}
# Out of the order of their types, so that MED ranks them otherwise.
CELLS = [
    ("SOLID", "HEXA8", "V0 V1 V2 V3 V4 V5 V6 V7"),
    ("SLAB", "QUAD4", "S0 S1 S4 S3"),
    ("BEAM", "SEG2", "B0 B1"),
    ("SLAB", "TRIA3", "S1 S2 S5"),
    ("PIPE", "SEG3", "P0 P2 P1"),
    ("EDGE", "SEG2", "S0 S1"),
    ("GRID", "QUAD4", "S0 S1 S4 S3"),
    ("SLAB", "TRIA3", "S1 S5 S4"),
    ("PIPE", "SEG3", "P2 P4 P3"),
    ("FACE", "QUAD4", "V4 V5 V6 V7"),
    ("BEAM", "SEG2", "B1 B2"),
    ("ROD", "SEG2", "R0 R1"),
    ("MASS", "POI1", "S5"),
]
GENERAL = 'SECTION="GENERALE", CARA=("A", "IY", "IZ", "JX"), VALE=(1.0, 1.0, 1.0, 1.0)'
# For each group: its modelisation, the groups that go with it, and its characteristics.
PARTS = {
    "SLAB": ("DKT", ["EDGE"], {"COQUE": "EPAIS=0.2, COQUE_NCOU=2, EXCENTREMENT=0.05, INER_ROTA='OUI'"}),
    "GRID": ("GRILLE_EXCENTRE", [], {"GRILLE": "SECTION=0.01, EXCENTREMENT=-0.07, ANGL_REP_1=(0.0, 0.0)"}),
    "BEAM": ("POU_D_EM", [], {"POUTRE": GENERAL, "MULTIFIBRE": 'GROUP_FIBRE="F", PREC_AIRE=1e9, PREC_INERTIE=1e9'}),
    "PIPE": ("TUYAU_3M", [], {"POUTRE": 'SECTION="CERCLE", CARA=("R", "EP"), VALE=(0.1, 0.002), TUYAU_NSEC=8'}),
    "ROD": ("POU_D_E", [], {"POUTRE": GENERAL}),
    "SOLID": ("3D", ["FACE"], {}),
    "MASS": ("DIS_T", [], {"DISCRET": 'CARA="K_T_D_N", VALE=(1.0, 1.0, 1.0)'}),
}
FIBRES = (
    'FIBRE=_F(GROUP_FIBRE="F", CARA="SURFACE", COOR_AXE_POUTRE=(0, 0), VALE=(0.1, 0.2, 1, -0.3, 0.1, 1, 0, -0.2, 1))'
)
LOAD = 'result = runpy.run_path("fort.21")["load"](model, cara)\n'


def mesh_text(nodes=NODES, cells=CELLS):
    lines = ["COOR_3D", *(f"{name} {x} {y} {z}" for name, (x, y, z) in nodes.items()), "FINSF"]
    for rank, (_, kind, names) in enumerate(cells):
        lines += [kind, f"C{rank} {names}", "FINSF"]
    for group in sorted({group for group, _, _ in cells}):
        lines += [
            f"GROUP_MA NOM={group}",
            *(f"C{rank}" for rank, cell in enumerate(cells) if cell[0] == group),
            "FINSF",
        ]
    return "\n".join([*lines, "GROUP_NO NOM=ROOT", "P0", "FINSF", "GROUP_NO NOM=TIP", "P4", "FINSF", "FIN\n"])


def modelling(groups, unit=20, form="ASTER"):
    """The statements that give `mesh`, `model` and `cara`."""
    elements = []
    factors = {}
    for group in groups.split():
        name, others, characteristics = PARTS[group]
        elements.append(f'_F(GROUP_MA={[group, *others]}, PHENOMENE="MECANIQUE", MODELISATION="{name}")')
        for keyword, text in characteristics.items():
            factors.setdefault(keyword, []).append(f'_F(GROUP_MA="{group}", {text})')
    keywords = [f"{keyword}=[{', '.join(items)}]" for keyword, items in factors.items()]
    keywords += ["GEOM_FIBRE=fibres"] * ("BEAM" in groups)
    cara = f"AFFE_CARA_ELEM(MODELE=model, {', '.join(keywords)})" if factors else "None"
    return (
        f'mesh = LIRE_MAILLAGE(FORMAT="{form}", UNITE={unit})\n'
        f"model = AFFE_MODELE(MAILLAGE=mesh, AFFE=[{', '.join(elements)}])\n"
        f"fibres = DEFI_GEOM_FIBRE({FIBRES})\n"
        f"cara = {cara}\n"
    )


def study(*statements):
    return "import runpy\nDEBUT()\n" + "".join(statements) + "FIN()\n"


def stretching(groups, variable, given):
    """Stretch all by 1 along X at time 0.5. Young's modulus is the variable, so that is what the stress then shows."""
    groups = groups.split()
    turning = [group for group in groups if group not in ("SOLID", "MASS")]
    return f"""
modulus = DEFI_FONCTION(NOM_PARA="{variable}", VALE=(0.0, 0.0, 1e4, 1e4))
zero = DEFI_CONSTANTE(VALE=0.0)
matter = DEFI_MATERIAU(ELAS_FO=_F(E=modulus, NU=zero, ALPHA=zero, TEMP_DEF_ALPHA=0.0))
fixed = DEFI_MATERIAU(ELAS=_F(E=1.0, NU=0.0, ALPHA=0.0))
keywords = {{"AFFE": [_F(TOUT="OUI", MATER=fixed), _F(GROUP_MA={given}, MATER=matter)]}}
behaviour = [_F(TOUT="OUI", RELATION="ELAS")]
if {"BEAM" in groups}:
    fibre = _F(GROUP_FIBRE="F", MATER=matter, RELATION="ELAS")
    laws = DEFI_COMPOR(GEOM_FIBRE=fibres, MATER_SECT=matter, MULTIFIBRE=fibre)
    keywords["AFFE_COMPOR"] = _F(GROUP_MA="BEAM", COMPOR=laws)
    behaviour.append(_F(GROUP_MA="BEAM", RELATION="MULTIFIBRE"))
reference = {{"VALE_REF": 0.0}} if "{variable}" in ("TEMP", "SECH") else {{}}
variables = [_F(NOM_VARC="{variable}", EVOL=result, **reference)]
if "{variable}" != "TEMP":
    # Without a temperature, an elastic beam takes the modulus of its first fibre for all.
    everywhere = _F(TOUT="OUI", NOM_CMP="TEMP", VALE=0.0)
    cold = CREA_CHAMP(OPERATION="AFFE", TYPE_CHAM="NOEU_TEMP_R", MAILLAGE=mesh, AFFE=everywhere)
    variables.append(_F(NOM_VARC="TEMP", CHAM_GD=cold, VALE_REF=0.0))
material = AFFE_MATERIAU(MAILLAGE=mesh, AFFE_VARC=variables, **keywords)
motions = [_F(GROUP_MA={groups}, DX=FORMULE(NOM_PARA=("X", "INST"), VALE="2*X*INST"), DY=zero, DZ=zero)]
if {turning}:
    motions.append(_F(GROUP_MA={turning}, DRX=zero, DRY=zero, DRZ=zero))
loads = [_F(CHARGE=AFFE_CHAR_CINE_F(MODELE=model, MECA_IMPO=motions))]
if {"SOLID" in groups}:
    loads.append(_F(CHARGE=AFFE_CHAR_MECA(MODELE=model, PRES_REP=_F(GROUP_MA="FACE", PRES=1.0))))
solved = STAT_NON_LINE(
    MODELE=model,
    CHAM_MATER=material,
    CARA_ELEM=cara,
    EXCIT=loads,
    COMPORTEMENT=behaviour,
    INCREMENT=_F(LIST_INST=DEFI_LIST_REEL(VALE=(0.0, 0.5))),
    CONVERGENCE=_F(RESI_GLOB_MAXI=1e-3),
)
table = CREA_TABLE(RESU=_F(RESULTAT=solved, NOM_CHAM="SIEF_ELGA", GROUP_MA={given}, INST=0.5, TOUT_CMP="OUI"))
IMPR_TABLE(TABLE=table, UNITE=8, SEPARATEUR=",", FORMAT_R="E23.15")
"""


def write_loader(groups, options):
    """Returns what souspoint said."""
    Path("mesh.mail").write_text(mesh_text())
    Path("model.comm").write_text(study(modelling(groups)))
    command = [SOUSPOINT, "eval", "mesh.mail", "--model", "model.comm", "--time", "0,1", "-o", "loader.py", *options]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stderr


def solve(text, mesh="mesh.mail", others=None):
    Path("study.comm").write_text(text)
    code_aster(Path("study.comm"), {20: Path(mesh), 21: Path("loader.py"), **(others or {})}, {8: Path("out.txt")})
    return Path("out.txt").read_text()


# Each form is exact for the formula that it gets here.
CURVED = "20 + INST * (X * X + 3 * Y + 10 * Z + 40 * Z * Z)"
LINEAR_ALONG = "20 + INST * (X + 3 * Y + 10 * Z)"
SAME_ALONG = "20 + INST * (10 * Z + 40 * Z * Z)"


@pytest.mark.parametrize(
    ("variable", "groups", "chosen", "formula", "said"),
    [
        ("TEMP", "SLAB GRID BEAM", "", CURVED, ""),
        ("TEMP", "SLAB GRID BEAM MASS", "", CURVED, "not given to the springs"),
        ("HYDR", "SLAB GRID BEAM", "", CURVED, ""),
        ("NEUT2", "SLAB GRID BEAM", "", CURVED, ""),
        ("SECH", "SLAB GRID SOLID", "", LINEAR_ALONG, "given at the nodes of each cell"),
        ("TEMP", "SLAB GRID SOLID", "", LINEAR_ALONG, "given at the nodes of each cell"),
        ("NEUT1", "SOLID", "", LINEAR_ALONG, "given at the nodes of each cell"),
        ("TEMP", "SLAB GRID BEAM ROD", "", SAME_ALONG, "warning: TEMP is constant along each cell"),
        ("NEUT3", "SLAB BEAM ROD", "", SAME_ALONG, "MATER points of POU_D_E"),
        ("TEMP", "SLAB ROD SOLID", "SLAB", CURVED, "no value to 2 other cells"),
        ("TEMP", "SLAB PIPE", "SLAB", LINEAR_ALONG, "given at the nodes of each cell"),
    ],
)
def test_each_point_is_solved_with_its_own_value(run, variable, groups, chosen, formula, said):
    options = ["--name", "F", "--set", f"{variable}={formula}"] + ["--group", chosen] * bool(chosen)
    assert said in write_loader(groups, options)
    # The study reads another form of the mesh, with other ranks.
    run("convert mesh.mail mesh.med")
    given = [group for group in (chosen or groups).split() if group != "MASS"]
    table = Table(solve(study(modelling(groups, form="MED"), LOAD, stretching(groups, variable, given)), "mesh.med"))

    expected = eval(formula, dict(zip("XYZ", table.positions().T, strict=True), INST=0.5))
    # A plain beam has a force, over an area of 1.
    found = np.where(np.isnan(table["SIXX"]), table["N"], table["SIXX"]) if "N" in table else table["SIXX"]
    # POU_D_EM shares its stretch between its points by their stiffness, so there only the fibres' ratios show.
    for first in np.flatnonzero(np.isclose(table["COOR_Y"], 2.1) & (table["SOUS_POINT"] == 1)):
        found[first : first + 3] *= expected[first] / found[first]
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_one_loader_holds_a_temperature_and_a_hydration(run):
    write_loader("SLAB", ["--name", "F", "--set", f"HYDR={CURVED}", "--set", f"TEMP={LINEAR_ALONG}"])
    for variable, formula in [("HYDR", CURVED), ("TEMP", LINEAR_ALONG)]:
        table = Table(solve(study(modelling("SLAB"), LOAD, stretching("SLAB", variable, ["SLAB"]))))
        expected = eval(formula, dict(zip("XYZ", table.positions().T, strict=True), INST=0.5))
        np.testing.assert_allclose(table["SIXX"], expected, rtol=1e-9)


HEATING = """
steel = DEFI_MATERIAU(ELAS=_F(E=1e5, NU=0.0, ALPHA=1e-5))
laws = DEFI_COMPOR(GEOM_FIBRE=fibres, MATER_SECT=steel, MULTIFIBRE=_F(GROUP_FIBRE="F", MATER=steel, RELATION="ELAS"))
material = AFFE_MATERIAU(
    MAILLAGE=mesh,
    AFFE=_F(TOUT="OUI", MATER=steel),
    AFFE_COMPOR=_F(GROUP_MA="BEAM", COMPOR=laws),
    AFFE_VARC=_F(NOM_VARC="TEMP", EVOL=result, VALE_REF=0.0),
)
still = dict(DX=0.0, DY=0.0, DZ=0.0, DRX=0.0, DRY=0.0, DRZ=0.0)
held = AFFE_CHAR_CINE(MODELE=model, MECA_IMPO=(_F(GROUP_MA=("SLAB", "BEAM"), **still), _F(GROUP_NO="ROOT", **still)))
solved = STAT_NON_LINE(
    MODELE=model,
    CHAM_MATER=material,
    CARA_ELEM=cara,
    EXCIT=_F(CHARGE=held),
    COMPORTEMENT=(_F(TOUT="OUI", RELATION="ELAS"), _F(GROUP_MA="BEAM", RELATION="MULTIFIBRE")),
    INCREMENT=_F(LIST_INST=DEFI_LIST_REEL(VALE=(0.0, 1.0))),
)
for keywords in ({"NOM_CHAM": "SIEF_ELGA", "GROUP_MA": ("SLAB", "BEAM")}, {"NOM_CHAM": "DEPL", "GROUP_NO": "TIP"}):
    table = CREA_TABLE(RESU=_F(RESULTAT=solved, INST=1.0, TOUT_CMP="OUI", **keywords))
    IMPR_TABLE(TABLE=table, UNITE=8, SEPARATEUR=",", FORMAT_R="E23.15")
"""


def test_beside_a_pipe_every_section_still_feels_its_gradient(run):
    groups = "SLAB BEAM PIPE"
    said = write_loader(groups, ["--name", "TEMP", "--set", "TEMP=INST*70*Z"])
    assert "constant along each cell" in said and "a model that has TUYAU_3M" in said
    stresses, tip = (Table(text) for text in solve(study(modelling(groups), LOAD, HEATING)).strip().split("\n\n"))
    np.testing.assert_allclose(stresses["SIXX"], -70 * stresses["COOR_Z"], atol=1e-9)
    # A cantilever of length L bends by alpha g L^2 / 2, away from its hot side.
    np.testing.assert_allclose(tip["DZ"], [-1e-5 * 70 * 2**2 / 2], rtol=1e-3)


ELBOW = """
mesh = LIRE_MAILLAGE(FORMAT="ASTER", UNITE=20)
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(GROUP_MA="PIPE", PHENOMENE="MECANIQUE", MODELISATION="{name}"))
cara = AFFE_CARA_ELEM(
    MODELE=model,
    POUTRE=_F(GROUP_MA="PIPE", SECTION="CERCLE", CARA=("R", "EP"), VALE=(0.05, 0.005)),
    ORIENTATION=_F(GROUP_NO="INLET", CARA="GENE_TUYAU", VALE=(0.0, 0.6, 0.8)),
)
"""
FREE_HEATING = """
steel = DEFI_MATERIAU(ELAS=_F(E=1e5, NU=0.0, ALPHA=1e-5))
heated = _F(NOM_VARC="TEMP", EVOL=result, VALE_REF=0.0)
clamp = _F(GROUP_NO="INLET", DX=0.0, DY=0.0, DZ=0.0, DRX=0.0, DRY=0.0, DRZ=0.0)
solved = STAT_NON_LINE(
    MODELE=model,
    CHAM_MATER=AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", MATER=steel), AFFE_VARC=heated),
    CARA_ELEM=cara,
    EXCIT=_F(CHARGE=AFFE_CHAR_CINE(MODELE=model, MECA_IMPO=clamp)),
    INCREMENT=_F(LIST_INST=DEFI_LIST_REEL(VALE=(0.0, 1.0))),
    CONVERGENCE=_F(RESI_GLOB_MAXI=1e-6),
)
table = CREA_TABLE(RESU=_F(RESULTAT=solved, NOM_CHAM="DEPL", INST=1.0, GROUP_NO=("INLET", "OUTLET"), TOUT_CMP="OUI"))
IMPR_TABLE(TABLE=table, UNITE=8, SEPARATEUR=",", FORMAT_R="E23.15")
"""


@pytest.mark.parametrize("name", ["TUYAU_3M", "TUYAU_6M"])
def test_a_line_with_an_elbow_turns_as_a_free_body_does(run, name):
    gradient = np.array([30.0, 40.0, -50.0])
    Path("model.comm").write_text(study(ELBOW.format(name=name)))
    run("eval frame.mail --model model.comm --name TEMP --time 0,1 --set TEMP=INST*(30*X+40*Y-50*Z) -o loader.py")
    ends = Table(solve(study(ELBOW.format(name=name), LOAD, FREE_HEATING), "frame.mail"))
    inlet, outlet = ends.positions()
    # A linear temperature makes no stress, and turns each point by alpha g x r.
    expected = 1e-5 * np.cross(gradient, outlet - inlet)
    turn = ends.columns("DRX", "DRY", "DRZ")[1]
    assert np.linalg.norm(turn - expected) < 2e-3 * np.linalg.norm(expected), (turn, expected)


def swapped(cells, first, second):
    cells = list(cells)
    cells[first], cells[second] = cells[second], cells[first]
    return cells


def test_a_loader_refuses_any_other_model_and_says_what_differs(run):
    groups = "SLAB GRID BEAM"
    name = "\"\"\"'''\\\n__import__('os')._exit(7) # é\u2028"
    write_loader(groups, ["--name", name, "--set", "TEMP=X"])
    turned = [("SLAB", "QUAD4", "S1 S4 S3 S0") if cell[:2] == ("SLAB", "QUAD4") else cell for cell in CELLS]
    meshes = {
        30: mesh_text(nodes=NODES | {"B2": (2.01, 2, 0)}),
        31: mesh_text(cells=swapped(CELLS, 3, 7)),
        32: mesh_text(cells=turned),
        33: mesh_text(cells=swapped(CELLS, 1, 6)),
        34: mesh_text(nodes={name: (x, y, 0) for name, (x, y, _) in NODES.items()}),
    }
    same = modelling(groups)
    cases = [
        (same, "accepted"),
        (modelling(groups, 30), "cell 11 is at (1.505, 2, 0), not at (1.5, 2, 0)"),
        (modelling(groups, 31), "cell 4 is at (1.33333333, 0.666666667, 0), not at (1.66666667, 0.333333333, 0)"),
        (modelling(groups, 32), "cell 2 has other nodes, or has them in another order"),
        (modelling(groups, 33), "cell 2 has 1 sub-points, not 6"),
        (modelling("SLAB GRID"), "there are 0 elements on SEG2 cells, not 2"),
        (modelling(groups + " ROD"), "there are 3 elements on SEG2 cells, not 2"),
        (same.replace("COQUE_NCOU=2", "COQUE_NCOU=3"), "cell 2 has 9 sub-points, not 6"),
        (same.replace("EPAIS=0.2", "EPAIS=0.201"), "sub-point 1 of cell 2 is at"),
        (same.replace("-0.07", "0.07"), "sub-point 1 of cell 7 is at"),
        (same.replace("-0.3, 0.1", "0.3, 0.1"), "sub-point 2 of cell 3 is at"),
        (modelling(groups, 34).replace("EPAIS=0.2", "EPAIS=0.201"), "sub-point 1 of cell 2 is at"),
        (same + "cara = None\n", "cell 2 has 1 sub-points, not 6"),
    ]
    attempt = """
groups = mesh.getGroupsOfCells()
try:
    runpy.run_path("fort.21")["load"](model, cara)
    said.append("accepted")
except ValueError as error:
    said.append(str(error))
assert mesh.getGroupsOfCells() == groups
"""
    report = """
import json
said.append(runpy.run_path("fort.21")["load"].__self__.variables[0].origin)
with open("fort.8", "w") as file:
    json.dump(said, file)
"""
    for unit, text in meshes.items():
        Path(f"{unit}.mail").write_text(text)
    text = study("said = []\n", *(statements + attempt for statements, _ in cases), report)
    *said, origin = json.loads(solve(text, others={unit: Path(f"{unit}.mail") for unit in meshes}))
    for message, (_, expected) in zip(said, cases, strict=True):
        assert expected in message
    assert origin == name


def test_a_loader_refuses_an_element_that_would_go_without_its_values(run):
    write_loader("SLAB SOLID", ["--name", "TEMP", "--set", "TEMP=X"])
    with pytest.raises(SolverError):
        solve(study(modelling("SLAB SOLID").replace('"3D"', '"3D_SI"'), LOAD))
    assert "cell 1 takes 0 values of ELNO_TEMP_R, not 8" in Path("study.mess").read_text()


DUMP = """
import json
values, (cells, _, points, sub_points) = result.getField("TEMP", 1).getValuesWithDescription("TEMP")
with open("fort.8", "w") as file:
    json.dump([(str(c + 1), str(p + 1), str(s + 1), v) for c, p, s, v in zip(cells, points, sub_points, values)], file)
"""


@pytest.mark.parametrize("seed", range(101, 113))
def test_any_model_takes_its_loader(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trial = Trial(seed, tmp_path)
    Path("mesh.mail").write_text(trial.study.mesh_text)
    Path("section.mail").write_text(trial.study.section_text)
    trial.souspoint("convert mesh.mail mesh.med")
    statements = "\n".join([*trial.study.modelling(), LOAD.replace("21", "22"), DUMP])
    Path("study.comm").write_text(study(statements))

    formula = f"{MODEL} --name T --set TEMP=X+7*Y+49*Z"
    done = trial.run(f"eval mesh.mail {formula} -o loader.py")
    assert done.returncode == 0, done.stderr
    inputs = {20: Path(trial.mesh), 21: Path("section.mail"), 22: Path("loader.py")}
    code_aster(Path("study.comm"), inputs, {8: Path("out.json")})
    loaded = {tuple(row[:3]): row[3] for row in json.loads(Path("out.json").read_text()) if not np.isnan(row[3])}

    family = "FPG1" if "constant along" in done.stderr else "NOEU" if "at the nodes" in done.stderr else "MATER"
    ours = Table(trial.run(f"eval {trial.mesh} {formula} --on points --family {family} --conventions v18 -o -").stdout)
    expected = dict(zip(ours.labels(), ours["TEMP"], strict=True))
    assert len(loaded) == len(expected) or trial.study.has_any("DIS_T")
    np.testing.assert_allclose(list(loaded.values()), [expected[label] for label in loaded], atol=1e-9)
