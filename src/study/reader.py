"""souspoint's reader for ParaView: code_aster's results, with their Gauss points and sub-points.

Load it in Tools > Manage Plugins, and then open a .rmed or a .med. It runs the `souspoint` command for each step that
is shown, and needs nothing else in ParaView's Python.
"""

# ParaView has no types.
# mypy: allow-untyped-decorators, allow-subclassing-any

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smdomain, smhint, smproperty, smproxy
from vtkmodules.vtkCommonCore import vtkCommand, vtkDataArraySelection, vtkOutputWindow, vtkVersion
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

# Where the command was when it wrote this file.
COMMAND = ""

AUTOMATIC, MESH, POINTS, SOLID = range(4)
SHOW = """
<IntVectorProperty name="Show" command="SetShow" number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Automatic"/> <Entry value="1" text="Mesh"/>
    <Entry value="2" text="Points"/> <Entry value="3" text="Solid pieces"/>
  </EnumerationDomain>
  <Documentation>Automatic shows the points if a chosen field is on Gauss points, or else the mesh.</Documentation>
</IntVectorProperty>
"""
CHECK_BOX = '<BooleanDomain name="bool"/>'
PANEL_NAMES = {"--model": "Model File", "--concept": "Concept", "--mesh": "Mesh"}
# That is a loss to a conversion, and none to a picture.
IDLE_WARNING = re.compile(r"the (names|mesher's own numbers) of the \w+ are left out")

# As `souspoint info --json` gives it.
Field = dict[str, Any]


class CommandError(Exception):
    """The command failed, or is not there."""


def find_command() -> str:
    for name in (os.environ.get("SOUSPOINT"), COMMAND, "souspoint"):
        found = name and shutil.which(name)
        if found:
            return found
    raise CommandError("the command is not found; put it on the PATH, or name it in the variable SOUSPOINT")


def run(arguments: list[str]) -> tuple[str, list[str]]:
    """What the command prints, and its warnings."""
    # A command that pip installed runs in another Python than ParaView's.
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONHOME", "PYTHONPATH")}
    try:
        done = subprocess.run(
            [find_command(), "--quiet", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            check=False,
        )
    except OSError as error:
        raise CommandError(str(error)) from error
    said, _, failure = f"\n{done.stderr}".partition("\nerror: ")
    if done.returncode != 0:
        raise CommandError(failure.strip() or done.stderr.strip() or f"the command ended with status {done.returncode}")
    return done.stdout, [warning.strip() for warning in said.split("\nwarning: ") if warning.strip()]


def command_files_beside(result: Path) -> list[Path]:
    """The one that has the result's name, or else all of them."""
    found = sorted(path for path in result.parent.iterdir() if path.suffix.lower() == ".comm")
    return [path for path in found if path.stem == result.stem] or found


def is_timeless(field: Field) -> bool:
    return len(field["steps"]) == 1 and field["steps"][0]["step"] == -1 and field["steps"][0]["time"] == 0


def clock_of(fields: list[Field]) -> str:
    """The option that tells the steps apart. Load cases share a time, and modes may share a frequency."""
    for field in fields:
        if len(set(readings(field, "time"))) < len(field["steps"]):
            return "step"
    return "time"


def readings(field: Field, clock: str) -> list[float]:
    if clock == "time":
        return [step["time"] for step in field["steps"]]
    return [step["iteration"] if step["step"] == -1 else step["step"] for step in field["steps"]]


def times_of(fields: list[Field], clock: str) -> list[float]:
    """What ParaView takes for times."""
    return sorted({time for field in fields if not is_timeless(field) for time in readings(field, clock)})


def for_panel(message: str) -> str:
    for option, name in PANEL_NAMES.items():
        message = re.sub(rf"(?<!\S){option}\b", f"`{name}`", message)
    return f"souspoint: {message}\n"


def colour_by_von_mises(grid: Any) -> None:
    """ParaView first colours by the active scalars."""
    for arrays in (grid.GetPointData(), grid.GetCellData()):
        for name in map(arrays.GetArrayName, range(arrays.GetNumberOfArrays())):
            if name.endswith("_VMIS"):
                arrays.SetActiveScalars(name)
                return


def wedge_order() -> str:
    return "newer" if (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) >= (9, 7) else "older"


@smproxy.reader(
    name="SouspointReader",
    label="souspoint reader",
    extensions="rmed med mmed",
    file_description="code_aster results, with their sub-points",
)
class SouspointReader(VTKPythonAlgorithmBase):
    """The panel shows the properties in the alphabetical order of their methods."""

    def __init__(self) -> None:
        super().__init__(nInputPorts=0, nOutputPorts=1, outputType="vtkUnstructuredGrid")
        self._settings: dict[str, Any] = {"file": "", "model": "", "concept": "", "mesh": ""}
        self._settings.update(finds_model=True, show=AUTOMATIC, von_mises=True, is_global=False)
        self._contents: dict[str, Any] = {"meshes": [], "fields": []}
        self._source: tuple[Any, ...] = ()
        self._said: set[str] = set()
        self._chosen = vtkDataArraySelection()
        self._chosen.AddObserver(vtkCommand.ModifiedEvent, lambda *_: self.Modified())

    def _set(self, name: str, value: Any) -> None:
        # ParaView gives a blank text as None, or as "None".
        value = "" if value in (None, "None") else value
        if self._settings[name] != value:
            self._settings[name] = value
            self.Modified()

    @smproperty.stringvector(name="FileName", panel_visibility="never")
    @smdomain.filelist()
    @smhint.filechooser(extensions="rmed med mmed", file_description="MED files")
    def SetFileName(self, name: str) -> None:
        self._set("file", name)

    @smproperty.stringvector(name="ModelFile", label="Model File", default_values="")
    @smdomain.filelist()
    @smhint.filechooser(extensions="comm export toml", file_description="Studies and model files")
    def SetModelFile(self, name: str) -> None:
        """The study's .comm or .export, or a model file."""
        self._set("model", name)

    @smproperty.intvector(name="FindModelFile", label="Find Model File", default_values=1)
    @smdomain.xml(CHECK_BOX)
    def SetModelSearch(self, is_on: int) -> None:
        """With no Model File, take the .comm beside the result."""
        self._set("finds_model", bool(is_on))

    @smproperty.stringvector(name="Concept", default_values="", panel_visibility="advanced")
    def SetConcept(self, name: str) -> None:
        """Which AFFE_CARA_ELEM or AFFE_MODELE of the .comm, when several fit."""
        self._set("concept", name)

    @smproperty.stringvector(name="Mesh", default_values="", panel_visibility="advanced")
    def SetMesh(self, name: str) -> None:
        """Which mesh, when the file has several."""
        self._set("mesh", name)

    @smproperty.xml(SHOW)
    def SetShow(self, show: int) -> None:
        self._set("show", show)

    @smproperty.intvector(name="VonMises", label="Von Mises", default_values=1)
    @smdomain.xml(CHECK_BOX)
    def SetVonMises(self, is_on: int) -> None:
        self._set("von_mises", bool(is_on))

    @smproperty.intvector(name="GlobalAxes", label="Global Axes", default_values=0)
    @smdomain.xml(CHECK_BOX)
    def SetGlobalAxes(self, is_on: int) -> None:
        """Otherwise the stresses of shells, grids, fibres and pipes are in local axes, as code_aster writes them."""
        self._set("is_global", bool(is_on))

    @smproperty.dataarrayselection(name="Fields")
    def GetFields(self) -> Any:
        return self._chosen

    @smproperty.doublevector(name="TimestepValues", information_only="1", si_class="vtkSITimeStepsProperty")
    def GetTimestepValues(self) -> list[float] | None:
        return self._times() or None

    def _warn(self, message: str) -> None:
        """Each thing is said once, and not at every step."""
        if message not in self._said and not IDLE_WARNING.match(message):
            self._said.add(message)
            vtkOutputWindow.GetInstance().DisplayWarningText(for_panel(message))

    def _fail(self, error: Exception) -> int:
        vtkOutputWindow.GetInstance().DisplayErrorText(for_panel(str(error)))
        return 0

    def _path(self) -> Path:
        return Path(self._settings["file"]).absolute()

    def _mesh(self) -> str:
        """The one that is named, or else the first that has a field."""
        names = [field["mesh"] for field in self._contents["fields"]] + [m["name"] for m in self._contents["meshes"]]
        return str(self._settings["mesh"] or next(iter(names), ""))

    def _fields(self) -> list[Field]:
        mesh = self._mesh()
        return [field for field in self._contents["fields"] if field["mesh"] == mesh]

    def _clock(self) -> str:
        return clock_of(self._fields())

    def _times(self) -> list[float]:
        return times_of(self._fields(), self._clock())

    def _look(self) -> None:
        """Find what the file holds, again if it has changed."""
        path = self._path()
        mesh = [f"--mesh={self._settings['mesh']}"] if self._settings["mesh"] else []
        source = (path, path.stat().st_mtime_ns, path.stat().st_size, mesh)
        if source != self._source:
            self._contents = json.loads(run(["info", str(path), "--json", *mesh])[0])
            self._source = source
            self._said.clear()
        if len(self._contents["meshes"]) > 1 and not self._settings["mesh"]:
            names = ", ".join(mesh["name"] for mesh in self._contents["meshes"])
            self._warn(f"{path.name} has the meshes {names}; {self._mesh()} is shown, and Mesh chooses another")
        if self._clock() == "step":
            self._warn(f"steps of {path.name} share a time, so ParaView's time is their number, NUME_ORDRE")
        for field in self._fields():
            self._chosen.AddArray(field["name"])

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        try:
            self._look()
        except (CommandError, OSError) as error:
            return self._fail(error)
        information = outputs.GetInformationObject(0)
        information.Remove(Pipeline.TIME_STEPS())
        information.Remove(Pipeline.TIME_RANGE())
        times = self._times()
        if times:
            information.Set(Pipeline.TIME_STEPS(), times, len(times))
            information.Set(Pipeline.TIME_RANGE(), [times[0], times[-1]], 2)
        return 1

    def _time(self, information: Any) -> float | None:
        """The last stored time that is not after the one asked for."""
        times = self._times()
        if not times:
            return None
        key = Pipeline.UPDATE_TIME_STEP()
        asked = information.Get(key) if information.Has(key) else times[0]
        return max((time for time in times if time <= asked + 1e-12 * abs(asked)), default=times[0])

    def _fields_at(self, time: float | None) -> list[Field]:
        fields = []
        lacking = []
        clock = self._clock()
        for field in self._fields():
            if not self._chosen.ArrayIsEnabled(field["name"]):
                continue
            if is_timeless(field) or time in readings(field, clock):
                fields.append(field)
            else:
                lacking.append(field["name"])
        if lacking:
            self._warn(f"these fields lack some of the times, and are not shown at those: {', '.join(lacking)}")
        return fields

    def _job(self, output: Path, fields: list[Field], time: float | None) -> list[str]:
        show = self._settings["show"]
        if show == AUTOMATIC:
            show = POINTS if any("points" in field["on"] for field in fields) else MESH
        path = str(self._path())
        job = ["convert", path, str(output)] if show == MESH else ["cloud", path, "--output", str(output)]
        job += [f"--mesh={self._mesh()}", f"--wedge-order={wedge_order()}"]
        job += [f"--field={field['name']}" for field in fields] or ["--no-fields"]
        if show == SOLID:
            job.append("--solid")
        if not all(map(is_timeless, fields)):
            job.append(f"--{self._clock()}={time!r}")
        if self._settings["is_global"]:
            job.append("--frame=global")
        return job

    def _model(self) -> list[str]:
        model = self._settings["model"]
        if not model and self._settings["finds_model"]:
            found = command_files_beside(self._path())
            if len(found) > 1:
                self._warn(f"choose the Model File among {', '.join(path.name for path in found)}")
            model = found[0] if len(found) == 1 else ""
        concept = [f"--concept={self._settings['concept']}"] if self._settings["concept"] else []
        return [f"--model={Path(model).absolute()}", *concept] if model else []

    def _write(self, job: list[str], has_tensor: bool) -> None:
        """Run the job with what the reader adds by itself, or failing that without it."""
        model = self._model()
        von_mises = ["--derive=von-mises"] if has_tensor and self._settings["von_mises"] else []
        attempts = [(model + von_mises, ""), (model, "there is no von Mises value")]
        if not self._settings["model"]:
            attempts += [
                (von_mises, "the .comm beside it is not used"),
                ([], "neither the .comm nor von Mises is used"),
            ]
        tried: list[list[str]] = []
        failures: list[CommandError] = []
        for options, loss in attempts:
            if options in tried:
                continue
            tried.append(options)
            try:
                warnings = run(job + options)[1]
            except CommandError as error:
                failures.append(error)
                continue
            for warning in [f"{loss}: {failure}" for failure in failures[:1]] + warnings:
                self._warn(warning)
            return
        raise failures[0]

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        grid = vtkUnstructuredGrid.GetData(outputs, 0)
        try:
            self._look()
            time = self._time(outputs.GetInformationObject(0))
            fields = self._fields_at(time)
            with tempfile.TemporaryDirectory(prefix="souspoint-") as folder:
                output = Path(folder) / "step.vtu"
                self._write(self._job(output, fields, time), any("tensor" in field["kind"] for field in fields))
                reader = vtkXMLUnstructuredGridReader()
                reader.SetFileName(str(output))
                reader.Update()
                grid.ShallowCopy(reader.GetOutput())
                colour_by_von_mises(grid)
                for other in sorted(set(output.parent.iterdir()) - {output}):
                    name = other.stem.partition(".")[2]
                    self._warn(f"{name} has other points than those shown; choose it alone in Fields")
        except (CommandError, OSError) as error:
            return self._fail(error)
        if time is not None:
            grid.GetInformation().Set(grid.DATA_TIME_STEP(), time)
        return 1
