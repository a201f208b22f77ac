"""A bar that Gmsh meshes, and a study that bends it under a pressure."""

from pathlib import Path

import gmsh
import numpy as np
from programs import code_aster

SHAPES = ["tetrahedra", "prisms", "hexahedra"]
STUDY = """
import numpy as np

DEBUT()
steel = DEFI_MATERIAU(ELAS=_F(E=1000.0, NU=0.3))
for unit, form, (foot, top, body), result in {jobs!r}:
    mesh = LIRE_MAILLAGE(FORMAT=form, UNITE=unit)
    model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(GROUP_MA=(body, top), PHENOMENE="MECANIQUE", MODELISATION="3D"))
    held = _F(**{{"GROUP_NO" if mesh.hasGroupOfNodes(foot) else "GROUP_MA": foot}}, DX=0.0, DY=0.0, DZ=0.0)
    load = AFFE_CHAR_MECA(MODELE=model, DDL_IMPO=held, PRES_REP=_F(GROUP_MA=top, PRES=2.0))
    material = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", MATER=steel))
    solved = MECA_STATIQUE(MODELE=model, CHAM_MATER=material, EXCIT=_F(CHARGE=load))
    moves = solved.getField("DEPL", 1).toSimpleFieldOnNodes().getValues(copy=True)[0][:, :3]
    np.save(result, np.c_[np.reshape(mesh.getCoordinates().getValues(), (-1, 3)), moves])
FIN()
"""


def mesh(shape, order, files):
    """A sheared bar along X, with the groups FOOT, TOP and BODY, whose tags are 11, 12 and 13."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    base = gmsh.model.occ.addRectangle(0, 0, 0, 3, 1)
    layers = {} if shape == "tetrahedra" else {"numElements": [2], "recombine": True}
    top, body, *sides = gmsh.model.occ.extrude([(2, base)], 0, 0.2, 1, **layers)
    gmsh.model.occ.synchronize()
    if shape == "hexahedra":
        gmsh.model.mesh.setTransfiniteSurface(base)
        gmsh.model.mesh.setRecombine(2, base)
    for (dimension, entity), tag, name in ((sides[3], 11, "FOOT"), (top, 12, "TOP"), (body, 13, "BODY")):
        gmsh.model.addPhysicalGroup(dimension, [entity], tag, name)
    for option, value in {"MeshSizeMax": 0.6, "ElementOrder": order, "SecondOrderIncomplete": 1}.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(3)
    for name in files:
        gmsh.write(name)
    gmsh.finalize()


def by_place(rows):
    return rows[np.lexsort(rows[:, :3].round(6).T)]


def displacements(groups_of):
    """Solve on each file, with the names that it has for the three groups. A row is a place and its displacement."""
    forms = {".med": "MED", ".mail": "ASTER", ".unv": "IDEAS", ".msh": "GMSH", ".msh1": "GMSH", ".msh2": "GMSH"}
    inputs = dict(enumerate(map(Path, groups_of), 20))
    jobs = [
        (unit, forms[path.suffix], groups_of[path.name].split(), f"{path.resolve()}.npy")
        for unit, path in inputs.items()
    ]
    Path("bar.comm").write_text(STUDY.format(jobs=jobs))
    code_aster(Path("bar.comm"), inputs, {})
    return {name: by_place(np.load(f"{name}.npy")) for name in groups_of}
