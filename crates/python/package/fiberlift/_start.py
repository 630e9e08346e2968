"""Starting colours that are given as values, and not as the names of attributes."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Mapping, Sequence
from numbers import Real
from typing import Any

from fiberlift import _cells, _errors, _frames


def names_columns(start: Any) -> bool:
    if isinstance(start, list | tuple):
        return all(isinstance(item, str) for item in start)
    return isinstance(start, str)


def colors(start: Any, keys: Sequence[Hashable]) -> tuple[Any, list[str]]:
    """One number for each node, equal where their values or rows are, and each number's value."""
    import numpy as np

    values = _by_node(start, keys)
    if hasattr(values, "tocsr") and values.shape[1:] in ((), (1,)):
        # One column holds values, which a digest spells otherwise than rows.
        values = values.toarray()
    if hasattr(values, "tocsr"):
        values = _tidy(values)
        rows = _sparse_rows(values)
    elif isinstance(values, list | tuple):
        rows = [_comparable(value) for value in values]
    else:
        values = np.asarray(values)
        rows = _dense_rows(values)
    if len(rows) != len(keys):
        raise _errors.InputError(f"start= has {len(rows)} values for {len(keys)} nodes")
    numbers: dict[Hashable, int] = {}
    of_nodes = np.array([numbers.setdefault(row, len(numbers)) for row in rows], np.uint32)
    firsts = np.unique(of_nodes, return_index=True)[1].tolist()
    if hasattr(values, "tocsr"):
        spans = [slice(*values.indptr[node : node + 2]) for node in firsts]
        return of_nodes, [_vector_name(values.indices[at], values.data[at]) for at in spans]
    return of_nodes, [_name(values[node]) for node in firsts]


def _name(value: Any) -> str:
    """A value as a digest knows it. A number or a text is spelled as in a column of a file."""
    import numpy as np

    is_row = isinstance(value, list | tuple) and all(isinstance(item, Real) for item in value)
    if is_row or (isinstance(value, np.ndarray) and value.dtype.kind in "biuf"):
        vector = np.ravel(value)
        if len(vector) != 1:
            return _vector_name(np.flatnonzero(vector), vector[vector != 0])
        value = vector[0]
    value = _comparable(value)
    if isinstance(value, float):
        return np.format_float_positional(value + 0.0, trim="-")
    return "" if value is None else _cells.as_text(value)


def _vector_name(places: Any, entries: Any) -> str:
    """The same for dense and sparse rows of any type of number."""
    import numpy as np

    entries = np.where(entries != entries, np.nan, entries).astype("<f8")
    return hashlib.sha256(places.astype("<i8").tobytes() + entries.tobytes()).hexdigest()


def _by_node(start: Any, keys: Sequence[Hashable]) -> Any:
    """A dictionary, and the index of a pandas object, say which node a value belongs to."""
    is_indexed = any(_frames.is_instance(start, "pandas", name) for name in ("Series", "DataFrame"))
    if is_indexed:
        start = dict(zip(start.index, start.to_numpy().tolist(), strict=True))
    if not isinstance(start, Mapping):
        return start
    for key in keys:
        if key not in start:
            raise _errors.InputError(f"start= has no value for the node {key!r}")
    return [start[key] for key in keys]


def _comparable(value: Any) -> Hashable:
    if _cells.is_missing(value):
        return None
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(_comparable, value))
    return value if isinstance(value, Hashable) else _cells.as_text(value)


def _dense_rows(array: Any) -> list[Hashable]:
    import numpy as np

    if array.ndim == 0:
        raise _errors.InputError("start= takes names of attributes, or a value for each node")
    if array.dtype.kind not in "biuf":
        return [_comparable(row) for row in array]
    if array.dtype.kind == "f":
        # Equal numbers then have equal bytes: zero loses its sign, and NaN has one form.
        array = np.where(np.isnan(array), np.nan, array + 0.0)
    return [row.tobytes() for row in array]


def _tidy(matrix: Any) -> Any:
    matrix = matrix.tocsr(copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def _sparse_rows(matrix: Any) -> list[Hashable]:
    spans = map(slice, matrix.indptr[:-1], matrix.indptr[1:])
    return [(matrix.indices[span].tobytes(), matrix.data[span].tobytes()) for span in spans]
