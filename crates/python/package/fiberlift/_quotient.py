from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fiberlift import _errors, _inputs, _memory, _native
from fiberlift._call import Call
from fiberlift._keywords import given, keywords_of
from fiberlift._native import Quotient as _Native
from fiberlift._options import Paths, Place, Rows, Settings, Sizes
from fiberlift._pictures import Pictured, counted

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Link(NamedTuple):
    """Each node of the cluster `receiver` gets so many `edges` from the cluster `sender`."""

    sender: int
    receiver: int
    edges: int
    type: str
    total_weight: float | None


class Quotient(Pictured):
    """How many edges each node of one cluster receives from each other cluster.

    `source` is a matrix whose rows are receivers, the same as text, the path of a quotient file, or
    a graph or a table of edges with a `count` and perhaps a `kind`. Jobs take all these directly.

    >>> q = Quotient("0 3; 2 0", sizes=[4, 6])
    >>> q
    Quotient([[0, 3], [2, 0]], sizes=[4, 6])
    >>> q.links[0]
    Link(sender=1, receiver=0, edges=3, type='', total_weight=None)
    """

    @keywords_of("check")
    def __init__(
        self,
        source: Any,
        sizes: Sizes | None = None,
        *,
        weighted: bool = False,
        edges_per_link: int | None = None,
        input_format: str | None = None,
        rows: Rows | None = None,
        transpose: bool = False,
        source_column: Place | None = None,
        target_column: Place | None = None,
        edge_type: Place | None = None,
        node_table: Any = None,
        header: bool | None = None,
        delimiter: str | None = None,
        encoding: str | None = None,
        comments: bool | None = None,
        ignore_case: bool = False,
        sheet: Place | None = None,
        variable: str | None = None,
        threads: int | None = None,
        memory: float | None = None,
        quiet: bool = False,
    ) -> None:
        with Call(given(locals(), "self", "source")) as call:
            self._native: _Native = _native.read_quotient(
                call, as_input(source, call), call.keywords
            )

    @classmethod
    def _of(cls, native: _Native) -> Quotient:
        quotient = cls.__new__(cls)
        quotient._native = native
        return quotient

    @property
    def num_clusters(self) -> int:
        return self._native.num_clusters

    @property
    def sizes(self) -> list[int] | None:
        """The number of nodes in each cluster, if they are known."""
        return self._native.sizes

    @property
    def names(self) -> list[str] | None:
        """The names of the clusters, if they have any."""
        return self._native.names

    @property
    def links(self) -> list[Link]:
        """The entries that are not zero, by receiver, sender and type."""
        return [Link(*link) for link in self._native.links()]

    def to_numpy(self, weights: bool = False) -> NDArray[Any]:
        """The matrix of counts, or of total weights, with types added up. Rows are receivers."""
        import numpy as np

        _memory.require(8 * self.num_clusters**2, "the matrix")
        matrix = np.zeros((self.num_clusters,) * 2, np.float64 if weights else np.int64)
        for sender, receiver, edges, _, total in self._native.links():
            matrix[receiver, sender] += total if weights and total is not None else edges
        return matrix

    @keywords_of("expand")
    def write(
        self,
        output: Paths,
        *,
        format: str | None = None,
        set: Settings | None = None,
        force: bool = False,
        keep_ids: bool = False,
        threads: int | None = None,
        memory: float | None = None,
        quiet: bool = False,
    ) -> list[Path]:
        """Writes a quotient file, a matrix, a graph or a picture. Unknown sizes are the least."""
        with Call(given(locals(), "self")) as call:
            return self._native.write(call, call.keywords)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient) and self._native == other._native

    def __hash__(self) -> int:
        return hash(tuple(self._native.links()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._native.parts(), self._native.description())

    def __repr__(self) -> str:
        links = self.links
        is_plain = not any(link.type or link.total_weight is not None for link in links)
        if is_plain and self.num_clusters <= 6 and not self.names:
            sizes = f", sizes={self.sizes}" if self.sizes else ""
            return f"Quotient({self.to_numpy().tolist()}{sizes})"
        return f"<Quotient: {counted(self.num_clusters, 'cluster')}, {counted(len(links), 'link')}>"

    def _shapes(self) -> int:
        return self.num_clusters + len(self._native.links())

    def _draw(self, path: Path) -> None:
        self.write(path, quiet=True)


def _restore(parts: _native._Parts, description: _native._Words | None = None) -> Quotient:
    with Call():
        return Quotient._of(_native.Quotient.from_parts(parts, description))


def as_input(source: Any, call: Call) -> _native._Input:
    """A report stands for its quotient."""
    source = source.quotient if isinstance(getattr(source, "quotient", None), Quotient) else source
    if not isinstance(source, Quotient):
        return _inputs.convert_quotient(source, call)
    if call.keywords.pop("rows", None) == "senders" or call.keywords.get("transpose"):
        raise _errors.InputError("a Quotient is already read, so rows= and transpose= do not apply")
    return source._native
