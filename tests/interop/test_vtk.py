import itertools
from pathlib import Path

import medcoupling as mc
import numpy as np
import pytest
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

OURS = [("a.vtu", ""), ("a.vtu", "--compress"), ("a.vtu", "--ascii"), ("a.vtu", "--float32")]
OURS += [("a.vtk", ""), ("a.vtk", "--ascii")]


def read(name):
    reader = vtk.vtkUnstructuredGridReader() if name.endswith("vtk") else vtk.vtkXMLUnstructuredGridReader()
    complaints = []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda *_: complaints.append(1))
    reader.SetFileName(name)
    reader.Update()
    assert not complaints
    return reader.GetOutput()


def write(writer, data, name, **settings):
    for key, value in settings.items():
        getattr(writer, f"Set{key}")(value)
    writer.SetFileName(name)
    writer.SetInputData(data)
    assert writer.Write() == 1


def sizes(data):
    """The total length, area and volume."""
    measure = vtk.vtkCellSizeFilter()
    measure.SetInputData(data)
    measure.Update()
    return [
        vtk_to_numpy(measure.GetOutput().GetCellData().GetArray(name)).sum() for name in ("Length", "Area", "Volume")
    ]


def with_arrays(data):
    points = np.array([data.GetPoint(k) for k in range(data.GetNumberOfPoints())])
    for name, values in (("moved by", 2 * points), ("rank", np.arange(len(points), dtype="i2"))):
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        data.GetPointData().AddArray(array)
    for k, name in enumerate(("U", "V w", "W")):
        data.GetPointData().GetArray("moved by").SetComponentName(k, name)
    data.GetPointData().GetArray("moved by").GetRange(-1)
    for holder, count in ((data.GetFieldData(), 1), (data.GetCellData(), data.GetNumberOfCells())):
        text = vtk.vtkStringArray()
        text.SetName("remark")
        for _ in range(count):
            text.InsertNextValue("a few words")
        holder.AddArray(text)
    return data


def check(run, name, data):
    table = run.columns(f"{name} --field 'moved by'", "COOR_X COOR_Y COOR_Z U W")
    assert len(table) == data.GetNumberOfPoints()
    np.testing.assert_allclose(table[:, 3:], 2 * table[:, [0, 2]], atol=1e-5)
    assert run.info(name)["meshes"][0]["inside_out"] == 0
    run(f"convert {name} back.vtu")
    np.testing.assert_allclose(sizes(read("back.vtu")), sizes(data), rtol=1e-5)


def unstructured():
    whole = vtk.vtkAppendFilter()
    for kind in (
        vtk.VTK_HEXAHEDRON,
        vtk.VTK_QUADRATIC_WEDGE,
        vtk.VTK_POLYHEDRON,
        vtk.VTK_HEXAGONAL_PRISM,
        vtk.VTK_TRIANGLE,
    ):
        source = vtk.vtkCellTypeSource(cell_type=kind, blocks_dimensions=(2, 2, 2))
        source.Update()
        part = source.GetOutput()
        part.GetPointData().Initialize()
        whole.AddInputData(part)
    whole.Update()
    return with_arrays(whole.GetOutput())


@pytest.mark.parametrize(("name", "options"), OURS)
def test_vtk_finds_every_node_of_every_type_at_its_place(run, name, options):
    run("eval types.mail --name 'a b' --on nodes --set DX=X --set DY=Y --set DZ=Z -o t.med")
    run(f"convert t.med {name} {options}")
    grid = read(name)
    assert grid.GetNumberOfCells() == 20
    np.testing.assert_array_equal(
        vtk_to_numpy(grid.GetPointData().GetArray("a b")), vtk_to_numpy(grid.GetPoints().GetData())
    )
    for cell in (grid.GetCell(k) for k in range(1, 20)):
        nodes = vtk_to_numpy(cell.GetPoints().GetData())
        reference = np.reshape(cell.GetParametricCoords()[: nodes.size], (-1, 3))
        if cell.GetCellType() in (vtk.VTK_PYRAMID, vtk.VTK_QUADRATIC_PYRAMID):
            for edge in (cell.GetEdge(k) for k in range(0 if cell.IsLinear() else 8)):
                a, b, middle = vtk_to_numpy(edge.GetPoints().GetData())
                np.testing.assert_allclose(middle, (a + b) / 2, atol=1e-5)
            assert np.linalg.det(nodes[[1, 3, 4]] - nodes[0]) > 0
            continue
        basis = np.c_[reference, np.ones(len(nodes))]
        fit = np.linalg.lstsq(basis, nodes, rcond=None)[0]
        np.testing.assert_allclose(basis @ fit, nodes, atol=1e-5)
        assert cell.GetCellDimension() < 3 or np.linalg.det(fit[:3]) > 0


@pytest.mark.parametrize(("name", "options"), OURS)
def test_vtk_reads_groups_gaps_and_clouds(run, name, options):
    run(f"eval mixed.mail --name F --on cells --group PIPE --set A=1 -o {name} {options}")
    grid = read(name)
    cells = {key: vtk_to_numpy(grid.GetCellData().GetArray(key)) for key in ("F", "group:PIPE", "cell_family")}
    np.testing.assert_array_equal(cells["F"], np.where(cells["group:PIPE"], 1, np.nan))
    listed = vtk_to_numpy(grid.GetFieldData().GetArray("cells:PIPE"))
    np.testing.assert_array_equal(np.isin(cells["cell_family"], listed), cells["group:PIPE"])

    run(f"cloud frame.rmed --model frame.toml -o {name} {options}")
    grid, table = read(name), run.columns("frame.rmed --model frame.toml --field SIEF_ELGA --time 1", "SIXX SOUS_POINT")
    np.testing.assert_allclose(
        vtk_to_numpy(grid.GetPointData().GetArray("RESU____SIEF_ELGA"))[:, 0], table[:, 0], rtol=1e-6
    )
    np.testing.assert_array_equal(vtk_to_numpy(grid.GetPointData().GetArray("SOUS_POINT")), table[:, 1])
    assert grid.GetNumberOfCells() == len(table)


def test_solid_pieces_have_the_volume_of_the_weights(run):
    run("cloud frame.rmed --model frame.toml --solid -o a.vtu")
    weights = run.columns("frame.mail --model frame.toml --weights", "W")
    assert sizes(read("a.vtu"))[2] == pytest.approx(weights.sum(), rel=0.01)


@pytest.mark.parametrize(
    ("mode", "compressor", "header", "order"),
    list(itertools.product(["ascii", "base64", "raw", "encoded"], range(4), [32, 64], [0, 1])),
)
def test_we_read_every_xml_encoding(run, mode, compressor, header, order):
    data, writer = unstructured(), vtk.vtkXMLUnstructuredGridWriter()
    settings = {"DataMode": {"ascii": 0, "base64": 1}.get(mode, 2), "EncodeAppendedData": mode == "encoded"}
    write(
        writer, data, "a.vtu", CompressorType=compressor, HeaderType=header, ByteOrder=order, BlockSize=256, **settings
    )
    check(run, "a.vtu", data)


@pytest.mark.parametrize(
    ("writer", "name"), [(vtk.vtkXMLPolyDataWriter, "a.vtp"), (vtk.vtkXMLPPolyDataWriter, "a.pvtp")]
)
def test_we_read_several_pieces(run, writer, name):
    sphere, writer = vtk.vtkSphereSource(), writer(file_name=name, number_of_pieces=3)
    writer.SetInputConnection(sphere.GetOutputPort())
    if name == "a.pvtp":
        writer.SetEndPiece(2)
    writer.Write()
    assert run.info(name)["meshes"][0]["cells"] == {"TRIA3": 96}
    table = run.columns(f"{name} --field Normals", "COOR_Z Z")
    np.testing.assert_allclose(table[:, 1], 2 * table[:, 0], atol=1e-6)


def test_we_read_the_pieces_of_a_pvtu(run):
    sphere, grid = vtk.vtkSphereSource(), vtk.vtkAppendFilter()
    grid.SetInputConnection(sphere.GetOutputPort())
    writer = vtk.vtkXMLPUnstructuredGridWriter(file_name="a.pvtu", number_of_pieces=3, end_piece=2)
    writer.SetInputConnection(grid.GetOutputPort())
    writer.Write()
    assert run.info("a.pvtu")["meshes"][0]["cells"] == {"TRIA3": 96}
    table = run.columns("a.pvtu --field Normals", "COOR_Z Z")
    np.testing.assert_allclose(table[:, 1], 2 * table[:, 0], atol=1e-6)


def polydata():
    whole, strips = vtk.vtkAppendPolyData(), vtk.vtkStripper()
    sphere = vtk.vtkSphereSource(generate_normals=False)
    strips.SetInputConnection(sphere.GetOutputPort())
    sources = [strips, vtk.vtkRegularPolygonSource(), vtk.vtkLineSource(resolution=3), vtk.vtkPointSource()]
    for source in sources:
        whole.AddInputConnection(source.GetOutputPort())
    whole.Update()
    return whole.GetOutput()


def grids():
    image = vtk.vtkImageData(dimensions=(3, 4, 2), spacing=(0.5, 1, 2), origin=(1, 0, 0))
    flat = vtk.vtkImageData(dimensions=(3, 1, 4))
    ticks = {f"{axis}_coordinates": numpy_to_vtk(np.array([0.0, 1, 4]), deep=True) for axis in "xyz"}
    curved = vtk.vtkImageDataToPointSet()
    curved.SetInputData(image)
    curved.Update()
    return [image, flat, vtk.vtkRectilinearGrid(dimensions=(3, 3, 3), **ticks), curved.GetOutput()]


@pytest.mark.parametrize(("version", "kind", "rank"), list(itertools.product([42, 51], [1, 2], range(6))))
def test_we_read_legacy_files(run, version, kind, rank):
    data = unstructured() if rank == 0 else with_arrays([polydata(), *grids()][rank - 1])
    writers = [vtk.vtkUnstructuredGridWriter, vtk.vtkPolyDataWriter, *[vtk.vtkStructuredPointsWriter] * 2]
    writers += [vtk.vtkRectilinearGridWriter, vtk.vtkStructuredGridWriter]
    write(writers[rank](), data, "a.vtk", FileVersion=version, FileType=kind)
    check(run, "a.vtk", data)


def test_we_read_xml_polydata(run):
    data = with_arrays(polydata())
    write(vtk.vtkXMLPolyDataWriter(), data, "a.vtp")
    check(run, "a.vtp", data)


def structured():
    image = vtk.vtkImageData(extent=(1, 3, -1, 1, 2, 4), origin=(1, 2, 3), spacing=(0.5, 1, 2))
    image.SetDirectionMatrix(0, -1, 0, 1, 0, 0, 0, 0, 1)
    curved = vtk.vtkImageDataToPointSet(input_data=image)
    curved.Update()
    ticks = vtk.vtkRectilinearGrid(extent=(1, 3, 0, 1, 0, 2))
    for axis, values in zip("XYZ", ([0.0, 1, 3], [1.0, 2], [0.0, 2, 7]), strict=True):
        getattr(ticks, f"Set{axis}Coordinates")(numpy_to_vtk(np.array(values), deep=True))
    return {"ImageData": image, "StructuredGrid": curved.GetOutput(), "RectilinearGrid": ticks}


@pytest.mark.parametrize("kind", ["ImageData", "StructuredGrid", "RectilinearGrid"])
@pytest.mark.parametrize("is_parallel", [False, True])
def test_we_read_structured_xml(run, kind, is_parallel):
    data = with_arrays(structured()[kind])
    writer = getattr(vtk, f"vtkXML{'P' * is_parallel}{kind}Writer")()
    name = f"a.{writer.GetDefaultFileExtension()}"
    write(writer, data, name)
    table = run.columns(f"{name} --field 'moved by'", "COOR_X COOR_Y COOR_Z U W")
    np.testing.assert_allclose(table[:, 3:], 2 * table[:, [0, 2]])
    assert run.columns(f"{name} --no-fields --weights", "W").sum() == pytest.approx(sizes(data)[2])
    assert run.info(name)["meshes"][0]["inside_out"] == 0


def test_we_read_blocks_as_groups_without_their_blanked_cells(run):
    blocks = vtk.vtkMultiBlockDataSet()
    for rank, (name, data) in enumerate(structured().items()):
        if name == "StructuredGrid":
            data.BlankCell(3)
        blocks.SetBlock(rank, data)
        blocks.GetMetaData(rank).Set(vtk.vtkCompositeDataSet.NAME(), name)
    write(vtk.vtkXMLMultiBlockDataWriter(), blocks, "a.vtm")
    assert run.info("a.vtm")["meshes"][0]["cell_groups"] == {"ImageData": 8, "StructuredGrid": 7, "RectilinearGrid": 4}


@pytest.mark.parametrize("kind", ["CURVE", "TRIANGLE", "QUADRILATERAL", "TETRAHEDRON", "HEXAHEDRON", "WEDGE"])
def test_lagrange_cells_of_order_two_have_their_nodes_in_place(run, kind):
    code = getattr(vtk, f"VTK_LAGRANGE_{kind}")
    source = vtk.vtkCellTypeSource(cell_type=code, cell_order=2, blocks_dimensions=(2, 1, 1))
    source.Update()
    write(vtk.vtkXMLUnstructuredGridWriter(), source.GetOutput(), "a.vtu")
    weights = run.columns("a.vtu --no-fields --weights", "W COOR_X")
    assert (weights[:, 0].sum(), weights[:, 0] @ weights[:, 1] ** 2) == pytest.approx((2, 8 / 3))


def test_a_series_of_files_gives_sound_polyhedra(run):
    source = vtk.vtkCellTypeSource(cell_type=vtk.VTK_POLYHEDRON, blocks_dimensions=(2, 1, 1))
    source.Update()
    for name, writer in (("a.vtu", vtk.vtkXMLUnstructuredGridWriter()), ("b.vtk", vtk.vtkUnstructuredGridWriter())):
        write(writer, source.GetOutput(), name)
    Path("a.series").write_text('{"files": [{"name": "a.vtu", "time": 1}, {"name": "b.vtk", "time": 2.5}]}')
    run("convert a.series a.med")
    assert mc.ReadMeshFromFile("a.med").getMeasureField(False).getArray().getValues() == pytest.approx([1, 1])
    assert [step["time"] for step in run.info("a.med")["fields"][0]["steps"]] == [1, 2.5]
