"""The jobs that start from a quotient."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any, Literal

from fiberlift import _native, _reports
from fiberlift._call import Call
from fiberlift._keywords import given, keywords_of
from fiberlift._network import Network
from fiberlift._options import Conditions, Part, Paths, Place, Rows, Settings, Sizes
from fiberlift._quotient import Quotient, as_input
from fiberlift._sources import network_input


@keywords_of("expand")
def expand(
    quotient: Any,
    sizes: Sizes | None = None,
    *,
    seed: int | None = None,
    minimal: bool = False,
    scale: float | None = None,
    nodes: float | None = None,
    grow: bool = False,
    undirected: bool = False,
    symmetry: Literal["fibers", "orbits"] | None = None,
    connected: Literal["weak", "strong"] | None = None,
    out_degrees: str | None = None,
    weights: Literal["equal", "random"] | None = None,
    noise: float | None = None,
    shuffle: bool = False,
    strict: bool = False,
    samples: int | None = None,
    all: bool = False,
    output: Paths | None = None,
    format: str | None = None,
    set: Settings | None = None,
    force: bool = False,
    keep_ids: bool = False,
    part: Part | None = None,
    table: Literal["nodes", "edges"] | None = None,
    edge_clusters: bool = False,
    partition_by: Literal["cluster"] | None = None,
    weighted: bool = False,
    edges_per_link: int | None = None,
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
    threads: int | None = None,
    memory: float | None = None,
    quiet: bool = False,
) -> Network | Any:
    """Draws a random network with exactly the clusters of a quotient.

    `quotient` is anything that `Quotient` takes. `sizes` has a number for each cluster, or one for
    all; without it, the quotient's own or else the least are taken. `scale`, `nodes` and `grow`
    change them. A seed gives the same network as on the command line.

    `undirected`, `connected`, `symmetry`, `out_degrees`, `weights` and `noise` choose the kind of
    network, and `shuffle` numbers its nodes at random. `output` also writes it, or with `samples`
    those of several seeds. With `all`, every expansion is written, and the paths are returned.

    >>> expand([[0, 1], [2, 3]], undirected=True, scale=5, seed=7)
    <Network: 60 nodes, 70 undirected edges, 2 clusters, seed 7>
    >>> expand([[3]], sizes=2)
    Traceback (most recent call last):
    fiberlift._errors.InfeasibleError: no expansion has these sizes
    ...
    sizes=[4] would work, and grow=True chooses them
    """
    with Call(given(locals(), "quotient")) as call:
        text, drawn, written, plan = _native.expand(call, as_input(quotient, call), call.keywords)
    if drawn is None:
        return written
    report = json.loads(text)
    last = report["seed"] + report["networks"] - 1
    net = Network(drawn, range(drawn.num_nodes), last, {**json.loads(plan), "seed": last})
    net.written = written
    return net


@keywords_of("check")
def check(
    quotient: Any,
    sizes: Sizes | None = None,
    *,
    minimal: bool = False,
    scale: float | None = None,
    nodes: float | None = None,
    grow: bool = False,
    undirected: bool = False,
    symmetry: Literal["fibers", "orbits"] | None = None,
    connected: Literal["weak", "strong"] | None = None,
    output: Paths | None = None,
    format: str | None = None,
    set: Settings | None = None,
    force: bool = False,
    keep_ids: bool = False,
    weighted: bool = False,
    edges_per_link: int | None = None,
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
    threads: int | None = None,
    memory: float | None = None,
    quiet: bool = False,
) -> _reports.CheckReport:
    """Says whether sizes work, what the least are, and how many expansions there are.

    `output` writes or draws the quotient with those sizes.

    >>> report = check([[0, 3, 2], [2, 0, 1], [0, 1, 0]])
    >>> report.minimal_sizes, report.expansions
    ([2, 3, 2], 72)
    >>> check([[0, 1], [1, 0]], sizes=3).make_minimal
    [{'from': 1, 'to': 0, 'count': 2}]
    """
    with Call(given(locals(), "quotient")) as call:
        source = as_input(quotient, call)
        text, native, grown, written = _native.check(call, source, call.keywords)
    report = json.loads(text)
    if native.names is None:
        report["merged"] = [[int(name) - 1 for name in group] for group in report["merged"]]
        for entry in report["make_minimal"] or []:
            entry.update({end: int(entry[end]) - 1 for end in ("from", "to")})
    count = report["expansions"] and int(report["expansions"])
    return _reports.CheckReport._of(
        report, expansions=count, grown=grown, written=written, quotient=Quotient._of(native)
    )


@keywords_of("verify")
def verify(
    network: Any,
    quotient: Any = None,
    sizes: Sizes | None = None,
    *,
    part: Part | None = None,
    minimal: bool = False,
    scale: float | None = None,
    nodes: float | None = None,
    grow: bool = False,
    undirected: bool = False,
    symmetry: Literal["fibers", "orbits"] | None = None,
    connected: Literal["weak", "strong"] | None = None,
    multigraph: bool = False,
    laplacian: bool = False,
    start: str | Iterable[str] | None = None,
    weighted: bool = False,
    weight_column: Place | None = None,
    tolerance: float | None = None,
    edges_per_link: int | None = None,
    quotient_format: str | None = None,
    transpose_quotient: bool = False,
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
) -> _reports.VerifyReport:
    """Says whether a network is an expansion of a quotient.

    Where nothing is said of sizes, those of a `Network` are its own, and any other's the least.
    The folder of a dataset that `expand` wrote needs no quotient, and is checked as it streams.
    The keywords for reading apply to the network; `Quotient` reads a quotient in other ways.

    >>> net = expand([[0, 1], [2, 0]], sizes=5)
    >>> bool(verify(net, [[0, 1], [2, 0]])), verify(net, [[0, 2], [2, 0]]).verdict
    (True, 'no')
    """
    with Call(given(locals(), "network", "quotient")) as call:
        source = network_input(network, call)
        with Call() as of_quotient:
            claimed = None if quotient is None else as_input(quotient, of_quotient)
        text, node = _native.verify(call, source.data, claimed, source.sizes, call.keywords)
    report = json.loads(text)
    if node is not None and source.keys is not None:
        report["node"] = source.keys[node]
    return _reports.VerifyReport._of(report, streamed=report.get("streamed", False))
