"""We find the same network in what other people's writers make of it."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path

import duckdb
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.io
from common import fiberlift
from readers import READERS

GRAPH = nx.relabel_nodes(nx.gnm_random_graph(12, 50, seed=1, directed=True), lambda node: node + 1)
EDGES = nx.to_pandas_edgelist(GRAPH)
NAMED = pl.DataFrame(EDGES).cast(pl.String)
RECEIVERS = nx.to_scipy_sparse_array(GRAPH).T
IGRAPH = igraph.Graph.TupleList([(str(a), str(b)) for a, b in GRAPH.edges], directed=True)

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
