"""Data frames mean what their CSV does, and arrays take what frames do."""

import random
from pathlib import Path
from typing import Any

import duckdb
import fiberlift as fl
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

pytestmark = pytest.mark.filterwarnings("ignore::fiberlift.FiberliftNote")


def edges_of(report: Any) -> list[tuple[Any, Any]]:
    keys = report.network.keys
    return sorted((keys[one], keys[other]) for one, other in report.network.to_numpy().T.tolist())


def outcome(source: Any, **keywords: Any) -> Any:
    try:
        found = fl.quotient(source, **keywords)
    except fl.InputError:
        return "refused"
    edges = sorted((str(one), str(other)) for one, other in edges_of(found))
    return found.nodes, edges, found.read.guessed, found.read.source_column


def random_frame(draw: random.Random) -> pd.DataFrame:
    names = draw.choice([["crp", " crp", "lacZ ", "fnr", "Node", "a b"], [3, 10, 11, 25, 40, 7]])
    rows = draw.randrange(8, 20)
    ends = draw.choice([("Source", "Target"), ("TF", "Gene"), ("from", "to"), ("pre", "post")])
    columns = {end: draw.choices(names, k=rows) for end in ends}
    others = {
        "score": [draw.random() for _ in range(rows)],
        "kind": draw.choices(["up", "down "], k=rows),
        "paper": [f"PMID{row}" for row in range(rows)],
    }
    for name in draw.sample(sorted(others), draw.randrange(4)):
        columns = {name: others[name], **columns} if draw.random() < 0.5 else columns
        columns[name] = others[name]
    return pd.DataFrame(columns)


@pytest.mark.filterwarnings("ignore::fiberlift.FiberliftWarning")
def test_a_frame_gives_what_its_csv_gives() -> None:
    draw = random.Random(1)
    read = 0
    for _ in range(150):
        frame = random_frame(draw)
        frame.to_csv("net.csv", index=False)
        expected = outcome("net.csv")
        assert outcome(frame) == outcome(pl.from_pandas(frame)) == expected, frame
        read += expected != "refused"
    assert read > 100


@pytest.mark.parametrize("relabel", [int, "n{}".format])
def test_a_frame_can_be_a_matrix(relabel: Any) -> None:
    club = nx.relabel_nodes(nx.karate_club_graph(), relabel)
    found = fl.quotient(nx.to_pandas_adjacency(club), undirected=True)
    assert (found.nodes, found.edges, list(found.network.keys)) == (34, 78, list(club))
    graph = nx.relabel_nodes(nx.DiGraph([(0, 1), (0, 2), (1, 3)]), relabel)
    frame = nx.to_pandas_adjacency(graph)
    assert edges_of(fl.quotient(frame, rows="senders")) == sorted(graph.edges)
    assert edges_of(fl.quotient(frame, rows="receivers")) == sorted(graph.reverse().edges)


def test_a_frame_can_be_a_quotient() -> None:
    frame = pd.DataFrame([[0, 3], [2, 0]], index=["a", "b"], columns=["a", "b"])
    assert fl.Quotient(frame).to_numpy().tolist() == [[0, 3], [2, 0]]
    assert fl.Quotient(frame, rows="senders").to_numpy().tolist() == [[0, 2], [3, 0]]


def test_a_number_is_a_label_of_pandas_or_else_a_position() -> None:
    frame = pd.DataFrame([("a", "b", "x"), ("b", "c", "y")])
    frame.to_csv("net.csv", index=False)
    relabelled = frame.set_axis([7, 0, 9], axis=1)
    expected = [("a", "b"), ("b", "c")]
    for source in [frame, pl.from_pandas(frame.rename(columns=str))]:
        assert edges_of(fl.quotient(source, source_column=0, target_column=1)) == expected
    found = fl.quotient("net.csv", source_column=0, target_column=1, header=True)
    assert edges_of(found) == expected
    assert edges_of(fl.quotient(relabelled, source_column=7, target_column=0)) == expected


def test_indices_of_pandas() -> None:
    nodes = pd.DataFrame({"age": [30, 40, 50, 60]}, index=pd.RangeIndex(4, name="id"))
    edges = pd.DataFrame({"source": [0, 1, 0], "target": [1, 2, 2], "w": [1, 9, 2]})
    assert fl.quotient(edges, node_table=nodes).network.keys == [0, 1, 2, 3]
    assert fl.quotient(edges[edges.w < 5]).network.edges.columns == ["src", "dst", "w"]


def test_odd_columns_are_no_obstacle() -> None:
    ends = {"source": [1, 2], "target": [2, 3]}
    mixed = fl.quotient(pd.DataFrame({**ends, "note": [1, "x"]})).network
    assert pa.table(mixed.edges)["note"].to_pylist() == ["1", "x"]
    assert fl.quotient(pl.DataFrame({**ends, "note": [None, None]})).edges == 2
    large = pd.DataFrame({"source": np.float32([2**27 + 16]), "target": np.float32([1])})
    assert edges_of(fl.quotient(large)) == [(2**27 + 16, 1)]


def test_one_database_gives_both_tables() -> None:
    database = duckdb.connect()
    edges = database.sql("select 1 as source, 2 as target")
    found = fl.quotient(edges, node_table=database.sql("from range(1, 4) t(id)"))
    assert (found.network.keys, found.edges) == ([1, 2, 3], 1)


def test_missing_values_and_keys_of_graphs() -> None:
    graph = nx.MultiDiGraph([(1, 2, "activates", {"w": 1}), (1, 2, "represses", {"w": pd.NA})])
    back = fl.quotient(graph).to_networkx()
    assert [data for *_, data in back.edges(data=True)] == [
        {"w": 1, "key": "activates"},
        {"key": "represses"},
    ]
    masked = np.ma.masked_equal([[9, 1], [9, 9]], 9)
    assert edges_of(fl.quotient(masked, rows="senders")) == [(0, 1)]


def features() -> Any:
    """Nodes 0 and 2 are alike, and node 1 differs from them in one entry."""
    values = np.zeros((3, 1433))
    values[1, 700] = 1e-12
    values[2, 5] = -0.0
    return values


@pytest.mark.parametrize(
    "form",
    [np.array, scipy.sparse.csr_array, np.ndarray.tolist, pd.DataFrame, lambda rows: rows[:, 700]],
)
def test_start_takes_a_value_or_a_row_for_each_node(form: Any) -> None:
    found = fl.quotient(np.empty((2, 0), int), num_nodes=3, start=form(features()))
    assert found.groups() == [[0, 2], [1]]


def test_vectors_in_attributes_are_kept_whole() -> None:
    vectors = list(abs(features()))
    graph = nx.empty_graph(3)
    nx.set_node_attributes(graph, dict(enumerate(vectors)), "x")
    assert fl.quotient(graph, start="x").groups() == [[0, 2], [1]]
    loops = pd.DataFrame({"source": range(3), "target": range(3)})
    nodes = pd.DataFrame({"id": range(3), "x": vectors})
    assert fl.quotient(loops, node_table=nodes, start="x").groups() == [[0, 2], [1]]


@pytest.mark.parametrize("nodes", [[0, 1, 2], [0, 2, 1], [False, True, 2], [0.0, 1, 2]])
def test_an_edge_may_name_its_ends_by_equal_keys(nodes: list[Any]) -> None:
    graph = nx.empty_graph(nodes, nx.DiGraph)
    graph.add_edges_from([(0, 1.0), (True, np.int64(2))])
    found = fl.quotient(graph)
    assert sorted(edges_of(found)) == [(0, 1), (1, 2)]
    assert list(map(type, found.network.keys)) == list(map(type, nodes))


def test_start_goes_by_keys_where_it_has_them() -> None:
    graph = nx.empty_graph("abc")
    assert fl.quotient(graph, start=pd.Series({"c": 1, "b": 1, "a": 0})).groups()[1] == ["b", "c"]
    for start, message in [({"a": 1}, "no value for the node 'b'"), ([1, 2], "2 values for 3")]:
        with pytest.raises(fl.InputError, match=message):
            fl.quotient(graph, start=start)
    with pytest.raises(fl.InputError, match="not known beforehand"):
        fl.quotient(pd.DataFrame({"source": [1], "target": [2]}), start=[0, 1])


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_an_array_of_edges_takes_its_nodes(frame: Any) -> None:
    ends = np.array([[0, 0, 0], [1, 2, 3]])
    nodes = frame({"x": [0, 1, 1, 1, 0], "y": ["p", "p", "p", "q", "p"]})
    found = fl.quotient(ends, node_table=nodes, start=["x", "y"])
    assert found.groups() == [[0, 4], [1, 2], [3]]
    by_id = frame({"id": [3, 1], "x": [5, 6]})
    assert fl.quotient(ends, node_table=by_id).to_networkx().nodes[3]["x"] == 5
    assert edges_of(fl.quotient(ends[:, :2], num_nodes=9)) == [(0, 1), (0, 2)]
    with pytest.raises(fl.InputError, match="above the last node, 3"):
        fl.quotient(ends, num_nodes=3)


def test_a_two_mode_array_has_rows_and_columns_for_keys() -> None:
    found = fl.quotient([[1, 0, 1], [0, 1, 0]], two_mode=True, rows="senders")
    assert edges_of(found)[:2] == [(("row", 0), ("column", 0)), (("row", 0), ("column", 2))]
    assert fl.quotient(np.eye(2), two_mode=True, undirected=True).nodes == 4


def test_arrays_for_other_libraries() -> None:
    net = fl.quotient(nx.Graph([(0, 1), (1, 1)])).network
    assert net.to_numpy(both_directions=True).tolist() == [[0, 1, 1], [1, 1, 0]]
    assert net.to_scipy().indices.dtype == np.int32
    with pytest.raises(fl.InputError, match="other columns"):
        net.edges.__arrow_c_stream__(pa.schema([("one", pa.int8())]).__arrow_c_schema__())
    narrow = pa.schema([("src", pa.int32()), ("dst", pa.int32())])
    assert pa.table(net.edges, schema=narrow).schema == narrow


def test_a_part_is_chosen_from_any_source() -> None:
    rows = [("a", "b", 5), ("b", "a", 5), ("b", "c", 1), ("x", "c", 7), ("c", "c", 9)]
    frame = pd.DataFrame(rows, columns=["source", "target", "weight"])
    frame.to_csv("net.csv", index=False)
    graph = nx.from_pandas_edgelist(frame, edge_attr="weight", create_using=nx.DiGraph)
    for source in [frame, Path("net.csv"), graph, fl.quotient(graph).network]:
        found = fl.quotient(
            source, where="weight>=5", drop_node="x", simplify=True, undirected=True
        )
        assert (list(found.network.keys), edges_of(found)) == (["a", "b", "c"], [("a", "b")])
        assert fl.quotient(source, where={"weight": 5}).edges == 2
    grid = nx.grid_2d_graph(2, 2)
    found = fl.quotient(grid, drop_node=(0, 0), start=[0, 1, 1, 2])
    assert found.groups() == [[(0, 1), (1, 0)], [(1, 1)]]
    assert fl.tree(grid, (0, 1), (1, 0), drop_node=[(0, 0)])
    assert fl.quotient(found, drop_node=(1, 1)).groups() == [[(0, 1), (1, 0)]]
    with pytest.raises(fl.InputError, match="did you mean lacZ"):
        fl.quotient(nx.Graph([("crp", "lacZ")]), drop_node="lacz")


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_every_edge_of_a_graph_or_a_view_keeps_its_attributes(kind: type) -> None:
    graph = kind()
    pairs = ["ca", "ab", "ba", "bb", "dc", "ab", "ea"]
    graph.add_edges_from((*pair, {"line": line}) for line, pair in enumerate(pairs))

    def lines(graph: nx.Graph) -> dict[int, object]:
        order = tuple if graph.is_directed() else frozenset
        return {line: order(ends) for *ends, line in graph.edges(data="line")}

    for given in (graph, graph.subgraph("abcd"), graph.to_undirected(as_view=True).subgraph("cd")):
        assert lines(fl.quotient(given).to_networkx()) == lines(given)
