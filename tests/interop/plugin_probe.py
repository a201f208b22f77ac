"""For pvpython: open a file with our reader, set its panel, and print as JSON what it shows at each time."""

import inspect
import json
import os
import sys

from paraview import simple
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow

# ParaView 5.11 calls this, which Python 3.11 has dropped.
inspect.getargspec = inspect.getfullargspec
simple.LoadPlugin(os.path.abspath("reader.py"), ns=globals())
messages = vtkStringOutputWindow()
vtkOutputWindow.SetInstance(messages)

source = simple.OpenDataFile(os.path.abspath(sys.argv[1]))
for name, value in json.loads(sys.argv[2]).items():
    setattr(source, name, value)
source.UpdatePipelineInformation()
times = source.TimestepValues
steps = []
for time in [times] if isinstance(times, float) else list(times or [None]):
    source.UpdatePipeline(time)
    data = source.GetDataInformation()
    ranges = {array.Name: array.GetRange(0) for array in [*source.PointData, *source.CellData]}
    steps.append({"time": time, "cells": data.GetNumberOfCells(), "points": data.GetNumberOfPoints()})
    steps[-1].update(top=data.GetBounds()[5], ranges=ranges)
with open("seen.json", "w") as file:
    json.dump({"steps": steps, "messages": messages.GetOutput()}, file)
