"""Every reader finds the same network in our files, and it is an expansion of the quotient."""

import json
import subprocess
import xml.etree.ElementTree as ET
from collections import Counter
from pathlib import Path

import duckdb
import networkx as nx
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest
import scipy.io
from common import BINARY, ROOT, Net, fiberlift, net, reveal
from readers import READERS, graphology_json, graphviz_json

AWKWARD = [
    'say "hi"',
    "back\\slash\\",
    "\\N",
    "<b>&amp;</b>",
    "a--b -->",
    "two\nlines",
    "bell\x07",
    "=1+1",
    "Gène, ü; 基因",
    "{id}",
    "_x0007_",
]
Links = list[tuple[int, int, int, str]]
PAPER: Links = [(1, 0, 3, ""), (2, 0, 2, ""), (0, 1, 2, ""), (2, 1, 1, ""), (1, 2, 1, "")]
# Names, links as (from, to, count, type), the size of each cluster, and whether it is directed.
CASES: dict[str, tuple[list[str], Links, int, bool]] = {
    "plain": (["1", "2", "3"], PAPER, 40, True),
    "typed": (["a", "b"], [(0, 1, 3, "+"), (0, 1, 2, "-"), (1, 1, 1, "+")], 3, True),
    "edgeless": (["alone"], [], 4, True),
    "undirected": (["a", "b"], [(0, 1, 2, ""), (1, 0, 2, ""), (0, 0, 3, "")], 6, False),
    "awkward": (AWKWARD, [(0, to, 1, kind) for to, kind in enumerate(AWKWARD)], 2, True),
}
ENDINGS = sorted({ending for _, ending in READERS} | {"mat", "mtx", "xgmml", "svg"})


@pytest.fixture(scope="module", params=CASES)
def written(
    request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory
) -> tuple[Path, Net]:
    """A folder with one network in all formats, and that network, checked against its quotient."""
    names, links, size, directed = CASES[request.param]
    folder = tmp_path_factory.mktemp(request.param)
    quotient = {
        "cluster": [{"name": name, "size": size} for name in names],
        "link": [
            {"from": names[sender], "to": names[receiver], "count": count, "type": kind}
            for sender, receiver, count, kind in links
        ],
    }
    (folder / "q.json").write_text(json.dumps(quotient))
    outputs = [f"-o{folder}/net.{ending}" for ending in ENDINGS]
    fiberlift("expand", folder / "q.json", "--seed=5", *outputs, *["--undirected"] * (not directed))

    found = READERS["python", "csv"](folder / "net.csv")
    ids = range(1, size * len(names) + 1)
    assert found.directed == directed
    assert found.nodes == {node: (str(node), names[(node - 1) // size]) for node in ids}
    arcs = [*found.edges.elements(), *((t, s, k) for s, t, k in found.edges if not directed)]
    assert len(set(arcs)) == len(arcs) and all(source != target for source, target, _ in arcs)
    assert Counter(((source - 1) // size, target, kind) for source, target, kind in arcs) == {
        (sender, node, kind): count
        for sender, receiver, count, kind in links
        for node in ids[receiver * size :][:size]
    }
    return folder, found


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("reader", READERS, ids="-".join)
def test_reader_finds_the_network(written: tuple[Path, Net], reader: tuple[str, str]) -> None:
    folder, expected = written
    assert READERS[reader](folder / f"net.{reader[1]}") == expected


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("reader", READERS, ids="-".join)
def test_reader_finds_awkward_labels(tmp_path: Path, reader: tuple[str, str]) -> None:
    ids = range(1, len(AWKWARD) + 1)
    ring = [(node, node % len(ids) + 1, "") for node in ids]
    pl.DataFrame({"id": ids, "label": AWKWARD}).write_parquet(tmp_path / "in.nodes.parquet")
    edges = pl.DataFrame([edge[:2] for edge in ring], ["src", "dst"], orient="row")
    edges.write_parquet(tmp_path / "in.parquet")
    fiberlift("quotient", tmp_path / "in.parquet", "--colored", tmp_path / f"net.{reader[1]}")
    expected = net(True, zip(ids, AWKWARD, "1" * len(ids), strict=True), ring)
    assert READERS[reader](tmp_path / f"net.{reader[1]}") == expected


def test_scipy_finds_receivers_in_rows(written: tuple[Path, Net]) -> None:
    folder, expected = written
    cells = Counter((target - 1, source - 1) for source, target, _ in expected.edges)
    if not expected.directed:
        cells += Counter((column, row) for row, column in cells)
    saved = scipy.io.loadmat(folder / "net.mat", spmatrix=False)
    for matrix in scipy.io.mmread(folder / "net.mtx", spmatrix=False), saved["A"]:
        assert matrix.shape == (len(expected.nodes),) * 2
        assert dict(matrix.todok().items()) == cells
    members = saved["clusters"] == np.arange(1, saved["sizes"].size + 1)
    assert (saved["A"] @ members == members @ saved["Q"]).all()


def test_xgmml_holds_the_network(written: tuple[Path, Net]) -> None:
    def column(item: ET.Element, name: str) -> str:
        found = item.find(f"{{*}}att[@name='{name}']")
        return "" if found is None else reveal(found.attrib["value"])

    folder, expected = written
    root = ET.parse(folder / "net.xgmml").getroot()
    nodes, edges = root.findall("{*}node"), root.findall("{*}edge")
    assert expected == net(
        root.attrib["directed"] == "1",
        ((node.attrib["id"], node.attrib["label"], column(node, "cluster")) for node in nodes),
        ((e.attrib["source"], e.attrib["target"], column(e, "interaction")) for e in edges),
    )


def test_colours_and_positions_agree(written: tuple[Path, Net]) -> None:
    folder, expected = written
    graphml, gexf = (
        [found for _, found in graphology_json(folder / f"net.{ending}")["nodes"]]
        for ending in ("graphml", "gexf")
    )
    drawn = graphviz_json(folder / "net.dot")["objects"]
    circles = ET.parse(folder / "net.svg").getroot().findall("{*}circle")
    assert len({node["color"] for node in graphml}) == len({c for _, c in expected.nodes.values()})
    assert len({(node["x"], node["y"]) for node in graphml}) == len(expected.nodes)
    shifts = []
    for node, same, shape in zip(graphml, gexf, drawn, strict=True):
        assert same["color"] == "rgb({},{},{})".format(*bytes.fromhex(node["color"][1:]))
        assert (same["x"], same["y"]) == (node["x"], node["y"])
        assert {step["color"] for step in shape["_draw_"] if step["op"] == "C"} == {node["color"]}
        assert any(circle.attrib["fill"] == node["color"] for circle in circles)
        x, y = map(float, shape["pos"].split(","))
        shifts.append(complex(x - node["x"], y - node["y"]))
    assert all(abs(shift - shifts[0]) < 0.5 for shift in shifts)


def test_a_large_dataset_suits_lakes(tmp_path: Path) -> None:
    run = ["expand", ROOT / "docs/examples/ten-clusters.toml", "--scale=20", "--seed=9"]
    fiberlift(*run, "--format=parquet", f"-o{tmp_path}/lake/", f"-o{tmp_path}/net.csv.gz")
    edges = pl.read_csv(tmp_path / "net.csv.gz", new_columns=["src", "dst"])
    stream = subprocess.check_output([BINARY, *map(str, run), "-q", "--format=arrow"])
    assert pl.DataFrame(pa.ipc.open_stream(stream).read_all()).equals(edges)
    assert pl.read_parquet(tmp_path / "lake/edges").equals(edges)
    assert pl.DataFrame(pyarrow.parquet.read_table(tmp_path / "lake/edges")).equals(edges)
    assert duckdb.read_parquet(f"{tmp_path}/lake/edges/*").pl().equals(edges)

    (part,) = (tmp_path / "lake/edges").iterdir()
    file = pyarrow.parquet.ParquetFile(part)
    assert file.metadata.metadata[b"fiberlift.seed"] == b"9"
    assert file.schema_arrow.types == [pa.int64(), pa.int64()]
    assert_plain_groups_with_true_bounds(file)

    nodes = pl.read_csv(tmp_path / "net.nodes.csv.gz", infer_schema=False)
    nodes = nodes.select(id=pl.col("ID").cast(int), label="Label", cluster="Partition")
    assert pl.read_parquet(tmp_path / "lake/nodes").equals(nodes)
    assert pl.DataFrame(pyarrow.parquet.read_table(tmp_path / "lake/nodes")).equals(nodes)
    assert duckdb.read_parquet(f"{tmp_path}/lake/nodes/*").pl().equals(nodes)
    (part,) = (tmp_path / "lake/nodes").iterdir()
    assert_plain_groups_with_true_bounds(pyarrow.parquet.ParquetFile(part))


def assert_plain_groups_with_true_bounds(file: pyarrow.parquet.ParquetFile) -> None:
    assert file.num_row_groups > 1
    for group in range(file.num_row_groups):
        for index, values in enumerate(pl.DataFrame(file.read_row_group(group))):
            column = file.metadata.row_group(group).column(index)
            assert (column.statistics.min, column.statistics.max) == (values.min(), values.max())
            assert column.compression in ("SNAPPY", "ZSTD")
            assert set(column.encodings) <= {"PLAIN", "RLE", "RLE_DICTIONARY"}


@pytest.mark.parametrize("size", [3, 10, 20, 300])
def test_graphviz_renders_pdfs(tmp_path: Path, size: int) -> None:
    flags = [f"--sizes={size}", "--seed=1", "--samples=12", f"-o{tmp_path}/{{seed}}.pdf"]
    fiberlift("expand", "--matrix=0 3 2; 2 0 1; 0 1 0", "--set=pdf.engine=graphviz", *flags)
    assert [file.read_bytes()[:5] for file in tmp_path.iterdir()] == [b"%PDF-"] * 12


def test_readers_find_the_same_weights(tmp_path: Path) -> None:
    (tmp_path / "q.toml").write_text(
        "matrix = [[0, 3], [2, 1]]\ntotal_weights = [[0, -1.5], [0.1, 1e-9]]"
    )
    endings = ["csv", "graphml", "gexf", "dot", "parquet", "mtx", "mat", "pdf"]
    outputs = [f"-o{tmp_path}/net.{ending}" for ending in endings]
    fiberlift("expand", tmp_path / "q.toml", "--sizes=6", "--weights=random", "--seed=1", *outputs)
    expected = {(s, t): w for s, t, w in pl.read_csv(tmp_path / "net.csv").rows()}
    assert sum(w for (_, t), w in expected.items() if t == 1) == -1.5

    assert {(s, t): w for s, t, w in pl.read_parquet(tmp_path / "net.parquet").rows()} == expected
    for graph in nx.read_graphml(tmp_path / "net.graphml"), nx.read_gexf(tmp_path / "net.gexf"):
        assert {(int(s), int(t)): w for s, t, w in graph.edges(data="weight")} == expected
    drawn = graphviz_json(tmp_path / "net.dot")["edges"]
    assert {(e["tail"] + 1, e["head"] + 1): float(e["weight"]) for e in drawn} == expected
    saved = scipy.io.loadmat(tmp_path / "net.mat", spmatrix=False)
    for matrix in scipy.io.mmread(tmp_path / "net.mtx", spmatrix=False), saved["A"]:
        assert {(s + 1, t + 1): w for (t, s), w in matrix.todok().items()} == expected
    assert saved["W"].tolist() == [[0, -1.5], [0.1, 1e-9]]
