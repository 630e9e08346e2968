"""The jobs that compare networks, list their patterns and invent quotients."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from fiberlift import _errors, _keys, _native, _start
from fiberlift._call import Call
from fiberlift._input import Input
from fiberlift._inputs import is_matrix_text
from fiberlift._keywords import given, keywords_of
from fiberlift._network import Network
from fiberlift._options import Conditions, Direction, Paths, Place, Rows, Settings, Sources
from fiberlift._quotient import Quotient
from fiberlift._sources import dropped_nodes, found_in, network_input
from fiberlift._structure_reports import (
    Agreement,
    Compared,
    CompareReport,
    FiberChange,
    Invented,
    Pattern,
    PatternsReport,
)

_FATES = ("kept", "split", "merged")
_OF_NODES = ("node_table", "num_nodes")


@keywords_of("compare")
def compare(
    a: Any,
    b: Any,
    *,
    where_a: Conditions | None = None,
    where_b: Conditions | None = None,
    drop_node_a: Any = None,
    drop_node_b: Any = None,
    sources: Sources | None = None,
    start: Any = None,
    direction: Direction | None = None,
    laplacian: bool = False,
    weighted: bool = False,
    weight_column: Place | None = None,
    tolerance: float | None = None,
    depth: int | None = None,
    approximate: bool = False,
    clusters: int | None = None,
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
) -> CompareReport:
    """Says whether two networks or quotients have the same structure, and where they differ.

    Each is a `Quotient`, the path of a quotient file, or anything that `quotient` takes. The
    keywords apply to both, and `start` takes names of attributes only. The report is true if the
    quotients are the same.

    >>> import networkx
    >>> ring, triangles = networkx.cycle_graph(6), networkx.circulant_graph(6, [2])
    >>> report = compare(ring, triangles)
    >>> report.same_quotient, report.same_sizes
    (True, True)
    >>> compare(ring, ring, drop_node_b=0).agreement.split[0].members
    [1, 2, 3, 4, 5]
    """
    options = given(locals(), "a", "b")
    if not _start.names_columns(options.get("start", ())):
        raise _errors.InputError("here start= takes only the names of attributes of the nodes")
    own = {
        side: [options.pop(f"{name}_{side}", ()) for name in ("where", "drop_node")]
        for side in "ab"
    }
    with Call(_options_for(a, b, options)) as call, Call(_options_for(b, a, options)) as call_of_b:
        of_a = _side(a, call, "a", *own["a"])
        of_b = _side(b, call_of_b, "b", *own["b"])
        text, natives, nodes = _native.compare(
            call, of_a.data, call.keywords, of_b.data, call_of_b.keywords
        )
    report = json.loads(text)
    sides = {
        name: _compared(report[name], source, native)
        for name, source, native in zip("ab", (of_a, of_b), natives, strict=True)
    }
    found = report.get("agreement")
    return CompareReport._of(
        report,
        matching=[(one - 1, other - 1) for one, other in report["matching"]],
        agreement=found and _agreement(found, sides["a"].network, nodes),
        **sides,
    )


def _is_quotient(source: Any) -> bool:
    return isinstance(source, Quotient) or is_matrix_text(source)


def _options_for(source: Any, other: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Beside a network, a quotient is spared the keywords that describe that network's nodes."""
    if not _is_quotient(source) or _is_quotient(other):
        return options
    return {name: value for name, value in options.items() if name not in _OF_NODES}


def _side(source: Any, call: Call, side: str, conditions: Any, dropped: Any) -> Input:
    """Adds the keywords for this side alone to those for both."""
    keywords = call.keywords
    both = _conditions(keywords.get("where", ()), "where")
    keywords["where"] = both + _conditions(conditions, f"where_{side}")
    if _is_quotient(source):
        if "num_nodes" in keywords:
            raise _errors.InputError("num_nodes= is for an array of edges, and not for quotients")
        asked = [*dropped_nodes(keywords.get("drop_node", ()), ()), *dropped_nodes(dropped, ())]
        keywords["drop_node"] = list(map(str, asked))
        return Input(source._native if isinstance(source, Quotient) else (source,))
    return network_input(source, call, also_dropped=dropped)


def _conditions(given: Any, keyword: str) -> list[Any]:
    if isinstance(given, Mapping):
        return [f"{column}={value}" for column, value in given.items()]
    if not isinstance(given, Iterable):
        raise _errors.InputError(f'{keyword}= takes a condition such as "Weight>=5", not {given!r}')
    return [given] if isinstance(given, str) else list(given)


def _compared(found: dict[str, Any], source: Input, native: _native.Network | None) -> Compared:
    if native is None:
        return Compared(found["clusters"], found["sizes"], found["names"], None, None)
    keys = _keys.find(source, native, found["read"]["source_column"])
    return Compared._of(found, network=Network(native, keys))


def _agreement(found: dict[str, Any], a: Network | None, nodes: list[list[int]]) -> Agreement:
    assert a is not None
    members = iter(nodes)

    def change(fiber: dict[str, list[int]]) -> FiberChange:
        of_a, of_b = ([cluster - 1 for cluster in fiber[side]] for side in "ab")
        return FiberChange(of_a, of_b, [a.keys[node] for node in next(members)])

    return Agreement._of(found, **{fate: list(map(change, found[fate])) for fate in _FATES})


@keywords_of("patterns")
def patterns(
    network: Any,
    *,
    max_clusters: int | None = None,
    limit: int | None = None,
    effort: float | None = None,
    sources: Sources | None = None,
    start: Any = None,
    direction: Direction | None = None,
    laplacian: bool = False,
    weighted: bool = False,
    weight_column: Place | None = None,
    tolerance: float | None = None,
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
) -> PatternsReport:
    """Lists every pattern in which a network can synchronise: its balanced colourings.

    The coarsest come first. `output` writes them as a table or as a picture. A pattern's `colors`
    serve as `start` in other jobs.

    >>> import networkx
    >>> found = patterns(networkx.cycle_graph(6, networkx.DiGraph))
    >>> found.count, found.complete
    (4, True)
    >>> found.patterns[1].groups()
    [[0, 2, 4], [1, 3, 5]]
    """
    with Call(given(locals(), "network")) as call:
        source = network_input(network, call)
        made, colors = _native.patterns(call, source.data, call.keywords)
    report = found_in(source, made)
    colorings = colors.reshape(report["count"], report["nodes"])
    listed = [
        Pattern(found["clusters"], row, report["network"])
        for found, row in zip(report["patterns"], colorings, strict=True)
    ]
    return PatternsReport._of(report, patterns=listed)


@keywords_of("invent")
def invent(
    *,
    clusters: int,
    in_degree: float,
    undirected: bool = False,
    connected: Literal["weak", "strong"] | None = None,
    seed: int | None = None,
    output: Paths | None = None,
    format: str | None = None,
    set: Settings | None = None,
    force: bool = False,
    keep_ids: bool = False,
    threads: int | None = None,
    memory: float | None = None,
    quiet: bool = False,
) -> Invented:
    """Draws a random quotient with so many clusters, and about this mean in-degree.

    Its clusters are the minimum balanced colouring, and its sizes are feasible.

    >>> import fiberlift
    >>> quotient = invent(clusters=6, in_degree=5, seed=1)
    >>> int(quotient.to_numpy().sum()), fiberlift.check(quotient).minimal_coloring
    (30, True)
    """
    with Call(given(locals())) as call:
        native, used_seed, written = _native.invent(call, call.keywords)
    return Invented(Quotient._of(native), used_seed, written)
