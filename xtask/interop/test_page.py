"""The HTML picture, used in Chromium by mouse and by keyboard."""

import csv
import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

import pytest
from common import ROOT, fiberlift

SCRIPTS = Path(os.environ["SCRIPTS"])
TEN = ROOT / "xtask/bench/ten-clusters.toml"


def use(page: Path, *steps: tuple[str, object]) -> list[dict[str, Any]]:
    """What is seen after each step. The page must load nothing and report no error."""
    browser = [SCRIPTS / "browser.cjs", shutil.which("chromium"), page, json.dumps(steps)]
    done = subprocess.run(["node", *map(str, browser)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    assert report["faults"] == []
    return report["seen"]


def find(name: str) -> list[tuple[str, object]]:
    return [("press", "/"), ("type", name), ("press", "Enter")]


def screenshot(name: str) -> tuple[str, object]:
    return ("screenshot", str(SCRIPTS.parent / f"screenshots/{name}.png"))


def test_a_click_lists_the_cluster_and_the_inputs(tmp_path: Path) -> None:
    page = tmp_path / "net.html"
    fiberlift("quotient", ROOT / "docs/examples/genes.csv", "--edge-type=Effect", "--colored", page)
    start, target, regulator, _, cleared = use(
        page,
        ("look", None),
        ("clickColor", "#0072b2"),
        ("click", "#inputs button"),
        screenshot("genes"),
        ("press", "Escape"),
    )
    assert target["members"] == ["pump1", "pump2", "pump3", "wall1", "wall2"]
    assert target["picture"] != start["picture"]
    assert [regulator["headings"][1]] == target["inputs"]
    assert regulator["members"] == ["alarmA", "alarmB", "growth"]
    assert cleared["headings"] == start["headings"] == ["10 nodes, 11 edges", "3 fibers"]


def test_the_papers_example_works_by_keyboard_and_moves_without_redrawing(tmp_path: Path) -> None:
    page, table = tmp_path / "net.html", tmp_path / "net.csv"
    fiberlift("expand", TEN, "--seed=1", "-o", page, "-o", table)
    moves = [("look", None), ("press", "+"), ("press", "ArrowLeft"), ("wheel", -300), ("drag", 40)]
    seen = use(page, screenshot("ten"), *moves, ("press", "0"), *find("9000"), ("press", "n"))
    assert len({state["picture"] for state in seen[1:6]}) == 5
    assert seen[6]["picture"] == seen[1]["picture"]
    # Each of the forty moves would otherwise draw the 10,000 edges of the sample.
    assert seen[5]["strokes"] < 100_000
    with table.open() as file:
        parents = [row["Source"] for row in csv.DictReader(file) if row["Target"] == "9000"]
    assert seen[-2]["inputs"] == parents
    assert seen[-1]["headings"][1] == "9001"


def test_a_large_network_is_sampled_and_says_so(tmp_path: Path) -> None:
    fiberlift("expand", TEN, "--scale=1e12", "-o", tmp_path / "net.html")
    [seen] = use(tmp_path / "net.html", ("press", "p"))
    assert "a sample of 40,000 nodes and 10,000 edges is drawn" in seen["headings"][0]
    assert seen["headings"][2].endswith("in the sample")
    assert (tmp_path / "net.html").stat().st_size < 4_000_000


def test_names_stay_text(tmp_path: Path) -> None:
    names = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(2)>", "{data}<!--&é"]
    with (tmp_path / "net.csv").open("w") as file:
        csv.writer(file).writerows([["from", "to", "kind"], *([n, "hub", n] for n in names)])
    fiberlift("quotient", tmp_path / "net.csv", "--colored", tmp_path / "net.html")
    seen = use(tmp_path / "net.html", *find("HUB"), ("press", "/"), ("type", "alert"))
    assert seen[2]["inputs"] == names
    assert seen[4]["found"] == names[:2]


@pytest.mark.skipif("NETWORKS" not in os.environ, reason="no folder of real networks was given")
@pytest.mark.parametrize(
    ("file", "flags", "node", "fellow"),
    [
        ("ecoli_fastfibration.csv", "--edge-type=Type --sources=autonomous", "mara", "marr"),
        ("celegans_herm_full_edgelist.csv", "--approximate --clusters=100", "AVAL", "AVAR"),
    ],
)
def test_real_networks(tmp_path: Path, file: str, flags: str, node: str, fellow: str) -> None:
    page, name = tmp_path / "net.html", file.split("_")[0]
    columns = ["--source-column=1", "--target-column=2"]
    network = Path(os.environ["NETWORKS"]) / file
    fiberlift("quotient", network, *columns, *flags.split(), "--colored", page)
    seen = use(page, screenshot(name), *find(node), screenshot(f"{name}-{node}"))
    assert {node, fellow} <= set(seen[-1]["members"])
