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


def is_missing(value: object) -> bool:
    """`None`, NaN, and the words of pandas and of NumPy's masks for the same."""
    if type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return True
    return value is None or (isinstance(value, numbers.Real) and value != value)


def _whole(value: Any) -> Any:
    """Arrays print only their ends and a few digits, so they become plain lists."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list):
        return [_whole(item) for item in value]
    if isinstance(value, tuple):
        return tuple(_whole(item) for item in value)
    if isinstance(value, dict):
        return {key: _whole(item) for key, item in value.items()}
    return value


def as_text(value: Any) -> str:
    """A text that differs wherever the values do."""
    if isinstance(value, set | frozenset):
        return "{" + ", ".join(sorted(map(repr, value))) + "}"
    is_nested = isinstance(value, list | tuple | dict) or getattr(value, "ndim", 0) > 0
    return str(_whole(value) if is_nested else value)


def from_values(name: object, values: Sequence[Any]) -> Cells:
    """A column of mixed types becomes text."""
    given = [None if is_missing(value) else value for value in values]
    kinds = {_type_name(kind) for kind in set(map(type, given)) - {type(None)}}
    kind = "float" if kinds == {"int", "float"} else kinds.pop() if len(kinds) == 1 else "str"
    spell: Callable[[Any], str] = (lambda value: repr(float(value))) if kind == "float" else as_text
    return str(name), kind, ["" if value is None else spell(value) for value in given]


def from_rows(rows: Sequence[Mapping[Any, Any]]) -> list[Cells]:
    if not any(rows):
        return []
    names = dict.fromkeys(name for row in rows for name in row)
    return [from_values(name, [row.get(name) for row in rows]) for name in names]


def add_values(columns: dict[str, list[Any]], cells: Iterable[Cells]) -> dict[str, list[Any]]:
    """Adds the user's columns to ours. One whose name is taken gets `input_` in front."""
    for name, kind, texts in cells:
        while name in columns:
            name = f"input_{name}"
        columns[name] = [_PARSERS[kind](text) if text else None for text in texts]
    return columns
