"""`read.py FILE`: times a library that only reads a network's edges."""

import json
import sys
import time

import polars as pl
import scipy.io


def count_edges(path: str) -> int:
    if path.endswith(".mtx"):
        return int(scipy.io.mmread(path, spmatrix=False).nnz)
    return len(pl.read_parquet(path) if path.endswith(".parquet") else pl.read_csv(path))


if __name__ == "__main__":
    start = time.perf_counter()
    edges = count_edges(sys.argv[1])
    print(json.dumps({"edges": edges, "seconds": time.perf_counter() - start}))
