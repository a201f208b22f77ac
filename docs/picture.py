"""Render the recipes' picture with ParaView: xvfb-run -a pvpython docs/picture.py SOUSPOINT."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from paraview import simple

ROOT = Path(__file__).resolve().parent.parent
STRESS = "RESU____SIEF_ELGA"


def show(path: Path) -> Any:
    view = simple.GetActiveViewOrCreate("RenderView")
    display = simple.Show(simple.XMLUnstructuredGridReader(FileName=[str(path)]), view)
    display.Representation = "Surface With Edges"
    display.EdgeColor = [0.25, 0.25, 0.3]
    display.Ambient, display.Diffuse = 0.25, 0.8
    simple.ColorBy(display, ("CELLS", STRESS, "SIXX"))
    colours = simple.GetColorTransferFunction(STRESS)
    colours.RescaleTransferFunction(-280, 280)
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle, bar.Orientation, bar.WindowLocation = "SIXX (MPa)", "", "Horizontal", "Lower Center"
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.AddRangeLabels = 0
    return view


def main(program: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        solid = Path(folder) / "frame.vtu"
        command = [program, "cloud", "fixtures/frame.rmed", "--model", "fixtures/frame.comm", "--solid"]
        subprocess.run([*command, "-o", str(solid)], cwd=ROOT, check=True)
        view = show(solid)
        view.UseColorPaletteForBackground, view.Background, view.OrientationAxesVisibility = 0, [1, 1, 1], 0
        view.ViewSize = [1300, 580]
        simple.Render(view)
        view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = [5.2, -6.5, 3.0], [1.75, 0, 0.56], [0, 0, 1]
        view.CameraViewAngle = 14.2
        simple.SaveScreenshot(str(ROOT / "docs" / "frame.png"), view, ImageResolution=view.ViewSize)


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()))
