"""The HTML picture, used in Chromium by mouse and by keyboard."""

import csv
import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

import pytest
import tomllib
from common import ROOT, fiberlift

SCRIPTS = Path(os.environ["SCRIPTS"])
TEN = ROOT / "docs/examples/ten-clusters.toml"
GENES = [ROOT / "docs/examples/genes.csv", "--edge-type=Effect"]
LOOK = ("look", None)


def use(page: Path, *steps: tuple[str, object], **settings: object) -> list[dict[str, Any]]:
    """What is seen after each step. The page must load nothing and report no error."""
    orders = [json.dumps(steps), json.dumps(settings)]
    browser = [SCRIPTS / "browser.cjs", shutil.which("chromium"), page, *orders]
    done = subprocess.run(["node", *map(str, browser)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    assert report["faults"] == []
    return report["seen"]


def find(name: str) -> list[tuple[str, object]]:
    return [("press", "/"), ("type", name), ("press", "Enter")]


def screenshot(name: str) -> tuple[str, object]:
    return ("screenshot", str(SCRIPTS.parent / f"screenshots/{name}.png"))


def page_of(folder: Path, rows: str, *flags: str) -> Path:
    """The page of a network that is given as the rows of a table."""
    (folder / "net.csv").write_text(rows)
    fiberlift("quotient", folder / "net.csv", *flags, "--colored", folder / "net.html")
    return folder / "net.html"


@pytest.fixture
def genes(tmp_path: Path) -> Path:
    fiberlift("quotient", *GENES, "--colored", tmp_path / "genes.html")
    return tmp_path / "genes.html"


@pytest.fixture
def hubs(tmp_path: Path) -> Path:
    """Two hubs in one fiber, each with 300 inputs and 300 targets."""
    rows = [f"in{n},hub{n % 2}\nhub{n % 2},out{n}\n" for n in range(600)]
    return page_of(tmp_path, "from,to\n" + "".join(rows))


def test_a_click_lists_the_cluster_the_inputs_and_the_targets(genes: Path) -> None:
    start, target, regulator, _, cleared = use(
        genes,
        screenshot("genes-all"),
        ("clickColor", "#009e73"),
        ("click", "#inputs button"),
        screenshot("genes"),
        ("press", "Escape"),
    )
    assert start["title"] == start["name"] == "genes.csv"
    assert start["caption"] == "10 nodes, 11 edges"
    assert target["members"] == ["pump1", "pump2", "pump3", "wall1", "wall2"]
    assert target["picture"] != start["picture"]
    assert regulator["headings"][:1] == target["inputs"]
    assert regulator["members"] == ["alarmA", "alarmB", "growth"]
    assert target["headings"][0] in regulator["targets"]
    assert set(regulator["remarks"]["inputs"]) == {"activates, cluster 1", "represses, cluster 2"}
    assert cleared["headings"] == start["headings"] == ["3 fibers"]
    (activates, solid), (represses, dashed) = start["legend"]
    assert (activates, represses) == ("activates", "represses") and solid != dashed


def test_weights_are_exact_and_repeated_edges_are_no_more_neighbours(tmp_path: Path) -> None:
    rows = "from,to,weight\nx,a,20001\nx,b,20004\nx,c,99999\nx,c,0.1234567891\n"
    seen = use(page_of(tmp_path, rows, "--weighted", "--undirected"), *find("x"))[-1]
    weights = {remark.split(",")[0] for remark in seen["remarks"]["inputs"]}
    assert weights == {"weight 20001", "weight 20004", "weight 99999", "weight 0.1234567891"}
    assert seen["headings"][2:] == ["3 neighbours, by 4 edges"]
    assert seen["remarks"]["tally"][0] == "total weight 99999.1234567891"


def test_inputs_are_counted_by_cluster(tmp_path: Path) -> None:
    page = tmp_path / "net.html"
    fiberlift("expand", "--matrix=0 3 2; 2 0 1; 0 1 0", "--sizes=10", "--seed=1", "-o", page)
    seen = use(page, *find("1"))[-1]
    assert seen["tally"] == ["3 from cluster 2", "2 from cluster 3"]
    assert seen["remarks"]["inputs"] == ["cluster 2"] * 3 + ["cluster 3"] * 2


def test_a_quotient_adds_up_its_counts_and_shows_them(tmp_path: Path) -> None:
    fiberlift("expand", TEN, "--seed=1", "-o", tmp_path / "ten.csv")
    fiberlift("quotient", tmp_path / "ten.csv", "-o", tmp_path / "q.html")
    matrix = tomllib.loads(TEN.read_text())["matrix"]
    start, *_, chosen = use(tmp_path / "q.html", screenshot("quotient"), *find("Cluster 4"))
    assert start["name"] == "ten.csv: quotient"
    counts = sorted(str(count) for row in matrix for count in row if count)
    assert sorted(label for label in start["labels"] if label.isdigit()) == counts
    assert chosen["headings"][0] == "Cluster 4"
    assert chosen["headings"][2] == "10 inputs, from 4 clusters"


def test_a_quotient_labels_its_numbers_and_finds_members(tmp_path: Path) -> None:
    (tmp_path / "net.csv").write_text("from,to,weight\na,ÉCHO,3\nb,ÉCHO,4\n")
    fiberlift("quotient", tmp_path / "net.csv", "--weighted", "-o", tmp_path / "q.html")
    _, typed, chosen = use(tmp_path / "q.html", *find("echo"))
    assert typed["found"] == chosen["members"] == ["ÉCHO"]
    assert chosen["inputs"] == ["Cluster 1 (a, b)"]
    assert chosen["remarks"]["inputs"] == ["2 inputs, total weight 7"]


def test_estimates_and_other_colourings_are_not_called_fibers(tmp_path: Path) -> None:
    table, page = tmp_path / "noisy.csv", tmp_path / "net.html"
    quotient = ROOT / "docs/examples/three-clusters.toml"
    fiberlift("expand", quotient, "--sizes=30", "--noise=0.05", "--seed=1", "-o", table)
    report = json.loads(fiberlift("quotient", table, "--approximate", "--json", "--colored", page))
    [seen] = use(page, LOOK)
    assert seen["headings"] == ["3 approximate clusters"]
    assert seen["caption"].endswith(f"{report['edits']} edits from balance")
    for flag, remark in ("--depth=1", "to depth 1"), ("--direction=out", "by outputs"):
        fiberlift("quotient", table, flag, "--colored", page)
        [seen] = use(page, LOOK)
        assert remark in seen["caption"] and "fiber" not in seen["headings"][0]


def test_a_tree_says_where_it_is_cut(tmp_path: Path) -> None:
    page = tmp_path / "trees.html"
    fiberlift("tree", GENES[0], "pump1", "wall1", "--depth=2", "-o", page)
    seen = use(page, *find("alarmB"), screenshot("trees"), *find("growth"))
    assert seen[1]["found"] == ["alarmB"]
    assert seen[2]["headings"][1:] == [
        "Cluster 2: 3 nodes",
        "2 inputs, none shown: the tree is cut here",
    ]
    assert sorted(seen[2]["members"]) == ["alarmA", "alarmB", "growth"]
    assert seen[-1]["headings"][2:] == ["2 inputs"]
    fiberlift("tree", GENES[0], "alarmA", "--direction=out", "--max-nodes=3", "-o", page)
    root = use(page, ("press", "n"))[0]
    assert root["headings"][2:] == ["3 outputs, 2 shown: the tree is cut here"]


def test_choices_are_in_the_history_and_one_button_leads_back(genes: Path) -> None:
    start, *_, alarm, stress, back, reloaded, forward, _, cleared = use(
        genes,
        LOOK,
        *find("alarmA"),
        ("click", "#inputs button"),
        ("back", None),
        ("reload", None),
        ("forward", None),
        ("wheel", -300),
        ("click", "#show-all"),
    )
    for before, after in (alarm, back), (alarm, reloaded), (stress, forward), (start, cleared):
        assert all(before[part] == after[part] for part in ("title", "headings", "picture"))
    assert (alarm["title"], stress["title"]) == ("alarmA · genes.csv", "stress · genes.csv")


def test_a_double_click_chooses_once_and_one_tab_reaches_the_list(genes: Path) -> None:
    once, _, twice, tabbed = use(
        genes,
        ("click", "#clusters li:nth-child(3) button"),
        ("press", "Escape"),
        ("doubleClick", "#clusters li:nth-child(3) button"),
        ("press", "Tab"),
    )
    assert twice["headings"] == once["headings"]
    assert tabbed["focus"] == twice["members"][0]


def test_new_content_starts_at_its_top(hubs: Path) -> None:
    steps = [("press", "/"), ("type", "out"), ("scrollPanel", 900), ("type", "1")]
    *_, scrolled, narrowed = use(hubs, *steps)
    assert (scrolled["panel"]["scrolled"], narrowed["panel"]["scrolled"]) == (900, 0)
    assert narrowed["found"][0] == "out1"


def test_long_names_stay_legible(tmp_path: Path) -> None:
    stem, kind = "a very long name that goes on and on and on", "regulates somehow " * 9
    rows = f"from,to,kind\nsender,{stem} 1,{kind}\nsender,{stem} 2,other\n"
    start, *_, chosen = use(page_of(tmp_path, rows), LOOK, *find("sender"), *find(f"{stem} 1"))
    cut = [label for label in start["labels"] if "…" in label]
    assert sorted(label[-1] for label in cut) == ["1", "2"]
    assert chosen["inputs"] == ["sender"] and not chosen["isTooWide"]
    # Two lines of text.
    assert chosen["tallestName"] <= 42


@pytest.mark.parametrize(("width", "height"), [(667, 340), (380, 700)])
def test_a_small_screen_shows_a_hubs_cluster(hubs: Path, width: int, height: int) -> None:
    viewport = {"width": width, "height": height}
    seen = use(hubs, *find("hub0"), screenshot(f"hub-{width}"), viewport=viewport)[-1]
    assert seen["headings"] == ["hub0", "Cluster 2: 2 nodes", "300 inputs", "300 targets"]
    assert seen["panel"]["height"] > 250 and seen["headingsInSight"] >= 3
    assert not seen["isTooWide"]


@pytest.mark.parametrize("forced", ["none", "active"])
def test_dark_paper_has_light_ink(genes: Path, forced: str) -> None:
    dark = ("media", {"colorScheme": "dark", "forcedColors": forced})
    *_, light, darkened, _ = use(genes, *find("alarmA"), dark, screenshot(f"dark-{forced}"))
    assert light["paper"] == [255] * 4 and max(darkened["paper"][:3]) < 50
    # The chosen node's edges and the outlines are the only opaque strokes.
    assert light["colors"] == ["#1a1a1a"]
    assert min(bytes.fromhex("".join(color[1:] for color in darkened["colors"]))) > 200


def test_the_papers_example_works_by_keyboard_and_moves_without_redrawing(tmp_path: Path) -> None:
    page, table = tmp_path / "net.html", tmp_path / "net.csv"
    fiberlift("expand", TEN, "--seed=1", "-o", page, "-o", table)
    moves = [LOOK, ("press", "+"), ("press", "ArrowLeft"), ("wheel", -300), ("drag", 40)]
    seen = use(page, screenshot("ten"), *moves, ("press", "0"), *find("9000"), ("press", "n"))
    assert len({state["picture"] for state in seen[1:6]}) == 5
    assert seen[6]["picture"] == seen[1]["picture"]
    # Each of the forty moves would otherwise draw the 10,000 edges of the sample.
    assert seen[5]["strokes"] < 100_000
    with table.open() as file:
        parents = [row["Source"] for row in csv.DictReader(file) if row["Target"] == "9000"]
    assert seen[-2]["inputs"] == parents
    assert seen[-1]["headings"][0] == "9001"
    assert seen[0]["name"] == "ten-clusters.toml: expansion"


def test_a_large_network_is_sampled_and_says_so(tmp_path: Path) -> None:
    fiberlift("expand", TEN, "--scale=1e12", "-o", tmp_path / "net.html")
    [seen] = use(tmp_path / "net.html", ("press", "p"))
    assert "a sample of 40,000 nodes and 10,000 edges is drawn" in seen["caption"]
    assert all(heading.endswith("in the sample") for heading in seen["headings"][1:])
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
