"""We find the same network in what other people's writers make of it."""

import json
import subprocess
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import duckdb
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
import scipy.sparse
from common import BINARY, fiberlift
from readers import READERS

GRAPH = nx.relabel_nodes(nx.gnm_random_graph(12, 50, seed=1, directed=True), lambda node: node + 1)
EDGES = nx.to_pandas_edgelist(GRAPH)
NAMED = pl.DataFrame(EDGES).cast(pl.String)
RECEIVERS = nx.to_scipy_sparse_array(GRAPH).T
IGRAPH = igraph.Graph.TupleList([(str(a), str(b)) for a, b in GRAPH.edges], directed=True)

DENSE = RECEIVERS.toarray()


def write_json(path: str, document: object) -> None:
    Path(path).write_text(json.dumps(document))


def write_ids(path: str, id_type: pa.DataType) -> None:
    table = pa.table(NAMED).cast(pa.schema([("source", id_type), ("target", id_type)]))
    pq.write_table(table, path, compression="brotli", write_page_checksum=True)


WRITERS: dict[str, Callable[[str], object]] = {
    "networkx.graphml": lambda path: nx.write_graphml(GRAPH, path),
    "networkx.gexf": lambda path: nx.write_gexf(GRAPH, path),
    "networkx.edges": lambda path: nx.write_edgelist(GRAPH, path),
    "networkx.edges.gz": lambda path: nx.write_edgelist(GRAPH, path, data=False),
    "igraph.graphml": IGRAPH.write_graphml,
    "igraph.dot": IGRAPH.write_dot,
    "igraph.ncol": lambda path: IGRAPH.write_ncol(path, weights=None),
    "scipy.mtx": lambda path: scipy.io.mmwrite(path, RECEIVERS),
    "scipy-dense.mtx": lambda path: scipy.io.mmwrite(path, RECEIVERS.toarray()),
    "numpy-edges.txt": lambda path: np.savetxt(path, EDGES),
    "numpy-matrix.txt": lambda path: np.savetxt(path, RECEIVERS.toarray()),
    "pandas.csv": EDGES.to_csv,
    "pandas-utf16.csv": lambda path: EDGES.astype(float).to_csv(
        path, sep=";", decimal=",", encoding="utf-16"
    ),
    "pandas-matrix.csv": nx.to_pandas_adjacency(GRAPH).T.to_csv,
    "pandas.parquet": lambda path: EDGES.astype(float).to_parquet(path, compression="gzip"),
    "pandas.feather": EDGES.astype(str).astype(pd.CategoricalDtype()).to_feather,
    "polars.parquet": NAMED.write_parquet,
    "polars.arrow": NAMED.write_ipc,
    "polars.arrows": lambda path: NAMED.cast(pl.UInt16).write_ipc_stream(path, compression="zstd"),
    "duckdb.parquet": lambda path: duckdb.from_df(EDGES).write_parquet(path),
    "pandas-index.parquet": EDGES.assign(score=0.5).set_index(["source", "target"]).to_parquet,
    "decimal.parquet": lambda path: write_ids(path, pa.decimal128(9, 0)),
    "binary.parquet": lambda path: write_ids(path, pa.binary()),
    "view.parquet": lambda path: write_ids(path, pa.string_view()),
    "networkx.gml": lambda path: nx.write_gml(GRAPH, path),
    "networkx.net": lambda path: nx.write_pajek(GRAPH, path),
    "networkx.adjlist": lambda path: nx.write_adjlist(GRAPH, path),
    "networkx.json": lambda path: write_json(path, nx.node_link_data(GRAPH)),
    "networkx.cyjs": lambda path: write_json(path, nx.cytoscape_data(GRAPH)),
    "igraph.gml": IGRAPH.write_gml,
    "igraph.net": igraph.Graph(EDGES.to_numpy() - 1, directed=True).write_pajek,
    "scipy.mat": lambda path: scipy.io.savemat(path, {"A": DENSE, "note": "text"}),
    "scipy-logical.mat": lambda path: scipy.io.savemat(path, {"A": DENSE > 0}, do_compression=True),
    "scipy-struct.mat": lambda path: scipy.io.savemat(path, {"Problem": {"A": RECEIVERS * 0.5}}),
    "numpy.npy": lambda path: np.save(path, np.ascontiguousarray(DENSE, dtype="<i2")),
    "numpy-fortran.npy": lambda path: np.save(path, np.asfortranarray(DENSE, dtype=">f8")),
    "numpy-edges.npy": lambda path: np.save(path, EDGES.to_numpy()),
    "numpy.npz": lambda path: np.savez_compressed(path, A=DENSE > 0),
    "scipy-csr.npz": lambda path: scipy.sparse.save_npz(path, RECEIVERS.tocsr()),
    "scipy-csc.npz": lambda path: scipy.sparse.save_npz(path, RECEIVERS.tocsc()),
    "scipy-coo.npz": lambda path: scipy.sparse.save_npz(path, RECEIVERS.tocoo()),
    "scipy-dia.npz": lambda path: scipy.sparse.save_npz(path, RECEIVERS.todia()),
    "pandas.xlsx": EDGES.to_excel,
    "pandas.ods": lambda path: EDGES.to_excel(path, index=False),
    "pandas-matrix.xlsx": nx.to_pandas_adjacency(GRAPH).T.to_excel,
}


@pytest.mark.parametrize("name", WRITERS)
def test_we_read_their_file(tmp_path: Path, name: str) -> None:
    WRITERS[name](str(tmp_path / name))
    fiberlift("quotient", tmp_path / name, "--colored", tmp_path / "net.csv")
    found = READERS["python", "csv"](tmp_path / "net.csv")
    label = {node: int(label) for node, (label, _) in found.nodes.items()}
    assert found.directed and sorted(label.values()) == sorted(GRAPH)
    edges = Counter((label[source], label[target]) for source, target, _ in found.edges.elements())
    assert edges == Counter(list(GRAPH.edges))


def refusal(path: Path) -> str:
    done = subprocess.run([BINARY, "quotient", path], capture_output=True, text=True)
    assert done.returncode == 2, done.stdout
    return done.stderr


def test_binary_ids_stay_apart_and_nan_is_no_id(tmp_path: Path) -> None:
    path = tmp_path / "net.parquet"
    for id_type in (pa.binary(), pa.uuid()):
        ends = [pa.array([bytes([byte]) * 16], id_type) for byte in (0xFE, 0xFF)]
        pq.write_table(pa.table(ends, names=["src", "dst"]), path)
        assert json.loads(fiberlift("quotient", path, "--json"))["nodes"] == 2
    pq.write_table(pa.table({"src": [1.0, float("nan")], "dst": [2.0, 1.0]}), path)
    assert "row 2" in refusal(path)


def test_a_page_must_match_its_checksum(tmp_path: Path) -> None:
    path, table = tmp_path / "net.parquet", pa.table({"src": ["first"], "dst": ["other"]})
    pq.write_table(
        table, path, compression="none", write_statistics=False, write_page_checksum=True
    )
    path.write_bytes(path.read_bytes().replace(b"first", b"firsT"))
    assert "checksum" in refusal(path)


def test_several_matrices_need_a_choice(tmp_path: Path) -> None:
    matrices = {"A": DENSE, "B": np.eye(5)}
    scipy.io.savemat(tmp_path / "two.mat", matrices)
    np.savez(tmp_path / "two.npz", A=DENSE, B=np.eye(5))
    for path in tmp_path.iterdir():
        assert "--variable" in refusal(path)
        assert json.loads(fiberlift("quotient", path, "--variable=B", "--json"))["nodes"] == 5
