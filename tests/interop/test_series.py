"""VTK, ParaView and meshio read our XDMF and VTKHDF, and we read theirs."""

import json
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
import vtk
from programs import paraview
from test_vtk import sizes
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtk.util.vtkAlgorithm import VTKPythonAlgorithmBase

GRADIENT = np.array([1, 10, 100])
TIMES = [0.0, 0.5, 4.0]
HEAT = "--name T --on nodes --set 'T=INST*(X+10*Y+100*Z)' --time 0 --time 0.5 --time 4"
SOLIDS = [vtk.VTK_TETRA, vtk.VTK_WEDGE, vtk.VTK_PYRAMID, vtk.VTK_QUADRATIC_HEXAHEDRON, vtk.VTK_POLYHEDRON]


def read(name, time=None):
    reader = vtk.vtkHDFReader() if name.endswith("hdf") else vtk.vtkXdmfReader()
    complaints = []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda *_: complaints.append(1))
    reader.SetFileName(str(Path(name).resolve()))
    reader.Update() if time is None else reader.UpdateTimeStep(time)
    assert not complaints
    data = reader.GetOutputDataObject(0)
    return data.GetBlock(0) if data.IsA("vtkMultiBlockDataSet") else data


def cubes(kind):
    source = vtk.vtkCellTypeSource(cell_type=kind, blocks_dimensions=(2, 1, 1), output_precision=1)
    source.Update()
    grid = vtk.vtkUnstructuredGrid()
    grid.CopyStructure(source.GetOutput())
    return grid


def listed(data):
    """The type and the nodes of each cell."""
    cells = (data.GetCell(rank) for rank in range(data.GetNumberOfCells()))
    return [(cell.GetCellType(), [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]) for cell in cells]


def assert_is_heat(run, name, field="T"):
    rows = run.columns(f"{name} --field {field}", f"INST COOR_X COOR_Y COOR_Z {field}")
    assert sorted(set(rows[:, 0])) == TIMES
    np.testing.assert_allclose(rows[:, 4], rows[:, 0] * (rows[:, 1:4] @ GRADIENT), atol=1e-10)


@pytest.mark.parametrize("name", ["a.vtkhdf", "a.xdmf"])
@pytest.mark.parametrize("style", ["", "--compress", "--float32"])
def test_vtk_steps_through_every_type_as_in_a_vtu(run, name, style):
    lacking = ("SEG4", "TRIA7") if name == "a.xdmf" else ()
    sections = Path("types.mail").read_text().split("FINSF\n")
    Path("t.mail").write_text("FINSF\n".join(section for section in sections if not section.startswith(lacking)))
    run(f"eval t.mail {HEAT} -o {name} {style}")
    run("convert t.mail a.vtu")
    plain = vtk.vtkXMLUnstructuredGridReader(file_name="a.vtu")
    plain.Update()
    for time in TIMES:
        data = read(name, time)
        assert [nodes for _, nodes in listed(data)] == [nodes for _, nodes in listed(plain.GetOutput())]
        assert listed(data)[2:] == listed(plain.GetOutput())[2:]
        places = vtk_to_numpy(data.GetPoints().GetData())
        np.testing.assert_allclose(vtk_to_numpy(data.GetPointData().GetArray("T")), time * places @ GRADIENT, atol=1e-3)


@pytest.mark.parametrize("name", ["a.vtkhdf", "a.xdmf"])
@pytest.mark.parametrize("solid", ["", "--solid"])
def test_a_cloud_has_the_stresses_of_each_step_and_one_mesh(run, name, solid):
    run(f"cloud frame.rmed --model frame.comm --field SIEF_ELGA {solid} -o {name}")
    for time in (0.5, 1):
        data = read(name, time)
        arrays = data.GetCellData() if solid else data.GetPointData()
        stress = vtk_to_numpy(arrays.GetArray("RESU____SIEF_ELGA"))
        expected = run.columns(f"frame.rmed --model frame.comm --field SIEF_ELGA --time {time}", "SIXX SIYY")
        np.testing.assert_array_equal(stress[:, [0, 4 if name == "a.xdmf" else 1]], expected)
        assert arrays.GetArray("group:PIPE").GetRange() == (0, 1)
    if name == "a.vtkhdf":
        assert data.GetFieldData().GetArray("cells:PIPE").GetNumberOfTuples() >= 1
        assert len(h5py.File(name)["VTKHDF/Points"]) == data.GetNumberOfPoints()


class Heating(VTKPythonAlgorithmBase):
    """A grid whose T rises with time."""

    def __init__(self, grid):
        super().__init__(nInputPorts=0, outputType="vtkUnstructuredGrid")
        self.grid = grid

    def RequestInformation(self, request, inputs, outputs):
        keys, information = vtk.vtkStreamingDemandDrivenPipeline, outputs.GetInformationObject(0)
        information.Set(keys.TIME_STEPS(), TIMES, len(TIMES))
        information.Set(keys.TIME_RANGE(), [TIMES[0], TIMES[-1]], 2)
        return 1

    def RequestData(self, request, inputs, outputs):
        time = outputs.GetInformationObject(0).Get(vtk.vtkStreamingDemandDrivenPipeline.UPDATE_TIME_STEP())
        grid = vtk.vtkUnstructuredGrid.GetData(outputs)
        grid.ShallowCopy(self.grid)
        values = numpy_to_vtk(time * vtk_to_numpy(grid.GetPoints().GetData()) @ GRADIENT, deep=True)
        values.SetName("T")
        grid.GetPointData().AddArray(values)
        return 1


@pytest.mark.parametrize("kind", SOLIDS)
def test_we_read_a_transient_vtkhdf_and_vtk_reads_it_back(run, kind):
    source = Heating(cubes(kind))
    vtk.vtkHDFWriter(file_name="a.vtkhdf", input_connection=source.GetOutputPort(), compression_level=3).Write()
    assert_is_heat(run, "a.vtkhdf")
    run("convert a.vtkhdf b.vtkhdf")
    run("convert b.vtkhdf c.xdmf")
    run("convert c.xdmf d.vtkhdf")
    assert_is_heat(run, "d.vtkhdf")
    assert sizes(read("d.vtkhdf", 4.0))[2] == pytest.approx(2)


def test_the_pieces_of_a_vtkhdf_are_joined_without_their_ghosts(run):
    pieces = vtk.vtkPartitionedDataSet()
    for rank in (0, 1):
        grid = cubes(vtk.VTK_POLYHEDRON)
        for name, values in (("vtkGhostType", np.array([rank, 1 - rank], "u1")), ("N", np.array([1.0, 2.0]))):
            grid.GetCellData().AddArray(array := numpy_to_vtk(values, deep=True))
            array.SetName(name)
        pieces.SetPartition(rank, grid)
    vtk.vtkHDFWriter(file_name="a.vtkhdf", input_data=pieces).Write()
    assert run.columns("a.vtkhdf", "COOR_X N").tolist() == [[0.5, 1], [1.5, 2]]


@pytest.mark.parametrize("storage", ["XML", "HDF", "Binary"])
def test_meshio_and_we_exchange_mixed_series(run, storage):
    places = np.array([[x, y, z] for z in (0.0, 1.0) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))])
    cells = [("triangle", [[0, 1, 2]]), ("wedge", [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]])]
    with meshio.xdmf.TimeSeriesWriter("a.xdmf", data_format=storage) as writer:
        writer.write_points_cells(places, [meshio.CellBlock(kind, nodes) for kind, nodes in cells])
        for time in TIMES:
            writer.write_data(time, point_data={"T": time * places @ GRADIENT})
    assert_is_heat(run, "a.xdmf")
    run("convert a.xdmf b.xdmf")
    with meshio.xdmf.TimeSeriesReader("b.xdmf") as reader:
        assert [(block.type, block.data.tolist()) for block in reader.read_points_cells()[1]] == cells
        time, values, _ = reader.read_data(2)
    np.testing.assert_array_equal(values["T"], time * places @ GRADIENT)
    cells.insert(0, ("line", [[0, 1]]))
    meshio.write("c.xdmf", meshio.Mesh(places, cells), data_format=storage)
    run("convert c.xdmf d.xdmf")
    assert [(block.type, block.data.tolist()) for block in meshio.read("d.xdmf").cells] == cells


def test_a_file_laid_out_as_fenics_does_gives_each_function_its_steps(run):
    places = np.array([[0.0, 0.0], [2.0, 0.0], [0.0, 3.0]])
    shared = "xpointer(/Xdmf/Domain/Grid[@GridType='Uniform'][1]/*[self::Topology or self::Geometry])"
    text = """<?xml version="1.0"?><!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []><Xdmf Version="3.0"><Domain>
    <Grid Name="mesh" GridType="Uniform"><Topology TopologyType="triangle" NumberOfElements="1" NodesPerElement="3">
    <DataItem Dimensions="1 3" NumberType="Int" Format="HDF">a.h5:/Mesh/topology</DataItem></Topology>
    <Geometry GeometryType="XY"><DataItem Dimensions="3 2" Format="HDF">a.h5:/Mesh/geometry</DataItem>
    </Geometry></Grid>"""
    with h5py.File("a.h5", "w") as file:
        file["Mesh/topology"], file["Mesh/geometry"] = [[0, 1, 2]], places
        for name in "TU":
            text += f'<Grid Name="{name}" GridType="Collection" CollectionType="Temporal">'
            for time in TIMES:
                file[f"Function/{name}/{time}"] = time * places @ GRADIENT[:2, None]
                text += f"""<Grid Name="{name}" GridType="Uniform"><xi:include xpointer="{shared}"/>
                <Time Value="{time}"/>
                <Attribute Name="{name}" AttributeType="Scalar" Center="Node">
                <DataItem Dimensions="3 1" Format="HDF">a.h5:/Function/{name}/{time}</DataItem></Attribute></Grid>"""
            text += "</Grid>"
    Path("a.xdmf").write_text(text + "</Domain></Xdmf>")
    for name in "TU":
        assert_is_heat(run, "a.xdmf", name)


WRITE = """
from paraview import simple

source = simple.Calculator(simple.Wavelet(WholeExtent=[1, 3, 0, 1, 2, 5]), Function="coordsX+10*coordsY+100*coordsZ")
for name, data in (("image.xmf", source), ("cells.xmf", simple.Tetrahedralize(source))):
    simple.SaveData(name, data)
"""


def test_we_read_the_xdmf_of_paraview(run):
    Path("write.py").write_text(WRITE)
    paraview(Path("write.py"))
    for name in ("image.xmf", "cells.xmf"):
        rows = run.columns(f"{name} --field Result", "COOR_X COOR_Y COOR_Z Result")
        assert len(rows) == 24
        np.testing.assert_allclose(rows[:, 3], rows[:, :3] @ GRADIENT)


def test_paraview_opens_both(run):
    for name in ("a.xdmf", "a.hdf"):
        run(f"eval block.mail {HEAT} -o {name}")
    run("cloud frame.rmed --model frame.comm --field SIEF_ELGA -o cloud.xdmf")
    names = [str(Path(name).resolve()) for name in ("a.xdmf", "a.hdf", "cloud.xdmf")]
    series, first, cloud = json.loads(
        paraview(Path(__file__).with_name("paraview_probe.py"), *names).splitlines()[-1]
    ).values()
    hottest = run.columns("a.xdmf --time 4", "T").max()
    assert (series["cells"], series["times"], series["ranges"]["T"][1]) == (12, TIMES, hottest)
    assert first["cells"] == 12
    stress = run.columns("frame.rmed --model frame.comm --field SIEF_ELGA --time 1", "SIXX")
    assert (cloud["cells"], cloud["ranges"]["RESU____SIEF_ELGA"]) == (len(stress), [stress.min(), stress.max()])
