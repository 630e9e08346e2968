"""Other libraries' objects in, and out again."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import duckdb
import fiberlift as fl
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

Q = [[0, 3, 2], [2, 0, 1], [0, 1, 0]]


@pytest.mark.parametrize(
    "keys",
    [
        [(0, 1), frozenset("a"), 2.5, "x"],
        [1, "1", " 1", ""],
        [3, 2, 1, 0],
        [1, 2, 3, 4],
        [10**30, -1, 0, 7],
    ],
)
def test_networkx_keeps_keys_and_attributes(keys: list[Any]) -> None:
    hub, one, other, alone = keys
    graph = nx.DiGraph()
    graph.add_nodes_from([(hub, {"age": 3, "ok": True}), (one, {"age": np.int64(4)}), other, alone])
    graph.add_edges_from([(hub, one), (hub, other)], sign="007", score=0.1)
    found = fl.quotient(graph, edge_type="sign")
    assert found.groups() == [[hub, alone], [one, other]]
    assert fl.fibers(graph).fibers[1].regulators == [hub]
    assert fl.tree(found, one, other).differing_level is None
    back = found.to_networkx()
    assert dict(back.nodes(data=True)) == {
        hub: {"cluster": 0, "age": 3, "ok": True},
        one: {"cluster": 1, "age": 4},
        other: {"cluster": 1},
        alone: {"cluster": 0},
    }
    assert back.edges[hub, one] == {"kind": "007", "sign": "007", "score": 0.1}
    assert found.to_igraph().vs["name"] == keys
    assert fl.quotient(found.to_igraph()).groups() == found.groups()


def test_direction_loops_and_repeats_are_kept() -> None:
    graph = nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 2)])
    net = fl.quotient(graph).network
    assert nx.utils.edges_equal(net.to_networkx().edges(), graph.edges())
    assert not net.to_igraph().is_directed() and net.to_igraph().ecount() == 4
    assert (net.to_scipy() != nx.to_scipy_sparse_array(graph)).nnz == 0
    karate = igraph.Graph.Famous("Zachary")
    assert fl.quotient(karate).num_clusters == 27


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_matrix, scipy.sparse.csc_array, list])
def test_matrices_are_read_the_way_round_that_is_said(form: Callable[[Any], Any]) -> None:
    star = [[0, 1, 1], [0, 0, 0], [0, 0, 0]]
    assert fl.quotient(form(star), rows="senders").network.to_numpy().tolist() == [[0, 0], [1, 2]]
    assert fl.quotient(form(star), rows="receivers").network.to_numpy().tolist() == [[1, 2], [0, 0]]
    path = form([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    assert (fl.quotient(path).edges, fl.quotient(path, undirected=True).edges) == (4, 2)


def test_our_own_arrays_come_back() -> None:
    net = fl.expand(Q, 10)
    with pytest.warns(fl.FiberliftNote, match="read as edges"):
        assert fl.verify(net.to_numpy(), Q, 10)
    assert fl.verify(net.to_scipy(), Q, 10, rows="senders")
    assert fl.verify(net.edges, Q, 10)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch])
@pytest.mark.parametrize("keys", [["b", "a", "A"], [30, -2, 10**12], ["1", "2", "3"], [1, 2, 3]])
def test_tables_speak_in_their_own_keys(frame: Callable[[Any], Any], keys: list[Any]) -> None:
    edges = {"w": [0.5, 0.5], "source": [keys[0]] * 2, "target": keys[1:]}
    found = fl.quotient(frame(edges), weighted=True, weight_column="w")
    assert sorted(map(set, found.groups()), key=len) == [{keys[0]}, set(keys[1:])]
    back = pa.table(fl.rewire(frame(edges)).edges).to_pydict()
    assert (back["src"], set(back["dst"]), back["w"]) == ([keys[0]] * 2, set(keys[1:]), [0.5] * 2)
    nodes = frame({"id": keys, "tissue": ["gut", "gut", "skin"]})
    assert fl.quotient(frame(edges), node_table=nodes, start="tissue").num_clusters == 3


def test_a_file_speaks_in_its_names() -> None:
    Path("named.csv").write_text("from,to\nsun,oak\nsun,elm\n")
    Path("numbered.csv").write_text("10,20\n10,30\n")
    assert fl.quotient("named.csv").groups() == [["sun"], ["oak", "elm"]]
    assert fl.quotient(Path("numbered.csv")).groups() == [[10], [20, 30]]


def test_types_and_names_of_clusters_reach_the_tables() -> None:
    links = pl.DataFrame(
        {"from": ["a", "a"], "to": ["b", "b"], "count": [1, 2], "kind": ["+", "-"]}
    )
    net = fl.expand(links, 4, seed=1)
    assert pl.DataFrame(net.nodes).row(5) == (5, 1, "b")
    edges = pl.DataFrame(net.edges)
    assert edges["kind"].to_list() == [net.edge_types[kind] for kind in net.kinds]
    assert edges["kind"].to_list() == net.to_igraph().es["kind"]
    assert fl.verify(net.to_networkx(), links, 4)


def test_arrays_streams_and_parts_agree_on_any_threads() -> None:
    net = fl.expand([[0, 0, 0], [3, 1, 0], [0, 0, 0]], [600_000, 1_200_000, 5], seed=1)
    ends = net.to_numpy(threads=3)
    assert np.array_equal(ends, net.to_numpy(threads=1))
    parts = pa.concat_tables(pa.table(net.edges.part(part, 3)) for part in (1, 2, 3))
    assert np.array_equal([parts["src"], parts["dst"]], ends)
    assert np.array_equal(pa.table(net.nodes)["cluster"], net.clusters)


def test_duckdb_reads_the_start_of_a_trillion_edges() -> None:
    edges = fl.expand([[10]], 1e11, seed=1).edges
    first = pa.RecordBatchReader.from_stream(edges).read_next_batch()
    assert len(edges) == 10**12 and first["dst"][10].as_py() == 1
    edges = edges.part(5, 10**6)
    assert duckdb.sql("SELECT count(*), min(dst) FROM edges").fetchall() == [(10**6, 400_000)]


@pytest.mark.parametrize("library", ["networkx", "igraph", "scipy.sparse"])
def test_a_missing_library_is_named(library: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, library, None)
    package = library.split(".")[0]
    with pytest.raises(fl.MissingLibraryError, match=f"pip install {package}"):
        getattr(fl.expand(Q), f"to_{package}")()
