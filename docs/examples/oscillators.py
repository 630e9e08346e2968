"""From the paper's quotient to oscillators that synchronise by cluster.

python oscillators.py [PLOT.png]
"""

import sys

import fiberlift as fl

# Equal Stuart-Landau oscillators, each driven by its parents.
MODEL = {
    "parameters": {"coupling": 0.8},
    "equations": {
        "x": "(0.3 - x^2 - y^2) * x - 2 * y + coupling * sum(x_j)",
        "y": "(0.3 - x^2 - y^2) * y + 2 * x + coupling * sum(y_j)",
    },
}


def main(path: str = "oscillators.png") -> tuple[fl.StabilityReport, fl.SimulateReport]:
    net = fl.expand([[0, 3, 2], [2, 0, 1], [0, 1, 0]], sizes=[10, 10, 10], seed=1)
    verdicts = fl.stability(net, model=MODEL, seed=1)
    run = fl.simulate(net, model=MODEL, initial="random", time=20, seed=1, output=path)
    for cluster, held in zip(verdicts.runs[0].clusters, run.clusters, strict=True):
        print(f"cluster {cluster.cluster} is {cluster.verdict}, with a spread of {held.spread:.0e}")
    return verdicts, run


if __name__ == "__main__":
    main(*sys.argv[1:])
