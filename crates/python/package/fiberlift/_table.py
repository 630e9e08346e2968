from __future__ import annotations

from typing import Literal

from fiberlift import _errors, _native
from fiberlift._arrays import Arrays
from fiberlift._call import Call
from fiberlift._pictures import counted


class _Schema:
    def __init__(self, capsule: object) -> None:
        self._capsule = capsule

    def __arrow_c_schema__(self) -> object:
        return self._capsule


class Table:
    """The nodes or the edges of a network as an Arrow stream, which is made as it is read.

    Any library that knows the Arrow PyCapsule interface takes it, as often as you like.

    >>> import fiberlift, pyarrow
    >>> edges = fiberlift.expand([[10]], sizes=10**11, seed=1).edges
    >>> edges
    <Table of 1,000,000,000,000 edges: src, dst>
    >>> pyarrow.table(edges.part(7, 10**10)).num_rows
    100
    """

    def __init__(
        self,
        network: Arrays,
        name: Literal["nodes", "edges"],
        part: tuple[int, int] | None = None,
        as_in_files: dict[str, bool] | None = None,
    ) -> None:
        """`as_in_files` holds the keywords of `Network.tables`, if the table is one of those."""
        self._network, self._name, self._part = network, name, part
        self._as_in_files = as_in_files
        keys = network._arrow_keys() if as_in_files is None else None
        with Call(as_in_files, table=name, part=part, as_in_files=as_in_files is not None) as call:
            self._stream = _native.Stream(network._native, keys, call.keywords)

    @property
    def columns(self) -> list[str]:
        return self._stream.columns

    def part(self, index: int, count: int) -> Table:
        """Part `index` of `count`, counted from 1. In order, the parts make the whole."""
        own, parts = self._part or (1, 1)
        if not 1 <= index <= count:
            raise _errors.InputError(f"there is no part {index} of {count}: parts count from 1")
        part = ((own - 1) * count + index, parts * count)
        return Table(self._network, self._name, part, self._as_in_files)

    def __len__(self) -> int:
        return self._stream.rows

    def __arrow_c_schema__(self) -> object:
        return self._stream.schema_capsule()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        if requested_schema is not None:
            with Call():
                self._stream.require_same_columns(_Schema(requested_schema))
        return self._stream.stream_capsule()

    def __reduce__(self) -> tuple[object, ...]:
        return Table, (self._network, self._name, self._part, self._as_in_files)

    def __repr__(self) -> str:
        return f"<Table of {counted(len(self), self._name[:-1])}: {', '.join(self.columns)}>"
