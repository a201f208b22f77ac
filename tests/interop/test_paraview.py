"""ParaView itself opens every kind of VTK file that we write."""

import json
from pathlib import Path

import bar
import pytest
from programs import paraview

STUDY = "frame.rmed --model frame.comm"
STRESS = "RESU____SIEF_ELGA"
VOLUMES = """
import sys
from paraview import simple

for name in sys.argv[1:]:
    sizes = simple.CellSize(simple.OpenDataFile(name))
    sizes.UpdatePipeline()
    print(sizes.CellData["Volume"].GetRange()[0] > 0)
"""


def probe(names):
    return json.loads(paraview(Path(__file__).with_name("paraview_probe.py"), *names).splitlines()[-1])


def test_clouds_have_all_their_points_values_and_groups(run):
    styles = {"raw.vtu": "", "zlib.vtu": "--compress", "text.vtu": "--ascii", "single.vtu": "--float32"}
    styles |= {"solid.vtu": "--solid", "series.pvd": "", "legacy.vtk": "", "legacy-text.vtk": "--ascii"}
    for name, style in styles.items():
        run(f"cloud {STUDY} {style} -o {name}")
    stress = run.columns(f"{STUDY} --field SIEF_ELGA --time 1", "SIXX")

    for name, found in probe(styles).items():
        assert found["cells"] == len(stress), name
        assert found["times"] == ([0.5, 1] if name == "series.pvd" else []), name
        assert found["ranges"][STRESS] == pytest.approx([stress.min(), stress.max()], rel=1e-6), name
        assert found["ranges"]["group:PIPE"] == [0, 1], name


def test_meshes_have_all_their_cells(run):
    styles = {"mesh.vtu": "", "apart.vtu": "--discontinuous --compress", "mesh.pvd": "", "mesh.vtk": ""}
    for name, style in styles.items():
        run(f"convert frame.rmed {name} {style}")
    run("convert types.mail types.vtu")
    cells = {name: found["cells"] for name, found in probe([*styles, "types.vtu"]).items()}
    assert cells == dict.fromkeys(styles, 79) | {"types.vtu": 20}


def test_a_top_face_and_the_directions_of_cracking_are_there_to_draw(run):
    top = f"{STUDY} --field SIEF_ELGA --group VAULT --time 1 --layer -1 --level top --frame global"
    run(f"convert {top} top.vtu --on nodes --set USAGE=VMIS/235")
    run(f"cloud {top} -o cracks.vtu --derive principal-axes --where PRIN_3>100")
    usage = run.columns(f"{top} --on nodes --set USAGE=VMIS/235", "USAGE")
    cracks = run.columns(f"{top} --derive principal-axes --where PRIN_3>100", "VECT_3_X")

    found = probe(["top.vtu", "cracks.vtu"])
    assert found["top.vtu"]["ranges"]["USAGE"] == pytest.approx([usage.min(), usage.max()])
    assert found["cracks.vtu"]["cells"] == len(cracks)
    assert found["cracks.vtu"]["ranges"][f"{STRESS}_VECT_3"] == pytest.approx([cracks.min(), cracks.max()])


def test_a_header_of_any_length_is_read(run):
    """Whether expat reaches the appended data depends on where the XML ends."""
    names = []
    for count in [*range(1, 400, 7), 1000, 3000]:
        components = " ".join(f"--set {'C' * 30}{rank}={rank}" for rank in range(count))
        names.append(f"{count}.vtu")
        run(f"eval block.mail --name F --on nodes {components} {'--compress' * (count % 2)} -o {names[-1]}")
    assert [found["cells"] for found in probe(names).values()] == [12] * len(names)


def test_wedges_are_sound_in_the_order_that_the_manual_gives(run):
    bar.mesh("prisms", 1, ["bar.med"])
    Path("volumes.py").write_text(VOLUMES)
    for order in ("older", "newer"):
        run(f"convert bar.med {order}.vtu --group BODY --wedge-order {order}")
    assert paraview(Path("volumes.py"), "older.vtu", "newer.vtu").split() == ["True", "False"]
