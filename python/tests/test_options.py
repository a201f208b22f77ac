"""The package and the command are in step: the same jobs, the same options, and the same files."""

import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import souspoint
from souspoint import _options

pytestmark = pytest.mark.filterwarnings("ignore::souspoint.Warning")

FRAME = "frame.rmed --model frame.comm"
STRESS = f"{FRAME} --field SIEF_ELGA"
# For each subcommand, its function, and how many of its first parameters are the command's positional arguments.
FUNCTIONS = {"info": 1, "convert": 2, "diff": 2, "project": 2, "paraview-plugin": 0, "completions": 1}


def help_of(*words):
    return subprocess.check_output([sys.executable, "-m", "souspoint", *words, "--help"], text=True)


def subcommands():
    names = re.findall(r"^  ([a-z-]+)  ", help_of().partition("Commands:")[2].partition("Options:")[0], re.MULTILINE)
    return [name for name in names if name != "help"]


def options_of(subcommand):
    names = re.findall(r"^  (?:-\w,|   ) --([\w-]+)", help_of(subcommand), re.MULTILINE)
    return {"from_" if name == "from" else name.replace("-", "_") for name in names} - {"help"}


def keywords_of(function, positional):
    keywords = set()
    for parameter in list(inspect.signature(function).parameters.values())[positional:]:
        if parameter.kind is parameter.VAR_KEYWORD:
            keywords |= set(getattr(_options, parameter.annotation[len("Unpack[") : -1]).__annotations__)
        else:
            keywords.add(parameter.name)
    return keywords


def python_keywords(subcommand):
    name = subcommand.replace("-", "_")
    if subcommand in FUNCTIONS:
        return keywords_of(getattr(souspoint, name), FUNCTIONS[subcommand])
    return keywords_of(getattr(souspoint.Study, name), 1) | keywords_of(souspoint.open, 1)


def test_each_option_is_a_keyword_and_each_keyword_an_option():
    options = {subcommand: options_of(subcommand) for subcommand in subcommands()}
    assert len(options) >= 13
    for subcommand, own in options.items():
        # Those two do no work to spread or to keep quiet.
        idle = {"threads", "quiet"} if subcommand in ("completions", "paraview-plugin") else set()
        assert own - python_keywords(subcommand) == idle, subcommand
        assert python_keywords(subcommand) <= set().union(*options.values()), subcommand


# A command without its output, the end of the output's name, and the same options as keywords.
CASES = [
    (
        f"table {STRESS} --component SIXX,SIYY --step last --group VAULT --point 1,3 --layer=-1 --level top,bottom",
        "csv",
        dict(component=["SIXX", "SIYY"], step="last", group="VAULT", point=[1, 3], layer=-1, level=["top", "bottom"]),
    ),
    (
        f"table {STRESS} --time 0.5 --group PIPE --angle=-90 --frame global --derive tresca,trace --weights --axes",
        "csv",
        dict(time=0.5, group="PIPE", angle=-90, frame="global", derive=["tresca", "trace"], weights=True, axes=True),
    ),
    (
        f"table {STRESS} --fibre-group STEEL --cell 72,73 --sub-point 3,4 --describe --separator tab --decimal-comma",
        "csv",
        dict(fibre_group="STEEL", cell=[72, 73], sub_point=(3, 4), describe=True, separator="tab", decimal_comma=True),
    ),
    (
        f"table {STRESS} --set U=VMIS/235 --where U>1 --top 7 --by SIXX --format aster --digits 9 --threads 1 --quiet",
        "txt",
        dict(set={"U": "VMIS/235"}, where="U>1", top=7, by="SIXX", format="aster", digits=9, threads=1, quiet=1),
    ),
    (
        f"table {STRESS} --box 0,-1,0,2,1,1 --envelope abs --over cell,time",
        "parquet",
        dict(box=[(0, -1, 0), (2, 1, 1)], envelope="abs", over=["cell", "time"]),
    ),
    (
        f"table {STRESS} --at 2,0,1 --at 0,0,0 --section-forces",
        "csv",
        dict(at=[(2, 0, 1), (0, 0, 0)], section_forces=True),
    ),
    (
        f"table {STRESS} --group VAULT --on nodes --average invariants --derive von-mises",
        "csv",
        dict(group="VAULT", on="nodes", average="invariants", derive="von-mises"),
    ),
    (
        f"table {FRAME} --no-fields --group VAULT --family NOEU",
        "csv",
        dict(no_fields=True, group="VAULT", family="NOEU"),
    ),
    (
        f"table {FRAME} --tensor T=DX,DY,DZ,0,0,0 --field T --node 4,5",
        "csv",
        dict(tensor={"T": ["DX", "DY", "DZ", 0, 0, 0]}, node=[4, 5]),
    ),
    (
        "table frame.mail --model frame.comm --unit 21=section.mail --concept cara --conventions v15",
        "csv",
        dict(unit={21: Path("section.mail")}, concept="cara", conventions="v15"),
    ),
    (f"cloud {STRESS} --solid --compress --float32", "vtu", dict(solid=True, compress=True, float32=True)),
    (f"view {STRESS} --layer 1 --set U=VMIS/235", "html", dict(layer=1, set={"U": "VMIS/235"})),
    (f"summary {FRAME} --derive von-mises", "csv", dict(derive="von-mises")),
    (f"integrate {STRESS} --group PIPE --group BEAM", "csv", dict(group=["PIPE", "BEAM"])),
    (f"integrate {FRAME} --field DEPL --resultant --about 1,2,3", "csv", dict(resultant=True, about=(1, 2, 3))),
    ("line heat.med --from 0,0,0 --to 1,0,1", "csv", dict(from_=(0, 0, 0), to=(1, 0, 1))),
    (
        "line heat.med --from 0,0,0 --to 1,0,1 --points 5 --linearise --max-distance 0.1",
        "csv",
        dict(from_=(0, 0, 0), to=(1, 0, 1), points=5, linearise=True, max_distance=0.1),
    ),
    (
        f"eval {FRAME} --name T --set TEMP=20+Z*INST --time 0,2 --variable TEMP",
        "py",
        dict(name="T", set={"TEMP": "20+Z*INST"}, time=[0, 2], variable="TEMP"),
    ),
    (
        "convert types.mail --ascii --discontinuous --wedge-order older --scale 2",
        "vtu",
        dict(ascii=True, discontinuous=True, wedge_order="older", scale=2),
    ),
    (
        "convert block.mail --merge-nodes 1e-6 --orient --gmsh-version 2.2",
        "msh",
        dict(merge_nodes=1e-6, orient=True, gmsh_version="2.2"),
    ),
    ("convert marked.vtu --groups-from MARK --med-version 4.0", "med", dict(groups_from="MARK", med_version="4.0")),
    (
        "project heat.med frame.mail --model frame.comm --onto points --time 3 --extend linear --distance --case 3D "
        "--map-source X,Y,2*Z --map-target X+1,Y,Z --max-distance 0.01 --fill=-1 --source-mesh MESH --mesh frame",
        "csv",
        dict(onto="points", time=3, extend="linear", distance=True, case="3D", max_distance=0.01, fill=-1)
        | dict(map_source="X,Y,2*Z", map_target=["X+1", "Y", "Z"], source_mesh="MESH", mesh="frame"),
    ),
    ("project heat.med frame.mail --zone HALF=PIPE", "med", dict(zone={"HALF": "PIPE"})),
    ("project heat.med sensors.csv --source-group HALF", "csv", dict(source_group="HALF")),
    ("project flat.med frame.mail --axisymmetric z", "csv", dict(axisymmetric="z")),
    ("diff heat.med warmer.med --tolerance 0.5", "csv", dict(tolerance=0.5)),
]


@pytest.fixture
def inputs(cube):
    block = cube(3).with_group("HALF", cells=range(13))
    for name, rise in (("heat.med", 1), ("warmer.med", 1.1)):
        block.eval("TEMP", {"TEMP": f"{rise} * (X + 2*Z) * INST"}, on="nodes", time=[1, 2], output=name)
    block.eval("MARK", {"MARK": "1 + (X > 0.5)"}, on="cells", output="marked.vtu")
    flat = souspoint.from_arrays([(0, -5), (5, -5), (5, 5), (0, 5)], {"QUAD4": [(0, 1, 2, 3)]})
    flat.with_field("TEMP", [1, 2, 3, 4], on="nodes").write("flat.med")


def in_python(words, output, keywords):
    subcommand, path = words[:2]
    keywords = dict(keywords, output=output)
    for name in ("model", "field"):
        if f"--{name}" in words:
            keywords[name] = words[words.index(f"--{name}") + 1]
    if subcommand == "convert":
        return souspoint.convert(path, **keywords)
    if subcommand in FUNCTIONS:
        return getattr(souspoint, subcommand)(path, words[2], **keywords)
    of_model = {name: keywords.pop(name) for name in _options.ModelOptions.__annotations__ if name in keywords}
    return getattr(souspoint.open(path, **of_model), subcommand)(**keywords)


@pytest.mark.parametrize(("line", "extension", "keywords"), CASES, ids=[case[0][:70] for case in CASES])
def test_keywords_write_the_file_that_options_write(line, extension, keywords, command, inputs):
    words = shlex.split(line)
    output = Path(f"out.{extension}")
    command(*words, *([] if words[0] == "convert" else ["-o"]), str(output))
    expected = output.read_bytes()
    output.unlink()
    in_python(words, output, keywords)
    assert output.read_bytes() == expected


def test_those_cases_try_every_option():
    tried = {name for _, _, keywords in CASES for name in keywords} | {"model", "field", "output", "json"}
    assert set().union(*map(options_of, subcommands())) == tried


def test_texts_are_those_that_the_command_prints(study, command):
    assert souspoint.info("two.med") == command("info", "two.med")
    assert study.model() == command("model", *FRAME.split())
    assert repr(study.summary()) == command("summary", *FRAME.split()).rstrip()
    assert repr(souspoint.diff(study, study)) == command("diff", "frame.rmed", "frame.rmed").rstrip()


def test_the_command_keeps_its_exit_statuses(command, inputs):
    command("info", "missing.med", status=1)
    command("info", status=2)
    command("diff", "heat.med", "warmer.med", "--tolerance", "0.01", status=3)


def test_a_difference_beyond_the_tolerance_is_told(inputs):
    with pytest.warns(souspoint.Warning, match="tolerance=0.01"):
        assert souspoint.diff("heat.med", "warmer.med", tolerance=0.01).exceeded
    assert not souspoint.diff("heat.med", "warmer.med", tolerance=0.11).exceeded
