"""Networks for the tests of data lakes, and their tables in a form that can be compared."""

import json
from pathlib import Path
from typing import Any

import fiberlift as fl
import pyarrow as pa

ODD_NAMES = ["../up", "a/b\\c", "x=1", "50%25", "é ü+", "A", "a", "dot.", "*?[", "007", "_hid"]


def ring_of(names: list[str], folder: Path) -> fl.Network:
    """Each cluster feeds the next."""
    count = len(names)
    rows = [[2 * ((column + 1) % count == row) for column in range(count)] for row in range(count)]
    (folder / "ring.json").write_text(json.dumps({"names": names, "matrix": rows}))
    return fl.expand(folder / "ring.json", 3, seed=1)


def sorted_rows(table: Any) -> list[tuple[tuple[str, Any], ...]]:
    """Whatever the order of the rows and of the columns."""
    return sorted(tuple(sorted(row.items())) for row in pa.table(table).to_pylist())
