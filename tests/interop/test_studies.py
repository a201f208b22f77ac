"""Studies that change their mesh and build their sections in several steps, before they are run and after."""

from pathlib import Path

import numpy as np
import pytest
from conftest import finish
from programs import code_aster
from random_meshes import Sample, sample
from studies.table import Table
from test_return import ask

START = """
DEBUT()
mesh = LIRE_MAILLAGE(FORMAT='ASTER', UNITE=20)
def model_of(**groups):
    return AFFE_MODELE(
        MAILLAGE=mesh, AFFE=[_F(GROUP_MA=g, PHENOMENE='MECANIQUE', MODELISATION=name) for g, name in groups.items()]
    )
"""
END = """
points = CALC_CHAM_ELEM(MODELE=model, CARA_ELEM=cara, OPTION='COOR_ELGA')
table = CREA_TABLE(RESU=_F(CHAM_GD=points, TOUT='OUI', TOUT_CMP='OUI', CARA_ELEM=cara))
IMPR_TABLE(TABLE=table, UNITE=8, SEPARATEUR=',', FORMAT_R='E23.15')
IMPR_RESU(FORMAT='MED', UNITE=80, RESU=_F(MAILLAGE=mesh))
FIN()
"""
FIBRES = """
section = LIRE_MAILLAGE(FORMAT='ASTER', UNITE=21)
MODI_MAILLAGE(reuse=section, MAILLAGE=section, ECHELLE=0.1, ROTATION=_F(POIN_1=(1.0, 0.5), ANGLE=25.0))
MODI_MAILLAGE(reuse=section, MAILLAGE=section, ORIE_NORM_COQUE=_F(GROUP_MA='FACE'))
section = CREA_MAILLAGE(MAILLAGE=section, MODI_MAILLE=_F(GROUP_MA='FACE', OPTION='QUAD_TRIA3'))
fibres = DEFI_GEOM_FIBRE(
    SECTION=_F(GROUP_FIBRE='CORE', MAILLAGE_SECT=section, GROUP_MA_SECT='FACE', COOR_AXE_POUTRE=(0.1, 0.1), ANGLE=10.),
    FIBRE=_F(GROUP_FIBRE='BARS', COOR_AXE_POUTRE=(0.0, 0.0), VALE=(0.1, 0.2, 0.01, -0.1, 0.05, 0.0)),
    ASSEMBLAGE_FIBRE=_F(
        GROUP_ASSE_FIBRE='ALL', GROUP_FIBRE=('BARS', 'CORE'), COOR_GROUP_FIBRE=(1, 2, -3, 4), GX_GROUP_FIBRE=(1, 1)
    ),
)
MODI_MAILLAGE(reuse=mesh, MAILLAGE=mesh, ORIE_LIGNE=_F(GROUP_MA='EDGE'), TRANSLATION=(1.0, 2.0, 3.0))
model = model_of(EDGE='POU_D_SQUE', STUB='POU_D_EM')
cara = AFFE_CARA_ELEM(
    MODELE=model,
    POUTRE=_F(GROUP_MA=('EDGE', 'STUB'), SECTION='GENERALE', CARA=('A', 'IY', 'IZ', 'JX'), VALE=(1, 1, 1, 1)),
    GEOM_FIBRE=fibres,
    MULTIFIBRE=[
        _F(GROUP_MA=cells, GROUP_FIBRE=group, PREC_AIRE=1e9, PREC_INERTIE=1e9)
        for cells, group in [('EDGE', 'ALL'), ('STUB', 'CORE')]
    ],
)
"""
SLAB = """
mesh = CREA_MAILLAGE(MAILLAGE=mesh, MODI_MAILLE=_F(TOUT='OUI', OPTION='QUAD_TRIA3'))
MODI_MAILLAGE(reuse=mesh, MAILLAGE=mesh, ORIE_NORM_COQUE=_F(GROUP_MA='FACE'))
mesh = CREA_MAILLAGE(MAILLAGE=mesh, CREA_MAILLE=_F(NOM='BARS', GROUP_MA='PART'))
model = model_of(FACE='DKT', BARS='GRILLE_EXCENTRE')
ends = dict(PROL_GAUCHE='CONSTANT', PROL_DROITE='LINEAIRE')
thickness = DEFI_FONCTION(NOM_PARA='X', VALE=(0.5, 0.1, 1.0, 0.3, 2.0, 0.4), INTERPOL=('LOG', 'LIN'), **ends)
offset = DEFI_FONCTION(NOM_PARA='Y', ABSCISSE=(0.5, 1.5), ORDONNEE=(0.1, 0.2), INTERPOL='LOG', **ends)
cara = AFFE_CARA_ELEM(
    MODELE=model,
    COQUE=_F(GROUP_MA='FACE', EPAIS_FO=thickness, EXCENTREMENT_FO=offset, INER_ROTA='OUI', COQUE_NCOU=2),
    GRILLE=_F(GROUP_MA='BARS', SECTION=0.01, EXCENTREMENT=0.07, ANGL_REP_1=(0.0, 0.0)),
)
"""
VAULT = """
mesh = CREA_MAILLAGE(MAILLAGE=mesh, LINE_QUAD=_F(TOUT='OUI'))
mesh = CREA_MAILLAGE(MAILLAGE=mesh, MODI_MAILLE=[_F(TOUT='OUI', OPTION=name) for name in ('TRIA6_7', 'QUAD8_9')])
model = model_of(FACE='COQUE_3D')
cara = AFFE_CARA_ELEM(MODELE=model, COQUE=_F(GROUP_MA='FACE', EPAIS=0.2, COQUE_NCOU=2))
MODI_MAILLAGE(reuse=mesh, MAILLAGE=mesh, ROTATION=_F(POIN_1=(0, 0, 1), DIR=(1, 2, 3), ANGLE=40))
"""
PIPE = """
mesh = CREA_MAILLAGE(MAILLAGE=mesh, LINE_QUAD=_F(GROUP_MA='STUB'))
mesh = CREA_MAILLAGE(MAILLAGE=mesh, MODI_MAILLE=_F(GROUP_MA='STUB', OPTION='SEG3_4'))
end = _F(NOM='END', OPTION='PLAN', POINT=(4, 0, 0), VECT_NORMALE=(1, 0, 0), PRECISION=0.2)
DEFI_GROUP(reuse=mesh, MAILLAGE=mesh, CREA_GROUP_NO=end)
model = model_of(STUB='TUYAU_3M')
cara = AFFE_CARA_ELEM(
    MODELE=model,
    POUTRE=(
        _F(GROUP_MA='STUB', SECTION='CERCLE', CARA=('R', 'EP'), VALE=(0.2, 0.05), TUYAU_NCOU=1),
        _F(GROUP_MA='STUB', SECTION='CERCLE', CARA='R', VALE=0.3),
    ),
    ORIENTATION=_F(GROUP_NO='END', CARA='GENE_TUYAU', VALE=(0, 0, 1)),
)
"""
LAMINATE = """
MODI_MAILLAGE(reuse=mesh, MAILLAGE=mesh, ORIE_NORM_COQUE=_F(GROUP_MA='FACE'))
DEFI_GROUP(reuse=mesh, MAILLAGE=mesh, CREA_GROUP_NO=_F(GROUP_MA=('EDGE', 'FACE')))
model = model_of(FACE='DST')
cara = AFFE_CARA_ELEM(MODELE=model, COQUE=_F(GROUP_MA='FACE', EPAIS=0.1, COQUE_NCOU=3))
ply = DEFI_MATERIAU(ELAS_ORTH=_F(E_L=1e11, E_T=1e10, NU_LT=0.3, G_LT=5e9, G_LN=5e9, G_TN=4e9, RHO=1.0))
load = AFFE_CHAR_MECA(
    MODELE=model, DDL_IMPO=_F(GROUP_NO='EDGE', LIAISON='ENCASTRE'), FORCE_NODALE=_F(GROUP_NO='FACE', FZ=1e3)
)
for name, plies in dict(LOW=(0.07, 0.02, 0.01), HIGH=(0.01, 0.03, 0.06)).items():
    stack = DEFI_COMPOSITE(COUCHE=[_F(EPAIS=t, MATER=ply, ORIENTATION=900 * t) for t in plies])
    matter = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MATER=stack))
    result = MECA_STATIQUE(MODELE=model, CHAM_MATER=matter, CARA_ELEM=cara, EXCIT=_F(CHARGE=load))
    result = CALC_CHAMP(reuse=result, RESULTAT=result, DEFORMATION='EPSI_ELGA')
    IMPR_RESU(RESU=_F(RESULTAT=result, NOM_CHAM='EPSI_ELGA', NOM_CHAM_MED=name, CARA_ELEM=cara))
FIN()
"""


def solve(commands, mesh: Sample):
    Path("mesh.mail").write_text(mesh.text())
    Path("fibres.mail").write_text(sample(mesh.random, "plane", is_curved=False).text())
    Path("study.comm").write_text(START + commands)
    inputs = {20: Path("mesh.mail"), 21: Path("fibres.mail")}
    code_aster(Path("study.comm"), inputs, {8: Path("points.csv"), 80: Path("out.med")})
    Path("solver.txt").rename("study.export")


def table_without_warning(arguments):
    done = finish(f"table {arguments}", 0)
    assert "warning" not in done.stderr
    return Table(done.stdout)


@pytest.mark.parametrize("commands", [FIBRES, SLAB, VAULT, PIPE], ids=["fibres", "slab", "vault", "pipe"])
def test_points_are_code_asters_from_what_the_study_reads_and_from_what_it_writes(run, commands):
    solve(commands + END, sample(np.random.default_rng(3), "shell", is_curved=False))
    theirs = Table(Path("points.csv").read_text())
    ours = table_without_warning("mesh.mail --model study.export --conventions v18")
    assert ours.labels() == theirs.labels()
    np.testing.assert_allclose(ours.positions(), theirs.positions(), atol=1e-9)

    # A bare mesh is ranked anew, so the rows come in another order.
    again = table_without_warning("out.med --model study.comm")
    marks = [np.sort(table.positions() @ [1, 3.1, 7.3] + table["SOUS_POINT"]) for table in (again, theirs)]
    np.testing.assert_allclose(*marks, atol=1e-8)


def test_strains_are_linear_through_the_plies_of_each_result(run):
    mesh = sample(np.random.default_rng(4), "plane", is_curved=False)
    mesh.dimension = 3
    mesh.nodes[-1][2] = 1.0
    solve(LAMINATE, mesh)
    for name in ("LOW", "HIGH"):
        table = table_without_warning(f"out.med --model study.comm --field {name}")
        heights, strains = (table[column].reshape(-1, 9) for column in ("COOR_Z", "EPYY"))
        shares = (heights - heights[:, :1]) / (heights[:, -1:] - heights[:, :1])
        np.testing.assert_allclose(strains, strains[:, :1] + shares * (strains[:, -1:] - strains[:, :1]), atol=1e-12)
    assert "no field says which is meant" in finish("table mesh.mail --model study.comm", 0).stderr


def test_a_loader_made_from_the_input_serves_the_changed_mesh(run):
    solve(SLAB + END, sample(np.random.default_rng(5), "shell", is_curved=False))
    run("eval mesh.mail --model study.comm --name T --set TEMP=10+Z -o temp.py")
    statements = (
        START.replace("DEBUT()", "") + SLAB + 'import runpy\nresult = runpy.run_path("fort.22")["load"](model, cara)\n'
    )
    assert ask(statements + "answer = result.getNumberOfIndexes()", {20: "mesh.mail", 22: "temp.py"}) > 0
