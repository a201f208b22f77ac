"""Studies from arrays, and what happens to bad ones. These need NumPy alone."""

import numpy as np
import pytest

import souspoint

SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]


@pytest.fixture
def square():
    return souspoint.from_arrays(SQUARE, {"QUAD4": [(0, 1, 2, 3)]})


def test_a_linear_field_is_projected_exactly_and_survives_a_file(cube):
    block = cube(3)
    block = block.with_field("TEMP", block.mesh.nodes @ [2, 3, 4], on="nodes")
    block.write("block.med")
    table = souspoint.project("block.med", cube(2), onto="points").table("TEMP")
    assert len(table) == 64
    np.testing.assert_allclose(table["TEMP"], 2 * table["COOR_X"] + 3 * table["COOR_Y"] + 4 * table["COOR_Z"])
    assert block.integrate("TEMP")["MOYE_TEMP"] == pytest.approx([4.5])


def test_values_on_sub_points_go_to_the_rows_of_their_table(study):
    points = study.table(no_fields=True, on="points")
    table = study.with_field("H", points["COOR_Z"], on="points").table("H", group="PIPE", layer=1)
    np.testing.assert_array_equal(table["H"], table["COOR_Z"])


def test_every_type_of_cell_comes_back():
    mesh = souspoint.open("types.mail").mesh
    again = souspoint.from_arrays(mesh.nodes, mesh.cells).mesh
    assert len(mesh.cells) > 15
    np.testing.assert_equal(again.cells, mesh.cells)
    polygons = [[0, 1, 2], [0, 1, 2, 3]]
    assert [
        row.tolist() for row in souspoint.from_arrays(SQUARE, {"POLYGON": polygons}).mesh.cells["POLYGON"]
    ] == polygons


def test_any_layout_in_memory_gives_the_same_numbers(square):
    values = np.arange(8.0).reshape(4, 2)
    for array in (
        np.asfortranarray(values),
        values.astype(">f4"),
        values.astype(np.uint8),
        np.repeat(values, 2, 0)[::2],
    ):
        table = square.with_field("F", array, on="nodes", components=["A", "B"]).table("F")
        assert table["B"].tolist() == [1, 3, 5, 7]


def test_a_masked_value_is_no_value(square):
    table = square.with_field("F", np.ma.masked_equal([1, 9, 3, 4], 9), on="nodes").table("F")
    np.testing.assert_array_equal(table["F"], [1, np.nan, 3, 4])


def test_steps_are_added_one_by_one_and_the_first_study_stays_as_it_was(square):
    first = square.with_field("F", np.ones(4), on="nodes", time=0)
    second = first.with_field("F", np.full(4, 2), on="nodes", time=0.5)
    assert second.steps("F") == [(1, 0), (2, 0.5)] and len(first.steps("F")) == 1 and square.fields == []


@pytest.mark.parametrize(
    ("nodes", "cells", "words"),
    [
        (np.zeros(12), {}, r"shape \(12,\)"),
        (np.zeros((3, 4)), {}, r"expected \(nodes, 3\)"),
        ([(0, 0, 0), (1, 0)], {}, "rows of one length|type object"),
        (np.zeros((4, 3), complex), {}, "complex128"),
        ([("a", "b", "c")], {}, "expected real numbers"),
        (None, {}, "expected real numbers"),
        ([(0, 0, np.nan)], {}, "finite|NaN"),
        (SQUARE, [(0, 1, 2)], "expected a dictionary"),
        (SQUARE, {"QUAD": [(0, 1, 2, 3)]}, "QUAD4"),
        (SQUARE, {4: [(0, 1, 2, 3)]}, "expected a text"),
        (SQUARE, {"QUAD4": [(1, 2, 3, 4)]}, "index 4, expected 0 to 3"),
        (SQUARE, {"QUAD4": [(0, 1, 2, -1)]}, "index -1"),
        (SQUARE, {"QUAD4": [(0, 1, 2, 2**32 + 3)]}, "index 4294967299"),
        (SQUARE, {"QUAD4": [(0, 1, 2, 3.0)]}, "float64"),
        (SQUARE, {"QUAD4": (0, 1, 2, 3)}, r"expected \(cells, 4\)"),
        (SQUARE, {"SEG2": [(0, 1, 2, 3)]}, r"expected \(cells, 2\)"),
        (SQUARE, {"POLYGON": [0, 1, 2]}, "a list of nodes for each cell"),
        (SQUARE, {"POLYGON": [[0, 1]]}, "POLYGON"),
        (SQUARE, {"POLYHEDRON": [[0, 1, 2, 3]]}, "faces"),
    ],
)
def test_a_bad_mesh_is_refused(nodes, cells, words):
    with pytest.raises(souspoint.Error, match=words):
        souspoint.from_arrays(nodes, cells)


@pytest.mark.parametrize(
    ("values", "keywords", "words"),
    [
        (np.ones(3), {}, "3 values, expected 1 for each of 4 rows"),
        (np.ones((4, 3)), {}, "name them with `components`"),
        (np.ones((2, 4)), {"components": ["A", "B"]}, r"shape \(2, 4\)"),
        (np.ones((4, 2)), {"components": ["A", "A"]}, "distinct"),
        (np.ones((4, 1, 1)), {}, "expected \\(rows,\\)"),
        (1.0, {}, r"shape \(\)"),
        (np.ones(4, bool), {}, "bool"),
        (np.ones(4), {"on": "node"}, "nodes"),
        (np.ones(4), {"time": np.inf}, "finite"),
        (np.ones(4), {"components": [1]}, "expected a text"),
    ],
)
def test_a_bad_field_is_refused(square, values, keywords, words):
    with pytest.raises(souspoint.Error, match=words):
        square.with_field("F", values, **{"on": "nodes", **keywords})


@pytest.mark.parametrize(
    ("keywords", "words"),
    [({}, "either"), ({"cells": [1]}, "index 1"), ({"nodes": [True, False]}, "bool"), ({"nodes": [[0]]}, "shape")],
)
def test_a_bad_group_is_refused(square, keywords, words):
    with pytest.raises(souspoint.Error, match=words):
        square.with_group("G", **keywords)
