"""Fibre beams and pipes."""

import numpy as np

from .mesh import Mesh, any_direction, any_rotation, unit
from .part import Part, assert_near

PIPE_RADIUS = 0.1


def section_mesh(random):
    """A row of three uneven cells, in no order of type."""
    mesh = Mesh(2)
    grid = [(0.1 * column, 0.15 * row, 0) for column in range(3) for row in range(2)]
    mesh.add_nodes(np.array(grid) + random.uniform(-0.03, 0.03, (6, 3)))
    cells = [("QUAD4", [0, 2, 3, 1]), ("TRIA3", [2, 4, 5]), ("TRIA3", [2, 3, 5])]
    for rank in random.permutation(3):
        mesh.add_cell(*cells[rank])
    return mesh


def fibre_group(name, random):
    keywords = {"GROUP_FIBRE": name, "COOR_AXE_POUTRE": random.uniform(-0.1, 0.1, 2)}
    if random.random() < 0.6:
        keywords["ANGLE"] = random.uniform(-180, 180)
    if random.random() < 0.4:
        return "SECTION", keywords | {"TOUT_SECT": "OUI"}
    # Few counts, so that different sections often have as many fibres.
    count = random.integers(3, 5)
    triples = np.column_stack([random.uniform(-0.2, 0.2, (count, 2)), random.uniform(0.01, 0.04, count)])
    return "FIBRE", keywords | {"VALE": triples.flatten(), "CARA": str(random.choice(["SURFACE", "DIAMETRE"]))}


def fibre_beam(mesh, random, modelisation):
    """Uniform stretching and bending: the axial stress is `stretch + gradient . arm`."""
    start = random.uniform(-3, 3, 3)
    tangent = any_rotation(random)[0]
    length = random.uniform(0.5, 2)
    nodes = mesh.add_nodes([start, start + length * tangent])
    part = Part(modelisation, [mesh.add_cell("SEG2", nodes)])
    names = [f"{part.groups[0]}_{rank}" for rank in range(random.integers(1, 3))]
    part.fibres = [fibre_group(name, random) for name in names]

    where = {"GROUP_MA": part.groups}
    sizes = {"A": 0.07, "IY": 5e-4, "IZ": 5e-4, "JX": 1e-3, "AY": 1.0, "AZ": 1.0, "EY": 0.0, "EZ": 0.0, "JG": 1e-5}
    section = {"SECTION": "GENERALE", "CARA": list(sizes), "VALE": list(sizes.values())}
    listed = {"GROUP_FIBRE": [str(name) for name in random.permutation(names)], "PREC_AIRE": 1e9, "PREC_INERTIE": 1e9}
    part.characteristics += [("POUTRE", where | section), ("MULTIFIBRE", where | listed)]
    orientation = str(random.choice(["", "ANGL_VRIL", "VECT_Y", "VECT_Z"]))
    if orientation:
        value = random.uniform(-180, 180) if orientation == "ANGL_VRIL" else any_direction(random)
        part.characteristics.append(("ORIENTATION", where | {"CARA": orientation, "VALE": value}))

    stretch = random.uniform(-1, 1)
    gradient = 5 * np.cross(tangent, any_direction(random))
    warping = {"GRX": 0.0} if modelisation == "POU_D_TGM" else {}
    for node, along in zip(nodes, [0, length], strict=True):
        translation = stretch * along * tangent - gradient * along**2 / 2
        part.move(node, translation, -along * np.cross(tangent, gradient), **warping)

    def check(rows, _):
        axial = stretch + (rows.positions() - start) @ gradient
        assert_near("stress", rows.stresses(), axial[:, None, None] * np.outer(tangent, tangent), 1e-8)

    part.check = check
    return part


def centre_line(random, steps_per_cell, bends):
    """Evenly spaced points of straight runs, and of bends in any plane between them."""
    points = [random.uniform(-3, 3, 3)]
    tangent = any_rotation(random)[0]
    for run in range(bends + 1):
        if run > 0:
            inward = unit(np.cross(tangent, any_rotation(random)[0] + 1e-3 * any_direction(random)))
            radius = random.uniform(8, 15) * PIPE_RADIUS
            centre = points[-1] + radius * inward
            step = random.uniform(0.08, 0.2) / steps_per_cell
            angles = step * np.arange(1, steps_per_cell * random.integers(1, 4) + 1)
            points += [centre + radius * (np.sin(angle) * tangent - np.cos(angle) * inward) for angle in angles]
            tangent = np.cos(angles[-1]) * tangent + np.sin(angles[-1]) * inward
        step = random.uniform(0.2, 0.4) / steps_per_cell
        for _ in range(steps_per_cell * random.integers(1, 3)):
            points.append(points[-1] + step * tangent)
    return points


def pipe(mesh, random, modelisation):
    """Clamped at one end, with a moment at the other. The stresses of every cell add up to that moment."""
    steps = 3 if modelisation == "TUYAU_3M" and random.random() < 0.5 else 2
    bends = random.integers(0, 3)
    nodes = mesh.add_nodes(centre_line(random, steps, bends))
    part = Part(modelisation, [])
    for first in range(0, len(nodes) - 1, steps):
        ends = [nodes[first], nodes[first + steps]]
        part.groups.append(mesh.add_cell(f"SEG{steps + 1}", ends + nodes[first + 1 : first + steps]))

    wall = random.uniform(0.04, 0.1) * PIPE_RADIUS
    section = {"GROUP_MA": part.groups, "SECTION": "CERCLE", "CARA": ["R", "EP"], "VALE": [PIPE_RADIUS, wall]}
    section |= {"TUYAU_NCOU": random.integers(1, 4), "TUYAU_NSEC": random.integers(8, 13)}
    part.characteristics.append(("POUTRE", section))
    # code_aster refuses its default generatrix in most bends.
    if bends > 0 or random.random() < 0.5:
        # It also stops on some lines of SEG4 whose generatrix is given at their last node.
        end = nodes[-1] if steps == 2 and random.random() < 0.5 else nodes[0]
        generatrix = {"GROUP_NO": f"P{end}", "CARA": "GENE_TUYAU", "VALE": any_direction(random)}
        part.characteristics.append(("ORIENTATION", generatrix))
    applied = 1e-5 * any_direction(random)
    part.move(nodes[0], np.zeros(3), np.zeros(3))
    part.forces.append({"GROUP_NO": f"P{nodes[-1]}", **dict(zip(("MX", "MY", "MZ"), applied, strict=True))})
    area = np.pi * (PIPE_RADIUS**2 - (PIPE_RADIUS - wall) ** 2)

    def check(rows, _):
        cells = np.array(rows.texts["MAILLE"])
        points, weights, positions = rows["POINT"], rows["W"], rows.positions()
        tractions = np.einsum("rij,rj->ri", rows.stresses(), rows.axis(1))
        for cell in set(cells):
            moment = np.zeros(3)
            for point in set(points):
                ring = (cells == cell) & (points == point)
                arms = positions[ring] - np.average(positions[ring], axis=0, weights=weights[ring])
                moment += weights[ring] @ np.cross(arms, tractions[ring])
            assert_near(f"moment in cell {cell}", moment * area / weights[cells == cell].sum(), applied, 1e-7)

    part.check = check
    return part
