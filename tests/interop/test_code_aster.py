"""code_aster itself is the judge: of random studies, of the catalogue, and of the results that the project keeps."""

from pathlib import Path

import numpy as np
import pytest
from programs import code_aster
from solve import exports, solve
from studies.compare import try_seed
from studies.table import Table

SOLID = """
3D 3D_SI 3D_INCO_UPG 3D_INCO_UP 3D_INCO_UPO 3D_MIX_STA 3D_GRAD_VARI 3D_GRAD_INCO 3D_DIL
DIS_T DIS_TR POU_D_E POU_D_T POU_D_TG POU_D_T_GD BARRE CABLE CABLE_POULIE CABLE_GAINE
"""
PLANE = """
D_PLAN D_PLAN_SI D_PLAN_INCO_UPG D_PLAN_INCO_UP D_PLAN_INCO_UPO D_PLAN_MIX_STA D_PLAN_GRAD_VARI D_PLAN_GRAD_INCO
D_PLAN_DIL C_PLAN C_PLAN_SI AXIS AXIS_SI AXIS_INCO_UPG AXIS_INCO_UP AXIS_INCO_UPO AXIS_GRAD_VARI AXIS_GRAD_INCO
2D_DIS_T 2D_DIS_TR 2D_BARRE
"""
CATALOGUE = """DEBUT()
mesh = LIRE_MAILLAGE(FORMAT="ASTER", UNITE=20)
for unit, name in {units}:
    model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", PHENOMENE="{phenomenon}", MODELISATION=name))
    points = CALC_CHAM_ELEM(MODELE=model, OPTION="COOR_ELGA")
    table = CREA_TABLE(RESU=_F(CHAM_GD=points, TOUT="OUI", TOUT_CMP="OUI"))
    IMPR_TABLE(TABLE=table, UNITE=unit, SEPARATEUR=",", FORMAT_R="E23.15")
FIN()
"""


@pytest.mark.parametrize("seed", range(1, 25))
def test_a_random_study(seed, tmp_path):
    try_seed(seed, tmp_path)


def keep_plane_cells(mesh):
    """Rewrite a .mail without its volumes, and with two coordinates."""
    sections = []
    for section in mesh.read_text().split("FINSF"):
        keyword, *lines = section.strip().splitlines()
        if keyword == "COOR_3D":
            sections.append("\n".join(["COOR_2D", *(" ".join(line.split()[:3]) for line in lines)]))
        elif keyword.startswith(("POI", "SEG", "TRIA", "QUAD")):
            sections.append(section)
    mesh.write_text("\nFINSF\n".join([*sections, "FIN\n"]))


@pytest.mark.parametrize(
    ("phenomenon", "names", "axes"),
    [("MECANIQUE", SOLID, 3), ("MECANIQUE", PLANE, 2), ("THERMIQUE", "3D", 3), ("THERMIQUE", "PLAN AXIS", 2)],
    ids=["solid", "plane", "thermal solid", "thermal plane"],
)
def test_the_catalogue_has_the_cells_points_and_weights_of_each_modelisation(run, phenomenon, names, axes):
    if axes == 2:
        keep_plane_cells(Path("types.mail"))
    units = list(enumerate(names.split(), start=40))
    Path("all.comm").write_text(CATALOGUE.format(units=units, phenomenon=phenomenon))
    code_aster(Path("all.comm"), {20: Path("types.mail")}, {unit: Path(f"{name}.csv") for unit, name in units})

    for unit, name in units:
        Path("one.comm").write_text(CATALOGUE.format(units=[(unit, name)], phenomenon=phenomenon))
        ours = Table(run("table types.mail --model one.comm --conventions v18 --weights"))
        theirs = Table(Path(f"{name}.csv").read_text())
        assert ours.labels() == theirs.labels(), name
        np.testing.assert_allclose(ours.positions()[:, :axes], theirs.positions()[:, :axes], atol=1e-9, err_msg=name)
        np.testing.assert_allclose(ours["W"], theirs["W"], atol=1e-9, err_msg=name)


@pytest.mark.parametrize("export", exports(), ids=lambda export: export.stem)
def test_the_kept_results_are_what_their_studies_give(run, export):
    Path("again").mkdir()
    results = [path for path in solve(export, Path("again")) if path.suffix == ".rmed"]
    tables = list(Path("again").glob("*.csv"))
    pairs = [(path.read_text(), Path(path.name).read_text()) for path in tables]
    for path in results:
        names = [field["name"] for field in run.info(path)["fields"]]
        assert names == [field["name"] for field in run.info(path.name)["fields"]]
        pairs += [tuple(run(f"table {file} --field {name}") for file in (path, path.name)) for name in names]

    assert pairs
    for made, kept in (map(Table, pair) for pair in pairs):
        numbers = [name for name in kept.texts if name not in ("RESULTAT", "NOM_CHAM", "CHAM_GD", "MAILLE", "NOEUD")]
        np.testing.assert_allclose(made.columns(*numbers), kept.columns(*numbers), rtol=1e-6, atol=1e-6)
