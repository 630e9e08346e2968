"""The binary under test, and a network in a form that can be compared."""

import os
import re
import subprocess
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
BINARY = os.environ["FIBERLIFT"]


def fiberlift(*arguments: object) -> str:
    """Runs the binary, which must succeed, and returns its standard output."""
    done = subprocess.run([BINARY, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@dataclass
class Net:
    directed: bool
    # The label and the cluster, by id.
    nodes: dict[int, tuple[str, str]]
    # Source, target and type; an undirected edge has its lower end first.
    edges: Counter[tuple[int, int, str]]


def net(
    directed: bool,
    nodes: Iterable[tuple[int | str, str, str]],
    edges: Iterable[tuple[int | str, int | str, str]],
) -> Net:
    ends = [((int(source), int(target)), kind) for source, target, kind in edges]
    counted = Counter(
        (*pair, kind) if directed else (min(pair), max(pair), kind) for pair, kind in ends
    )
    listed = [(int(node), (label, cluster)) for node, label, cluster in nodes]
    assert len(dict(listed)) == len(listed), "a node is listed twice"
    return Net(directed, dict(listed), counted)


def reveal(text: str) -> str:
    """Undoes the documented spelling of characters that a format cannot hold."""
    return re.sub("_x(00[0-9A-F]{2})_", lambda found: chr(int(found[1], 16)), text)


def unguard(cell: str) -> str:
    """Undoes the apostrophe that keeps a CSV cell from being a formula."""
    return reveal(re.sub("^'(?=[-=+@])", "", cell))
