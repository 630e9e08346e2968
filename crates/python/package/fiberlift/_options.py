"""The types of the keywords that several jobs share."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Literal, TypeAlias

Path: TypeAlias = str | PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Place: TypeAlias = str | int
Sizes: TypeAlias = float | Iterable[float]
Part: TypeAlias = str | tuple[int, int]
Settings: TypeAlias = Mapping[str, object]
Rows: TypeAlias = Literal["senders", "receivers"]
Sources: TypeAlias = Literal["merged", "distinct", "autonomous"]
Direction: TypeAlias = Literal["in", "out", "both"]
Conditions: TypeAlias = str | Iterable[str] | Mapping[str, object]
