"""A network as the objects of other libraries."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from fiberlift import _cells, _errors, _memory
from fiberlift._arrays import Arrays


def _require(net: Arrays, bytes_each: int, what: str) -> None:
    _memory.require(bytes_each * (net.num_nodes + net.num_edges), what)


def to_scipy(net: Arrays, rows: str) -> Any:
    import numpy as np

    if rows not in ("senders", "receivers"):
        raise _errors.InputError(f'rows= takes "senders" or "receivers", not {rows!r}')
    sparse = _errors.library("scipy.sparse")
    _require(net, 56 if net.directed else 128, "the matrix")
    ends, weights = net.to_numpy(), net.weights
    values = np.ones(net.num_edges, np.int64) if weights is None else weights
    if not net.directed:
        is_pair = ends[0] != ends[1]
        ends, values = np.hstack([ends, ends[::-1, is_pair]]), np.hstack([values, values[is_pair]])
    if max(net.num_nodes, len(values)) < 1 << 31:
        # scikit-learn and parts of SciPy take no other indices.
        ends = ends.astype(np.int32)
    row, column = ends if rows == "senders" else ends[::-1]
    return sparse.csr_array((values, (row, column)), shape=(net.num_nodes,) * 2)


def _attributes(net: Arrays) -> list[dict[str, list[Any]]]:
    """The columns of the nodes and of the edges, with `None` where a value is missing."""
    of_nodes: dict[str, list[Any]] = {"cluster": net.clusters.tolist()}
    labels, ids = net._native.names()
    if labels is not None and labels not in (ids, [str(key) for key in net.keys]):
        of_nodes["label"] = labels
    of_edges: dict[str, list[Any]] = {}
    if (kinds := net.kinds) is not None:
        types = net.edge_types
        of_edges["kind"] = [types[kind] or None for kind in kinds.tolist()]
    if (weights := net.weights) is not None:
        of_edges["weight"] = weights.tolist()
    return list(map(_cells.add_values, [of_nodes, of_edges], net._native.cells()))


def _rows(columns: dict[str, list[Any]], count: int) -> Iterator[dict[str, Any]]:
    for row in range(count):
        yield {name: values[row] for name, values in columns.items() if values[row] is not None}


def to_networkx(net: Arrays) -> Any:
    networkx = _errors.library("networkx")
    _require(net, 600, "the graph")
    ends, keys, (of_nodes, of_edges) = net.to_numpy(), net.keys, _attributes(net)
    # Edges are sorted, so those between the same nodes are neighbours.
    has_repeats = (ends[:, 1:] == ends[:, :-1]).all(axis=0).any()
    kind = f"{'Multi' if has_repeats else ''}{'Di' if net.directed else ''}Graph"
    graph = getattr(networkx, kind)()
    graph.add_nodes_from(zip(keys, _rows(of_nodes, net.num_nodes), strict=True))
    edges = zip(*ends.tolist(), _rows(of_edges, net.num_edges), strict=True)
    graph.add_edges_from((keys[source], keys[target], data) for source, target, data in edges)
    return graph


def to_igraph(net: Arrays) -> Any:
    igraph = _errors.library("igraph")
    _require(net, 260, "the graph")
    of_nodes, of_edges = _attributes(net)
    if net.keys != range(net.num_nodes):
        if "name" in of_nodes:
            of_nodes["input_name"] = of_nodes["name"]
        of_nodes["name"] = list(net.keys)
    pairs = net.to_numpy().T
    return igraph.Graph(net.num_nodes, pairs, net.directed, {}, of_nodes, of_edges)


def reduced_matrix(net: Arrays, edge_type: str | None) -> Any:
    import numpy as np

    sparse = _errors.library("scipy.sparse")
    _memory.require(64 * net.num_edges, "the matrix")
    sources, targets = net.to_numpy()
    weights, kinds = net.weights, net.kinds
    values = np.ones(net.num_edges, np.int64) if weights is None else weights
    is_kept = np.ones(net.num_edges, bool)
    if edge_type is not None:
        if kinds is None or edge_type not in net.edge_types:
            raise _errors.InputError(f"no edge has the type {edge_type!r}: see {net.edge_types}")
        is_kept = kinds == net.edge_types.index(edge_type)
    is_first = np.zeros(net.num_nodes, bool)
    is_first[np.unique(net.clusters, return_index=True)[1]] = True
    forwards = is_kept & is_first[targets]
    backwards = is_kept & is_first[sources] & (sources != targets) & (not net.directed)
    rows = net.clusters[np.concatenate([targets[forwards], sources[backwards]])]
    columns = net.clusters[np.concatenate([sources[forwards], targets[backwards]])]
    entries = np.concatenate([values[forwards], values[backwards]])
    return sparse.csr_array((entries, (rows, columns)), shape=(net.num_clusters,) * 2)
