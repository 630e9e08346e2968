"""The transverse exponent of Rössler oscillators by jitcode, which needs a C compiler.

    transversal.py NETWORK COUPLING TIME

Prints it, and the seconds that it took with its set-up.
"""

import json
import sys
import time

import fiberlift as fl
import numpy as np
from jitcode import jitcode_transversal_lyap, y

BETWEEN_RESCALINGS = 10


def main(path: str, coupling: str, duration: str) -> None:
    net = fl.quotient(path).network
    senders, receivers = net.to_numpy()
    start = time.perf_counter()
    equations = []
    for node in range(net.num_nodes):
        first, second, third = (y(3 * node + variable) for variable in range(3))
        pull = sum(y(3 * int(sender)) - first for sender in senders[receivers == node])
        equations.append(float(coupling) * pull - second - third)
        equations.append(first + 0.2 * second)
        equations.append(0.2 + third * (first - 9))
    groups = [
        (3 * np.flatnonzero(net.clusters == cluster) + variable).tolist()
        for cluster in range(net.num_clusters)
        for variable in range(3)
    ]
    system = jitcode_transversal_lyap(equations, groups=groups, verbose=False)
    system.compile_C()
    system.set_integrator("dopri5")
    system.set_initial_value(np.random.default_rng(1).random(len(groups)))
    ends = range(BETWEEN_RESCALINGS, int(duration) + 1, BETWEEN_RESCALINGS)
    rates = [system.integrate(end)[1] for end in ends]
    exponent = float(np.mean(rates[len(rates) // 5 :]))
    print(json.dumps({"seconds": time.perf_counter() - start, "exponent": exponent}))


if __name__ == "__main__":
    main(*sys.argv[1:])
