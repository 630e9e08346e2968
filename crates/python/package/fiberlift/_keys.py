"""The user's own keys for the nodes of a network that the library has read."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from fiberlift import _native
from fiberlift._input import Input


def _as_numbers(names: Sequence[Any], kind: Callable[[Any], Any]) -> list[Any] | None:
    try:
        return [kind(name) for name in names]
    except ValueError:
        return None


def find(
    source: Input, net: _native.Network, column: str | None
) -> Callable[[], Sequence[Hashable]]:
    """`column` is that of the senders. Keys are worked out only if they are asked for."""
    given = source.keys
    if given is not None:
        return lambda: given
    # A table without a column of senders is a matrix, whose labels are read as a file's.
    is_table = source.is_table and column is not None
    table = source.data if isinstance(source.data, _native.Source) else None
    is_numeric = table is not None and table.is_numeric(column or "")

    def keys() -> Sequence[Hashable]:
        labels, ids = net.names()
        numbers = range(1, net.num_nodes + 1)
        if is_table:
            names = ids or numbers
            if not is_numeric:
                return list(map(str, names))
            return _as_numbers(names, int) or _as_numbers(names, float) or names
        texts = labels if labels and len(set(labels)) == len(labels) else ids
        if texts is None:
            return numbers
        integers = _as_numbers(texts, int)
        return integers if integers and list(map(str, integers)) == texts else texts

    return keys
