"""What the jobs return. A report's attributes are the keys of the command line's JSON."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar

from fiberlift import _errors, _graphs, _native
from fiberlift._call import Call
from fiberlift._keywords import given, keywords_of
from fiberlift._network import Network
from fiberlift._options import Part, Paths, Settings
from fiberlift._pictures import Pictured, counted
from fiberlift._quotient import Quotient

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_Self = TypeVar("_Self", bound="Report")
_LONGEST_SHOWN = 70


class Report:
    """Also gives its attributes as `report["name"]`."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @classmethod
    def _of(cls: type[_Self], json: dict[str, Any], **others: Any) -> _Self:
        values = {**json, **others}
        if "read" in json:
            values["read"] = Read._of(json["read"])
        return cls(*map(values.get, cls.__dataclass_fields__))

    def __getitem__(self, name: str) -> Any:
        if name not in self.__dataclass_fields__ and not hasattr(type(self), str(name)):
            raise KeyError(name)
        return getattr(self, name)

    def __repr__(self) -> str:
        shown = [known.name for known in self.__dataclass_fields__.values() if known.repr]
        pairs = (f"{name}={_brief(self[name])}" for name in shown if self[name] is not None)
        return f"{type(self).__name__}({', '.join(pairs)})"


def _brief(value: object) -> str:
    if not isinstance(value, list) or len(repr(value[:30])) <= _LONGEST_SHOWN:
        return repr(value)
    first = repr(value[0])
    return f"[{first + ', ' if len(first) <= _LONGEST_SHOWN else ''}… {len(value):,} in all]"


@dataclass(repr=False)
class Read(Report):
    """What the input was taken for."""

    format: str
    source_column: str | None
    target_column: str | None
    skipped_lines: int
    first_edge: list[str] | None
    guessed: bool


@dataclass(repr=False)
class CheckReport(Report):
    """What `check` found. It is true if an expansion exists.

    `merged` and `make_minimal` give clusters by name, or by number if they have no names.
    """

    feasible: bool
    clusters: int
    sizes: list[int] | None
    minimal_sizes: list[int] | None
    minimal_sizes_proved: bool | None
    nodes: int | None
    edges: int | None
    expansions: int | None = field(repr=False)
    log10_expansions: float | None
    minimal_coloring: bool
    merged: list[list[int | str]]
    make_minimal: list[dict[str, Any]] | None
    make_minimal_proved: bool = field(repr=False)
    make_minimal_fits: bool = field(repr=False)
    violations: list[dict[str, Any]]
    grown: list[int] | None
    """The nearest larger sizes that work, where these do not."""
    quotient: Quotient = field(repr=False)
    written: list[Path] = field(repr=False, default_factory=list)

    def __bool__(self) -> bool:
        return self.feasible


@dataclass(repr=False)
class VerifyReport(Report):
    """What `verify` found. It is true only if the verdict is yes."""

    valid: bool
    verdict: Literal["yes", "no", "open"]
    nodes: int
    edges: int
    node: Hashable | None
    reason: str | None
    directed: bool = field(repr=False)
    read: Read = field(repr=False)
    streamed: bool = field(default=False, repr=False)

    def __bool__(self) -> bool:
        return self.valid


@dataclass(repr=False, eq=False)
class NetworkReport(Report, Pictured):
    """A report on a network with clusters, whose most used methods it shares."""

    nodes: int
    edges: int
    network: Network = field(repr=False)
    read: Read = field(repr=False)
    written: list[Path] = field(repr=False)

    @property
    def num_clusters(self) -> int:
        return self.network.num_clusters

    @property
    def quotient(self) -> Quotient | None:
        """The quotient with its sizes, if the clusters have one."""
        return self.network.quotient

    def groups(self) -> list[list[Hashable]]:
        """The keys of the members of each cluster."""
        return self.network.groups()

    def to_networkx(self) -> Any:
        """As `Network.to_networkx`."""
        return self.network.to_networkx()

    def to_igraph(self) -> Any:
        """As `Network.to_igraph`."""
        return self.network.to_igraph()

    @keywords_of("expand")
    def write(
        self,
        output: Paths,
        *,
        format: str | None = None,
        set: Settings | None = None,
        force: bool = False,
        keep_ids: bool = False,
        part: Part | None = None,
        table: Literal["nodes", "edges"] | None = None,
        threads: int | None = None,
        memory: float | None = None,
        quiet: bool = False,
    ) -> list[Path]:
        """Writes the network with its clusters."""
        return self.network.write(**given(locals(), "self"))

    def _shapes(self) -> int:
        return self.network._shapes()

    def _draw(self, path: Path) -> None:
        self.network._draw(path)


@dataclass(repr=False, eq=False)
class QuotientReport(NetworkReport):
    """What `quotient` found."""

    directed: bool
    nontrivial_clusters: int
    nodes_in_nontrivial_clusters: int
    balanced: bool
    laplacian: bool = field(repr=False)
    has_quotient: bool = field(repr=False)
    edits: int | None
    edits_proved: bool | None
    bits_saved: float | None
    counts: Literal["corrected", "rounded"] | None
    expansion_edges: int | None
    restarts: dict[str, float] | None
    _digest: _native.Digest | str | None = field(repr=False, default=None)
    _has_alike_inputs: bool = field(repr=False, default=True)

    @property
    def digest(self) -> str | None:
        """Names the quotient whatever the sizes and the order of the nodes, in every release.

        At a limited depth it names the set of input trees. It is `None` where the clusters have no
        canonical order.
        """
        if isinstance(self._digest, _native.Digest):
            with Call() as call:
                self._digest = self._digest.get(call)
        return self._digest

    def reduced_matrix(self, edge_type: str | None = None) -> Any:
        """What one member of each cluster receives from each cluster, as a SciPy `csr_array`.

        Rows are receivers. An entry adds up the edges or their weights, of one type or of all.
        Passing messages by it gives each cluster what its members get in the network; with
        `depth=d`, for d rounds.

        >>> import fiberlift
        >>> net = fiberlift.expand([[0, 1], [2, 0]], sizes=1000)
        >>> fiberlift.quotient(net).reduced_matrix().toarray().tolist()
        [[0, 1], [2, 0]]
        """
        if not (self.balanced or self._has_alike_inputs):
            raise _errors.InputError(
                "the members of these clusters do not receive alike, so none stands for the others"
            )
        return _graphs.reduced_matrix(self.network, edge_type)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_digest": self.digest}

    @property
    def clusters(self) -> NDArray[np.int64]:
        """The cluster of each node. Their number is `num_clusters`."""
        return self.network.clusters

    def __repr__(self) -> str:
        return super().__repr__().replace("(", f"(num_clusters={self.num_clusters}, ", 1)


@dataclass(repr=False)
class Fiber(Report):
    """A cluster of more than one node, with the numbers `n` and `l` of its building block."""

    cluster: int
    size: int
    members: list[Hashable]
    regulators: list[Hashable]
    n: float | None
    l: int | None  # noqa: E741


@dataclass(repr=False)
class Null(Report):
    """The number of fibers against that in rewirings; in `blocks`, the same for each n and l."""

    samples: int
    seed: int
    observed: int
    mean: float
    sd: float
    p: float
    blocks: list[dict[str, float]]


@dataclass(repr=False, eq=False)
class FibersReport(NetworkReport):
    """What `fibers` found."""

    directed: bool
    clusters: int
    balanced: bool
    fibers: list[Fiber]
    null: Null | None


@dataclass(repr=False, eq=False)
class RepairReport(NetworkReport):
    """What `repair` did."""

    clusters: int
    added: int
    removed: int
    edits: list[tuple[Hashable, Hashable, Literal["add", "remove"], str | None]] = field(repr=False)
    """The source, the target, the edit and any type of each edge."""


@dataclass(repr=False)
class TreeReport(Report):
    """What `tree` found. Each of the `lines` is a node, followed by those below it.

    It is true if all the given nodes are in one cluster.
    """

    lines: list[dict[str, Any]]
    same: bool
    differing_level: int | None
    finding: str | None
    written: list[str]
    directed: bool
    read: Read

    def __bool__(self) -> bool:
        return self.same

    def __repr__(self) -> str:
        lines = []
        for line in self.lines:
            edge = f"{line['edge_type']} {line.get('weight', '')}".strip()
            kind = f"[{edge}] " if edge else ""
            hidden = line["hidden_parents"]
            more = f" and {counted(hidden, 'parent')} not shown" if hidden else ""
            lines.append(f"{'  ' * line['depth']}{kind}{line['name']} ({line['cluster']}){more}")
        return "\n".join([*lines, *filter(None, [self.finding])])
