import itertools

import gmsh
import meshio
import numpy as np
import pytest


@pytest.fixture(autouse=True)
def session():
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    yield
    gmsh.finalize()


def groups():
    sizes = {}
    for dimension, tag in gmsh.model.getPhysicalGroups():
        entities = gmsh.model.getEntitiesForPhysicalGroup(dimension, tag)
        count = sum(len(tags) for entity in entities for tags in gmsh.model.mesh.getElements(dimension, entity)[1])
        name = gmsh.model.getPhysicalName(dimension, tag)
        sizes[name] = sizes.get(name, 0) + count
    return sizes


def test_gmsh_finds_every_node_of_every_type_at_its_place(run):
    with open("types.mail") as source, open("t.mail", "w") as target:
        sections = source.read().split("FINSF\n")
        target.write("FINSF\n".join(section for section in sections if not section.startswith("TRIA7")))
    run("eval t.mail --name F --on cell-nodes --set A=X+2*Y+3*Z -o a.msh")
    gmsh.open("a.msh")
    _, tags, values, *_ = gmsh.view.getModelData(gmsh.view.getTags()[0], 0)
    assert len(tags) == 19
    for tag, row in zip(tags, values, strict=True):
        kind, nodes, dimension, _ = gmsh.model.mesh.getElement(tag)
        points = np.array([gmsh.model.mesh.getNode(node)[0] for node in nodes])
        np.testing.assert_allclose(row, points @ [1, 2, 3], atol=1e-12)
        if dimension > 0:
            basis = np.c_[gmsh.model.mesh.getElementProperties(kind)[4].reshape(len(nodes), -1), np.ones(len(nodes))]
            fit = np.linalg.lstsq(basis, points, rcond=None)[0]
            np.testing.assert_allclose(basis @ fit, points, atol=1e-12)
            assert dimension < 3 or np.linalg.det(fit[:3]) > 0


@pytest.mark.parametrize("name", ["a.msh", "a.med"])
def test_gmsh_reads_our_groups(run, name):
    run(f"convert stored.med {name} --field DEPL")
    gmsh.open(name)
    assert gmsh.view.getTags().size > 0
    assert groups().items() >= run.info("stored.med")["meshes"][0]["cell_groups"].items()


@pytest.mark.parametrize(
    ("version", "binary", "order", "parts"), list(itertools.product([2.2, 4.1], [0, 1], [1, 2], [0, 2]))
)
def test_we_read_gmsh_with_groups_and_data(run, version, binary, order, parts):
    gmsh.model.occ.addBox(0, 0, 0, 1, 2, 3)
    gmsh.model.occ.synchronize()
    for dimension, tags, name in ((3, [1], "box"), (2, [1, 2], "ends"), (2, [1], "left end"), (0, [1], "corner")):
        gmsh.model.addPhysicalGroup(dimension, tags, name=name)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(order)
    expected = groups()
    if parts:
        gmsh.model.mesh.partition(parts)
    for option, value in (("Mesh.MshFileVersion", version), ("Mesh.Binary", binary), ("PostProcessing.SaveMesh", 0)):
        gmsh.option.setNumber(option, value)
    gmsh.write("a.msh")
    tags, points, _ = gmsh.model.mesh.getNodes()
    view = gmsh.view.add("moved")
    for step in (0, 1):
        gmsh.view.addHomogeneousModelData(
            view, step, gmsh.model.getCurrent(), "NodeData", tags, step * points, step / 4
        )
    gmsh.view.write(view, "a.msh", append=True)

    mesh = run.info("a.msh")["meshes"][0]
    assert (mesh["cell_groups"], mesh["inside_out"]) == (expected, 0)
    assert run.columns("a.msh --group box --no-fields --weights", "W").sum() == pytest.approx(6)
    np.testing.assert_allclose(
        run.columns("a.msh --time 0.25", "X Y Z"), run.positions("a.msh --time 0.25"), atol=1e-14
    )


@pytest.mark.parametrize(("version", "binary"), [(2.2, 0), (4.0, 0), (4.1, 0), (4.1, 1)])
def test_the_files_of_the_partitions_add_up_without_their_ghosts(run, version, binary):
    gmsh.model.occ.addBox(0, 0, 0, 1, 2, 3)
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(3, [1], name="box")
    gmsh.model.mesh.generate(3)
    options = {"PartitionCreateGhostCells": 1, "PartitionSplitMeshFiles": 1, "MshFileVersion": version}
    for option, value in (options | {"Binary": binary}).items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.partition(3)
    gmsh.write("a.msh")
    assert sum(run.columns(f"a_{part}.msh --weights", "W").sum() for part in (1, 2, 3)) == pytest.approx(6)


@pytest.mark.parametrize("binary", [False, True])
def test_we_read_the_format_4_0_of_meshio(run, binary):
    places = np.array([[1.0, 0, 0], [0, 2, 0], [0, 0, 3]])
    mesh = meshio.Mesh(places, [("triangle", [[0, 1, 2]])])
    meshio.gmsh.write("a.msh", mesh, fmt_version="4.0", binary=binary)
    assert run.positions("a.msh --no-fields --on cell-nodes").tolist() == places.tolist()
