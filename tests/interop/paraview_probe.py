"""For pvpython: print, as JSON, what ParaView finds in each file at its last time."""

import json
import sys

from paraview import simple


def probe(name):
    source = simple.OpenDataFile(name)
    source.UpdatePipelineInformation()
    times = list(source.TimestepValues) if name.endswith((".pvd", ".xdmf")) else []
    source.UpdatePipeline(*times[-1:])
    arrays = [*source.PointData, *source.CellData]
    return {
        "cells": source.GetDataInformation().GetNumberOfCells(),
        "times": times,
        "ranges": {array.Name: array.GetRange(0) for array in arrays},
    }


print(json.dumps({name: probe(name) for name in sys.argv[1:]}))
