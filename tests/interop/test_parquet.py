import duckdb
import polars
import pyarrow.parquet
import pytest

# Some 600,000 rows, so several groups of rows, with more sub-points than a byte can count.
MODEL = "[[elements]]\ngroups = ['VAULT']\nmodelisation = 'DKT'\nthickness = 0.2\nlayers = 400\n"
FIELD = "--name F --on points --set A=Z*INST --set B=0 --time 1,2,3"


def test_polars_reads_parts_of_a_transient_as_one_table(run):
    run("eval frame.mail --model frame.toml --name F --on points --set A=Z*INST --time 1,2,3 -o a.med")
    for rank, steps in enumerate(("1,2", "3")):
        run(f"table a.med --model frame.toml --step {steps} -o part_{rank}.parquet")
    run("table a.med --model frame.toml -o whole.csv")
    parts = polars.scan_parquet("part_*.parquet").collect()
    assert parts.drop("RESULTAT").equals(polars.read_csv("whole.csv").drop("RESULTAT"))


@pytest.mark.parametrize(
    "command",
    [
        "table thick.med --model thick.toml",
        "table thick.med --model thick.toml --where 'A > 1.2' --set 'ROOT=sqrt(X - 2)' --describe",
        "table thick.med --model thick.toml --where 'A > 2'",
        "table thick.med --model thick.toml --envelope max --over time --set 'NONE=sqrt(-1)'",
        "table frame.rmed --model frame.comm --field SIEF_ELGA --on cell-nodes --describe",
        "table frame.rmed --field DEPL",
        "summary frame.rmed --model frame.comm",
    ],
)
def test_three_readers_find_the_rows_of_the_csv_and_true_bounds(run, tmp_path, command):
    (tmp_path / "thick.toml").write_text(MODEL)
    run(f"eval frame.mail --model thick.toml {FIELD} -o thick.med")
    run(f"{command} -o t.parquet")
    run(f"{command} -o t.csv")
    table = polars.read_parquet("t.parquet")
    expected = polars.read_csv("t.csv", schema=table.schema).with_columns(polars.col(polars.String).fill_null(""))
    assert table.equals(expected)
    assert polars.from_arrow(pyarrow.parquet.read_table("t.parquet")).equals(expected)
    assert duckdb.read_parquet("t.parquet").pl().equals(expected)

    file = pyarrow.parquet.ParquetFile("t.parquet")
    for group in range(file.num_row_groups):
        for rank, column in enumerate(polars.from_arrow(file.read_row_group(group))):
            stored = file.metadata.row_group(group).column(rank).statistics
            assert stored.null_count == column.null_count()
            if stored.has_min_max:
                assert (stored.min, stored.max) == (column.min(), column.max())
