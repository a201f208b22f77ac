"""ParaView opens results itself, with the reader that `paraview-plugin` writes."""

import json
import shutil
from pathlib import Path

import h5py
import pytest
from programs import paraview

STRESS = "RESU____SIEF_ELGA"


@pytest.fixture
def look(run, monkeypatch):
    run("paraview-plugin -o reader.py")
    # The reader must find the command by itself.
    monkeypatch.delenv("SOUSPOINT", raising=False)

    def opened(name, **panel):
        paraview(Path(__file__).with_name("plugin_probe.py"), name, json.dumps(panel))
        seen = json.loads(Path("seen.json").read_text())
        return seen["steps"], seen["messages"]

    return opened


@pytest.fixture
def flat(run):
    """A folder with a result that stores no sections, so that only a model can place its sub-points."""
    Path("a b").mkdir()
    run("convert frame.rmed 'a b/é.rmed'")
    return "a b/é.rmed"


def test_it_finds_the_comm_and_shows_each_steps_points_with_von_mises(run, look, flat):
    for name in ("frame.comm", "frame.export", "frame.mail", "section.mail"):
        shutil.copy(name, "a b")
    steps, messages = look(flat)
    assert [step["time"] for step in steps] == [0.5, 1] and messages == ""
    for step in steps:
        arguments = f"frame.rmed --field SIEF_ELGA --derive von-mises --time {step['time']}"
        heights, stresses = run.columns(arguments, "COOR_Z VMIS").T
        assert step["cells"] == len(stresses) and step["top"] == pytest.approx(heights.max())
        assert step["ranges"][f"{STRESS}_VMIS"] == pytest.approx([stresses.min(), stresses.max()])


def test_the_panel_chooses_the_model_the_fields_and_the_pieces(run, look, flat):
    panel = {"ModelFile": "frame.toml", "Fields": [STRESS], "Show": "Solid pieces", "VonMises": 0}
    step = look(flat, **panel, GlobalAxes=1)[0][-1]
    turned = run.columns("frame.rmed --model frame.toml --field SIEF_ELGA --frame global --time 1", "SIXX")
    assert step["cells"] == len(turned) and step["points"] > step["cells"]
    assert [name for name in step["ranges"] if name.startswith("RESU")] == [STRESS]
    assert step["ranges"][STRESS] == pytest.approx([turned.min(), turned.max()])


def test_nodal_fields_and_bare_meshes_are_shown_as_meshes(run, look):
    steps, _ = look("frame.rmed", Fields=["RESU____DEPL"])
    assert [step["cells"] for step in steps] == [79, 79] and "RESU____DEPL" in steps[0]["ranges"]
    run("convert block.mail block.med")
    steps, _ = look("block.med", FindModelFile=0)
    assert [(step["time"], step["cells"]) for step in steps] == [(None, 12)]


def test_load_cases_at_one_time_are_told_apart_by_their_numbers(run, look):
    Path("cases").mkdir()
    run("eval block.mail --name T --on nodes --set T=INST --time 5,6 -o cases/loads.med")
    with h5py.File("cases/loads.med", "r+") as file:
        for step in file["CHA/T"].values():
            step.attrs.modify("PDT", 0.0)
    steps, messages = look("cases/loads.med")
    assert [(step["time"], step["ranges"]["T"]) for step in steps] == [(1, [5, 5]), (2, [6, 6])]
    assert "NUME_ORDRE" in messages and "left out" not in messages, messages


def test_warnings_reach_paraviews_messages_once(look, flat):
    Path("a b/other.comm").write_text("DEBUT(\n")
    steps, messages = look(flat)
    assert steps[0]["cells"] > 0
    assert messages.count("the .comm beside it is not used") == 1 and "sub-points" in messages, messages
    assert "`Model File`" in messages and "--model" not in messages, messages


def test_an_error_reaches_them_too_and_shows_nothing(look):
    Path("wrong.toml").write_text("[[elements]]\nmodelisation = 'DKT'\ngroups = ['VOLT']\nthickness = 1\n")
    steps, messages = look("frame.rmed", ModelFile="wrong.toml")
    assert steps[0]["cells"] == 0 and "VOLT" in messages, messages
