from __future__ import annotations

import numbers
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiberlift import _graphs, _memory, _native, _options
from fiberlift._call import Call, SilentCall
from fiberlift._pictures import Pictured, counted
from fiberlift._quotient import Quotient
from fiberlift._table import Table

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from typing_extensions import Unpack


class Network(Pictured):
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

    @property
    def num_nodes(self) -> int:
        return self._native.num_nodes

    @property
    def num_edges(self) -> int:
        """An undirected edge counts once, here and in all lists of edges."""
        return self._native.num_edges

    @property
    def num_clusters(self) -> int:
        return self._native.num_clusters

    @property
    def directed(self) -> bool:
        return self._native.directed

    @property
    def sizes(self) -> list[int]:
        """The number of nodes in each cluster."""
        return self._native.sizes

    @cached_property
    def keys(self) -> Sequence[Hashable]:
        """Your own key for each node."""
        return self._keys() if callable(self._keys) else self._keys

    @cached_property
    def quotient(self) -> Quotient | None:
        """Its quotient with the sizes, unless the clusters are neither balanced nor estimated."""
        native = self._native.quotient()
        return None if native is None else Quotient._of(native)

    @cached_property
    def clusters(self) -> NDArray[np.int64]:
        """The cluster of each node."""
        clusters = self._array(self._native.fill_clusters, self.num_nodes, "int64")
        clusters.flags.writeable = False
        return clusters

    def groups(self) -> list[list[Hashable]]:
        """The keys of the members of each cluster."""
        _memory.require(80 * self.num_nodes, "the lists")
        groups: list[list[Hashable]] = [[] for _ in range(self.num_clusters)]
        for key, cluster in zip(self.keys, self.clusters.tolist(), strict=True):
            groups[cluster].append(key)
        return groups

    @property
    def edge_types(self) -> list[str]:
        """The names of the types of edges; empty if they have none."""
        return self._native.edge_types()

    @property
    def kinds(self) -> NDArray[np.int64] | None:
        """For each edge of `to_numpy`, its place in `edge_types`."""
        fill = self._native.fill_kinds
        return self._array(fill, self.num_edges, "int64") if self.edge_types else None

    @property
    def weights(self) -> NDArray[np.float64] | None:
        """The weight of each edge of `to_numpy`, if edges have weights."""
        fill = self._native.fill_weights
        return self._array(fill, self.num_edges, "float64") if self._native.weighted else None

    @property
    def nodes(self) -> Table:
        """`id` and `cluster`, then any `cluster_name`, `label` and attributes of your own."""
        return Table(self, "nodes")

    @property
    def edges(self) -> Table:
        """`src` and `dst`, then any `kind`, `weight` and attributes of your own."""
        return Table(self, "edges")

    def to_numpy(self, **options: Unpack[_options.General]) -> NDArray[np.int64]:
        """The sources in one row and the targets in another, as PyTorch Geometric takes them."""
        ends = self._array(self._native.fill_ends, 2 * self.num_edges, "int64", options)
        return ends.reshape(2, self.num_edges)

    def to_scipy(self, rows: _options.Rows = "senders") -> Any:
        """The adjacency matrix as a `csr_array`. An entry adds up the edges, or their weights."""
        return _graphs.to_scipy(self, rows)

    def to_networkx(self) -> Any:
        """A graph on your keys, with `cluster`, any `kind` and `weight`, and your attributes."""
        return _graphs.to_networkx(self)

    def to_igraph(self) -> Any:
        """The same for igraph, with your keys as `name`."""
        return _graphs.to_igraph(self)

    def write(self, output: _options.Paths, **options: Unpack[_options.Parts]) -> list[Path]:
        """Writes files as the command line does, in which nodes and clusters count from 1."""
        with Call(options, output=output) as call:
            return self._native.write(call, call.keywords)

    def _array(
        self, fill: Callable[[Call, Any], None], size: int, dtype: str, options: Any = None
    ) -> NDArray[Any]:
        import numpy as np

        _memory.require(8 * size, "the array")
        array = np.empty(size, dtype)
        with Call(options) as call:
            if call.keywords:
                raise TypeError(f"unexpected keyword {next(iter(call.keywords))!r}")
            fill(call, array)
        return array

    def _arrow_keys(self) -> list[Any] | None:
        if isinstance(self.keys, range) and self.keys.start == 0:
            return None
        are_integers = all(
            isinstance(key, numbers.Integral) and abs(int(key)) < 1 << 63 for key in self.keys
        )
        return list(self.keys if are_integers else map(str, self.keys))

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
        )
