"""What `stability` and `simulate` return. Clusters and groups count from 0."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

from fiberlift._network import Network
from fiberlift._reports import Read, Report

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Verdict: TypeAlias = Literal["stable", "unstable", "at_risk", "undecided", "diverges", "single"]
_Row = TypeVar("_Row", bound=Report)


def _rows(kind: type[_Row], rows: list[dict[str, Any]] | None) -> list[_Row] | None:
    if rows is None:
        return None
    numbered = ("cluster", "group")
    return [kind._of(row, **{key: row[key] - 1 for key in numbered if key in row}) for row in rows]


@dataclass(repr=False)
class ClusterExponent(Report):
    """The transverse Lyapunov exponent of one cluster, and what follows from it."""

    cluster: int
    size: int
    group: int
    exponent: float | None
    error: float | None
    verdict: Verdict


@dataclass(repr=False)
class StabilityRun(Report):
    """All clusters, for one seed and one swept value. Its exponent is their largest."""

    value: float | None
    seed: int
    exponent: float | None
    error: float | None
    verdict: Verdict
    merged: list[list[int]]
    clusters: list[ClusterExponent]


@dataclass(repr=False)
class StableRange(Report):
    """Values of the swept parameter at which a cluster is stable. `["from"]` is `from_`."""

    cluster: int
    seed: int
    from_: float
    to: float

    def __getitem__(self, name: str) -> Any:
        return super().__getitem__("from_" if name == "from" else name)


@dataclass(repr=False)
class SampledExponent(Report):
    """One cluster at one value, over all samples."""

    value: float | None
    cluster: int
    mean: float | None
    sd: float | None
    stable_share: float


@dataclass(repr=False, eq=False)
class StabilityReport(Report):
    """What `stability` found. `network` is the one that was read, with its clusters."""

    nodes: int
    edges: int
    directed: bool = field(repr=False)
    names: list[str] | None
    seed: int
    runs: list[StabilityRun]
    stable_ranges: list[StableRange] | None
    own_ranges: list[StableRange] | None
    across_samples: list[SampledExponent] | None
    estimated: bool
    stand_in_sizes: list[int] | None
    network: Network | None = field(repr=False)
    read: Read | None = field(repr=False)
    written: list[Path] = field(repr=False)

    @classmethod
    def _from_one(cls, json: dict[str, Any]) -> StabilityReport:
        runs = [
            StabilityRun._of(
                run,
                merged=[[cluster - 1 for cluster in together] for together in run["merged"]],
                clusters=_rows(ClusterExponent, run["clusters"]),
            )
            for run in json["runs"]
        ]
        for stable in json.get("stable_ranges", []) + json.get("own_ranges", []):
            stable["from_"] = stable["from"]
        return cls._of(
            json,
            runs=runs,
            stable_ranges=_rows(StableRange, json.get("stable_ranges")),
            own_ranges=_rows(StableRange, json.get("own_ranges")),
            across_samples=_rows(SampledExponent, json.get("across_samples")),
        )


@dataclass(repr=False)
class ClusterHeld(Report):
    """Whether one cluster held in the last tenth of a simulation."""

    cluster: int
    size: int
    spread: float | None
    synchronized: bool
    unclear: bool


@dataclass(repr=False, eq=False)
class SimulateReport(Report):
    """What `simulate` found. Arrays follow the order of `network.keys`."""

    nodes: int
    edges: int
    directed: bool = field(repr=False)
    names: list[str] | None
    variables: list[str]
    clusters: list[ClusterHeld]
    found_clusters: int | None
    time: float
    steps: int
    seed: int
    trouble: str | None
    found: NDArray[np.int64] | None = field(repr=False)
    """The cluster that each node was found in."""
    times: NDArray[np.float64] | None = field(repr=False)
    states: NDArray[np.float64] | None = field(repr=False)
    """By time, then by node, then by variable."""
    network: Network = field(repr=False)
    read: Read | None = field(repr=False)
    written: list[Path] = field(repr=False)

    @classmethod
    def _from_one(cls, json: dict[str, Any], **arrays: Any) -> SimulateReport:
        return cls._of(json, clusters=_rows(ClusterHeld, json["clusters"]), **arrays)
