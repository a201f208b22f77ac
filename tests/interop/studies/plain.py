"""Elements without sub-points, which share a file with the others."""

import numpy as np

from .mesh import CORNERS, any_direction, any_symmetric, placed
from .part import Part, assert_near


def solid(mesh, random, modelisation):
    kind = str(random.choice(["TETRA4", "PYRAM5", "PENTA6", "HEXA8"]))
    corners = np.array(CORNERS[kind], float)
    nodes = mesh.add_nodes(placed(corners + random.uniform(-0.1, 0.1, corners.shape), random))
    part = Part(modelisation, [mesh.add_cell(kind, nodes)])
    strain = any_symmetric(random)
    for node in nodes:
        part.move(node, strain @ mesh.nodes[node])
    part.check = lambda rows, _: assert_near("stress", rows.stresses(), strain, 1e-8)
    return part


def spring(mesh, random, modelisation):
    kind, matrix, count = [("POI1", "K_T_D_N", 1), ("SEG2", "K_T_D_L", 2)][random.integers(2)]
    nodes = mesh.add_nodes(random.uniform(-3, 3, (count, 3)))
    part = Part(modelisation, [mesh.add_cell(kind, nodes)])
    part.characteristics.append(("DISCRET", {"GROUP_MA": part.groups, "CARA": matrix, "VALE": [1.0, 2.0, 3.0]}))
    for node in nodes:
        part.move(node, any_direction(random))
    return part
