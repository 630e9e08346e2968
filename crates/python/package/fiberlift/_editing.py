"""The jobs that make another network from a given one."""

from __future__ import annotations

from typing import Any, Literal

from fiberlift import _native, _options, _reports
from fiberlift._call import Call
from fiberlift._keywords import given, keywords_of
from fiberlift._network import Rewired
from fiberlift._options import Conditions, Direction, Paths, Place, Rows, Settings, Sources
from fiberlift._sources import found_in, network_input


@keywords_of("rewire")
def rewire(
    network: Any,
    *,
    keep: Literal["colors", "degrees"] | None = None,
    seed: int | None = None,
    samples: int | None = None,
    trades: int | None = None,
    sources: Sources | None = None,
    start: Any = None,
    direction: Direction | None = None,
    laplacian: bool = False,
    depth: int | None = None,
    weighted: bool = False,
    weight_column: Place | None = None,
    tolerance: float | None = None,
    approximate: bool = False,
    clusters: int | None = None,
    output: Paths | None = None,
    format: str | None = None,
    set: Settings | None = None,
    force: bool = False,
    keep_ids: bool = False,
    input_format: str | None = None,
    rows: Rows | None = None,
    transpose: bool = False,
    source_column: Place | None = None,
    target_column: Place | None = None,
    edge_type: Place | None = None,
    node_table: Any = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    comments: bool | None = None,
    ignore_case: bool = False,
    sheet: Place | None = None,
    variable: str | None = None,
    undirected: bool = False,
    where: Conditions | None = None,
    drop_node: Any = None,
    simplify: bool = False,
    num_nodes: int | None = None,
    two_mode: bool = False,
    by_id: bool = False,
    attributes: bool = True,
    threads: int | None = None,
    memory: float | None = None,
    quiet: bool = False,
) -> Rewired:
    """Draws a random network on the same nodes, with the same degrees and perhaps colouring.

    >>> import fiberlift
    >>> net = fiberlift.expand([[0, 0], [2, 0]], sizes=50, seed=1)
    >>> other = rewire(net, seed=1)
    >>> other.quotient == net.quotient, other.moved > 0.8
    (True, True)
    """
    with Call(given(locals(), "network")) as call:
        source = network_input(network, call)
        made = _native.rewire(call, source.data, call.keywords)
    report = found_in(source, made)
    net = Rewired(made[1], report["network"]._keys, report["seed"] + report["networks"] - 1)
    net.moved, net.trades, net.written = report["moved"], report["trades"], report["written"]
    return net


@keywords_of("repair")
def repair(
    network: Any,
    *,
    only: Literal["add", "remove"] | None = None,
    edits: _options.Path | None = None,
    approximate: bool = False,
    clusters: int | None = None,
    output: Paths | None = None,
    format: str | None = None,
    set: Settings | None = None,
    force: bool = False,
    keep_ids: bool = False,
    input_format: str | None = None,
    rows: Rows | None = None,
    transpose: bool = False,
    source_column: Place | None = None,
    target_column: Place | None = None,
    edge_type: Place | None = None,
    node_table: Any = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    comments: bool | None = None,
    ignore_case: bool = False,
    sheet: Place | None = None,
    variable: str | None = None,
    weighted: bool = False,
    weight_column: Place | None = None,
    tolerance: float | None = None,
    undirected: bool = False,
    where: Conditions | None = None,
    drop_node: Any = None,
    simplify: bool = False,
    num_nodes: int | None = None,
    two_mode: bool = False,
    by_id: bool = False,
    attributes: bool = True,
    threads: int | None = None,
    memory: float | None = None,
    quiet: bool = False,
) -> _reports.RepairReport:
    """Makes a directed network exactly balanced, with the fewest edge edits.

    The clusters are the nodes' attribute `cluster`, or with `approximate` those behind the noise.

    >>> import networkx
    >>> graph = networkx.DiGraph([("sun", "oak"), ("sun", "elm")])
    >>> graph.add_nodes_from(["oak", "elm", "fir"], cluster="tree")
    >>> graph.add_node("sun", cluster="light")
    >>> repair(graph).edits
    [('sun', 'fir', 'add', None)]
    """
    with Call(given(locals(), "network")) as call:
        source = network_input(network, call)
        made, added, removed = _native.repair(call, source.data, call.keywords)
    report = found_in(source, made)
    keys = report["network"].keys
    listed = [
        (keys[sender], keys[receiver], edit, kind)
        for edit, edges in [("add", added), ("remove", removed)]
        for sender, receiver, kind in edges
    ]
    return _reports.RepairReport._of(report, edits=listed)
