"""From the paper's quotient to oscillators that synchronise by cluster.

pip install scipy matplotlib; python oscillators.py [PLOT.png]
"""

import sys

import fiberlift as fl
import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp


def simulate(net: fl.Network) -> tuple[np.ndarray, np.ndarray]:
    """Equal Stuart-Landau oscillators, each driven by its parents. Returns times and states."""
    inputs = net.to_scipy(rows="receivers")

    def change(_: float, states: np.ndarray) -> np.ndarray:
        return (0.3 + 2j - abs(states) ** 2) * states + 0.8 * (inputs @ states)

    times = np.linspace(0, 15, 1500)
    start = np.exp(1j * np.random.default_rng(1).uniform(-2, 2, net.num_nodes))
    return times, solve_ivp(change, (0, 15), start, t_eval=times, rtol=1e-8).y.real


def main(path: str = "oscillators.png") -> None:
    net = fl.expand([[0, 3, 2], [2, 0, 1], [0, 1, 0]], sizes=[10, 10, 10], seed=1)
    times, states = simulate(net)
    figure, axes = plt.subplots(figsize=(10, 3), layout="constrained")
    for cluster, members in enumerate(net.groups()):
        lines = axes.plot(times, states[np.array(members)].T, color=f"C{cluster}", linewidth=0.7)
        lines[0].set_label(f"cluster {cluster}")
    axes.set(xlabel="time", ylabel="state", title="Thirty oscillators become three")
    figure.legend(loc="outside right upper")
    figure.savefig(path, dpi=120)


if __name__ == "__main__":
    main(*sys.argv[1:])
