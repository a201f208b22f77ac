"""Write the samples that need other programs: samples.py FOLDER."""

import sys
from pathlib import Path

import gmsh
import h5py
import medcoupling as mc
import numpy as np
import vtk

SAMPLES = Path(__file__).resolve().parent.parent / "samples"
STATIC = "-0000000000000000001" * 2
NO_PROFILE = "MED_NO_PROFILE_INTERNAL"


def group(parent, name, **attributes):
    made = parent.create_group(name)
    for key, value in attributes.items():
        made.attrs[key] = np.bytes_(value) if isinstance(value, str | bytes) else value
    return made


def array(parent, name, rows):
    """Store rows as MED does: the first of each, then the second of each."""
    parent[name] = np.array(rows).T.ravel()
    parent[name].attrs["NBR"] = len(rows)


def mesh(parent, name, nodes, cells):
    header = group(parent, name, ESP=len(nodes[0]), TYP=0)
    body = group(header, STATIC, NDT=-1, NOR=-1)
    array(group(body, "NOE"), "COO", np.array(nodes, float))
    for geometry, rows in cells.items():
        array(group(body, f"MAI/{geometry}"), "NOD", rows)
    return body


def step(file, field, mesh_name, component):
    holder = group(file.require_group("CHA"), field, MAI=mesh_name, NCO=1, NOM=component, TYP=6)
    return group(holder, STATIC, NDT=-1, NOR=-1, PDT=0.0)


def latin1(path, libver="v108", others=12):
    """More than eight families make HDF5 keep their names in a heap."""
    name = "pièce".encode("latin1")
    with h5py.File(path, "w", libver=(libver, "v108")) as file:
        group(file, "INFOS_GENERALES", MAJ=3, MIN=0, REL=0)
        body = mesh(file.create_group("ENS_MAA"), name, [[0], [1], [2]], {"SE2": [[1, 2], [2, 3]]})
        array(body["MAI/SE2"], "FAM", [-2, -1])
        families = group(group(file.create_group("FAS"), name), "ELEME")
        concrete = "Béton armé".encode("latin1")
        names = group(group(families, concrete, NUM=-1), "GRO", NBR=1)
        names["NOM"] = np.frombuffer(concrete.ljust(80, b"\0"), "i1")
        for number in range(2, 2 + others):
            group(families, f"sans groupe n°{number}".encode("latin1"), NUM=-number)
        values = step(file, "température".encode("latin1"), name, "T")
        group(values, f"MAI.SE2/{NO_PROFILE}", NGA=1)["CO"] = [10.0, 20.0]


def old(path):
    """The profiled values keep room for the cell that has none."""
    with h5py.File(path, "w") as file:
        group(file, "INFOS_GENERALES", MAJ=2, MIN=3, REL=6)
        header = group(file, "ENS_MAA/strip", DIM=2, TYP=0)
        array(group(header, "NOE"), "COO", [[float(x), float(y)] for y in (0, 1) for x in (0, 1, 2)])
        array(group(header, "MAI/QU4"), "NOD", np.array([[1, 2, 5, 4], [2, 3, 6, 5]], ">i4"))
        group(file, "PROFILS/second", NBR=1)["PFL"] = [2]
        points = group(file, "GAUSS/unknown", NBR=4, GEO=204)
        points["COO"], points["GAU"], points["VAL"] = np.zeros(8), np.zeros(8), np.zeros(4)
        field = group(file, "CHA/stress", NCO=1, NOM="S", TYP=6)
        holder = group(field, f"MAI.QU4/{1:20}{1:20}", NDT=1, NOR=1, PDT=0.5)
        group(holder, "strip", GAU="unknown", PFL="second", NBR=8, NGA=4)["CO"] = np.arange(8.0)


def structural(path):
    """A shell, a beam and a pipe, whose values are x + 10 y + 100 z at the true sub-points."""
    g = 3**-0.5
    square = [[-1, -1], [1, -1], [1, 1], [-1, 1]]
    fibres = [[0.1, 0.2], [-0.3, 0.0]]
    rings = [(rho, j * np.pi / 8) for rho in (0.5, 0.75, 1) for j in range(17)]
    shell = {
        "model": ("SP_SHELLQU4", "QU4", 204, [1, 2, 3, 4]),
        "reference": square,
        "points": g * np.array(square),
        "section": [[-1], [0], [1]],
        "attributes": {"SCALE": [0.2, 0.5]},
        "places": [[1 + g * x, 1 + g * y, z] for x, y in square for z in (0.4, 0.5, 0.6)],
    }
    beam = {
        "model": ("SP_BEAM SE2", "SE2", 102, [1, 2]),
        "reference": [[-1], [1]],
        "points": [[g], [-g]],
        "section": fibres,
        "attributes": {"ANGLE": [np.pi / 2]},
        "places": [[x, -z, y] for x in (1 + g, 1 - g) for y, z in fibres],
    }
    pipe = {
        "model": ("SP_PIPE SE3", "SE3", 103, [4, 3, 5]),
        "reference": [[-1], [1], [0]],
        "points": [[g], [-g]],
        "section": [[-rho * np.sin(phi), -rho * np.cos(phi)] for rho, phi in rings],
        "attributes": {"SCALE": [0.25, 0.5], "ANGLE": [np.pi] * 3},
        "places": [[x, 2 + rho / 2 * np.sin(phi), rho / 2 * np.cos(phi)] for x in (1 + g, 1 - g) for rho, phi in rings],
    }
    with h5py.File(path, "w") as file:
        group(file, "INFOS_GENERALES", MAJ=4, MIN=1, REL=0)
        nodes = [[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0], [1, 2, 0]]
        cells = {part["model"][1]: [part["model"][3]] for part in (shell, beam, pipe)}
        body, supports = mesh(file.create_group("ENS_MAA"), "MA", nodes, cells), file.create_group("ENS_SUP_MAA")
        values = step(file, "SIEF_ELGA", "MA", "SIXX")
        for part in (shell, beam, pipe):
            name, geometry, code, cell = part["model"]
            mesh(supports, geometry, part["reference"], {})
            mesh(supports, f"SECT_{geometry}", part["section"], {})
            group(file, f"STRUCT/{name}", GEO=code, NOM=geometry)
            array(group(body, f"STR/{name}"), "NOD", [cell])
            for attribute, row in part["attributes"].items():
                array(body[f"STR/{name}"].require_group("VARATR"), attribute, [row])
            points = group(file, f"GAUSS/{geometry}", NBR=len(part["points"]), NOM=f"SECT_{geometry}")
            array(points, "GAU", part["points"])
            array(points, "VAL", np.ones(len(part["points"])))
            holder = group(values, f"STR.{name}/{NO_PROFILE}", GAU=geometry, NGA=len(part["places"]))
            holder["CO"] = np.array(part["places"]) @ [1, 10, 100]


def two(path):
    for name, dimension in (("square", 2), ("cube", 3)):
        grid = mc.MEDCouplingCMesh(name)
        grid.setCoords(*[mc.DataArrayDouble([0.0, 1.0])] * dimension)
        field = grid.buildUnstructured().fillFromAnalytic(mc.ON_NODES, 1, "x")
        field.setName(f"x of {name}")
        mc.WriteField(str(path), field, name == "square")


def foreign_vtk(folder):
    reader = vtk.vtkUnstructuredGridReader(file_name=str(SAMPLES / "foreign.vtk"))
    legacy = vtk.vtkUnstructuredGridWriter(file_name=str(folder / "foreign-5.1.vtk"), file_type=vtk.VTK_BINARY)
    writers = [legacy]
    for name, compressor, mode in (("zlib", 1, 1), ("lz4", 2, 2), ("lzma", 3, 2)):
        path = str(folder / f"foreign-{name}.vtu")
        writers.append(vtk.vtkXMLUnstructuredGridWriter(file_name=path, compressor_type=compressor, data_mode=mode))
        writers[-1].SetEncodeAppendedData(name == "lz4")
    writers.append(vtk.vtkHDFWriter(file_name=str(folder / "foreign.vtkhdf"), compression_level=1, chunk_size=16))
    for writer in writers:
        writer.SetInputConnection(reader.GetOutputPort())
        writer.Write()


def foreign_gmsh(folder):
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(str(SAMPLES / "foreign.vtk"))
    for dimension, name in ((1, "seam"), (2, "plate"), (2, "all")):
        gmsh.model.addPhysicalGroup(dimension, [tag for _, tag in gmsh.model.getEntities(dimension)], name=name)
    gmsh.write(str(folder / "foreign.unv"))
    for version in (1, 4.0):
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.write(str(folder / f"foreign-{version}.msh"))
    gmsh.option.setNumber("Mesh.Binary", 1)
    for version in (2.2, 4.1):
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.write(str(folder / f"foreign-{version}.msh"))
    gmsh.finalize()


if __name__ == "__main__":
    target = Path(sys.argv[1])
    for write in (latin1, old, structural, two):
        write(target / f"{write.__name__}.med")
    foreign_vtk(target)
    foreign_gmsh(target)
