"""Other engines read our partitioned datasets, and the tables that the recipes write."""

import json
import runpy
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb
import fiberlift as fl
import polars as pl
import pyarrow.dataset as ds
import pytest
import s3_server
from common import ROOT
from deltalake import DeltaTable
from lakes import ODD_NAMES, ring_of, sorted_rows
from pyiceberg.catalog.sql import SqlCatalog

ENGINES = {
    "duckdb": lambda table: duckdb.read_parquet(f"{table}/*/*.parquet", hive_partitioning=True),
    "polars": lambda table: pl.read_parquet(table),
    "pyarrow": lambda table: ds.dataset(table, partitioning="hive").to_table(),
}


def recipe(name: str) -> dict[str, Any]:
    return runpy.run_path(str(ROOT / f"docs/examples/{name}_tables.py"))


@pytest.fixture(params=["typed", "undirected"])
def net(request: pytest.FixtureRequest) -> fl.Network:
    if request.param == "typed":
        return fl.expand(ROOT / "docs/examples/typed.toml", scale=50, weights="random", seed=1)
    return fl.expand([[3, 1], [2, 0]], [200, 100], undirected=True, seed=1)


def assert_same(net: fl.Network, of_engine: dict[str, Any], ours: fl.QuotientReport) -> None:
    """Another engine has every row, and fiberlift finds the network and its direction again."""
    for name, table in net.tables(edge_clusters=True, direction_column=True).items():
        assert sorted_rows(of_engine[name]) == sorted_rows(table)
    directions = {dict(row).get("type") for row in sorted_rows(of_engine["edges"])}
    assert directions == {None if net.directed else "Undirected"}
    assert (ours.directed, ours.nodes, ours.edges) == (net.directed, net.num_nodes, net.num_edges)
    assert sorted(ours.network.sizes) == sorted(net.sizes)


@pytest.mark.parametrize("engine", ENGINES)
def test_engines_read_the_folders_of_clusters(engine: str, tmp_path: Path) -> None:
    net = ring_of(ODD_NAMES, tmp_path)
    for part in range(1, 4):
        layout = {"edge_clusters": True, "partition_by": "cluster", "part": (part, 3)}
        net.write(f"{tmp_path}/", format="parquet", **layout)
    assert json.loads((tmp_path / "_fiberlift/run.json").read_text())["parts"] == 3
    for name, table in net.tables(edge_clusters=True).items():
        assert sorted_rows(ENGINES[engine](tmp_path / name)) == sorted_rows(table)


def test_the_query_of_the_manual_needs_no_join(tmp_path: Path) -> None:
    matrix = [[0, 3, 2], [2, 0, 1], [0, 1, 0]]
    layout = {"format": "parquet", "edge_clusters": True, "partition_by": "cluster"}
    fl.expand(matrix, 10, output=f"{tmp_path}/lake/", **layout)
    query = (ROOT / "docs/data-lakes.md").read_text().split("```sql")[2].split("```")[0]
    found = duckdb.sql(query.replace("'lake/", f"'{tmp_path}/lake/")).fetchall()
    assert sorted(found) == [("1", 20), ("3", 10)]


def test_polars_reads_a_folder_with_one_table(tmp_path: Path) -> None:
    fl.expand([[2]], 10, output=f"{tmp_path}/", format="parquet", table="edges")
    assert pl.read_parquet(tmp_path).shape == (20, 2)


def test_delta(net: fl.Network, tmp_path: Path) -> None:
    delta = recipe("delta")
    delta["write"](net, str(tmp_path))
    of_polars = {name: pl.read_delta(str(tmp_path / name)) for name in ("nodes", "edges")}
    assert_same(net, of_polars, delta["read"](str(tmp_path)))


def test_a_delta_table_is_read_as_its_log_has_it(tmp_path: Path) -> None:
    recipe("delta")["write"](fl.expand([[2]], 10, seed=1), str(tmp_path))
    edges = DeltaTable(tmp_path / "edges")
    edges.delete("dst = 1")
    assert fl.quotient(edges).edges == 18
    assert fl.verify(DeltaTable(tmp_path / "edges", version=0), [[2]], 10)


def test_iceberg(net: fl.Network, tmp_path: Path) -> None:
    catalog = SqlCatalog("test", uri=f"sqlite:///{tmp_path}/catalog", warehouse=tmp_path.as_uri())
    iceberg = recipe("iceberg")
    iceberg["write"].__globals__["ROWS_PER_PART"] = 200
    iceberg["write"](net, catalog, "net")
    tables = {name: catalog.load_table(("net", name)) for name in ("nodes", "edges")}
    assert len(list(tables["edges"].scan().plan_files())) > 1
    of_polars = {
        name: pl.scan_iceberg(table, reader_override="native").collect()
        for name, table in tables.items()
    }
    assert_same(net, of_polars, iceberg["read"](catalog, "net"))


@pytest.fixture(scope="module")
def endpoint(tmp_path_factory: pytest.TempPathFactory) -> Iterator[str]:
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        for name in ("no_proxy", "NO_PROXY"):
            patch.setenv(name, s3_server.HOST)
        with s3_server.serving(tmp_path_factory.mktemp("s3")) as address:
            yield address


def test_s3(net: fl.Network, endpoint: str) -> None:
    s3, client = recipe("s3"), s3_server.client(endpoint)
    prefix = f"{s3_server.BUCKET}/{net.num_edges}"
    s3["write"](net, client, prefix)
    options = {
        "aws_access_key_id": s3_server.KEY,
        "aws_secret_access_key": s3_server.SECRET,
        "aws_region": s3_server.REGION,
        "aws_endpoint_url": endpoint,
        "aws_allow_http": "true",
    }
    of_polars = {
        name: pl.scan_parquet(
            f"s3://{prefix}/{name}/*.parquet", storage_options=options, credential_provider=None
        ).collect()
        for name in ("nodes", "edges")
    }
    assert_same(net, of_polars, s3["read"](client, prefix))
