"""Attributes between Python's values and the typed text that the library keeps."""

import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

Cells: TypeAlias = tuple[str, str, list[str]]

_PARSERS: dict[str, Callable[[str], Any]] = {
    "int": int,
    "float": float,
    "bool": "true".__eq__,
    "str": str,
}


def _type_name(kind: type) -> str:
    if kind.__name__ in ("bool", "bool_"):
        return "bool"
    if issubclass(kind, numbers.Integral):
        return "int"
    return "float" if issubclass(kind, numbers.Real) else "str"


def from_values(name: object, values: Sequence[Any]) -> Cells:
    """`None` and NaN are missing. A column of mixed types becomes text."""
    given = [None if isinstance(value, float) and value != value else value for value in values]
    kinds = {_type_name(kind) for kind in set(map(type, given)) - {type(None)}}
    kind = "float" if kinds == {"int", "float"} else kinds.pop() if len(kinds) == 1 else "str"
    spell: Callable[[Any], str] = (lambda value: repr(float(value))) if kind == "float" else str
    return str(name), kind, ["" if value is None else spell(value) for value in given]


def from_rows(rows: Sequence[Mapping[Any, Any]]) -> list[Cells]:
    names = dict.fromkeys(name for row in rows for name in row)
    return [from_values(name, [row.get(name) for row in rows]) for name in names]


def add_values(columns: dict[str, list[Any]], cells: Iterable[Cells]) -> dict[str, list[Any]]:
    """Adds the user's columns to ours. One whose name is taken gets `input_` in front."""
    for name, kind, texts in cells:
        while name in columns:
            name = f"input_{name}"
        columns[name] = [_PARSERS[kind](text) if text else None for text in texts]
    return columns
