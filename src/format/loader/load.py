"""Command variables at the sub-points of one model, for code_aster 18. Written by souspoint.

With this file on unit 21, a study passes the result to AFFE_VARC, as EVOL:

    result = runpy.run_path("fort.21")["load"](model, cara)

The data follow the code, in one statement that defines `load`. Cells are matched type by type, in their order within
the type, since that order is the same in every form of a mesh. Each is then checked by its nodes and its sub-points.
"""

import base64
import zlib
from typing import Any, NamedTuple

import numpy as np
from code_aster.Cata.Syntax import _F
from code_aster.Commands import CALC_CHAM_ELEM, CREA_CHAMP, CREA_RESU, DEFI_GROUP
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Integers = NDArray[np.int64]
# Pieces of an array of little-endian doubles, each as zlib and then base64.
Packed = list[bytes]


class Step(NamedTuple):
    time: float
    # By cell, then point, then sub-point.
    values: Packed


class Variable(NamedTuple):
    # The field that it was made from.
    origin: str
    result_type: str
    field_name: str
    field_type: str
    component: str
    # For each cell; 0 where it gets no value.
    points: Packed
    steps: list[Step]


class Layout(NamedTuple):
    kinds: list[str]
    # For each cell: its place in `kinds`, its count of sub-points, 1 if it has a section, and its two `marks`.
    cells: Packed
    # For each cell that has a section: where the sub-points of its first Gauss point are.
    sections: Packed


class Cells(NamedTuple):
    """The cells that the file was written for, in its order."""

    # In the model's mesh, from 0.
    indices: Integers
    sub_points: Integers


class WrongModelError(ValueError):
    # This file has no f-string: for each of their fields, Python 3.12 copies all the data that follow.
    def __init__(self, difference: str, *values: object) -> None:
        super().__init__("souspoint wrote this file for another model: " + difference.format(*values))


class Loader(NamedTuple):
    layout: Layout
    variables: list[Variable]

    def load(self, model: Any, cara: Any = None) -> Any:
        """The result, with every step, on the AFFE_MODELE and the AFFE_CARA_ELEM that it was written for."""
        cells = checked_cells(model, cara, self.layout)
        factors = []
        for variable in self.variables:
            blank = new_field(model, cara, variable.field_type, variable.component)
            slots, every_slot = find_slots(blank, variable, cells)
            values = np.zeros(blank.size())
            # To code_aster, NaN is a variable that has not been given.
            values[every_slot] = np.nan
            for step in variable.steps:
                values[slots] = unpack(step.values)
                field = blank.copy()
                field.setValues(values.tolist())
                factors.append(_F(NOM_CHAM=variable.field_name, CHAM_GD=field, INST=step.time))
        factors.sort(key=lambda factor: factor["INST"])
        return CREA_RESU(OPERATION="AFFE", TYPE_RESU=self.variables[0].result_type, AFFE=factors)


def unpack(pieces: Packed) -> Reals:
    return np.frombuffer(b"".join(zlib.decompress(base64.b64decode(piece)) for piece in pieces), "<f8")


def new_field(model: Any, cara: Any, field_type: str, component: str) -> Any:
    keywords = {"AFFE": _F(TOUT="OUI", NOM_CMP=component, VALE=0.0)}
    if cara is not None:
        keywords["AFFE_SP"] = _F(CARA_ELEM=cara)
    if field_type.startswith("ELGA"):
        keywords["OPTION"] = "INI_SP_MATER"
    return CREA_CHAMP(OPERATION="AFFE", TYPE_CHAM=field_type, MODELE=model, PROL_ZERO="OUI", **keywords)


def find_slots(blank: Any, variable: Variable, cells: Cells) -> tuple[Integers, Integers]:
    """The place in the field's own list of each of the file's values, and all the places of that component."""
    blank.setValues(np.arange(blank.size(), dtype=float).tolist())
    numbers, description = blank.getValuesWithDescription(variable.component)
    slot, cell, point, sub_point = (np.array(list_, np.int64) for list_ in (numbers, description[0], *description[2:]))

    points = unpack(variable.points).astype(np.int64)
    rows = points * cells.sub_points
    found = np.bincount(cell, minlength=cells.indices.max() + 1)
    if (wrong := first((rows > 0) & (found[cells.indices] != rows))) is not None:
        index = cells.indices[wrong]
        difference = "cell {} takes {} values of {}, not {}; is its modelisation the same?"
        raise WrongModelError(difference, index + 1, found[index], variable.field_type, rows[wrong])

    first_row = np.full(len(found), -1)
    first_row[cells.indices] = np.where(rows > 0, np.cumsum(rows) - rows, -1)
    stride = np.zeros(len(found), np.int64)
    stride[cells.indices] = cells.sub_points
    is_given = first_row[cell] >= 0
    slots = np.empty(rows.sum(), np.int64)
    slots[(first_row[cell] + point * stride[cell] + sub_point)[is_given]] = slot[is_given]
    return slots, slot


def checked_cells(model: Any, cara: Any, layout: Layout) -> Cells:
    table = unpack(layout.cells).reshape(-1, 9)
    kinds, sub_points, has_section = table[:, :3].astype(np.int64).T
    counts = new_field(model, cara, "ELEM_TEMP_R", "TEMP").toSimpleFieldOnCells()
    elements = counts.getCellsWithValues()
    if len(elements) != len(table):
        elements = stiff_cells(model)
    indices = match_by_type(model.getMesh(), np.sort(elements), np.array(layout.kinds)[kinds])
    tolerances = check_nodes(model.getMesh(), indices, table[:, 3:6], table[:, 6:9])

    found = np.array([counts.getNumberOfSubPointsOfCell(index) for index in indices.tolist()])
    if (wrong := first(found != sub_points)) is not None:
        raise WrongModelError("cell {} has {} sub-points, not {}", indices[wrong] + 1, found[wrong], sub_points[wrong])

    chosen = has_section == 1
    if chosen.any():
        expected = unpack(layout.sections).reshape(-1, 3)
        check_sections(model, cara, Cells(indices[chosen], sub_points[chosen]), expected, tolerances[chosen])
    return Cells(indices, sub_points)


def stiff_cells(model: Any) -> Any:
    """The cells that have stresses, unlike the edges and faces that only carry loads."""
    zeros = _F(TOUT="OUI", NOM_CMP=("SIXX", "NXX", "N"), VALE=(0.0, 0.0, 0.0))
    stress = CREA_CHAMP(OPERATION="AFFE", TYPE_CHAM="ELGA_SIEF_R", MODELE=model, PROL_ZERO="OUI", AFFE=zeros)
    return stress.toSimpleFieldOnCells().getCellsWithValues()


def match_by_type(mesh: Any, elements: Integers, kinds: NDArray[np.str_]) -> Integers:
    """Which of `elements` each of the file's cells is."""
    found = np.array([mesh.getCellTypeName(index) for index in elements.tolist()])
    indices = np.empty(len(kinds), np.int64)
    for kind in np.union1d(kinds, found):
        is_of_kind = kinds == kind
        own = elements[found == kind]
        if len(own) != is_of_kind.sum():
            raise WrongModelError("there are {} elements on {} cells, not {}", len(own), kind, is_of_kind.sum())
        indices[is_of_kind] = own
    return indices


def marks(nodes: Reals) -> tuple[Reals, Reals]:
    """For cells of one size, the mean of their nodes; and a mean with uneven weights, which shows their order too."""
    weights = np.sqrt(np.arange(1, nodes.shape[1] + 1))
    return nodes.mean(axis=1), np.einsum("cnx,n->cx", nodes, weights / weights.sum())


def check_nodes(mesh: Any, indices: Integers, centres: Reals, leanings: Reals) -> Reals:
    """Returns, for each cell, how far a point may be from its place."""
    coordinates = np.array(mesh.getCoordinates().getValues()).reshape(-1, 3)
    connectivity = mesh.getConnectivity()
    sizes = np.array([len(connectivity[index]) for index in indices.tolist()])
    found_centres = np.empty_like(centres)
    found_leanings = np.empty_like(leanings)
    tolerances = np.empty(len(indices))
    for size in np.unique(sizes):
        alike = sizes == size
        nodes = coordinates[np.array([connectivity[index] for index in indices[alike].tolist()])]
        found_centres[alike], found_leanings[alike] = marks(nodes)
        tolerances[alike] = 1e-5 * np.ptp(nodes, axis=1).max(axis=1) + 1e-9 * np.abs(nodes).max(axis=(1, 2))

    if (wrong := first_apart(found_centres, centres, tolerances)) is not None:
        places = show(found_centres[wrong]), show(centres[wrong])
        raise WrongModelError("cell {} is at {}, not at {}", indices[wrong] + 1, *places)
    if (wrong := first_apart(found_leanings, leanings, tolerances)) is not None:
        raise WrongModelError("cell {} has other nodes, or has them in another order", indices[wrong] + 1)
    return tolerances


def check_sections(model: Any, cara: Any, cells: Cells, expected: Reals, tolerances: Reals) -> None:
    if cara is None:
        raise WrongModelError("it has sections, so load needs the AFFE_CARA_ELEM too")
    mesh = model.getMesh()
    # The edges of shells lack COOR_ELGA, and only a group can leave them out.
    group = "SOUSPOINT_SECTIONS"
    mesh.setGroupOfCells(group, cells.indices.tolist())
    try:
        points = CALC_CHAM_ELEM(MODELE=model, CARA_ELEM=cara, GROUP_MA=group, OPTION="COOR_ELGA")
    finally:
        DEFI_GROUP(reuse=mesh, MAILLAGE=mesh, DETR_GROUP_MA=_F(NOM=group))

    # Its rows run by cell, then point, then sub-point.
    simple = points.toSimpleFieldOnCells()
    rows = np.zeros(mesh.getNumberOfCells(), np.int64)
    rows[cells.indices] = [simple.getNumberOfPointsOfCell(index) for index in cells.indices.tolist()]
    rows[cells.indices] *= cells.sub_points
    owner = np.repeat(np.arange(len(cells.indices)), cells.sub_points)
    sub_point = np.arange(len(owner)) - (np.cumsum(cells.sub_points) - cells.sub_points)[owner]
    axes = 3 if "Z" in simple.getComponents() else 2
    found = simple.toNumpy()[0][(np.cumsum(rows) - rows)[cells.indices[owner]] + sub_point, :axes]

    if (wrong := first_apart(found, expected[:, :axes], tolerances[owner])) is not None:
        difference = "sub-point {} of cell {} is at {}, not at {}; are its element and section the same?"
        places = show(found[wrong]), show(expected[wrong, :axes])
        raise WrongModelError(difference, sub_point[wrong] + 1, cells.indices[owner[wrong]] + 1, *places)


def first(is_wrong: NDArray[np.bool_]) -> int | None:
    return int(is_wrong.argmax()) if is_wrong.any() else None


def first_apart(found: Reals, expected: Reals, tolerances: Reals) -> int | None:
    return first(np.abs(found - expected).max(axis=1) > tolerances)


def show(point: Reals) -> str:
    return "(" + ", ".join(format(x, ".9g") for x in point) + ")"
