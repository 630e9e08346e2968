"""`reduced_matrix`, `shuffle`, `compare`, `patterns` and `invent`."""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import fiberlift as fl
import networkx as nx
import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::fiberlift.FiberliftWarning")

Q = [[0, 3, 2], [2, 0, 1], [0, 1, 0]]
WORM = pd.DataFrame(
    [(*ends, "chemical") for ends in ("ab", "ac", "bd", "ce")]
    + [(*ends, "electrical") for ends in ("bc", "cb")],
    columns=["Source", "Target", "Type"],
)


def copied(value: Any) -> Any:
    return pickle.loads(pickle.dumps(value))


def members(fibers: list[Any]) -> list[list[Any]]:
    return [fiber.members for fiber in fibers]


def passed_on(matrix: Any, states: np.ndarray, rounds: int) -> np.ndarray:
    for _ in range(rounds):
        states = np.tanh(0.3 * (matrix @ states) - states)
    return states


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("depth", [None, 1, 2])
def test_the_reduced_matrix_passes_messages_as_the_network_does(
    directed: bool, weighted: bool, depth: int | None
) -> None:
    graph = nx.gnm_random_graph(120, 110, seed=1, directed=directed)
    graph.add_edges_from([(0, 0), (5, 5)])
    draw = np.random.default_rng(1)
    for edge in graph.edges.values():
        edge["weight"] = draw.choice([0.5, 1.0])
    features = np.array([[1.0, 0.2], [-0.4, 0.7]])[draw.integers(2, size=120)]
    dense = nx.to_numpy_array(graph, weight="weight" if weighted else None).T

    found = fl.quotient(graph, start=features, depth=depth, weighted=weighted)
    assert found.num_clusters < 120 and found.balanced == (depth is None)
    of_clusters = features[[group[0] for group in found.groups()]]
    reduced = passed_on(found.reduced_matrix(), of_clusters, depth or 9)
    assert np.allclose(reduced[found.clusters], passed_on(dense, features, depth or 9))


def test_the_reduced_matrix_of_each_edge_type() -> None:
    found = fl.quotient(WORM, edge_type="Type")
    assert found.groups() == [["a"], ["b", "c"], ["d", "e"]]
    assert found.reduced_matrix("electrical").toarray().tolist() == np.diag([0, 1, 0]).tolist()
    assert (found.reduced_matrix().toarray() == found.quotient.to_numpy()).all()
    with pytest.raises(fl.InputError, match="no edge has the type"):
        found.reduced_matrix("gap")


@pytest.mark.parametrize("options", [{"laplacian": True}, {"direction": "out"}], ids=str)
def test_members_that_receive_differently_have_no_reduced_matrix(options: dict[str, Any]) -> None:
    found = fl.quotient(nx.DiGraph([(0, 1), (2, 1), (3, 4)]), **options)
    with pytest.raises(fl.InputError, match="do not receive alike"):
        found.reduced_matrix()


def test_outputs_stand_for_inputs_in_an_undirected_network() -> None:
    found = fl.quotient(nx.path_graph(5), direction="out", depth=1)
    assert found.reduced_matrix().toarray().tolist() == [[0, 1], [1, 1]]


@pytest.mark.parametrize("options", [{}, {"canonical": True}, {"canonical": True, "depth": 1}])
def test_a_pickled_report_keeps_its_numbers_and_digest(options: dict[str, Any]) -> None:
    found = fl.quotient(nx.karate_club_graph(), **options)
    copy = copied(found)
    assert copy.digest == found.digest and len(copy.digest) == 32
    assert copy.groups() == found.groups()
    assert (copy.network.clusters == found.clusters).all()
    assert (copy.reduced_matrix() != found.reduced_matrix()).nnz == 0
    assert copy.quotient == found.quotient


@pytest.mark.parametrize(
    "options",
    [{}, {"undirected": True}, {"connected": "strong"}, {"weights": "random"}, {"noise": 0.1}],
    ids=str,
)
def test_a_shuffled_network_is_the_plain_one_renamed_and_pickles(options: dict[str, Any]) -> None:
    plain, shuffled = (
        fl.expand("2 1; 1 1", sizes=12, seed=3, shuffle=shuffle, **options)
        for shuffle in (False, True)
    )
    assert shuffled.clusters.tolist() != plain.clusters.tolist()
    assert nx.is_isomorphic(
        plain.to_networkx(),
        shuffled.to_networkx(),
        node_match=lambda one, other: one["cluster"] == other["cluster"],
        edge_match=lambda one, other: one.get("weight") == other.get("weight"),
    )
    copy = copied(shuffled)
    assert (copy.to_numpy() == shuffled.to_numpy()).all()
    assert (copy.clusters == shuffled.clusters).all()
    assert np.array_equal(copy.weights, shuffled.weights)


def test_shuffling_and_inventing_give_the_commands_files(cli: Callable[[str], str]) -> None:
    fl.expand(Q, sizes=10, seed=1, shuffle=True).write("net.csv")
    assert Path("net.csv").read_text() == cli("expand q.txt --sizes 10 --seed 1 --shuffle")
    invented = fl.invent(clusters=5, in_degree=3, seed=1, output="i.toml")
    assert invented.written == [Path("i.toml")]
    assert Path("i.toml").read_text() == cli("invent --clusters 5 --in-degree 3 --seed 1")


def test_every_kind_of_input_is_compared(cli: Callable[[str], str]) -> None:
    net = fl.expand(Q, sizes=[4, 5, 6], seed=1, shuffle=True)
    net.write("net.graphml")
    found = fl.quotient(net.to_networkx(), canonical=True)
    for other in (net, net.to_networkx(), net.to_igraph(), "net.graphml", found, found.quotient):
        report = fl.compare(net, other)
        assert report and report.same_sizes and report.differ_at_depth is None
        assert all(report.a.sizes[one] == report.b.sizes[two] for one, two in report.matching)
        assert len(report.matching) == 3
    for other in (fl.Quotient(Q), "0 3 2; 2 0 1; 0 1 0", Path("q.txt")):
        report = fl.compare(other, net)
        assert report and report.same_sizes is report.agreement is report.a.network is None
    near = fl.Quotient("0 2 3; 2 0 1; 0 1 0")
    assert not fl.compare(net, near) and fl.compare(net, near).differ_at_depth == 2
    assert fl.compare(net, near, depth=1)


def test_conditions_and_knock_outs_of_one_side_add_to_those_of_both() -> None:
    report = fl.compare(WORM, WORM, where_a="Type=chemical", where_b={"Type": "electrical"})
    assert members(report.agreement.kept) == [["b", "c"]]
    assert members(copied(report).agreement.merged) == [["a", "d", "e"]]
    assert report.agreement.merged[0].a == [0, 2]

    report = fl.compare(WORM, WORM, where="Type=chemical", drop_node_b="b")
    assert (report.agreement.nodes, members(report.agreement.split)) == (4, [["d", "e"]])
    report = fl.compare(WORM, WORM, drop_node="a", drop_node_a=["d"], drop_node_b="e")
    assert list(report.a.network.keys) == ["b", "c", "e"]
    assert list(report.b.network.keys) == ["b", "c", "d"]
    assert report.same_sizes


def test_compared_graphs_keep_their_keys() -> None:
    grid = nx.grid_2d_graph(3, 3)
    reordered = nx.Graph()
    reordered.add_nodes_from([(1, 1), *grid])
    reordered.add_edges_from(grid.edges)
    assert fl.compare(grid, reordered).agreement.adjusted_rand == 1
    report = fl.compare(grid, reordered, drop_node_a=(1, 1))
    assert members(report.agreement.merged) == []
    assert members(report.agreement.split) == [[node for node in grid if node != (1, 1)]]


def test_keywords_for_the_nodes_of_a_network_pass_a_quotient_by() -> None:
    pair_and_single = fl.Quotient("1 0; 0 0", sizes=[2, 1])
    edges = pd.DataFrame({"Source": [0, 1], "Target": [1, 0]})
    nodes = pd.DataFrame({"id": [0, 1, 2]})
    assert fl.compare(edges, pair_and_single, node_table=nodes).same_sizes
    ring_and_single = fl.Quotient("1 0; 0 0", sizes=[3, 1])
    assert fl.compare(ring_and_single, np.array([[0, 1, 2], [1, 2, 0]]), num_nodes=4).same_sizes
    with pytest.raises(fl.InputError, match="num_nodes="):
        fl.compare(pair_and_single, ring_and_single, num_nodes=4)


def test_compare_takes_the_rules_of_the_colouring() -> None:
    one, other = nx.path_graph(3), nx.path_graph(3)
    nx.set_node_attributes(one, {0: "x", 1: "y", 2: "x"}, "side")
    nx.set_node_attributes(other, {0: "y", 1: "x", 2: "y"}, "side")
    nx.set_edge_attributes(one, 0.5, "weight")
    nx.set_edge_attributes(other, 0.501, "weight")
    assert fl.compare(one, other)
    assert fl.compare(one, other, start="side").differ_at_depth == 1
    assert not fl.compare(one, other, weighted=True)
    assert fl.compare(one, other, weighted=True, tolerance=0.01)
    assert fl.compare(one, nx.star_graph(5), laplacian=True)
    with pytest.raises(fl.InputError, match="names of attributes"):
        fl.compare(one, other, start=[0, 1, 0])
    with pytest.raises(fl.InputError, match="apply to a network"):
        fl.compare(one, fl.Quotient(Q), drop_node_b=1)


@pytest.mark.parametrize(
    ("graph", "options", "count"),
    [
        (nx.petersen_graph(), {}, 93),
        (nx.cubical_graph(), {}, 48),
        (nx.star_graph(4), {}, 15),
        (nx.star_graph(4), {"laplacian": True}, 16),
        (nx.cycle_graph(12, nx.DiGraph), {"max_clusters": 4}, 4),
        (nx.cycle_graph(12, nx.DiGraph), {"start": np.arange(12) % 2, "max_clusters": 6}, 3),
        (nx.complete_graph(5), {"start": np.eye(2)[[0, 0, 1, 1, 1]], "drop_node": 4}, 4),
    ],
)
def test_each_pattern_is_listed_once_and_is_balanced(
    graph: nx.Graph, options: dict[str, Any], count: int
) -> None:
    found = fl.patterns(graph, **options)
    assert (found.count, found.complete) == (count, True)
    assert len({tuple(pattern.colors) for pattern in found.patterns}) == count
    sizes = [pattern.clusters for pattern in found.patterns]
    assert sizes == sorted(sizes)
    laplacian = options.get("laplacian", False)
    for pattern in found.patterns:
        refined = fl.quotient(
            graph.subgraph(found.names), start=pattern.colors, laplacian=laplacian
        )
        assert refined.groups() == pattern.groups()


def test_a_pattern_is_written_pickled_and_judged() -> None:
    ring = nx.cycle_graph("abcd")
    found = copied(fl.patterns(ring, output=["p.csv", "p.svg"]))
    table = pd.read_csv("p.csv")
    assert table["id"].tolist() == found.names == list("abcd")
    assert (table["pattern3"] == found.patterns[2].colors + 1).all()
    assert found.patterns[2].groups() == [["a", "c"], ["b", "d"]]
    for options in (
        {"start": found.patterns[2].colors},
        {"node_table": table, "start": "pattern3"},
    ):
        judged = fl.stability(ring, model="logistic", time=50, seed=1, **options)
        assert [cluster.size for cluster in judged.runs[0].clusters] == [2, 2]


def test_a_list_that_is_cut_short_says_so() -> None:
    with pytest.warns(fl.FiberliftWarning, match="more than 20 patterns"):
        found = fl.patterns(nx.complete_graph(5), limit=20)
    assert (found.count, found.complete, found.complete_up_to) == (20, False, 2)


@pytest.mark.parametrize(
    "kind", [{}, {"connected": "strong"}, {"undirected": True, "connected": "weak"}], ids=str
)
def test_an_invented_quotient_expands_as_it_says(kind: dict[str, Any]) -> None:
    invented = fl.invent(clusters=30, in_degree=4, **kind)
    assert invented == fl.invent(clusters=30, in_degree=4, seed=invented.seed, **kind)
    assert invented.to_numpy().sum() == 120
    net = fl.expand(invented, strict=True, shuffle=True, **kind)
    assert fl.compare(invented, net.to_networkx()).same_sizes
    copy = copied(invented)
    assert (copy, copy.seed, copy.sizes) == (invented, invented.seed, invented.sizes)


def test_a_quotient_that_cannot_be_invented_gets_the_reason() -> None:
    with pytest.raises(fl.InfeasibleError, match="without inputs merge"):
        fl.invent(clusters=40, in_degree=0.5)
