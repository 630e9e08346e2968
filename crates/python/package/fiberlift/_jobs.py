"""One function for each job."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from fiberlift import _errors, _inputs, _keys, _native, _options, _reports
from fiberlift._call import Call
from fiberlift._network import Network, Rewired
from fiberlift._quotient import Quotient, as_input

if TYPE_CHECKING:
    from typing_extensions import Unpack

    Sizes = float | Iterable[float] | None

# With the quotient, the sizes and the seed, these decide an expansion.
_RECIPE = ("undirected", "symmetry", "connected", "weights", "noise", "out_degrees")


@overload
def expand(
    quotient: Any,
    sizes: Sizes = None,
    *,
    seed: int | None = None,
    all: Literal[False] = False,
    **options: Unpack[_options.Expand],
) -> Network: ...
@overload
def expand(
    quotient: Any, sizes: Sizes = None, *, all: Literal[True], **options: Unpack[_options.Expand]
) -> list[Path]: ...
def expand(
    quotient: Any,
    sizes: Sizes = None,
    *,
    seed: int | None = None,
    all: bool = False,
    **options: Unpack[_options.Expand],
) -> Network | list[Path]:
    """Draws a random network with exactly the clusters of a quotient.

    `quotient` is anything that `Quotient` takes. `sizes` has a number for each cluster, or one for
    all; without it, the quotient's own or else the least are taken. `scale`, `nodes` and `grow`
    change them. A seed gives the same network as on the command line.

    `undirected`, `connected`, `symmetry`, `out_degrees`, `weights` and `noise` choose the kind of
    network. `output` also writes it, or with `samples` those of several seeds. With `all`, every
    expansion is written, and the paths are returned.

    >>> expand([[0, 1], [2, 3]], undirected=True, scale=5, seed=7)
    <Network: 60 nodes, 70 undirected edges, 2 clusters, seed 7>
    >>> expand([[3]], sizes=2)
    Traceback (most recent call last):
    fiberlift._errors.InfeasibleError: no expansion has these sizes
    ...
    sizes=[4] would work, and grow=True chooses them
    """
    with Call(options, sizes=sizes, seed=seed, all=all) as call:
        text, drawn, written = _native.expand(call, as_input(quotient, call), call.keywords)
    if drawn is None:
        return written
    report = json.loads(text)
    last = report["seed"] + report["networks"] - 1
    recipe = {"seed": last, **{name: call.keywords.get(name) for name in _RECIPE}}
    net = Network(drawn, range(drawn.num_nodes), last, recipe)
    net.written = written
    return net


def check(
    quotient: Any, sizes: Sizes = None, **options: Unpack[_options.Check]
) -> _reports.CheckReport:
    """Says whether sizes work, what the least are, and how many expansions there are.

    >>> report = check([[0, 3, 2], [2, 0, 1], [0, 1, 0]])
    >>> report.minimal_sizes, report.expansions
    ([2, 3, 2], 72)
    >>> check([[0, 1], [1, 0]], sizes=3).make_minimal
    [{'from': 1, 'to': 0, 'count': 2}]
    """
    with Call(options, sizes=sizes) as call:
        text, native, grown = _native.check(call, as_input(quotient, call), call.keywords)
    report = json.loads(text)
    if native.names is None:
        report["merged"] = [[int(name) - 1 for name in group] for group in report["merged"]]
        for entry in report["make_minimal"] or []:
            entry.update({end: int(entry[end]) - 1 for end in ("from", "to")})
    count = report["expansions"] and int(report["expansions"])
    return _reports.CheckReport._of(
        report, expansions=count, grown=grown, quotient=Quotient._of(native)
    )


def _network_input(source: Any, call: Call, names: Sequence[str] | None = None) -> _inputs.Input:
    source = source.network if isinstance(source, _reports.NetworkReport) else source
    if isinstance(source, Quotient):
        raise _errors.InputError(
            "this is a quotient, but a network is expected; expand() makes one"
        )
    if not isinstance(source, Network):
        return _inputs.convert(source, call, names)
    first = 0 if source._recipe else 1
    ids = source._native.names()[1] or range(first, first + source.num_nodes)
    return _inputs.Input(_native.Source.network(source._native), source.keys, ids)


def _found(source: _inputs.Input, made: _native._Made) -> dict[str, Any]:
    text, native, written = made
    report = json.loads(text)
    network = Network(native, _keys.find(source, native, report["read"]["source_column"]))
    return {**report, "network": network, "written": written}


def quotient(
    network: Any, *, colored: _options.Paths | None = None, **options: Unpack[_options.Coloring]
) -> _reports.QuotientReport:
    """Finds the minimum balanced colouring of any network, and its quotient.

    `network` is a path, a `Network`, a networkx or igraph graph, a table of edges, or a matrix,
    which needs `rows="senders"` or `"receivers"` unless it is symmetric.

    `edge_type` names the attribute that tells edges apart. `weighted`, `approximate`, `sources`,
    `start`, `depth` and `direction` change the colouring. `output` writes the quotient, and
    `colored` the network.

    >>> import networkx
    >>> found = quotient(networkx.DiGraph([("sun", "oak"), ("sun", "elm"), ("oak", "moth")]))
    >>> found.groups()
    [['sun'], ['oak', 'elm'], ['moth']]
    >>> expand(found.quotient, scale=100, grow=True).num_nodes
    400
    """
    with Call(options, colored=colored) as call:
        source = _network_input(network, call)
        made = _native.quotient(call, source.data, call.keywords)
    return _reports.QuotientReport._of(_found(source, made))


def fibers(
    network: Any,
    *,
    null: int | None = None,
    seed: int | None = None,
    **options: Unpack[_options.Coloring],
) -> _reports.FibersReport:
    """Lists the clusters of more than one node, largest first, with their building blocks.

    `null` compares them with those of so many rewirings that keep the degrees. The other keywords
    are those of `quotient`.

    >>> fibers([[0, 1, 1], [0, 0, 0], [0, 0, 0]], rows="senders").fibers
    [Fiber(cluster=1, size=2, members=[1, 2], regulators=[0], n=0.0, l=1)]
    """
    with Call(options, null=null, seed=seed) as call:
        source = _network_input(network, call)
        made, nodes = _native.fibers(call, source.data, call.keywords)
    report = _found(source, made)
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


def rewire(
    network: Any,
    *,
    keep: Literal["colors", "degrees"] = "colors",
    seed: int | None = None,
    samples: int = 1,
    trades: int | None = None,
    **options: Unpack[_options.Coloring],
) -> Rewired:
    """Draws a random network on the same nodes, with the same degrees and perhaps colouring.

    >>> net = expand([[0, 0], [2, 0]], sizes=50, seed=1)
    >>> other = rewire(net, seed=1)
    >>> other.quotient == net.quotient, other.moved > 0.8
    (True, True)
    """
    with Call(options, keep=keep, seed=seed, samples=samples, trades=trades) as call:
        source = _network_input(network, call)
        made = _native.rewire(call, source.data, call.keywords)
    report = _found(source, made)
    net = Rewired(made[1], report["network"]._keys, report["seed"] + report["networks"] - 1)
    net.moved, net.trades, net.written = report["moved"], report["trades"], report["written"]
    return net


def repair(
    network: Any,
    *,
    only: Literal["add", "remove"] | None = None,
    edits: _options.Path | None = None,
    **options: Unpack[_options.Approximate],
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
    with Call(options, only=only, edits=edits) as call:
        source = _network_input(network, call)
        made, added, removed = _native.repair(call, source.data, call.keywords)
    report = _found(source, made)
    keys = report["network"].keys
    listed = [
        (keys[sender], keys[receiver], edit, kind)
        for edit, edges in [("add", added), ("remove", removed)]
        for sender, receiver, kind in edges
    ]
    return _reports.RepairReport._of(report, edits=listed)


def verify(
    network: Any, quotient: Any, sizes: Sizes = None, **options: Unpack[_options.Verify]
) -> _reports.VerifyReport:
    """Says whether a network is an expansion of a quotient.

    Where nothing is said of sizes, those of a `Network` are its own, and any other's the least.
    The keywords for reading apply to the network; `Quotient` reads a quotient in other ways.

    >>> net = expand([[0, 1], [2, 0]], sizes=5)
    >>> bool(verify(net, [[0, 1], [2, 0]])), verify(net, [[0, 2], [2, 0]]).verdict
    (True, 'no')
    """
    edges_per_link = options.pop("edges_per_link", None)
    claimed = Quotient(
        quotient, weighted=options.get("weighted", False), edges_per_link=edges_per_link
    )
    own = network.network if isinstance(network, _reports.NetworkReport) else network
    is_sized = claimed.sizes or any(options.get(name) for name in ("minimal", "scale", "nodes"))
    if sizes is None and not is_sized and isinstance(own, Network):
        sizes = own.sizes if own.num_clusters == claimed.num_clusters else None
    names = claimed.names or [str(cluster + 1) for cluster in range(claimed.num_clusters)]
    with Call(options, sizes=sizes) as call:
        source = _network_input(network, call, names)
        text, node = _native.verify(call, source.data, claimed._native, call.keywords)
    report = json.loads(text)
    if node is not None and source.keys is not None:
        report["node"] = source.keys[node]
    return _reports.VerifyReport._of(report)


def tree(
    network: Any,
    node: Hashable,
    other: Hashable | None = None,
    *,
    depth: int = 3,
    max_nodes: int = 120,
    **options: Unpack[_options.NetworkJob],
) -> _reports.TreeReport:
    """Shows a node's input tree with the clusters, or compares the whole trees of two nodes.

    >>> import networkx
    >>> tree(networkx.DiGraph([("sun", "oak"), ("oak", "moth")]), "moth", "oak")
    moth (2)
      oak (1)
        sun (0)
    oak (1)
      sun (0)
    The input trees of moth and oak first differ at level 3, the node being level 1
    """

    def name(key: Hashable) -> str:
        if source.keys is None or source.ids is None:
            return str(key)
        if key not in source.keys:
            raise _errors.InputError(f"there is no node {key!r}")
        return str(source.ids[source.keys.index(key)])

    with Call(options, depth=depth, max_nodes=max_nodes) as call:
        source = _network_input(network, call)
        second = None if other is None else name(other)
        text = _native.tree(call, source.data, name(node), second, call.keywords)
    return _reports.TreeReport._of(json.loads(text))


def formats() -> list[dict[str, Any]]:
    """The file formats.

    >>> [known["extensions"] for known in formats() if known["name"] == "dot"]
    [['dot', 'gv']]
    """
    keys = ("name", "extensions", "summary", "reads", "writes")
    return [dict(zip(keys, row, strict=True)) for row in _native.formats()]
