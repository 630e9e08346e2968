"""What every conversion of a network builds on."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fiberlift import _memory, _native
from fiberlift._call import Call, warn

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def grouped(keys: Sequence[Hashable], clusters: list[int], count: int) -> list[list[Hashable]]:
    groups: list[list[Hashable]] = [[] for _ in range(count)]
    for key, cluster in zip(keys, clusters, strict=True):
        groups[cluster].append(key)
    return groups


class Arrays:
    """A network's counts, keys and arrays."""

    _native: _native.Network
    _keys: Sequence[Hashable] | Callable[[], Sequence[Hashable]]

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
        if not callable(self._keys):
            return self._keys
        _memory.require(200 * self.num_nodes, "the list of keys")
        return self._keys()

    @cached_property
    def clusters(self) -> NDArray[np.int64]:
        """The cluster of each node."""
        clusters = self._array(self._native.fill_clusters, self.num_nodes, "int64")
        clusters.flags.writeable = False
        return clusters

    def groups(self) -> list[list[Hashable]]:
        """The keys of the members of each cluster."""
        _memory.require(80 * self.num_nodes, "the lists")
        return grouped(self.keys, self.clusters.tolist(), self.num_clusters)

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

    def to_numpy(
        self, *, both_directions: bool = False, threads: int | None = None, quiet: bool = False
    ) -> NDArray[np.int64]:
        """The sources in one row and the targets in another, as PyTorch Geometric takes them.

        With `both_directions`, the edges of an undirected network are followed by their reverses,
        but for the loops. `threads` and `quiet` are as for the jobs.
        """
        import numpy as np

        options = {"threads": threads, "quiet": quiet}
        ends = self._array(self._native.fill_ends, 2 * self.num_edges, "int64", options)
        ends = ends.reshape(2, self.num_edges)
        if not both_directions:
            return ends
        if self.directed:
            warn("the network is directed, so both_directions=True has no effect", is_note=True)
            return ends
        _memory.require(4 * ends.nbytes, "the array")
        return np.hstack([ends, ends[::-1, ends[0] != ends[1]]])

    def _array(
        self, fill: Callable[[Call, Any], None], size: int, dtype: str, options: Any = None
    ) -> NDArray[Any]:
        import numpy as np

        _memory.require(8 * size, "the array")
        array = np.empty(size, dtype)
        with Call(options) as call:
            fill(call, array)
        return array

    def _arrow_keys(self) -> list[Any] | None:
        if isinstance(self.keys, range) and self.keys.start == 0:
            return None
        are_integers = all(
            isinstance(key, numbers.Integral) and abs(int(key)) < 1 << 63 for key in self.keys
        )
        return list(self.keys if are_integers else map(str, self.keys))
