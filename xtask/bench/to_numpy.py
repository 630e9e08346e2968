"""`to_numpy.py fiberlift|peer SCALE`: times an expansion of ten-clusters.toml into arrays."""

import json
import sys
import time
from pathlib import Path

import fiberlift
import peers


def main() -> None:
    library, scale = sys.argv[1], int(sys.argv[2])
    start = time.perf_counter()
    if library == "peer":
        sources = peers.expand(scale)[0]
    else:
        quotient = Path(__file__).parents[2] / "docs/examples/ten-clusters.toml"
        sources = fiberlift.expand(quotient, scale=scale, seed=1).to_numpy()[0]
    print(json.dumps({"edges": len(sources), "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
