"""Data frames, and other tables that speak Arrow."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Hashable, Sequence
from typing import Any

from fiberlift import _cells, _errors, _native
from fiberlift._call import Call
from fiberlift._input import Input

_COLUMN_KEYWORDS = ("source_column", "target_column", "edge_type", "weight_column")
_TABLE_KEYWORDS = (*_COLUMN_KEYWORDS, "input_format", "header")
_ID_NAMES = ("id", "node", "nodeid", "node_id", "vertex")
_LAZY_TABLES = (
    ("deltalake", "DeltaTable"),
    ("polars", "LazyFrame"),
    ("pyarrow.dataset", "Dataset"),
    ("pyarrow.dataset", "Scanner"),
)


def is_instance(value: object, module: str, name: str) -> bool:
    """Without importing: a library that is not loaded has made no objects."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _is_lazy(table: object) -> bool:
    return any(is_instance(table, module, name) for module, name in _LAZY_TABLES)


def _opened(table: Any) -> Any:
    """A table that only says where its rows are, as one that gives them."""
    if is_instance(table, "polars", "LazyFrame"):
        return table.collect()
    if is_instance(table, "deltalake", "DeltaTable"):
        # Older versions of deltalake have no `scan`.
        table = table.scan() if hasattr(table, "scan") else table.to_pyarrow_dataset()
    if is_instance(table, "pyarrow.dataset", "Dataset"):
        table = table.scanner()
    return table.to_reader() if is_instance(table, "pyarrow.dataset", "Scanner") else table


def is_table(value: object) -> bool:
    return (
        _is_lazy(value) or hasattr(value, "__arrow_c_stream__") and not hasattr(value, "__fspath__")
    )


def _is_pandas(table: object) -> bool:
    return is_instance(table, "pandas", "DataFrame")


def from_tables(edges: Any, call: Call) -> Input:
    edges, nodes = _opened(edges), take_node_table(call)
    if _is_pandas(edges):
        for keyword in _COLUMN_KEYWORDS:
            # As in pandas, a number is a label where there is such a label.
            asked = call.keywords.get(keyword)
            if isinstance(asked, numbers.Integral) and asked in edges.columns:
                call.keywords[keyword] = str(asked)
    if "attributes" in call.keywords:
        # The ids are among them, and are the keys.
        call.keywords["attributes"] = True
    try:
        return Input(_native.Source.tables(_for_arrow(edges), _for_arrow(nodes)), is_table=True)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise _errors.InputError(f"the table cannot be read as Arrow: {error}") from error


def is_numbered_matrix(table: Any, call: Call) -> bool:
    """Whether this is a pandas matrix labelled 0, 1, …, whose nodes a file would count from 1."""
    if not _is_pandas(table) or any(keyword in call.keywords for keyword in _TABLE_KEYWORDS):
        return False
    # Two or three columns may as well be edges.
    if len(table) <= 3 and "rows" not in call.keywords:
        return False
    numbers = list(range(len(table.columns)))
    is_numbered = len(table) == len(numbers) and list(table.index) == list(table.columns) == numbers
    return is_numbered and all(dtype.kind in "biuf" for dtype in table.dtypes)


def take_node_table(call: Call) -> Any:
    """The keyword's value if it is a table. A path is left to the library."""
    if "node_table" not in call.keywords or not is_table(call.keywords["node_table"]):
        return None
    return _opened(call.keywords.pop("node_table"))


def _for_arrow(table: Any) -> Any:
    """Arrow has no type for a pandas column of mixed values, so that becomes text."""
    if is_instance(table, "polars", "DataFrame"):
        # Polars hands over a column of nothing but nulls in a form that Arrow's rules forbid.
        polars = sys.modules["polars"]
        return table.cast({polars.Null: polars.String})
    if not _is_pandas(table):
        return table
    pyarrow = _errors.library("pyarrow")
    for place, dtype in enumerate(table.dtypes):
        if dtype.name != "object":
            continue
        column = table.iloc[:, place]
        try:
            pyarrow.array(column, from_pandas=True)
        except (TypeError, ValueError, NotImplementedError, OverflowError):
            texts = [None if _cells.is_missing(cell) else _cells.as_text(cell) for cell in column]
            table = table.copy(deep=False)
            table.isetitem(place, texts)
    return table


class NodeTable:
    """The attributes of the nodes of a graph or an array.

    A row belongs to the node in its column `id`, or else in its index, or else to its position.
    """

    def __init__(self, table: Any) -> None:
        self._columns = _as_lists(table)
        key = next((name for name in self._columns if str(name).lower() in _ID_NAMES), None)
        if key is not None:
            self.keys = self._columns.pop(key)
        elif _is_pandas(table):
            self.keys = table.index.tolist()
        else:
            self.keys = list(range(max(map(len, self._columns.values()), default=0)))

    def cells(self, keys: Sequence[Hashable]) -> list[_cells.Cells]:
        """The columns, with a row for each of these nodes."""
        rows = {key: row for row, key in enumerate(self.keys)}
        if len(rows) < len(self.keys):
            raise _errors.InputError("node_table= has several rows for one node")
        strays = rows.keys() - set(keys)
        if strays:
            raise _errors.InputError(
                f"node_table= has a row for {next(iter(strays))!r}, which is no node; its rows are"
                " matched by a column id, or else by its index"
            )
        places = [rows.get(key) for key in keys]
        return [
            _cells.from_values(name, [None if row is None else values[row] for row in places])
            for name, values in self._columns.items()
        ]


def _as_lists(table: Any) -> dict[Any, list[Any]]:
    if _is_pandas(table):
        return {name: column.tolist() for name, column in table.items()}
    if is_instance(table, "polars", "DataFrame"):
        return dict(table.to_dict(as_series=False))
    return dict(_errors.library("pyarrow").table(table).to_pydict())
