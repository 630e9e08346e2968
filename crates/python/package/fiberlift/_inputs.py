"""What a job can read, in the form that the native module takes."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Sequence
from typing import Any

from fiberlift import _cells, _errors, _frames, _matrices, _native
from fiberlift._call import Call
from fiberlift._input import Input

_MATRIX_TEXT = re.compile(r"[-+.,;\[\]\deE\s]*\d[-+.,;\[\]\deE\s]*")


def convert(source: Any, call: Call, usual_rows: str | None = None) -> Input:
    """A network or a drawn quotient. `usual_rows` serves an array where `rows` is not given."""
    if _frames.is_instance(source, "networkx", "Graph"):
        return _from_networkx(source, call)
    if isinstance(source, str | os.PathLike):
        return Input(os.fspath(source))
    if _frames.is_instance(source, "igraph", "Graph"):
        return _from_igraph(source, call)
    if _frames.is_numbered_matrix(source, call):
        source = source.fillna(0).to_numpy(float)
        if not usual_rows and "rows" not in call.keywords and (source != source.T).any():
            call.notice('rows are read as receivers; networkx writes rows="senders"', True)
        usual_rows = "receivers"
    elif _frames.is_table(source):
        return _frames.from_tables(source, call)
    rows = call.keywords.pop("rows", usual_rows)
    if rows not in (None, "senders", "receivers"):
        raise _errors.InputError(f'rows= takes "senders" or "receivers", not {rows!r}')
    return _matrices.from_array(source, rows, call)


def is_matrix_text(source: Any) -> bool:
    is_numbers = isinstance(source, str) and _MATRIX_TEXT.fullmatch(source) is not None
    return is_numbers and not os.path.exists(source)


def convert_quotient(source: Any, call: Call) -> _native._Input:
    if is_matrix_text(source):
        return (source,)
    return convert(source, call, "receivers").data


def _graph(
    name: str,
    keys: Sequence[Hashable],
    ends: _native.Ends,
    directed: bool,
    cells: tuple[list[_cells.Cells], list[_cells.Cells]],
    call: Call,
) -> Input:
    table = _frames.take_node_table(call)
    if table is not None:
        cells[0].extend(_frames.NodeTable(table).cells(keys))
    texts = _names(keys)
    nodes = len(keys) if texts is None else texts
    source = _native.Source.graph(name, nodes, ends, directed, cells)
    return Input(source, keys, range(len(keys)) if texts is None else texts)


def _names(keys: Sequence[Hashable]) -> list[str] | None:
    """The keys as text, unless that would only count from 0, or would not tell them apart."""
    if _native.counts_from_zero(list(keys)):
        return None
    places = range(len(keys))
    texts = list(map(str, keys))
    return None if texts == list(map(str, places)) or len(set(texts)) < len(keys) else texts


def _from_networkx(graph: Any, call: Call) -> Input:
    keys = list(graph)
    is_directed, is_multigraph = graph.is_directed(), graph.is_multigraph()
    ends, rows = _native.networkx_edges(graph.adjacency(), keys, is_directed, is_multigraph)
    of_nodes = _cells.from_rows([data for _, data in graph.nodes(data=True)])
    cells = (of_nodes, _cells.from_rows(rows))
    if is_multigraph and all(column[0] != "key" for column in cells[1]):
        edge_keys = [key for _, _, key in graph.edges(keys=True)]
        # networkx numbers the edges of a pair itself, which says nothing about them.
        if not all(type(key) is int for key in edge_keys):
            cells[1].append(_cells.from_values("key", edge_keys))
    return _graph("networkx", keys, ends, is_directed, cells, call)


def _from_igraph(graph: Any, call: Call) -> Input:
    given = graph.vs["name"] if "name" in graph.vs.attributes() else []
    is_named = len(set(given) - {None}) == graph.vcount()
    of_nodes = [name for name in graph.vs.attributes() if name != "name" or not is_named]
    cells = (
        [_cells.from_values(name, graph.vs[name]) for name in of_nodes],
        [_cells.from_values(name, graph.es[name]) for name in graph.es.attributes()],
    )
    keys = given if is_named else range(graph.vcount())
    ends = _native.Ends(graph.get_edgelist())
    return _graph("igraph", keys, ends, graph.is_directed(), cells, call)
