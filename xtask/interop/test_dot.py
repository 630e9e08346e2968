"""We find in generated DOT graphs the edges and attributes that Graphviz finds."""

import csv
import random
import re
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from common import fiberlift

LIST_EDGES = (
    'N { printf("%s\\n", $.name) } '
    'E { printf("%s,%s,%s\\n", $.tail.name, $.head.name, hasAttr($, "kind") ? $.kind : "") }'
)


def attributes(rng: random.Random) -> str:
    choices = ["kind=x", "kind=y", 'kind=""', "key=1", "key=2"]
    return "".join(f"[{rng.choice(choices)}]" for _ in range(rng.choice([0, 0, 1, 2])))


def subgraph(rng: random.Random, arrow: str, depth: int) -> str:
    name = rng.choice(["", "subgraph", "subgraph s", "subgraph t"])
    return f"{name} {{ {statements(rng, arrow, depth + 1)} }}"


def statements(rng: random.Random, arrow: str, depth: int) -> str:
    def end() -> str:
        is_nested = depth < 3 and rng.random() < 0.25
        return subgraph(rng, arrow, depth) if is_nested else rng.choice("abcde")

    def statement() -> str:
        kind = rng.random()
        if kind < 0.2:
            return f"edge [kind={rng.choice('xyz')}]"
        if kind < 0.4:
            return end()
        return arrow.join(end() for _ in range(rng.randint(2, 3))) + attributes(rng)

    return "; ".join(statement() for _ in range(rng.randint(1, 3 if depth else 8)))


@pytest.mark.parametrize("opening", ["digraph", "graph", "strict digraph", "strict graph"])
def test_we_agree_with_gvpr(tmp_path: Path, opening: str) -> None:
    rng, path, directed = random.Random(opening), tmp_path / "in.dot", "digraph" in opening

    def edge(source: str, target: str, kind: str) -> tuple[str, ...]:
        return (source, target, kind) if directed else (*sorted([source, target]), kind)

    for _ in range(150):
        text = f"{opening} {{ a; {statements(rng, ' -> ' if directed else ' -- ', 0)} }}"
        if "strict" in opening:
            # By keys in subgraphs, Graphviz lets repeated edges into a strict graph.
            text = re.sub(r"\[key=.\]", "", text)
        path.write_text(text)
        listed = subprocess.check_output(["gvpr", LIST_EDGES, path], text=True).split()
        fiberlift("quotient", path, "--keep-ids", "--colored", tmp_path / "net.csv")
        nodes, edges = (
            list(csv.DictReader((tmp_path / name).read_text().splitlines()))
            for name in ("net.nodes.csv", "net.csv")
        )
        assert {row["ID"] for row in nodes} == {line for line in listed if "," not in line}, text
        ours = Counter(edge(row["Source"], row["Target"], row.get("kind", "")) for row in edges)
        assert ours == Counter(edge(*line.split(",")) for line in listed if "," in line), text
