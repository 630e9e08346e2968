"""The jobs give what the command line gives."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import fiberlift as fl
import networkx as nx
import numpy as np
import pytest

Q = [[0, 3, 2], [2, 0, 1], [0, 1, 0]]
Cli = Callable[[str], str]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"connected": "strong"},
        {"symmetry": "orbits"},
        {"out_degrees": "even"},
        {"out_degrees": "powerlaw:2.5", "noise": 0.1, "weights": "random"},
    ],
)
def test_a_seed_gives_the_files_of_the_command_line(cli: Cli, options: dict[str, Any]) -> None:
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in options.items())
    cli(f"expand q.txt --sizes 30 --seed 7 {flags} -o a.csv -o a.gexf -o a/ --format parquet")
    net = fl.expand(Q, sizes=30, seed=7, **options)
    net.write(["b.csv", Path("b.gexf"), "b/"], format="parquet")
    for name in ("a.csv", "a.nodes.csv", "a.gexf", *map(str, Path("a").glob("*/*"))):
        assert Path(name).read_bytes() == Path("b" + name[1:]).read_bytes()
    ends = np.loadtxt("a.csv", int, delimiter=",", skiprows=1, usecols=(0, 1)).T - 1
    assert net.to_numpy().dtype == np.int64 and np.array_equal(net.to_numpy(), ends)


def test_reports_have_the_keys_of_the_json(cli: Cli) -> None:
    cli("expand q.txt --sizes 40 --seed 1 --noise 0.03 -o n.csv")
    cli("expand q.txt --seed 1 -o least.csv")
    for line, report, others in [
        ("check q.txt --sizes 9", fl.check("q.txt", 9), {"expansions"}),
        ("quotient n.csv --approximate", fl.quotient("n.csv", approximate=True), {"clusters"}),
        ("fibers n.csv --depth 1", fl.fibers("n.csv", depth=1), {"fibers"}),
        ("repair n.csv", fl.repair("n.csv"), set()),
        ("verify least.csv q.txt", fl.verify("least.csv", "q.txt"), set()),
    ]:
        for key, value in json.loads(cli(f"{line} --json")).items():
            found = getattr(report, key)
            assert key in others or (vars(found) if key == "read" else found) == value, key
    expected = json.loads(cli("fibers least.csv --null 50 --seed 3 --json"))["null"]
    assert vars(fl.fibers("least.csv", null=50, seed=3).null) == expected
    cli("rewire n.csv --keep degrees --seed 2 -o r.csv")
    rewired = fl.rewire("n.csv", keep="degrees", seed=2)
    assert np.array_equal(rewired.to_numpy(), fl.quotient("r.csv").network.to_numpy())


def test_ensembles_are_written() -> None:
    assert len(fl.expand([[0, 0], [1, 0]], [3, 1], all=True, output="all/{index}.dot")) == 3
    last = fl.expand(Q, 5, seed=4, samples=3, output="runs/{seed}.dot")
    assert [path.name for path in last.written] == ["4.dot", "5.dot", "6.dot"]
    assert np.array_equal(last.to_numpy(), fl.expand(Q, 5, seed=last.seed).to_numpy())


def test_a_quotient_is_read_from_anything_and_written() -> None:
    import scipy.sparse

    drawn = nx.DiGraph()
    drawn.add_nodes_from([1, 2, 3])
    drawn.add_weighted_edges_from([(2, 1, 3), (3, 1, 2), (1, 2, 2), (3, 2, 1), (2, 3, 1)], "count")
    for source in ["0 3 2; 2 0 1; 0 1 0", np.array(Q, float), scipy.sparse.csr_array(Q), drawn]:
        assert fl.Quotient(source) == fl.Quotient(Q) == fl.Quotient(np.array(Q).T, rows="senders")
    fl.Quotient(Q, sizes=4).write("q.toml")
    assert fl.Quotient(Path("q.toml")) == fl.Quotient(Q, [4, 4, 4]) != fl.Quotient(Q)


def test_weights_add_up_to_their_totals() -> None:
    totals = [[0, -0.5], [1.5, 0]]
    net = fl.expand(totals, 10, weighted=True, edges_per_link=3, weights="random")
    assert net.to_scipy(rows="receivers").sum(axis=1) == pytest.approx([-0.5] * 10 + [1.5] * 10)
    assert fl.quotient(net, weighted=True).quotient.to_numpy(weights=True).tolist() == totals
    assert fl.verify(net.to_networkx(), totals, 10, weighted=True)


def test_verify_names_the_node_by_its_key() -> None:
    graph = nx.relabel_nodes(fl.expand(Q, 10).to_networkx(), lambda node: ("cell", node))
    assert fl.verify(graph, Q, 10)
    graph.remove_edge(*next(iter(graph.in_edges(("cell", 17)))))
    graph.add_edge(("cell", 25), ("cell", 28))
    report = fl.verify(graph, Q, 10)
    assert not report and report.node == ("cell", 17)


def test_the_changes_for_a_minimal_quotient_index_its_matrix() -> None:
    ring = np.roll(np.eye(4, dtype=int), 1, axis=0)
    report = fl.check(ring, 5)
    assert report.merged == [[0, 1, 2, 3]]
    for change in report.make_minimal:
        ring[change["to"], change["from"]] = change["count"]
    assert fl.check(ring, 5).minimal_coloring


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (
            lambda: fl.expand(Q, 2),
            fl.InfeasibleError,
            r"sizes=\[2, 3, 2\] would work, and grow=True",
        ),
        (lambda: fl.expand([[0.5]]), fl.InputError, "weighted=True reads"),
        (lambda: fl.expand([[1, 2], [3]]), fl.InputError, "differ in length"),
        (lambda: fl.expand(np.ones((2, 3), int)), fl.InputError, "square"),
        (lambda: fl.expand(Q, seed=-1), fl.InputError, "seed= takes a whole number"),
        (lambda: fl.expand(Q, connected="yes"), fl.InputError, 'one of "weak", "strong"'),
        (lambda: fl.expand(Q, size=3), TypeError, 'did you mean "sizes"'),
        (lambda: fl.expand(Q, samples=2), fl.InputError, "need output="),
        (lambda: fl.expand(Q, threads=0), fl.InputError, "threads="),
        (lambda: fl.quotient("none.csv"), FileNotFoundError, "none.csv"),
        (lambda: fl.quotient(Q), fl.InputError, 'rows="senders"'),
        (lambda: fl.quotient([[np.nan]]), fl.InputError, r"nan at \[0, 0\]"),
        (lambda: fl.quotient({1: 2}), fl.InputError, "this dict is no path"),
        (lambda: fl.quotient(nx.Graph()), fl.InputError, "no nodes"),
        (lambda: fl.quotient(fl.Quotient(Q)), fl.InputError, "expand"),
        (lambda: fl.quotient(nx.path_graph(3), edge_type="x"), fl.InputError, "no column or attr"),
        (
            lambda: fl.quotient(nx.path_graph(3), clusters=2),
            fl.InputError,
            "needs approximate=True",
        ),
        (lambda: fl.tree(nx.path_graph(3), 7), fl.InputError, "no node 7"),
    ],
)
def test_errors_name_keywords(call: Callable[[], object], error: type, message: str) -> None:
    with pytest.raises(error, match=message) as raised:
        call()
    assert "--" not in str(raised.value)
    assert error is TypeError or isinstance(raised.value, fl.FiberliftError)


def test_rows_turns_only_matrices() -> None:
    Path("list.csv").write_text("Source,Target\na,b\n")
    for source in ["list.csv", nx.DiGraph([("a", "b")])]:
        with pytest.warns(fl.FiberliftNote, match="rows= has no effect"):
            assert fl.quotient(source, rows="senders").network.to_numpy().tolist() == [[0], [1]]
    np.save("matrix.npy", np.eye(3, k=1))
    assert fl.quotient("matrix.npy", rows="senders").network.to_numpy().tolist() == [[0, 1], [1, 2]]
    assert fl.Quotient("0 2; 1 0", rows="senders") == fl.Quotient("0 1; 2 0")


def test_a_tree_report_is_true_if_the_trees_are_alike() -> None:
    graph = nx.DiGraph([(0, 1), (0, 2), (3, 4), (2, 5)])
    assert fl.tree(graph, 1, 2, 4) and fl.tree(graph, 5)
    assert not fl.tree(graph, 1, 2, 5) and not fl.tree(graph, 1, 4, sources="distinct")
    # A key is never taken for another node's label.
    nx.set_node_attributes(graph, {1: "5", 5: "1"}, "label")
    assert fl.tree(graph, 1, 2)


@pytest.mark.filterwarnings("error")
def test_verify_knows_an_expansions_own_tables_and_sizes() -> None:
    net = fl.expand(Q, 5, seed=1)
    assert fl.verify(net.edges, Q, 5, node_table=net.nodes)
    assert fl.verify(net, Q) and not fl.verify(net, Q, minimal=True)
    assert fl.verify(net, np.array(Q).T, transpose_quotient=True)
