"""What `compare`, `patterns` and `invent` return."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiberlift._arrays import grouped
from fiberlift._network import Network
from fiberlift._quotient import Quotient
from fiberlift._reports import Read, Report

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(repr=False)
class FiberChange(Report):
    """Nodes that share a cluster on at least one side, with their clusters in `a` and in `b`."""

    a: list[int]
    b: list[int]
    members: list[Hashable]


@dataclass(repr=False)
class Agreement(Report):
    """How two colourings agree on the `nodes` that are in both networks."""

    nodes: int
    adjusted_rand: float
    kept: list[FiberChange]
    split: list[FiberChange]
    merged: list[FiberChange]


@dataclass(repr=False, eq=False)
class Compared(Report):
    """What one input of `compare` is. A quotient has no `read` and no `network`."""

    clusters: int
    sizes: list[int] | None
    names: list[str] | None
    read: Read | None = field(repr=False)
    network: Network | None


@dataclass(repr=False, eq=False)
class CompareReport(Report):
    """What `compare` found. It is true if the quotients are the same."""

    same_quotient: bool
    same_sizes: bool | None
    differ_at_depth: int | None
    matching: list[tuple[int, int]]
    """Pairs of a cluster of `a` and one of `b` that have the same input trees."""
    estimated: bool
    agreement: Agreement | None
    a: Compared = field(repr=False)
    b: Compared = field(repr=False)

    def __bool__(self) -> bool:
        return self.same_quotient


@dataclass(repr=False, eq=False)
class Pattern(Report):
    """A balanced colouring: the number of its `clusters`, and in `colors` that of each node."""

    clusters: int
    colors: NDArray[np.int64]
    _network: Network = field(repr=False)

    def groups(self) -> list[list[Hashable]]:
        """The keys of the members of each cluster."""
        return grouped(self._network.keys, self.colors.tolist(), self.clusters)


@dataclass(repr=False, eq=False)
class PatternsReport(Report):
    """What `patterns` found. `network` has the coarsest pattern for its clusters."""

    count: int
    complete: bool
    complete_up_to: int | None
    """Where the list is not complete, it still has all patterns with up to so many clusters."""
    patterns: list[Pattern]
    nodes: int
    edges: int
    directed: bool = field(repr=False)
    network: Network = field(repr=False)
    read: Read = field(repr=False)
    written: list[Path] = field(repr=False)

    @property
    def names(self) -> list[Hashable]:
        """Your own key for each node, in the order of the colours."""
        return list(self.network.keys)


class Invented(Quotient):
    """What `invent` drew."""

    seed: int
    """The seed that draws it again."""
    written: list[Path]
    """The files that were written."""

    def __init__(self, quotient: Quotient, seed: int, written: list[Path]) -> None:
        self._native = quotient._native
        self.seed = seed
        self.written = written

    def __reduce__(self) -> tuple[Any, ...]:
        return Invented, (Quotient._of(self._native), self.seed, self.written)
