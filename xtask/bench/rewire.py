"""`rewire.py igraph|nestmodel EDGES.csv`: times one swap an edge, without loading or compiling."""

import json
import sys
import time
from collections.abc import Callable

import igraph
import numpy as np
import polars as pl
from nestmodel.fast_graph import FastGraph


def with_igraph(edges: np.ndarray) -> Callable[[], None]:
    graph = igraph.Graph(edges=edges, directed=True)
    return lambda: graph.rewire(n=len(edges))


def with_nestmodel(edges: np.ndarray) -> Callable[[], None]:
    graph = FastGraph(edges.astype(np.uint32), is_directed=True)
    graph.ensure_edges_prepared(max_depth=1)
    return lambda: graph.rewire(depth=0, method=1, seed=1, r=1)


def main() -> None:
    library, path = sys.argv[1:]
    prepare = {"igraph": with_igraph, "nestmodel": with_nestmodel}[library]
    edges = pl.read_csv(path).to_numpy() - 1
    prepare(edges[edges.max(axis=1) < edges.max() // 20])()
    swap = prepare(edges)
    start = time.perf_counter()
    swap()
    print(json.dumps({"trades": len(edges), "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
