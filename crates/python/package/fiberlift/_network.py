from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from fiberlift import _graphs, _memory, _native
from fiberlift._arrays import Arrays
from fiberlift._call import Call, SilentCall
from fiberlift._keywords import given, keywords_of
from fiberlift._options import Part, Paths, Rows, Settings
from fiberlift._pictures import Pictured, counted
from fiberlift._quotient import Quotient
from fiberlift._table import Table


class Network(Arrays, Pictured):
    """A network with its clusters, as the jobs return it.

    Arrays hold the numbers of nodes, from 0; `keys` gives your own key for each. An expansion is
    drawn as it is read, so it takes no memory, and pickles in a few hundred bytes.

    >>> import fiberlift
    >>> net = fiberlift.expand([[0, 0], [2, 0]], sizes=[2, 2])
    >>> net.to_numpy()
    array([[0, 1, 0, 1],
           [2, 2, 3, 3]])
    >>> net.clusters, net.groups()
    (array([0, 0, 1, 1]), [[0, 1], [2, 3]])
    """

    seed: int | None
    """The seed that drew it, if it is random."""
    written: list[Path]
    """The files that its job wrote."""

    def __init__(
        self,
        native: _native.Network,
        keys: Sequence[Hashable] | Callable[[], Sequence[Hashable]],
        seed: int | None = None,
        recipe: dict[str, Any] | None = None,
    ) -> None:
        """`keys` may wait until they are needed. `recipe` would expand its quotient to it again."""
        self._native, self._keys, self._recipe = native, keys, recipe
        self.seed, self.written = seed, []

    @cached_property
    def quotient(self) -> Quotient | None:
        """Its quotient with the sizes, unless the clusters are neither balanced nor estimated."""
        if not self._recipe:
            links = self.num_edges * self.num_clusters // self.num_nodes
            both_ways = 0 if self.directed else 48 * self.num_edges
            _memory.require(48 * links + both_ways, "the quotient")
        native = self._native.quotient()
        return None if native is None else Quotient._of(native)

    @property
    def nodes(self) -> Table:
        """`id` and `cluster`, then any `cluster_name`, `label` and attributes of your own."""
        return Table(self, "nodes")

    @property
    def edges(self) -> Table:
        """`src` and `dst`, then any `kind`, `weight` and attributes of your own."""
        return Table(self, "edges")

    def tables(
        self, *, edge_clusters: bool = False, keep_ids: bool = False, direction_column: bool = False
    ) -> dict[str, Table]:
        """The streams `"nodes"` and `"edges"`, with the ids and the columns of our Parquet files.

        `edge_clusters` and `keep_ids` are as for `write`. With `direction_column`, the edges of an
        undirected network say so in a column `type`, for a store that drops a schema's metadata.

        >>> import fiberlift, pyarrow
        >>> tables = fiberlift.expand([[0, 0], [1, 0]], sizes=1).tables(edge_clusters=True)
        >>> pyarrow.table(tables["edges"]).to_pylist()
        [{'src': 1, 'dst': 2, 'src_cluster': '1', 'dst_cluster': '2'}]
        """
        columns = given(locals(), "self")
        return {
            "nodes": Table(self, "nodes", None, columns),
            "edges": Table(self, "edges", None, columns),
        }

    def to_scipy(self, rows: Rows = "senders") -> Any:
        """The adjacency matrix as a `csr_array`. An entry adds up the edges, or their weights."""
        return _graphs.to_scipy(self, rows)

    def to_networkx(self) -> Any:
        """A graph on your keys, with `cluster`, any `kind` and `weight`, and your attributes."""
        return _graphs.to_networkx(self)

    def to_igraph(self) -> Any:
        """The same for igraph, with your keys as `name`."""
        return _graphs.to_igraph(self)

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
        edge_clusters: bool = False,
        partition_by: Literal["cluster"] | None = None,
        threads: int | None = None,
        memory: float | None = None,
        quiet: bool = False,
    ) -> list[Path]:
        """Writes files as the command line does, in which nodes and clusters count from 1."""
        with Call(given(locals(), "self")) as call:
            return self._native.write(call, call.keywords)

    def __getstate__(self) -> dict[str, Any]:
        state = {name: value for name, value in vars(self).items() if name != "clusters"}
        contents = None if self._recipe else _Contents.of(self)
        return {**state, "_native": contents, "_keys": self.keys, "quotient": self.quotient}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        quotient = state["quotient"] and state["quotient"]._native
        with SilentCall(self._recipe, quiet=True) as call:
            if self._recipe:
                drawn = _native.expand(call, quotient, call.keywords)[1]
            else:
                drawn = _native.Network.restore(call, state["_native"], quotient)
        vars(self)["_native"] = drawn

    def _facts(self) -> list[str]:
        return [
            counted(self.num_nodes, "node"),
            counted(self.num_edges, "directed edge" if self.directed else "undirected edge"),
            counted(self.num_clusters, "cluster"),
            *([] if self.seed is None else [f"seed {self.seed}"]),
        ]

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {', '.join(self._facts())}>"

    def _shapes(self) -> int:
        return self.num_nodes + self.num_edges

    def _draw(self, path: Path) -> None:
        self.write(path, quiet=True)


class Rewired(Network):
    """What `rewire` drew."""

    moved: float
    """The share of its edges that the given network did not have."""
    trades: int
    """The trades that were tried."""

    def _facts(self) -> list[str]:
        return [*super()._facts(), f"{self.moved:.1%} moved"]


@dataclass
class _Contents:
    """All of a network that cannot be drawn again."""

    ends: tuple[Any, ...]
    kinds: Any
    types: list[str]
    weights: Any
    directed: bool
    clusters: Any
    names: list[list[str] | None]
    cells: list[Any]
    # Older pickles have none, and find this default.
    description: _native._Words | None = None

    @classmethod
    def of(cls, net: Network) -> _Contents:
        import numpy as np

        kinds, weights = net.kinds, net.weights
        return cls(
            tuple(net.to_numpy()),
            np.empty(0, np.int64) if kinds is None else kinds,
            net.edge_types,
            np.empty(0) if weights is None else weights,
            net.directed,
            net.clusters,
            net._native.names(),
            net._native.cells(),
            net._native.description(),
        )
