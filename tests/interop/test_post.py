"""Values at nodes, section forces, invariants and integrals, beside code_aster's own operators."""

from pathlib import Path

import numpy as np
import pytest
from programs import code_aster
from studies.table import Table

TRIA3 = [(0, 0), (1, 0), (0, 1)]
TRIA6 = [*TRIA3, (0.5, 0), (0.5, 0.5), (0, 0.5)]
QUAD4 = [(0, 0), (1, 0), (1, 1), (0, 1)]
QUAD8 = [*QUAD4, (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)]
NODES = {
    "SEG3": [(0, 0), (1, 0), (0.5, 0)],
    "TRIA3": TRIA3,
    "TRIA6": TRIA6,
    "TRIA7": [*TRIA6, (1 / 3, 1 / 3)],
    "QUAD4": QUAD4,
    "QUAD8": QUAD8,
    "QUAD9": [*QUAD8, (0.5, 0.5)],
}
SHELL = 'COQUE=_F(GROUP_MA="ALL", EPAIS=0.1, COQUE_NCOU=2, ANGL_REP=(20.0, 0.0){})'
GRID = 'GRILLE=_F(GROUP_MA="ALL", SECTION=0.01, ANGL_REP_1=(20.0, 0.0){})'
PIPE = 'POUTRE=_F(GROUP_MA="ALL", SECTION="CERCLE", CARA=("R", "EP"), VALE=(0.1, 0.02), TUYAU_NCOU=1, TUYAU_NSEC=8)'
# The cells, the section, and whether code_aster has EFGE_ELGA.
ELEMENTS = {
    "DKT": ("TRIA3 QUAD4", SHELL.format(""), True),
    "DST": ("TRIA3 QUAD4", SHELL.format(', EXCENTREMENT=0.03, INER_ROTA="OUI"'), True),
    "Q4G": ("TRIA3 QUAD4", SHELL.format(""), True),
    "COQUE_3D": ("TRIA7 QUAD9", SHELL.format(""), True),
    "COQUE_AXIS": ("SEG3", SHELL.format(""), True),
    "GRILLE_EXCENTRE": ("TRIA3 QUAD4", GRID.format(", EXCENTREMENT=0.04"), False),
    "GRILLE_MEMBRANE": ("TRIA3 TRIA6 QUAD4 QUAD8", GRID.format(""), False),
    "TUYAU_3M": ("SEG3", PIPE, True),
}
STUDY = """DEBUT()
import numpy
mesh = LIRE_MAILLAGE(FORMAT="ASTER", UNITE=20)
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", PHENOMENE="MECANIQUE", MODELISATION="{name}"))
cara = AFFE_CARA_ELEM(MODELE=model, {section})
material = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", MATER=DEFI_MATERIAU(ELAS=_F(E=1.0, NU=0.3))))
names = "DX DY DZ DRX DRY DRZ UI2 VI2 WI2 UO2 VO2 WO2 UI3 VI3 WI3 UO3 VO3 WO3 WO WI1 WO1".split()
zeros = _F(TOUT="OUI", NOM_CMP=names, VALE=[0.0] * len(names))
motion = CREA_CHAMP(OPERATION="AFFE", TYPE_CHAM="NOEU_DEPL_R", MODELE=model, AFFE=zeros)
motion.setValues(list(numpy.random.default_rng(2).random(len(motion.getValues()))))
step = _F(NOM_CHAM="DEPL", CHAM_GD=motion, MODELE=model, CHAM_MATER=material, CARA_ELEM=cara, INST=1.0)
result = CREA_RESU(OPERATION="AFFE", TYPE_RESU="EVOL_ELAS", AFFE=step)
for unit, name in {tables}:
    result = CALC_CHAMP(reuse=result, RESULTAT=result, CONTRAINTE=name)
    table = CREA_TABLE(RESU=_F(RESULTAT=result, NOM_CHAM=name, TOUT="OUI", TOUT_CMP="OUI"))
    IMPR_TABLE(TABLE=table, UNITE=unit, SEPARATEUR=",", FORMAT_R="E23.15")
FIN()
"""
SOLID = """DEBUT()
mesh = LIRE_MAILLAGE(FORMAT="ASTER", UNITE=20)
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", PHENOMENE="MECANIQUE", MODELISATION="3D"))
material = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", MATER=DEFI_MATERIAU(ELAS=_F(E=1.0, NU=0.3))))
wave = [FORMULE(NOM_PARA=("X", "Y", "Z"), VALE=text) for text in ("sin(X*Y+Z)", "cos(2*Z+X)*Y", "X*Z*Z")]
load = AFFE_CHAR_MECA_F(MODELE=model, DDL_IMPO=_F(TOUT="OUI", DX=wave[0], DY=wave[1], DZ=wave[2]))
result = MECA_STATIQUE(MODELE=model, CHAM_MATER=material, EXCIT=_F(CHARGE=load))
IMPR_RESU(UNITE=80, RESU=_F(RESULTAT=result, NOM_CHAM="SIEF_ELGA"))
result = CALC_CHAMP(reuse=result, RESULTAT=result, CRITERES=("SIEQ_ELGA", "SIEQ_NOEU"))
tables = [
    CREA_TABLE(RESU=_F(RESULTAT=result, NOM_CHAM=name, TOUT="OUI", TOUT_CMP="OUI"))
    for name in ("SIEQ_ELGA", "SIEQ_NOEU")
]
mean = _F(TOUT="OUI", NOM_CHAM="SIEQ_ELGA", NOM_CMP="VMIS", TYPE_MAILLE="3D")
for unit, table in enumerate([*tables, POST_ELEM(RESULTAT=result, INTEGRALE=mean)], start=31):
    IMPR_TABLE(TABLE=table, UNITE=unit, SEPARATEUR=",", FORMAT_R="E23.15")
FIN()
"""
REPRINT = """DEBUT()
IMPR_TABLE(TABLE=LIRE_TABLE(UNITE=38, FORMAT="ASTER"), UNITE=39, SEPARATEUR=",", FORMAT_R="E23.15")
FIN()
"""
MODEL = "--model study.comm --conventions v18"


def write_mesh(kinds, axes, curve):
    """One cell of each kind, apart, skewed, and bulging by `curve` if it is quadratic."""
    nodes = []
    cells = []
    for rank, kind in enumerate(kinds.split()):
        first = len(nodes) + 1
        for u, v in NODES[kind]:
            x = 1 + 2 * rank + u + 0.2 * v + 0.15 * u * v
            bulge = curve * u * u if len(NODES[kind]) > 4 else 0
            nodes.append([x, v + 0.1 * u, 0.3 * x + bulge][:axes])
        cells.append(f"{kind}\nM{rank + 1} {' '.join(f'N{node}' for node in range(first, len(nodes) + 1))}\nFINSF")
    lines = [f"N{number} {' '.join(f'{x:.16f}' for x in node)}" for number, node in enumerate(nodes, start=1)]
    group = f"GROUP_MA\nALL {' '.join(f'M{rank + 1}' for rank in range(len(cells)))}\nFINSF"
    Path("mesh.mail").write_text("\n".join([f"COOR_{axes}D", *lines, "FINSF", *cells, group, "FIN\n"]))


def write_stresses(run, stresses):
    """code_aster cannot write every element to MED, so its values go in as formulas of the position."""
    ours = Table(run(f"table mesh.mail {MODEL}"))
    assert ours.labels() == stresses.labels()
    keys, rows = np.unique((ours.positions() @ [1, np.pi, np.e]).round(9), return_index=True)
    # Each value holds on a short level stretch round its key.
    abscissae = np.column_stack([keys - 2e-9, keys + 2e-9]).ravel().tolist()
    settings = [
        f"--set '{name}=interp(X+pi*Y+e*Z, {abscissae}, {stresses[name][rows].repeat(2).tolist()})'"
        for name in stresses.texts
        if name.startswith("SI")
    ]
    run(f"eval mesh.mail {MODEL} --name SIEF_ELGA --on points {' '.join(settings)} -o stress.med")


def assert_same_values(ours, theirs, keys, tolerance=1e-9):
    for key in keys:
        assert [text.lstrip("MN") for text in ours.texts[key]] == theirs.texts[key]
    names = list(theirs.texts)[list(theirs.texts).index("COOR_X") :]
    for name in (name for name in names if not name.startswith("COOR")):
        np.testing.assert_allclose(ours[name], theirs[name], rtol=0, atol=tolerance, err_msg=name)


@pytest.mark.parametrize(("name", "curve"), [*((name, 0.1) for name in ELEMENTS), ("COQUE_3D", 0)])
def test_nodal_stresses_and_section_forces_are_code_asters(run, name, curve):
    kinds, section, has_forces = ELEMENTS[name]
    write_mesh(kinds, 2 if name == "COQUE_AXIS" else 3, curve)
    tables = list(enumerate(["SIEF_ELGA", "SIGM_ELNO", "EFGE_ELGA"][: 2 + has_forces], start=31))
    Path("study.comm").write_text(STUDY.format(name=name, section=section, tables=tables))
    code_aster(Path("study.comm"), {20: Path("mesh.mail")}, {unit: Path(f"{field}.csv") for unit, field in tables})
    theirs = {field: Table(Path(f"{field}.csv").read_text()) for _, field in tables}
    write_stresses(run, theirs["SIEF_ELGA"])

    at_nodes = Table(run(f"table stress.med {MODEL} --on cell-nodes"))
    tolerance = 1e-4 if name == "COQUE_3D" and curve else 1e-9
    assert_same_values(at_nodes, theirs["SIGM_ELNO"], ["MAILLE", "NOEUD", "SOUS_POINT"], tolerance)
    if has_forces:
        forces = Table(run(f"table stress.med {MODEL} --section-forces"))
        assert_same_values(forces, theirs["EFGE_ELGA"], ["MAILLE", "POINT"])


def test_means_of_invariants_principal_axes_and_integrals_are_code_asters(run):
    Path("study.comm").write_text(SOLID)
    outputs = {80: Path("r.rmed"), 31: Path("points.csv"), 32: Path("nodes.csv"), 33: Path("mean.csv")}
    code_aster(Path("study.comm"), {20: Path("block.mail")}, outputs)
    points, nodes, mean = (Table(outputs[unit].read_text()) for unit in (31, 32, 33))

    ours = Table(run("table r.rmed --on nodes --derive von-mises,tresca,principal --average invariants"))
    for name in ("VMIS", "TRESCA", "PRIN_1", "PRIN_2", "PRIN_3"):
        np.testing.assert_allclose(ours[name], nodes[name], rtol=0, atol=1e-9, err_msg=name)

    ours = Table(run("table r.rmed --derive principal-axes"))
    for rank in "123":
        names = [f"VECT_{rank}_{axis}" for axis in "XYZ"]
        cosines = (ours.columns(*names) * points.columns(*names)).sum(axis=1)
        np.testing.assert_allclose(np.abs(cosines), 1, atol=1e-9)

    ours = Table(run("integrate r.rmed --derive von-mises"))
    for name in ("VOL", "INTE_VMIS", "MOYE_VMIS"):
        np.testing.assert_allclose(ours[name], mean[name], rtol=1e-9, err_msg=name)


@pytest.mark.parametrize(
    ("job", "texts", "numbers"),
    [("summary", "GROUP_MA", "VALE"), ("table --field SIEF_ELGA --sub-point 1 --describe", "GROUP_FIBRE", "LOCAL_Z")],
)
def test_code_aster_reads_a_table_with_texts_and_gaps(run, job, texts, numbers):
    line = f"{job} frame.rmed --model frame.toml"
    run(f"{line} --format aster --digits 15 -o ours.txt")
    Path("study.comm").write_text(REPRINT)
    code_aster(Path("study.comm"), {38: Path("ours.txt")}, {39: Path("theirs.csv")})
    ours, theirs = Table(run(f"{line} -o -")), Table(Path("theirs.csv").read_text())
    assert [text or "-" for text in ours.texts[texts]] == theirs.texts[texts]
    np.testing.assert_allclose(ours[numbers], theirs[numbers], rtol=1e-14)
