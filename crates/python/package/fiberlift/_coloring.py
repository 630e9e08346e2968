"""The jobs that colour a network."""

from __future__ import annotations

import json
from collections.abc import Hashable
from typing import Any

from fiberlift import _native, _reports
from fiberlift._call import Call
from fiberlift._keywords import given, keywords_of
from fiberlift._options import Conditions, Direction, Paths, Place, Rows, Settings, Sources
from fiberlift._sources import found_in, network_input


@keywords_of("quotient")
def quotient(
    network: Any,
    *,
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
    canonical: bool = False,
    colored: Paths | None = None,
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
) -> _reports.QuotientReport:
    """Finds the minimum balanced colouring of any network, and its quotient.

    `network` is a path, a `Network`, a networkx or igraph graph, a table of edges, or a matrix,
    which needs `rows="senders"` or `"receivers"` unless it is symmetric.

    `edge_type` names the attribute that tells edges apart. `weighted`, `approximate`, `sources`,
    `start`, `depth`, `direction` and `laplacian` change the colouring. `output` writes the
    quotient, and `colored` the network.

    >>> import networkx
    >>> found = quotient(networkx.DiGraph([("sun", "oak"), ("sun", "elm"), ("oak", "moth")]))
    >>> found.groups()
    [['sun'], ['oak', 'elm'], ['moth']]
    >>> import fiberlift
    >>> fiberlift.expand(found.quotient, scale=100, grow=True).num_nodes
    400
    """
    with Call(given(locals(), "network")) as call:
        source = network_input(network, call)
        made, digest = _native.quotient(call, source.data, call.keywords)
    report = found_in(source, made)
    is_by_outputs = direction == "out" and report["directed"]
    has_alike_inputs = not (approximate or laplacian or is_by_outputs)
    return _reports.QuotientReport._of(
        report,
        laplacian=laplacian,
        _digest=digest,
        _has_alike_inputs=has_alike_inputs,
    )


@keywords_of("fibers")
def fibers(
    network: Any,
    *,
    of: Hashable | None = None,
    null: int | None = None,
    seed: int | None = None,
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
) -> _reports.FibersReport:
    """Lists the clusters of more than one node, largest first, with their building blocks.

    `null` compares them with those of so many rewirings that keep the degrees. The other keywords
    are those of `quotient`.

    >>> fibers([[0, 1, 1], [0, 0, 0], [0, 0, 0]], rows="senders").fibers
    [Fiber(cluster=1, size=2, members=[1, 2], regulators=[0], n=0.0, l=1)]
    """
    with Call(given(locals(), "network")) as call:
        source = network_input(network, call)
        if of is not None:
            call.keywords["of"] = source.name_of(of)
        made, nodes = _native.fibers(call, source.data, call.keywords)
    report = found_in(source, made)
    key = report["network"].keys.__getitem__
    listed = [
        _reports.Fiber._of(
            fiber,
            cluster=fiber["cluster"] - 1,
            members=list(map(key, members)),
            regulators=list(map(key, regulators)),
        )
        for fiber, (members, regulators) in zip(report["fibers"], nodes, strict=True)
    ]
    chance = _reports.Null._of(report["null"]) if "null" in report else None
    return _reports.FibersReport._of(report, fibers=listed, null=chance)


@keywords_of("tree")
def tree(
    network: Any,
    node: Hashable,
    other: Hashable | None = None,
    *more: Hashable,
    depth: int | None = None,
    max_nodes: int | None = None,
    sources: Sources | None = None,
    start: Any = None,
    direction: Direction | None = None,
    laplacian: bool = False,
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
) -> _reports.TreeReport:
    """Shows the input trees of some nodes with the clusters, and compares the whole trees.

    The report is true if they are all alike.

    >>> import networkx
    >>> tree(networkx.DiGraph([("sun", "oak"), ("oak", "moth")]), "moth", "oak")
    moth (2)
      oak (1)
        sun (0)
    oak (1)
      sun (0)
    The input trees of moth and oak first differ at level 3, the node being level 1
    """
    with Call(given(locals(), "network", "node", "other", "more")) as call:
        source = network_input(network, call)
        first = source.name_of(node)
        rest = [source.name_of(key) for key in (other, *more) if key is not None]
        text = _native.tree(call, source.data, first, rest, call.keywords)
    return _reports.TreeReport._of(json.loads(text))
