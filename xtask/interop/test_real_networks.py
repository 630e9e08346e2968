"""The figures of real networks, from a folder that is not part of the project."""

import json
import os
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import pytest
from common import fiberlift
from readers import READERS

FOLDER = Path(os.environ.get("NETWORKS", ""))
IS_GIVEN = "NETWORKS" in os.environ
ROWS = json.loads((FOLDER / "expected.json").read_text()) if IS_GIVEN else []

pytestmark = pytest.mark.skipif(not IS_GIVEN, reason="no folder of real networks was given")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: " ".join([row["file"], *row["flags"]]))
def test_expected_figures(row: dict[str, Any]) -> None:
    found = json.loads(fiberlift("quotient", FOLDER / row["file"], *row["flags"], "--json"))
    keys = ("nodes", "edges", "directed", "clusters")
    assert [found[key] for key in keys] == [row[key] for key in keys]


def test_the_published_fibers_of_e_coli(tmp_path: Path) -> None:
    flags = ["--edge-type=Type", "--sources=autonomous", f"--colored={tmp_path}/net.csv"]
    fiberlift("quotient", FOLDER / "ecoli_fastfibration.csv", *flags)
    members = defaultdict(set)
    for label, cluster in READERS["python", "csv"](tmp_path / "net.csv").nodes.values():
        members[cluster].add(label)
    lines = (FOLDER / "ecoli_published_fibers.txt").read_text().splitlines()
    published = {frozenset(re.split(r"[\s,]+", line.strip())) for line in lines}
    assert len(published) == 92
    assert {frozenset(fiber) for fiber in members.values() if len(fiber) > 1} == published


def test_a_look_alike_of_e_coli_verifies(tmp_path: Path) -> None:
    quotient, big = tmp_path / "ecoli.toml", tmp_path / "big.parquet"
    fiberlift("quotient", FOLDER / "ecoli_fastfibration.csv", "--edge-type=Type", "-o", quotient)
    fiberlift("expand", quotient, "--scale=100", "--grow", "-o", big)
    assert fiberlift("verify", big, quotient, "--scale=100", "--grow").startswith("yes")


E_COLI = [FOLDER / "ecoli_fastfibration.csv", "--source-column=1", "--target-column=2"]


def test_the_published_building_blocks_of_e_coli() -> None:
    flags = ["--edge-type=Type", "--sources=autonomous", "--json"]
    fibers = json.loads(fiberlift("fibers", *E_COLI, *flags))["fibers"]
    rows = (FOLDER / "ecoli_published_blocks.tsv").read_text().splitlines()[1:]
    published = {
        member: (pytest.approx(float(n), abs=1e-4), int(regulators))
        for member, n, regulators in map(str.split, rows)
    }
    assert len(published) == 92
    assert {min(fiber["members"]): (fiber["n"], fiber["l"]) for fiber in fibers} == published


@pytest.mark.parametrize(
    ("flags", "clusters"),
    [
        *((f"--depth={depth}", count) for depth, count in enumerate([14, 170, 317, 333], 1)),
        ("--direction=out", 93),
        ("--direction=out --edge-type=Type", 115),
        ("--direction=both", 533),
        ("--direction=both --edge-type=Type", 575),
    ],
)
def test_other_colourings_of_e_coli(flags: str, clusters: int) -> None:
    for command in ("quotient", "rewire"):
        found = json.loads(fiberlift(command, *E_COLI, *flags.split(), "--json"))
        assert found["clusters"] == clusters
