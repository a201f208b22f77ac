"""Plates, thick shells, grids and membranes: one cell each, with every node moved."""

import numpy as np

from .mesh import any_direction, any_symmetric, surface_points, unit
from .part import Name, Part, assert_near


def one_cell(mesh, random, modelisation, kinds):
    """Return the part, the form of its cell, and the cell's nodes."""
    kind = str(random.choice(kinds))
    form = str(random.choice(["regular", "distorted", "curved"]))
    nodes = mesh.add_nodes(surface_points(kind, form, random))
    return Part(modelisation, [mesh.add_cell(kind, nodes)]), form, nodes


def direction_keyword(random, angle_names, vector_names):
    if random.random() < 0.5:
        return {str(random.choice(angle_names)): (random.uniform(-180, 180), random.uniform(-80, 80))}
    return {str(random.choice(vector_names)): any_direction(random)}


def shell_keywords(part, random, thickest):
    keywords = {"GROUP_MA": part.groups, "EPAIS": random.uniform(0.2, 1) * thickest}
    keywords["COQUE_NCOU"] = random.integers(1, 6)
    return keywords | direction_keyword(random, ["ANGL_REP"], ["VECTEUR"])


def varying(size):
    return Name(f'FORMULE(NOM_PARA=("X", "Y", "Z"), VALE="{size} * (1 + X * X / 20 + Y / 30 - Z / 40)")')


def in_plane(tensors, normals):
    projection = np.eye(3) - normals[..., :, None] * normals[..., None, :]
    return projection @ tensors @ projection


def plate_normal(points):
    return unit(np.cross(points[2] - points[0], points[-1] - points[1]))


def check_forces(rows, tensor):
    for name, number in [("NXX", 1), ("NYY", 2)]:
        assert_near(name, rows[name], np.einsum("ri,ij,rj->r", rows.axis(number), tensor, rows.axis(number)), 1e-8)


def plate(mesh, random, modelisation):
    """Uniform stretching and bending: the stress is `strain + height * curvature`."""
    part, form, nodes = one_cell(mesh, random, modelisation, ["TRIA3", "QUAD4"])
    keywords = shell_keywords(part, random, 0.3)
    # code_aster refuses an offset on Q4G's triangles.
    if random.random() < 0.6 and (modelisation, len(nodes)) != ("Q4G", 3):
        keywords |= {"EXCENTREMENT": random.uniform(-0.3, 0.3), "INER_ROTA": "OUI"}
    if random.random() < 0.2:
        keywords["EPAIS_FO"] = varying(keywords.pop("EPAIS"))
        if "EXCENTREMENT" in keywords:
            keywords["EXCENTREMENT_FO"] = varying(keywords.pop("EXCENTREMENT"))
    part.characteristics.append(("COQUE", keywords))

    points = np.array([mesh.nodes[node] for node in nodes])
    centre = points.mean(axis=0)
    normal = plate_normal(points)
    strain = in_plane(any_symmetric(random), normal)
    # A warped cell has no one plane to measure heights from, and DST bends uniformly only on a parallelogram.
    is_uneven = len(nodes) == 4 and (form == "curved" or (form == "distorted" and modelisation == "DST"))
    curvature = np.zeros((3, 3)) if is_uneven else in_plane(5 * any_symmetric(random), normal)
    for node, arm in zip(nodes, points - centre, strict=True):
        sag = -arm @ curvature @ arm / 2
        part.move(node, strain @ arm + sag * normal, np.cross(normal, curvature @ arm))

    def check(rows, _):
        heights = (rows.positions() - centre) @ normal
        expected = strain + heights[:, None, None] * curvature
        assert_near("stress", in_plane(rows.stresses(), normal), expected, 1e-8)

    part.check = check
    return part


def global_plate(mesh, random, modelisation):
    """Uniform stretching, which a plate without sub-points gives back as forces in its own axes."""
    part, _, nodes = one_cell(mesh, random, modelisation, ["TRIA3", "QUAD4"])
    keywords = shell_keywords(part, random, 0.3) | {"COQUE_NCOU": 1}
    if modelisation == "DKTG" and random.random() < 0.5:
        keywords |= {"EXCENTREMENT": random.uniform(-0.3, 0.3), "INER_ROTA": "OUI"}
    part.characteristics.append(("COQUE", keywords))
    points = np.array([mesh.nodes[node] for node in nodes])
    strain = in_plane(any_symmetric(random), plate_normal(points))
    for node, point in zip(nodes, points, strict=True):
        part.move(node, strain @ point, np.zeros(3))
    part.check = lambda rows, _: check_forces(rows, keywords["EPAIS"] * strain)
    return part


def thick_shell(mesh, random, modelisation):
    """A uniform strain. code_aster extends the components from its reduced points, which blurs it on uneven cells."""
    part, form, nodes = one_cell(mesh, random, modelisation, ["TRIA7", "QUAD9"])
    part.characteristics.append(("COQUE", shell_keywords(part, random, 1e-3)))
    strain = any_symmetric(random)
    for node in nodes[:-1]:
        part.move(node, strain @ mesh.nodes[node], np.zeros(3))
    part.move(nodes[-1], [], np.zeros(3))

    def check(rows, axes_at):
        normals = rows.axis(3)
        found = in_plane(rows.stresses(), normals)
        assert_near("stress", found, in_plane(strain, normals), 1e-8 if form == "regular" else 0.15)

        # The centre has the mean of the components at the reduced points, with nothing blurred.
        reduced = axes_at("RIGI")
        is_centre = rows["POINT"] == (1 if len(nodes) == 7 else 9)
        for first, second in [(1, 1), (1, 2), (2, 2)]:
            expected = np.einsum("ri,ij,rj->r", reduced.axis(first), strain, reduced.axis(second)).mean()
            local = np.einsum("ri,rij,rj->r", rows.axis(first), rows.stresses(), rows.axis(second))
            assert_near("stress at the centre", local[is_centre], expected, 5e-3 if form == "curved" else 1e-8)

    part.check = check
    return part


def grid(mesh, random, modelisation):
    """A uniform strain, of which the bars feel the part along them."""
    is_offset = modelisation == "GRILLE_EXCENTRE"
    kinds = ["TRIA3", "QUAD4"] if is_offset else ["TRIA3", "QUAD4", "TRIA6", "QUAD8"]
    part, _, nodes = one_cell(mesh, random, modelisation, kinds)
    keywords = {"GROUP_MA": part.groups, "SECTION": 0.01}
    keywords |= direction_keyword(random, ["ANGL_REP_1", "ANGL_REP_2"], ["VECT_1", "VECT_2"])
    if is_offset:
        keywords["EXCENTREMENT"] = random.uniform(-0.3, 0.3)
    part.characteristics.append(("GRILLE", keywords))
    strain = any_symmetric(random)
    for node in nodes:
        part.move(node, strain @ mesh.nodes[node], np.zeros(3) if is_offset else None)

    def check(rows, _):
        bars = rows.axis(1)
        along = np.einsum("ri,ij,rj->r", bars, strain, bars)
        assert_near("stress", rows.stresses(), np.einsum("r,ri,rj->rij", along, bars, bars), 1e-8)

    part.check = check
    return part


def membrane(mesh, random, modelisation):
    """A uniform strain, which a membrane of unit stiffness gives back as forces in its own axes."""
    part, _, nodes = one_cell(mesh, random, modelisation, ["TRIA3", "QUAD4", "TRIA6", "QUAD8"])
    keywords = {"GROUP_MA": part.groups, "EPAIS": 0.01}
    keywords |= direction_keyword(random, ["ANGL_REP_1", "ANGL_REP_2"], ["VECT_1", "VECT_2"])
    part.characteristics.append(("MEMBRANE", keywords))
    strain = any_symmetric(random)
    for node in nodes:
        part.move(node, strain @ mesh.nodes[node])
    part.check = lambda rows, _: check_forces(rows, strain)
    return part


def meridian(mesh, random, modelisation):
    """A shell of revolution, stretched along its radius and along its axis."""
    start = np.array([random.uniform(2, 4), random.uniform(-2, 2), 0])
    angle = random.uniform(0, 2 * np.pi)
    chord = np.array([np.cos(angle), np.sin(angle), 0])
    bulge = random.choice([0, 1]) * random.uniform(-0.1, 0.1) * np.cross([0, 0, 1], chord)
    nodes = mesh.add_nodes([start, start + chord, start + chord / 2 + bulge])
    part = Part(modelisation, [mesh.add_cell("SEG3", nodes)])
    keywords = {"GROUP_MA": part.groups, "EPAIS": random.uniform(0.02, 0.2), "COQUE_NCOU": random.integers(1, 6)}
    part.characteristics.append(("COQUE", keywords))
    radial, axial = random.uniform(-1, 1, 2)
    strain = np.diag([radial, axial, radial])
    for node in nodes:
        part.move(node, (strain @ mesh.nodes[node])[:2], DRZ=0.0)

    def check(rows, _):
        normals = rows.axis(3)
        assert_near("stress", in_plane(rows.stresses(), normals), in_plane(strain, normals), 1e-8)

    part.check = check
    return part
