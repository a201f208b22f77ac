"""A mesh under construction, and random geometry."""

import numpy as np

CORNERS = {
    "TRIA": [(0, 0, 0), (1, 0, 0), (0, 1, 0)],
    "QUAD": [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)],
    "TETRA4": [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "PYRAM5": [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0.5, 0.5, 1)],
    "PENTA6": [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (0, 1, 1)],
    "HEXA8": [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)],
}


class Mesh:
    """Each node and each cell is also a group, named P or C and its index."""

    def __init__(self, dimension):
        self.dimension = dimension
        self.nodes = []
        self.cells = []

    def add_nodes(self, points):
        first = len(self.nodes)
        self.nodes.extend(np.asarray(point, float) for point in points)
        return list(range(first, len(self.nodes)))

    def add_cell(self, kind, nodes):
        """Return the name of the cell's group."""
        self.cells.append((kind, nodes))
        return f"C{len(self.cells) - 1}"

    def text(self, random):
        """As a .mail, whose names are not the ranks."""
        cell_names = [f"M{number + 1}" for number in random.permutation(len(self.cells))]
        lines = [f"COOR_{self.dimension}D"]
        for node, point in enumerate(self.nodes):
            lines.append(f"N{node + 1} " + " ".join(f"{x:.16E}" for x in point[: self.dimension]))
        lines.append("FINSF")
        for name, (kind, nodes) in zip(cell_names, self.cells, strict=True):
            lines += [kind, f"{name} " + " ".join(f"N{node + 1}" for node in nodes), "FINSF"]
        for cell, name in enumerate(cell_names):
            lines += [f"GROUP_MA NOM=C{cell}", name, "FINSF"]
        for node in range(len(self.nodes)):
            lines += [f"GROUP_NO NOM=P{node}", f"N{node + 1}", "FINSF"]
        return "\n".join([*lines, "FIN", ""])


def unit(vector):
    return vector / np.linalg.norm(vector)


def any_direction(random):
    return unit(random.normal(size=3))


def any_symmetric(random):
    matrix = random.uniform(-1, 1, (3, 3))
    return (matrix + matrix.T) / 2


def any_rotation(random):
    """One in three puts each axis exactly along another, where code_aster has special cases."""
    if random.random() < 1 / 3:
        matrix = np.eye(3)[random.permutation(3)] * random.choice([-1.0, 1.0], 3)
    else:
        matrix = np.linalg.qr(random.normal(size=(3, 3)))[0]
    return matrix * np.sign(np.linalg.det(matrix))


def placed(points, random):
    """The points, scaled, turned and moved."""
    return random.uniform(0.5, 2) * np.asarray(points, float) @ any_rotation(random).T + random.uniform(-3, 3, 3)


def surface_points(kind, form, random):
    """The nodes of a cell whose form is "regular", "distorted" in its plane, or "curved" out of it."""
    corners = np.array(CORNERS[kind[:4]], float)
    corners[:, 0] += random.uniform(-0.3, 0.3) * corners[:, 1]
    freedom = {"regular": [0, 0, 0], "distorted": [1, 1, 0], "curved": [1, 1, 0.4]}[form]
    corners += random.uniform(-0.15, 0.15, corners.shape) * freedom
    middles = (corners + np.roll(corners, -1, axis=0)) / 2 + random.uniform(-0.05, 0.05, corners.shape) * freedom
    corner_share, middle_share = (-1 / 9, 4 / 9) if len(corners) == 3 else (-1 / 4, 1 / 2)
    centre = corner_share * corners.sum(axis=0) + middle_share * middles.sum(axis=0)
    return placed([*corners, *middles, centre][: int(kind[4:])], random)
