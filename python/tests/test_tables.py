"""Tables reach NumPy, Arrow and the frames whole, and without a copy."""

import gc
import pickle

import duckdb
import numpy as np
import polars
import pyarrow
import pytest
from polars.testing import assert_frame_equal

import souspoint

QUERIES = [
    dict(field="SIEF_ELGA", describe=True, weights=True, derive="von-mises"),
    dict(field="SIEF_ELGA", where="VMIS > 235"),
    dict(field="SIEF_ELGA", envelope="max", over=["cell", "time"]),
    dict(field="SIEF_ELGA", group="VAULT", on="cell-nodes"),
    dict(field="SIEF_ELGA", top=5),
    dict(field="DEPL"),
]


def plain(frame):
    return frame.with_columns(polars.col(polars.Categorical).cast(polars.String))


@pytest.mark.parametrize("query", QUERIES, ids=str)
def test_columns_are_those_of_the_csv(study, query):
    table = study.table(**query)
    table.write("t.csv")
    ours = plain(polars.DataFrame(table))
    assert len(ours) > 0
    named = [name for name in ("MAILLE", "NOEUD") if name in table]
    written = polars.read_csv("t.csv", schema={**ours.schema, **dict.fromkeys(named, polars.String)})
    written = written.with_columns(polars.col(named).str.slice(1).cast(polars.Int32))
    assert_frame_equal(ours, written, check_exact=True)
    assert table.columns == polars.read_csv("t.csv", n_rows=0).columns
    for name in table.columns:
        np.testing.assert_array_equal(table[name], ours[name].to_numpy(), name)

    assert_frame_equal(plain(polars.concat(map(polars.DataFrame, study.batches(**query)))), ours)
    assert_frame_equal(plain(polars.DataFrame(pickle.loads(pickle.dumps(table)))), ours)
    assert_frame_equal(plain(polars.from_pandas(table.to_pandas())), ours)


def test_numbers_are_integers_even_where_the_file_has_names():
    table = souspoint.open("frame.mail", model="frame.comm").table(on="cell-nodes", group="BEAM")
    assert all(table[name].dtype.kind == "i" for name in ("MAILLE", "NOEUD", "SOUS_POINT"))


def test_numbers_lead_to_the_meshs_arrays(study):
    table = study.table("DEPL", step=1)
    np.testing.assert_array_equal(table["NOEUD"], study.mesh.node_numbers)
    np.testing.assert_array_equal(table["COOR_Z"], study.mesh.nodes[:, 2])
    cells = study.table("SIEF_ELGA", group="PIPE")["MAILLE"]
    assert set(cells) == set(study.mesh.cell_numbers[study.mesh.cell_groups["PIPE"]])


def test_numpy_arrow_and_polars_read_one_buffer_which_outlives_the_table(study):
    table = study.table("SIEF_ELGA")
    for name in ("SIXX", "MAILLE"):
        assert np.shares_memory(table[name], table[name])
        assert np.shares_memory(table[name], pyarrow.table(table)[name].chunk(0).to_numpy())
        assert np.shares_memory(table[name], polars.DataFrame(table)[name].to_numpy(allow_copy=False))
    column = table["SIXX"]
    expected = column.copy()
    with pytest.raises(ValueError, match="read-only"):
        column[0] = 0
    del table
    gc.collect()
    study.table("SIEF_ELGA", frame="global")
    np.testing.assert_array_equal(column, expected)


def test_duckdb_queries_a_table_by_its_name(study):
    stress = study.table("SIEF_ELGA", describe=True)
    rows = duckdb.sql("select GROUP_MA, count(LAYER), max(SIXX) from stress group by all order by all").fetchall()
    pipe = stress["GROUP_MA"] == "PIPE"
    assert rows[:2] == [("BEAM", 0, pytest.approx(rows[0][2])), ("PIPE", pipe.sum(), stress["SIXX"][pipe].max())]


def test_a_frame_of_pandas_is_the_users_to_change(study):
    table = study.table("DEPL")
    frame = table.to_pandas()
    frame.loc[0, "DZ"] = 7.0
    assert table["DZ"][0] != 7


def test_sheets_are_tables_too(study):
    for table in (study.summary(), study.integrate("SIEF_ELGA", group="PIPE"), souspoint.diff(study, study)):
        again = pickle.loads(pickle.dumps(table))
        assert repr(again) == repr(table)
        assert pyarrow.table(again).equals(pyarrow.table(table)) and len(table) > 0


def test_a_wide_table_shows_its_values_within_120_columns(study):
    lines = repr(study.table("SIEF_ELGA", describe=True, axes=True)).splitlines()
    assert max(map(len, lines)) <= 120 and len(lines) < 14
    assert "SIXX" in "".join(lines)


def test_pyvista_gets_the_tables_values_in_pieces_of_positive_volume(study):
    table = study.table("SIEF_ELGA", time=1, weights=True)
    points = study.cloud("SIEF_ELGA", time=1).to_pyvista()
    np.testing.assert_array_equal(points.points[:, 2], table["COOR_Z"])
    np.testing.assert_array_equal(points["RESU____SIEF_ELGA"][:, 0], table["SIXX"])
    prism = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (0, 1, 1)]
    grid = souspoint.from_arrays(prism, {"PENTA6": [range(6)]}).to_pyvista()
    assert grid.compute_cell_sizes()["Volume"] == pytest.approx([0.5])


def test_a_projections_own_table_keeps_the_points_that_get_no_value(study, cube):
    source = cube(2).eval("T", {"T": "X"}, on="nodes")
    projected = souspoint.project(source, study, max_distance=1e-9, distance=True, quiet=2)
    table = projected.table("T")
    assert len(table) == len(study.mesh.nodes)
    np.testing.assert_array_equal(np.isnan(table["T"]), table["DISTANCE"] > 1e-9)
    for field in ("T", ["T"]):
        named = souspoint.project(source, study, field=field, max_distance=1e-9, quiet=2)
        np.testing.assert_array_equal(named.table("T")["T"], table["T"])
    assert len(projected.table("T", where="T > 0.1")) == np.sum(table["T"] > 0.1)
