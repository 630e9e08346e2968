"""Peers of `simulate` and `stability`, each written for one model.

    dynamics.py numba|scipy rossler|kuramoto|stability SCALE STEPS

Prints the seconds of so many Runge-Kutta steps on an expansion of ten-clusters.toml.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import fiberlift as fl
import numba
import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Field: TypeAlias = Callable[[Array, Array], None]

STEP = 0.02
COUPLING = 0.01
on_all_cores = numba.njit(parallel=True, fastmath=True)


@on_all_cores
def rossler(first_edge: Array, senders: Array, state: Array, slope: Array) -> None:
    x, y, z = state[0], state[1], state[2]
    for node in numba.prange(len(x)):
        pull = 0.0
        for edge in range(first_edge[node], first_edge[node + 1]):
            pull += x[senders[edge]] - x[node]
        slope[0, node] = COUPLING * pull - y[node] - z[node]
        slope[1, node] = x[node] + 0.2 * y[node]
        slope[2, node] = 0.2 + z[node] * (x[node] - 9)


@on_all_cores
def kuramoto(first_edge: Array, senders: Array, state: Array, slope: Array) -> None:
    phasors = np.empty(state.shape[1], np.complex128)
    for node in numba.prange(len(phasors)):
        phasors[node] = complex(np.cos(state[0, node]), np.sin(state[0, node]))
    for node in numba.prange(len(phasors)):
        field = 0j
        for edge in range(first_edge[node], first_edge[node + 1]):
            field += phasors[senders[edge]]
        slope[0, node] = 1 + COUPLING * (field * phasors[node].conjugate()).imag


@on_all_cores
def offsets(first_edge: Array, senders: Array, clusters: Array, state: Array, slope: Array) -> None:
    """Rössler's linearised equations. The columns after the nodes' hold the clusters' states."""
    x, y, z = state[0], state[1], state[2]
    for node in numba.prange(len(clusters)):
        pull = 0.0
        for edge in range(first_edge[node], first_edge[node + 1]):
            pull += x[senders[edge]] - x[node]
        own = len(clusters) + clusters[node]
        slope[0, node] = COUPLING * pull - y[node] - z[node]
        slope[1, node] = x[node] + 0.2 * y[node]
        slope[2, node] = z[own] * x[node] + (x[own] - 9) * z[node]


@on_all_cores
def advance(
    state: Array, slope: Array, share: float, reach: float, ends: tuple[Array, ...]
) -> None:
    """Adds a stage's share to the result, and makes the next trial state."""
    before, result, trial = ends
    for index in numba.prange(len(state)):
        result[index] = before[index] + share * slope[index]
        trial[index] = state[index] + reach * slope[index]


def rossler_by_matrix(inputs: Any) -> Field:
    degrees = np.asarray(inputs.sum(axis=1)).ravel()

    def field(state: Array, slope: Array) -> None:
        x, y, z = state
        slope[0] = COUPLING * (inputs @ x - degrees * x) - y - z
        slope[1] = x + 0.2 * y
        slope[2] = 0.2 + z * (x - 9)

    return field


def kuramoto_by_matrix(inputs: Any) -> Field:
    def field(state: Array, slope: Array) -> None:
        sine, cosine = np.sin(state[0]), np.cos(state[0])
        slope[0] = 1 + COUPLING * (cosine * (inputs @ sine) - sine * (inputs @ cosine))

    return field


def with_numpy(field: Field, state: Array, steps: int) -> None:
    slopes = np.empty((4, *state.shape))
    for _ in range(steps):
        field(state, slopes[0])
        for stage, reach in enumerate([STEP / 2, STEP / 2, STEP]):
            field(state + reach * slopes[stage], slopes[stage + 1])
        state = state + STEP / 6 * (slopes[0] + 2 * (slopes[1] + slopes[2]) + slopes[3])


def with_numba(field: Field, state: Array, steps: int) -> None:
    slope, result, trial = (np.empty_like(state) for _ in range(3))
    stages = [(STEP / 6, STEP / 2), (STEP / 3, STEP / 2), (STEP / 3, STEP), (STEP / 6, 0.0)]
    for _ in range(steps):
        for stage, (share, reach) in enumerate(stages):
            field(trial if stage else state, slope)
            ends = ((result if stage else state).ravel(), result.ravel(), trial.ravel())
            advance(state.ravel(), slope.ravel(), share, reach, ends)
        state, result = result, state


def main(library: str, job: str, scale: str, steps: str) -> None:
    quotient = Path(__file__).parents[2] / "docs/examples/ten-clusters.toml"
    net = fl.expand(quotient, scale=int(scale), seed=1)
    assert net.quotient is not None
    inputs = net.to_scipy(rows="receivers").tocsr().astype(float)
    rows = (inputs.indptr.astype(np.uint32), inputs.indices.astype(np.uint32))
    clusters = net.clusters.astype(np.int32)
    of_clusters = rossler_by_matrix(net.quotient.to_numpy())

    def stability(state: Array, slope: Array) -> None:
        # Rescaling the offsets now and then is left out, in the peer's favour.
        of_clusters(state[:, net.num_nodes :], slope[:, net.num_nodes :])
        offsets(*rows, clusters, state, slope)

    fields: dict[tuple[str, str], Field] = {
        ("numba", "rossler"): lambda state, slope: rossler(*rows, state, slope),
        ("numba", "kuramoto"): lambda state, slope: kuramoto(*rows, state, slope),
        ("numba", "stability"): stability,
        ("scipy", "rossler"): rossler_by_matrix(inputs),
        ("scipy", "kuramoto"): kuramoto_by_matrix(inputs),
    }
    columns = net.num_nodes + (net.num_clusters if job == "stability" else 0)
    state = np.random.default_rng(1).random((1 if job == "kuramoto" else 3, columns))
    integrate = with_numba if library == "numba" else with_numpy
    integrate(fields[library, job], state, 1)
    start = time.perf_counter()
    integrate(fields[library, job], state, int(steps))
    print(json.dumps({"seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main(*sys.argv[1:])
