"""NumPy and SciPy arrays, as matrices or as lists of edges."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Sequence
from typing import Any

from fiberlift import _errors, _frames, _memory, _native
from fiberlift._call import Call
from fiberlift._input import Input

_MOST_NODES = (1 << 31) - 1


def from_array(source: Any, rows: str | None, call: Call) -> Input:
    array = _as_array(source)
    num_nodes = call.keywords.pop("num_nodes", None)
    is_two_mode = call.keywords.get("two_mode", False)
    height, width = array.shape
    could_be_list = not _is_sparse(array) and array.dtype.kind in "iu" and 2 in array.shape
    is_list = num_nodes is not None or (height != width and rows is None and not is_two_mode)
    if could_be_list and is_list:
        return _from_ends(array if height == 2 else array.T, num_nodes, call)
    if num_nodes is not None:
        raise _errors.InputError("num_nodes= is for edges, as integers in two rows or two columns")
    if (height != width and not is_two_mode) or height + width > _MOST_NODES:
        raise _errors.InputError(
            f"a matrix is square and below 2^30 rows, not {height} by {width}, unless two_mode=True"
            " takes its rows and columns for two sets of nodes"
        )
    return _from_matrix(array, rows, call)


def _is_sparse(array: Any) -> bool:
    return hasattr(array, "tocoo")


def _as_array(source: Any) -> Any:
    import numpy as np

    if isinstance(source, np.ma.MaskedArray):
        source = source.filled(0)
    try:
        array: Any = source.tocoo(copy=True) if _is_sparse(source) else np.asarray(source)
    except ValueError as error:
        raise _errors.InputError("the rows of the matrix differ in length") from error
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise _errors.InputError(
            f"this {type(source).__name__} is no path, graph, table or matrix of real numbers"
        )
    return array


def _from_matrix(array: Any, rows: str | None, call: Call) -> Input:
    import numpy as np

    if _is_sparse(array):
        array.sum_duplicates()
        array.eliminate_zeros()
    row, column = (array.row, array.col) if _is_sparse(array) else array.nonzero()
    values = (array.data if _is_sparse(array) else array[row, column]).astype(np.float64)
    if not np.isfinite(values).all():
        at = np.isfinite(values).argmin()
        raise _errors.InputError(f"the matrix holds {values[at]} at [{row[at]}, {column[at]}]")

    height, width = array.shape
    keys: Sequence[Hashable] = range(height)
    if call.keywords.pop("two_mode", False):
        keys = [("row", at) for at in range(height)] + [("column", at) for at in range(width)]
        column = column + height
        rows = rows or ("senders" if call.keywords.get("undirected") else None)
    if rows is None and not _is_symmetric(row, column, values):
        raise _errors.InputError(
            'the matrix is not symmetric, so say what its rows are: rows="senders", as in'
            ' networkx, igraph and SciPy, or rows="receivers", as in the paper'
        )
    sources, targets = (row, column) if rows == "senders" else (column, row)
    table = _frames.take_node_table(call)
    cells = [] if table is None else _frames.NodeTable(table).cells(keys)
    _memory.require(24 * len(values), "a copy of the matrix")
    ends = (sources.astype(np.uint32), targets.astype(np.uint32))
    return Input(_native.Source.matrix(len(keys), ends, values, cells), keys, range(len(keys)))


def _is_symmetric(row: Any, column: Any, values: Any) -> bool:
    import numpy as np

    down, across = np.lexsort((row, column)), np.lexsort((column, row))
    pairs = [(row, column), (column, row), (values, values)]
    return all(np.array_equal(one[down], other[across]) for one, other in pairs)


def _from_ends(ends: Any, num_nodes: Any, call: Call) -> Input:
    last = int(ends.max()) if ends.size else -1
    if (ends.size and ends.min() < 0) or last >= _MOST_NODES:
        raise _errors.InputError("an array of edges holds node numbers from 0, below 2^31")
    given = _frames.take_node_table(call)
    table = None if given is None else _frames.NodeTable(given)
    if num_nodes is None:
        call.notice(
            "the array is not square, so it is read as edges, each with its sender first", True
        )
        listed = [key for key in table.keys if isinstance(key, numbers.Integral)] if table else []
        num_nodes = max([last, *map(int, listed)]) + 1
    if not isinstance(num_nodes, numbers.Integral) or not last < int(num_nodes) <= _MOST_NODES:
        raise _errors.InputError(
            f"num_nodes= takes a whole number above the last node, {last}, not {num_nodes!r}"
        )
    keys = range(num_nodes)
    cells = [] if table is None else table.cells(keys)
    _memory.require(8 * ends.size, "a copy of the edges")
    sources, targets = ends.astype("uint32")
    edges = _native.Ends.of_arrays((sources, targets))
    source = _native.Source.graph("array", len(keys), edges, True, (cells, []))
    return Input(source, keys, keys)
