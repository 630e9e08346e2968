"""`small.py quotient|expand`: times 1,000 calls on small graphs, ours and networkx's in turn."""

import json
import statistics
import sys
import time
import warnings
from collections.abc import Callable

import fiberlift
import networkx

CALLS = 1000
ROUNDS = 5
QUOTIENT = [[0, 3, 2], [2, 0, 1], [0, 1, 0]]


def seconds(call: Callable[[int], object]) -> float:
    start = time.perf_counter()
    for index in range(CALLS):
        call(index)
    return time.perf_counter() - start


def main() -> None:
    # networkx warns at each call that its hashes once changed.
    warnings.filterwarnings("ignore", "The hashes produced")
    graphs = [networkx.gnm_random_graph(20, 40, seed=seed) for seed in range(CALLS)]
    ours, theirs = {
        "quotient": (
            lambda index: fiberlift.quotient(graphs[index]),
            lambda index: networkx.weisfeiler_lehman_graph_hash(graphs[index]),
        ),
        "expand": (
            lambda seed: fiberlift.expand(QUOTIENT, sizes=10, seed=seed).to_numpy(),
            lambda seed: networkx.random_regular_graph(6, 30, seed=seed),
        ),
    }[sys.argv[1]]
    rounds = [(seconds(ours), seconds(theirs)) for _ in range(ROUNDS)]
    own, other = map(statistics.median, zip(*rounds, strict=True))
    print(json.dumps({"seconds": own, "other_seconds": other}))


if __name__ == "__main__":
    main()
