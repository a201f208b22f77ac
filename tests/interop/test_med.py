import shutil
import subprocess

import h5py
import medcoupling as mc
import numpy as np
import pytest
import samples
from conftest import finish

LINEAR = "--set A=X+2*Y+3*Z --set B=INST --time 0.5,2"


def mdump(name):
    done = subprocess.run(["mdump", name, "NODALE", "FULL_INTERLACE", "0"], capture_output=True, text=True, check=False)
    assert done.returncode == 0 and "ERREUR" not in done.stdout.upper() + done.stderr.upper(), done.stderr
    return done.stdout


@pytest.mark.parametrize("version", ["3.0", "3.3", "4.0"])
def test_mdump_and_medcoupling_open_what_we_write(run, version):
    run(f"convert stored.med a.med --med-version {version}")
    assert all(word in mdump("a.med") for word in ("RESU____SIEF_ELGA", "SURFACES", "FLOOR"))
    assert mc.MEDFileVersionOfFileStr("a.med") == f"{version}.0"
    mesh = mc.MEDFileData("a.med").getMeshes()[0]
    assert len(mesh.getGroupArr(-1, "SURFACES")) == 2 and len(mesh.getGroupArr(1, "INLET")) == 1


def test_our_own_attributes_of_a_field_are_passed_over(run):
    run("convert frame.rmed a.med --model frame.toml --field SIEF_ELGA --frame global --component SIXX")
    assert "SIXX" in mdump("a.med")
    assert mc.MEDFileData("a.med").getFields()[0].getInfo() == ("SIXX",)


@pytest.mark.parametrize("location", ["nodes", "cell-nodes", "points"])
def test_medcoupling_finds_each_value_at_its_own_place(run, location):
    run(f"eval types.mail --name F --on {location} {LINEAR} -o a.med")
    mdump("a.med")
    mesh, step = mc.MEDFileMesh.New("a.med"), mc.MEDFileFieldMultiTS("a.med", "F")[2, 2]
    assert (mesh[0].getMeasureField(False).getArray().toNumPyArray() > 0).all()
    kind = {"nodes": mc.ON_NODES, "cell-nodes": mc.ON_GAUSS_NE, "points": mc.ON_GAUSS_PT}[location]
    for level in (0, -1):
        field = step.getFieldOnMeshAtLevel(kind, level, mesh)
        places = field.getLocalizationOfDiscr().toNumPyArray()
        np.testing.assert_allclose(field.getArray().toNumPyArray()[:, 0], places @ [1, 2, 3], atol=1e-9)


def test_medcoupling_reads_a_projection_onto_sub_points_and_onto_part_of_a_mesh(run):
    run(f"eval block.mail --name F --on nodes {LINEAR} -o source.med")
    for options in ("--model frame.toml --family MATER", "--group VAULT", "--group BEAM --onto cells"):
        run(f"project source.med frame.mail {options} -o a.med")
        mdump("a.med")
        values = mc.MEDFileFieldMultiTS("a.med", "F")[1, 1].getUndergroundDataArray().toNumPyArray()[:, 0]
        model = "--model frame.toml" if "model" in options else ""
        np.testing.assert_allclose(
            np.sort(values), np.sort(run.positions(f"a.med --step 1 {model}") @ [1, 2, 3]), atol=1e-12
        )


@pytest.mark.parametrize("dimension", [2, 3])
def test_polygons_and_polyhedra_go_both_ways(run, dimension):
    grid = mc.MEDCouplingCMesh("m")
    grid.setCoords(*[mc.DataArrayDouble([0.0, 1.0, 3.0])] * dimension)
    mesh = grid.buildUnstructured()
    mesh.convertAllToPoly()
    field = mesh.getMeasureField(False)
    field.setName("size")
    mc.WriteField("a.med", field, True)
    run("convert a.med b.vtu")
    run("convert b.vtu c.med")
    back = mc.ReadField("c.med", "size")
    assert back.getArray().isEqualWithoutConsideringStr(back.getMesh().getMeasureField(False).getArray(), 1e-12)
    assert run.columns("c.med --no-fields --weights", "W").sum() == pytest.approx(3**dimension)


@pytest.mark.parametrize(("libver", "others"), [("earliest", 3), ("earliest", 40), ("v108", 3), ("v108", 24)])
def test_latin_1_names_are_read_however_hdf5_stores_links(run, libver, others):
    samples.latin1("a.med", libver, others)
    info = run.info("a.med")
    assert (info["meshes"][0]["cell_groups"], info["fields"][0]["name"]) == ({"Béton armé": 1}, "température")


def test_single_precision_and_compressed_arrays_are_read(run):
    with h5py.File("latin1.med", "r+") as file:
        holder = file[b"CHA/temp\xe9rature"][f"{samples.STATIC}/MAI.SE2/{samples.NO_PROFILE}"]
        del holder["CO"]
        holder.create_dataset("CO", data=np.array([1.5, 2.5], ">f4"), compression="gzip")
    assert run.columns("latin1.med", "T").ravel().tolist() == [1.5, 2.5]


def test_a_small_file_cannot_claim_a_huge_compressed_array(run):
    with h5py.File("old.med", "r+") as file:
        nodes = file["ENS_MAA/strip/NOE"]
        del nodes["COO"]
        nodes.create_dataset("COO", shape=(2 * 10**9,), dtype="f8", compression="gzip").attrs["NBR"] = 10**9
    assert "it claims 2000000000 values, more than a file of" in run.refusal("info old.med")


@pytest.mark.parametrize("sizes", [[4], [3, 4], [3, 2, 4]])
def test_a_curvilinear_grid_has_its_nodes_and_each_cell_its_value(run, sizes):
    places = np.indices(sizes[::-1]).reshape(len(sizes), -1)[::-1].T.astype(float)
    grid = mc.MEDCouplingCurveLinearMesh("bent")
    grid.setCoords(mc.DataArrayDouble(np.ascontiguousarray(places + 0.1 * places[:, :1] ** 2)))
    grid.setNodeGridStructure(sizes)
    centres = grid.buildUnstructured().computeIsoBarycenterOfNodesPerCell()
    centres.setInfoOnComponents(list("ABC"[: len(sizes)]))
    field = mc.MEDCouplingFieldDouble(mc.ON_CELLS)
    field.setName("centre")
    field.setMesh(grid)
    field.setArray(centres)
    mc.WriteField("a.med", field, True)
    np.testing.assert_allclose(run.positions("a.med")[:, : len(sizes)], centres.toNumPyArray().reshape(-1, len(sizes)))
    np.testing.assert_allclose(run.columns("a.med", "A"), run.columns("a.med", "COOR_X"))


def rod():
    grid = mc.MEDCouplingCMesh("rod")
    grid.setCoords(mc.DataArrayDouble([0.0, 1.0]))
    return grid.buildUnstructured()


def test_steps_that_only_the_second_number_counts_keep_their_times(run):
    mesh = rod()
    mc.WriteMesh("a.med", mesh, True)
    for number, time in ((0, 0.0), (1, 0.5), (7, 3.0)):
        field = mesh.fillFromAnalytic(mc.ON_CELLS, 1, f"{10 * time}")
        field.getArray().setInfoOnComponents(["T"])
        field.setName("heat")
        field.setTime(time, -1, number)
        mc.WriteFieldUsingAlreadyWrittenMesh("a.med", field)
    for name in ("b.med", "b.pvd", "b.xdmf"):
        run(f"convert a.med {name}")
        assert run.columns(name, "NUME_ORDRE INST T")[1:].tolist() == [[1, 0.5, 5], [7, 3, 30]]
    assert run.columns("a.med --step 7", "INST T").tolist() == [[3, 30]]
    assert run.columns("a.med --step=-1", "INST").tolist() == [[0], [0.5], [3]]
    assert mc.MEDFileFieldMultiTS("b.med").getIterations() == [(-1, 0), (-1, 1), (-1, 7)]


def test_what_ties_a_mesh_to_other_parts_is_named(run):
    mesh, joints = mc.MEDFileUMesh(), mc.MEDFileJoints()
    mesh[0] = rod()
    mesh.setGlobalNumFieldAtLevel(1, mc.DataArrayInt([4, 9]))
    step, joint = mc.MEDFileJointOneStep(), mc.MEDFileJoint("seam", "rod", "rod", 1)
    step.pushCorrespondence(mc.MEDFileJointCorrespondence(mc.DataArrayInt([2, 1])))
    joint.pushStep(step)
    joints.pushJoint(joint)
    mesh.setJoints(joints)
    mesh.initializeEquivalences()
    mesh.getEquivalences().appendEmptyEquivalenceWithName("ends").setArray(1, mc.DataArrayInt32([0, 1], 1, 2))
    mesh.write("a.med", 2)
    assert "left out: joints, global numbers, equivalences" in finish("convert a.med b.med", 0).stderr


@pytest.mark.parametrize("chunk", [7, 10_000, 1 << 20])
def test_a_compressed_file_gives_the_tables_of_the_plain_one(run, tmp_path, chunk):
    (tmp_path / "thick.toml").write_text("[[elements]]\nmodelisation = 'DKT'\nthickness = 0.2\nlayers = 50\n")
    run(f"eval frame.mail --model thick.toml --name F --on points {LINEAR} -o plain.med")
    shutil.copy("plain.med", "packed.med")
    with h5py.File("packed.med", "r+") as file:
        names = []
        file.visit(lambda name: names.append(name) if name.endswith(("/CO", "/COO", "/NOD")) else None)
        for name in names:
            values, attributes = file[name][()], dict(file[name].attrs)
            del file[name]
            packed = file.create_dataset(name, data=values, chunks=(min(chunk, len(values)),), compression="gzip")
            packed.attrs.update(attributes)
    for options in ("", "--cell M30", "--envelope max --over time"):
        tables = [run(f"table {name}.med --model thick.toml {options}") for name in ("plain", "packed")]
        assert tables[0] == tables[1]
