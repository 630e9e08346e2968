"""What a job can read, in the form that the native module takes."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from fiberlift import _cells, _errors, _native
from fiberlift._call import Call

_MATRIX_TEXT = re.compile(r"[-+.,;\[\]\deE\s]*\d[-+.,;\[\]\deE\s]*")


@dataclass
class Input:
    data: _native._Input
    keys: Sequence[Hashable] | None = None
    """The user's key for each node, where it is known before reading."""
    ids: Sequence[object] | None = None
    """What the library calls those nodes."""
    is_table: bool = False


def _is_instance(value: object, module: str, name: str) -> bool:
    """Without importing: a library that is not loaded has made no objects."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _is_table(value: object) -> bool:
    return hasattr(value, "__arrow_c_stream__") and not hasattr(value, "__fspath__")


def convert(source: Any, call: Call, names: Sequence[str] | None = None) -> Input:
    """A network or a drawn quotient. Whole numbers in `cluster` stand for these `names`."""
    rows = call.keywords.get("rows")
    if rows not in (None, "senders", "receivers"):
        raise _errors.InputError(f'rows= takes "senders" or "receivers", not {rows!r}')
    if isinstance(source, str | os.PathLike):
        is_turned = call.keywords.pop("rows", None) == "senders"
        call.keywords["transpose"] = call.keywords.get("transpose") or is_turned
        return Input(os.fspath(source))
    call.keywords.pop("rows", None)
    if _is_instance(source, "networkx", "Graph"):
        return _from_networkx(source, names)
    if _is_instance(source, "igraph", "Graph"):
        return _from_igraph(source, names)
    if _is_table(source):
        return _from_tables(source, call)
    return _from_array(source, rows, call)


def convert_quotient(source: Any, call: Call) -> _native._Input:
    if isinstance(source, str) and _MATRIX_TEXT.fullmatch(source) and not os.path.exists(source):
        convert(source, call)
        return (source,)
    call.keywords["rows"] = call.keywords.get("rows") or "receivers"
    return convert(source, call).data


def _graph(
    name: str,
    keys: Sequence[Hashable],
    pairs: Any,
    directed: bool,
    cells: tuple[list[_cells.Cells], list[_cells.Cells]],
    names: Sequence[str] | None,
) -> Input:
    import numpy as np

    texts = [str(key) for key in keys]
    is_counted = texts == [str(node) for node in range(len(keys))] or len(set(texts)) < len(keys)
    for column, kind, values in cells[0]:
        if names and column.lower() == "cluster" and kind == "int":
            named = {str(cluster): name for cluster, name in enumerate(names)}
            values[:] = [named.get(value, value) for value in values]
    sources, targets = np.asarray(pairs, np.uint32).reshape(-1, 2).T
    nodes = len(keys) if is_counted else texts
    source = _native.Source.graph(name, nodes, (sources, targets), directed, cells)
    return Input(source, keys, range(len(keys)) if is_counted else texts)


def _from_networkx(graph: Any, names: Sequence[str] | None) -> Input:
    places = {key: place for place, key in enumerate(graph)}
    edges = list(graph.edges(data=True))
    pairs = [(places[source], places[target]) for source, target, _ in edges]
    of_nodes = _cells.from_rows([data for _, data in graph.nodes(data=True)])
    cells = (of_nodes, _cells.from_rows([data for *_, data in edges]))
    return _graph("networkx", list(places), pairs, graph.is_directed(), cells, names)


def _from_igraph(graph: Any, names: Sequence[str] | None) -> Input:
    given = graph.vs["name"] if "name" in graph.vs.attributes() else []
    is_named = len(set(given) - {None}) == graph.vcount()
    of_nodes = [name for name in graph.vs.attributes() if name != "name" or not is_named]
    cells = (
        [_cells.from_values(name, graph.vs[name]) for name in of_nodes],
        [_cells.from_values(name, graph.es[name]) for name in graph.es.attributes()],
    )
    keys = given if is_named else range(graph.vcount())
    return _graph("igraph", keys, graph.get_edgelist(), graph.is_directed(), cells, names)


def _from_tables(edges: Any, call: Call) -> Input:
    nodes = call.keywords.pop("node_table") if _is_table(call.keywords.get("node_table")) else None
    if any(_is_instance(table, "pandas", "DataFrame") for table in (edges, nodes)):
        _errors.library("pyarrow")
    if "attributes" in call.keywords:
        # The ids are among them, and are the keys.
        call.keywords["attributes"] = True
    try:
        return Input(_native.Source.tables(edges, nodes), is_table=True)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise _errors.InputError(f"the table cannot be read as Arrow: {error}") from error


def _from_array(source: Any, rows: str | None, call: Call) -> Input:
    import numpy as np

    is_sparse = hasattr(source, "tocoo")
    try:
        array: Any = source.tocoo(copy=True) if is_sparse else np.asarray(source)
    except ValueError as error:
        raise _errors.InputError("the rows of the matrix differ in length") from error
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise _errors.InputError(
            f"this {type(source).__name__} is no path, graph, table or matrix of real numbers"
        )
    height, width = array.shape
    is_list = not is_sparse and array.dtype.kind in "iu" and 2 in array.shape and rows is None
    if height != width and is_list:
        return _from_ends(array if height == 2 else array.T, call)
    if height != width or height >= 1 << 31:
        raise _errors.InputError(f"a matrix is square and below 2^31 rows, not {height} by {width}")
    if is_sparse:
        array.sum_duplicates()
        array.eliminate_zeros()
    row, column = (array.row, array.col) if is_sparse else array.nonzero()
    values = (array.data if is_sparse else array[row, column]).astype(np.float64)
    if not np.isfinite(values).all():
        at = np.isfinite(values).argmin()
        raise _errors.InputError(f"the matrix holds {values[at]} at [{row[at]}, {column[at]}]")
    if rows is None and not _is_symmetric(row, column, values):
        raise _errors.InputError(
            'the matrix is not symmetric, so say what its rows are: rows="senders", as in'
            ' networkx, igraph and SciPy, or rows="receivers", as in the paper'
        )
    sources, targets = (row, column) if rows == "senders" else (column, row)
    ends = (sources.astype(np.uint32), targets.astype(np.uint32))
    return Input(_native.Source.matrix(height, ends, values), range(height), range(height))


def _is_symmetric(row: Any, column: Any, values: Any) -> bool:
    import numpy as np

    down, across = np.lexsort((row, column)), np.lexsort((column, row))
    pairs = [(row, column), (column, row), (values, values)]
    return all(np.array_equal(one[down], other[across]) for one, other in pairs)


def _from_ends(ends: Any, call: Call) -> Input:
    if ends.size == 0 or ends.min() < 0 or ends.max() >= (1 << 31) - 1:
        raise _errors.InputError("an array of edges holds node numbers from 0, below 2^31")
    call.notice("the array is not square, so it is read as edges, each with its sender first", True)
    nodes, (sources, targets) = int(ends.max()) + 1, ends.astype("uint32")
    source = _native.Source.graph("array", nodes, (sources, targets), True, ([], []))
    return Input(source, range(nodes), range(nodes))
