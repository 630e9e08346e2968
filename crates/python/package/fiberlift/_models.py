"""Models: the built-in ones, and the forms in which Python gives its own."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any, TypeAlias, overload

from fiberlift import _errors, _native

Model: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


@overload
def models() -> dict[str, str]: ...
@overload
def models(name: str) -> str: ...
def models(name: str | None = None) -> dict[str, str] | str:
    """The built-in models with their summaries, or the text of one, to start your own from.

    >>> "[equations]" in models("kuramoto"), len(models())
    (True, 7)
    """
    if name is None:
        return {known: summary for known, summary, _ in _native.models()}
    texts = {known: text for known, _, text in _native.models()}
    if name not in texts:
        raise _errors.InputError(f"there is no model {name!r}; there are {', '.join(texts)}")
    return texts[name]


def resolve(keywords: dict[str, Any]) -> None:
    """Tells the text of a model from its name or path."""
    model = keywords.get("model")
    if isinstance(model, Mapping):
        keywords["model_text"] = _as_toml(keywords.pop("model"))
    elif isinstance(model, str) and "=" in model and not os.path.exists(model):
        keywords["model_text"] = keywords.pop("model")


def _as_toml(model: Mapping[str, Any]) -> str:
    tables = {name: value for name, value in model.items() if isinstance(value, Mapping)}
    lines = [_line(name, value) for name, value in model.items() if name not in tables]
    for name, table in tables.items():
        lines.append(f"[{_literal(name)}]")
        lines += [_line(key, value) for key, value in table.items()]
    return "\n".join(lines)


def _line(key: object, value: object) -> str:
    return f"{_literal(key)} = {_literal(value)}"


def _literal(value: object) -> str:
    """Text, numbers and lists of them are written alike in JSON and TOML."""

    def plain(item: Any) -> Any:
        if not hasattr(item, "tolist"):
            raise _errors.InputError(f"model= holds text, numbers and lists, not {item!r}")
        return item.tolist()

    return json.dumps(value, ensure_ascii=False, default=plain)
