"""Datasets that verify by themselves, streams that equal the files, and tables that are lazy."""

import pickle
from pathlib import Path
from typing import Any

import fiberlift as fl
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::fiberlift.FiberliftWarning")
EXAMPLES = Path(__file__).parents[3] / "docs/examples"
UNDIRECTED = [[3, 1], [2, 0]]
NETWORKS = {
    "plain": lambda: fl.expand([[0, 3], [1, 1]], 30_000, seed=1),
    "typed": lambda: fl.expand(EXAMPLES / "typed.toml", scale=3, weights="random", seed=1),
    "undirected": lambda: fl.expand(UNDIRECTED, [20, 10], undirected=True, seed=1),
    "shuffled": lambda: fl.expand(EXAMPLES / "typed.toml", scale=3, shuffle=True, seed=1),
    "read": lambda: fl.quotient(EXAMPLES / "genes.csv", edge_type="Effect").network,
}


@pytest.mark.parametrize("options", [{}, {"edge_clusters": True, "keep_ids": True}])
@pytest.mark.parametrize("name", NETWORKS)
def test_tables_equal_the_files(name: str, options: dict[str, Any], tmp_path: Path) -> None:
    net = NETWORKS[name]()
    net.write(tmp_path / "net.arrow", **options)
    files = {"edges": "net.arrow", "nodes": "net.nodes.arrow"}
    for key, table in net.tables(**options).items():
        written = pa.ipc.open_file(tmp_path / files[key]).read_all()
        assert pa.table(table).equals(written, check_metadata=True)
        assert (len(table), table.columns) == (len(written), written.column_names)
        parts = [pickle.loads(pickle.dumps(table.part(index, 3))) for index in (1, 2, 3)]
        assert pa.concat_tables(map(pa.table, parts)).equals(written)


def test_a_stream_is_made_as_it_is_read() -> None:
    edges = fl.expand([[10]], 10**11, seed=1).tables()["edges"]
    assert next(iter(pa.RecordBatchReader.from_stream(edges)))["dst"][0].as_py() == 1


def test_the_direction_survives_without_metadata() -> None:
    edges = pa.table({"src": [1, 2], "dst": [2, 3], "type": ["road", "rail"]})
    for undirected in (True, False):
        net = fl.quotient(edges, undirected=undirected).network
        frame = pl.DataFrame(net.tables(direction_column=True)["edges"])
        assert frame.columns[2:] == (["input_type", "type"] if undirected else ["type"])
        assert fl.quotient(frame).directed != undirected


@pytest.mark.parametrize("name", ["typed", "undirected", "shuffled"])
def test_a_network_writes_a_dataset_that_verifies(name: str, tmp_path: Path) -> None:
    net = pickle.loads(pickle.dumps(NETWORKS[name]()))
    for part in (1, 2, 3):
        net.write(f"{tmp_path}/", format="parquet", partition_by="cluster", part=(part, 3))
    report = fl.verify(tmp_path)
    assert report and report.streamed and report.edges == net.num_edges
    assert sum(fl.verify(tmp_path, part=(part, 2)).edges for part in (1, 2)) == net.num_edges

    last = max(tmp_path.glob("edges/*/part-00003-*-last.parquet"))
    rows = pq.ParquetFile(last).read()
    pq.write_table(rows.slice(1), last)
    assert fl.verify(tmp_path, part="1/2") and not fl.verify(tmp_path, part="2/2")
    pq.write_table(rows, last)
    assert fl.verify(tmp_path)


def test_the_last_of_several_samples_records_its_own_seed(tmp_path: Path) -> None:
    net = fl.expand([[2]], 50, seed=1, samples=2, output=tmp_path / "{seed}.csv")
    net.write(f"{tmp_path}/lake/", format="parquet")
    assert fl.verify(tmp_path / "lake")


def test_only_a_dataset_verifies_without_a_quotient() -> None:
    with pytest.raises(fl.InputError, match="a quotient is needed"):
        fl.verify(fl.expand([[1]], 3))


LAZY = {
    "dataset": lambda table: ds.dataset(table, partitioning="hive"),
    "scanner": lambda table: ds.dataset(table, partitioning="hive").scanner(),
    "polars": pl.scan_parquet,
}


@pytest.mark.parametrize("kind", LAZY)
def test_lazy_tables_are_read(kind: str, tmp_path: Path) -> None:
    matrix, layout = [[0, 0, 0], [2, 1, 0], [0, 0, 0]], {"partition_by": "cluster"}
    fl.expand(matrix, [4, 5, 2], output=f"{tmp_path}/", format="parquet", **layout)
    edges, nodes = (LAZY[kind](tmp_path / table) for table in ("edges", "nodes"))
    assert fl.verify(edges, matrix, [4, 5, 2], node_table=nodes)
    found = fl.quotient(edges, node_table=nodes, start="cluster")
    assert found.groups() == [[1, 2, 3, 4], [5, 6, 7, 8, 9], [10, 11]]


def test_a_pyarrow_dataset_keeps_its_direction(tmp_path: Path) -> None:
    NETWORKS["undirected"]().write(f"{tmp_path}/", format="parquet")
    assert not fl.quotient(ds.dataset(tmp_path / "edges")).directed
