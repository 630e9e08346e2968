"""The keywords that several jobs share. Each is the flag of that name on the command line."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict

Path: TypeAlias = str | PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Rows: TypeAlias = Literal["senders", "receivers"]


class General(TypedDict, total=False):
    threads: int | None
    quiet: bool


class Reading(General, total=False):
    rows: Rows | None
    input_format: str | None
    transpose: bool
    source_column: str | int | None
    target_column: str | int | None
    edge_type: str | int | None
    node_table: Any
    header: bool | None
    delimiter: str | None
    encoding: str | None
    comments: bool | None
    ignore_case: bool
    sheet: str | int | None
    variable: str | None
    weighted: bool


class QuotientReading(Reading, total=False):
    edges_per_link: int | None


class NetworkReading(Reading, total=False):
    undirected: bool
    weight_column: str | int | None
    tolerance: float | None
    attributes: bool


class SizesAndKind(TypedDict, total=False):
    minimal: bool
    scale: float | None
    nodes: float | None
    grow: bool
    symmetry: Literal["fibers", "orbits"]
    connected: Literal["weak", "strong"] | None


class Writing(General, total=False):
    format: str | None
    set: Mapping[str, object] | None
    force: bool
    keep_ids: bool


class Parts(Writing, total=False):
    part: str | tuple[int, int] | None
    table: Literal["nodes", "edges"] | None


class Check(QuotientReading, SizesAndKind, total=False):
    undirected: bool


class Expand(Check, Parts, total=False):
    weights: Literal["equal", "random"] | None
    noise: float
    out_degrees: str
    strict: bool
    samples: int
    output: Paths | None


class Verify(NetworkReading, SizesAndKind, total=False):
    multigraph: bool
    edges_per_link: int | None


class NetworkJob(NetworkReading, Writing, total=False):
    output: Paths | None


class Approximate(NetworkJob, total=False):
    approximate: bool
    clusters: int | None


class Coloring(Approximate, total=False):
    sources: Literal["merged", "distinct", "autonomous"]
    start: str | None
    depth: int | None
    direction: Literal["in", "out", "both"]
