"""What a user sees who opens our files in Gephi: here in its toolkit, with the default settings."""

import csv
import json
import os
import subprocess
import xml.etree.ElementTree as ET
from collections import Counter
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pytest
from common import BINARY, ROOT, fiberlift

GEPHI = Path(os.environ["GEPHI"])
ENDINGS = ["gexf", "graphml", "dot", "csv"]
EXAMPLES = ROOT / "docs/examples"
# Gephi reports the version of every GEXF file.
VERSION = "INFO: GEXF version 1.3"
MERGED = "INFO: Parallel edges detected, remember to choose a merge strategy"

OWN_NODES = """id,label,mass,age,alive,note
h,hub,0.5,3,true,"a, b"
x,Gène ü,1e-7,-4,false,基因
y,two words,2.5,5000000000,true,
z,<z>,,6,false,plain
"""
OWN_EDGES = """source,target,weight,evidence,papers
h,x,2.5,strong,3
h,y,1,weak,
h,z,40,,1
"""
INPUTS = {
    "own.nodes.csv": OWN_NODES,
    "own.csv": OWN_EDGES,
    "weighted.toml": "matrix = [[0, 3], [2, 1]]\ntotal_weights = [[0, 1.5], [0.1, 7]]",
    "twice.toml": "[[cluster]]\nname = 'a'\n[[cluster]]\nname = 'b'\n"
    + "".join(f"[[link]]\nfrom = 'a'\nto = 'b'\ncount = 1\ntype = '{kind}'\n" for kind in "+-"),
}
EXPAND = ["expand", "--seed=1"]
# Each command, and the flag that names its outputs.
CASES: dict[str, tuple[list[object], str]] = {
    "plain": ([*EXPAND, EXAMPLES / "three-clusters.toml", "--sizes=40"], "-o"),
    "typed": ([*EXPAND, EXAMPLES / "typed.toml", "--scale=10"], "-o"),
    "weighted": ([*EXPAND, "weighted.toml", "--sizes=6", "--weights=random"], "-o"),
    "undirected": ([*EXPAND, "--matrix=3 2; 2 0", "--sizes=6", "--undirected"], "-o"),
    "parallel": ([*EXPAND, "twice.toml", "--sizes=1"], "-o"),
    "genes": (["quotient", EXAMPLES / "genes.csv", "--edge-type=Effect"], "--colored"),
    "own": (["quotient", "own.csv"], "--colored"),
}
Seen = dict[str, Any]


def open_in_gephi(*paths: Path) -> dict[Path, Seen]:
    """Opens each network, and draws the last one so far into each SVG file."""
    classes = os.pathsep.join([str(GEPHI), str(GEPHI / "gephi-toolkit-all.jar")])
    settings = ["-Djava.awt.headless=true", "-Dfile.encoding=UTF-8", "-Duser.language=en"]
    command = ["java", *settings, "-cp", classes, "OpenInGephi", *map(str, paths)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == 0, done.stderr
    return {Path(path): seen for path, seen in json.loads(done.stdout).items()}


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Has every case in every format, as `out/CASE.ENDING`."""
    folder = tmp_path_factory.mktemp("gephi")
    for name, text in INPUTS.items():
        (folder / name).write_text(text, encoding="utf-8")
    for case, (command, flag) in CASES.items():
        outputs = [word for ending in ENDINGS for word in (flag, f"out/{case}.{ending}")]
        subprocess.run([BINARY, *map(str, command), *outputs], cwd=folder, check=True)
    return folder / "out"


@pytest.fixture(scope="module")
def opened(folder: Path) -> dict[str, Seen]:
    paths = [folder / f"{case}.{ending}" for case in CASES for ending in ENDINGS]
    return {path.name: seen for path, seen in open_in_gephi(*paths).items()}


def assert_same_network(seen: Seen, path: Path) -> None:
    """Compares with the tables that were written beside the file."""
    nodes, edges = rows(path.with_suffix(".nodes.csv")), rows(path.with_suffix(".csv"))
    column = "partition" if path.suffix == ".csv" else "cluster"
    assert {n["id"]: (n["label"], str(n["columns"][column])) for n in seen["nodes"]} == {
        row["ID"]: (row["Label"], row["Partition"]) for row in nodes
    }

    def edge(source: str, target: str, directed: bool, kind: str, weight: float) -> object:
        # From most formats, Gephi reads a weight into 32 bits.
        ends = (source, target) if directed else frozenset([source, target])
        return ends, kind, np.float32(weight)

    def kind(found: Seen) -> str:
        return (found["columns"].get("kind") if path.suffix == ".dot" else found["kind"]) or ""

    assert Counter(
        edge(e["source"], e["target"], e["directed"], kind(e), e["weight"]) for e in seen["edges"]
    ) == Counter(
        edge(
            row["Source"],
            row["Target"],
            row.get("Type") != "Undirected",
            row.get("kind", ""),
            float(row.get("Weight") or row.get("weight") or 1),
        )
        for row in edges
    )


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("case", CASES)
def test_gephi_finds_the_network_without_an_issue(
    folder: Path, opened: dict[str, Seen], case: str, ending: str
) -> None:
    seen = opened[f"{case}.{ending}"]
    if (case, ending) == ("parallel", "dot"):
        # As the manual says, its DOT reader knows no edge types.
        assert seen["issues"] == [MERGED] and [e["weight"] for e in seen["edges"]] == [2]
        return
    assert seen["issues"] == [VERSION] * (ending == "gexf")
    assert_same_network(seen, folder / f"{case}.{ending}")


@pytest.mark.parametrize("ending", ["gexf", "graphml", "dot"])
@pytest.mark.parametrize("case", CASES)
def test_nodes_have_their_colours_and_places(
    folder: Path, opened: dict[str, Seen], case: str, ending: str
) -> None:
    written = nx.read_graphml(folder / f"{case}.graphml").nodes
    shifts = []
    for node in opened[f"{case}.{ending}"]["nodes"]:
        ours = written[node["id"]]
        assert (node["color"], node["alpha"]) == (ours["color"], 255)
        x, y, z = node["position"]
        assert z == 0
        shifts.append(complex(x - ours["x"], y - ours["y"]))
    # Gephi only moves the middle of the drawing to the origin.
    assert all(abs(shift - shifts[0]) < 0.01 for shift in shifts)


@pytest.mark.parametrize("ending", ENDINGS)
def test_own_columns_keep_their_values_and_types(opened: dict[str, Seen], ending: str) -> None:
    seen = opened[f"own.{ending}"]
    nodes = {node["label"]: node["columns"] for node in seen["nodes"]}
    edges = {edge["weight"]: edge["columns"] for edge in seen["edges"]}
    for found, expected in [
        (nodes["hub"], {"input_id": "h", "mass": 0.5, "age": 3, "alive": True, "note": "a, b"}),
        (nodes["Gène ü"], {"age": -4, "alive": False, "note": "基因"}),
        (nodes["two words"], {"age": 5_000_000_000, "note": None}),
        (nodes["<z>"], {"mass": None}),
        (edges[2.5], {"evidence": "strong", "papers": 3}),
        (edges[40], {"evidence": None, "papers": 1}),
    ]:
        for name, value in expected.items():
            is_spelled = ending == "dot" and not isinstance(value, str | None)
            assert found[name] == (json.dumps(value) if is_spelled else value), name


@pytest.mark.parametrize("ending", ["gexf", "graphml", "dot"])
def test_fibers_carry_their_size_and_stand_out(opened: dict[str, Seen], ending: str) -> None:
    nodes = opened[f"own.{ending}"]["nodes"]
    member = 10 if ending == "dot" else 22
    sizes = Counter((int(node["columns"]["fiber_size"]), node["size"]) for node in nodes)
    assert sizes == {(1, 10): 1, (3, member): 3}


def test_a_quotient_has_its_counts_as_weights(tmp_path: Path) -> None:
    fiberlift("quotient", EXAMPLES / "genes.csv", "-o", tmp_path / "q.gexf")
    [seen] = open_in_gephi(tmp_path / "q.gexf").values()
    assert seen["issues"] == [VERSION]
    assert sorted(node["columns"]["cluster_size"] for node in seen["nodes"]) == [2, 3, 5]
    assert [(e["weight"], e["columns"]["count"]) for e in seen["edges"]] == [(1, 1)] * 3


def test_our_warnings_are_true(tmp_path: Path) -> None:
    (tmp_path / "net.nodes.csv").write_text("id,size,r,g,b,z\na,3,1,2,3,4\nb,4,1,2,3,5\n")
    (tmp_path / "net.csv").write_text("source,target,weight,color\na,b,0,red\nb,a,1,red\n")
    paths = [tmp_path / "out.gexf", tmp_path / "out.graphml"]
    command = [BINARY, "quotient", tmp_path / "net.csv", *(f"--colored={path}" for path in paths)]
    said = subprocess.run(list(map(str, command)), capture_output=True, text=True).stderr
    opened = open_in_gephi(*paths)
    gexf, graphml = (opened[path] for path in paths)
    assert 'Gephi will leave out the edges whose "weight" is 0' in said
    assert len(gexf["edges"]) == 1
    assert 'the nodes\' "size", "r", "g", "b", "z"' in said and 'the edges\' "color"' in said
    assert set(graphml["nodes"][0]["columns"]) == {"cluster", "fiber_size"}
    assert graphml["edges"][0]["columns"] == {}
    assert set(gexf["nodes"][0]["columns"]) == {"cluster", "fiber_size", "size", *"rgbz"}


def assert_drawn(seen: Seen, picture: Path) -> None:
    discs = ET.parse(picture).getroot().findall("{*}g[@id='nodes']/{*}circle")
    assert {disc.attrib["class"]: disc.attrib["fill"] for disc in discs} == {
        f"id_{node['id']}": node["color"] for node in seen["nodes"]
    }


def test_gephi_draws_an_expansion(folder: Path) -> None:
    picture = GEPHI / "plain.svg"
    [seen] = open_in_gephi(folder / "plain.gexf", picture).values()
    assert_drawn(seen, picture)
    assert len(ET.parse(picture).getroot().findall("{*}g[@id='edges']/{*}path")) == 360


@pytest.mark.skipif("NETWORKS" not in os.environ, reason="no folder of real networks was given")
def test_e_coli(tmp_path: Path) -> None:
    network, picture = Path(os.environ["NETWORKS"]) / "ecoli_fastfibration.csv", GEPHI / "ecoli.svg"
    flags = ["--source-column=1", "--target-column=2", "--edge-type=Type", "--sources=autonomous"]
    paths = [tmp_path / f"ecoli.{ending}" for ending in ("csv", "dot", "graphml", "gexf")]
    fiberlift("quotient", network, *flags, *(f"--colored={path}" for path in paths))
    opened = open_in_gephi(*paths, picture)
    # Some regulators act on a gene in two ways, and in DOT such edges are merged.
    merged = opened.pop(tmp_path / "ecoli.dot")
    pairs = {(row["Source"], row["Target"]) for row in rows(tmp_path / "ecoli.csv")}
    assert merged["issues"] == [MERGED]
    assert {(edge["source"], edge["target"]) for edge in merged["edges"]} == pairs
    for path, seen in opened.items():
        assert seen["issues"] == [VERSION] * (path.suffix == ".gexf")
        assert_same_network(seen, path)
    assert_drawn(opened[paths[-1]], picture)
