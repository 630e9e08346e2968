"""What a job reads, with the user's keys for its nodes."""

from __future__ import annotations

import difflib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from fiberlift import _errors, _native

_MOST_COMPARED = 10_000


@dataclass
class Input:
    data: _native._Input
    keys: Sequence[Hashable] | None = None
    """The user's key for each node, where it is known before reading."""
    ids: Sequence[object] | None = None
    """What the library calls those nodes."""
    is_table: bool = False
    sizes: list[int] | None = None
    """Those of its clusters, if it is a network of ours."""

    def name_of(self, key: Hashable) -> str:
        """What the library calls the node that has this key."""
        if self.keys is None or self.ids is None:
            return str(key)
        if key not in self.keys:
            near = difflib.get_close_matches(str(key), map(str, self.keys[:_MOST_COMPARED]), 1)
            hint = f"; did you mean {near[0]}?" if near else ""
            raise _errors.InputError(f"there is no node {key!r}{hint}")
        return str(self.ids[self.keys.index(key)])
