"""`stability`, `simulate` and `models`, against the command, closed forms and SciPy."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import fiberlift as fl
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import tomllib
from scipy.integrate import solve_ivp

Q = [[0, 3, 2], [2, 0, 1], [0, 1, 0]]


def test_a_model_is_a_name_a_path_a_text_or_a_dict() -> None:
    text = fl.models("rossler")
    Path("mine.toml").write_text(text)
    forms = ["rossler", "mine.toml", Path("mine.toml"), text, tomllib.loads(text)]
    runs = [fl.simulate(quotient=Q, sizes=4, model=form, time=2, seed=1) for form in forms]
    assert all(np.array_equal(run.states, runs[0].states) for run in runs)
    with pytest.raises(fl.InputError, match="kuramoto"):
        fl.models("kuramotto")
    with pytest.raises(fl.InputError, match="speed"):
        fl.simulate(quotient=Q, model={"equations": {"x": "speed * x"}})


def test_stability_is_the_commands_with_clusters_from_0() -> None:
    line = "--matrix=3 --sizes=4 --model=logistic --sweep=coupling=0:0.2:5 --seed=1 --json"
    printed = json.loads(
        subprocess.check_output([os.environ["FIBERLIFT"], "stability", *line.split()])
    )
    sweep = ("coupling", 0, 0.2, 5)
    report = fl.stability(fl.Quotient([[3]], sizes=4), model="logistic", sweep=sweep, seed=1)
    assert [run.exponent for run in report.runs] == [run["exponent"] for run in printed["runs"]]
    (stable,) = report.stable_ranges
    assert (stable.cluster, stable["from"]) == (0, printed["stable_ranges"][0]["from"])
    assert stable.from_ == pytest.approx(0.125, abs=0.002)
    assert report.runs[0].clusters[0].group == 0


def test_trajectories_are_scipys() -> None:
    graph = nx.gnm_random_graph(12, 30, seed=1, directed=True)
    random = np.random.default_rng(1)
    for *_, data in graph.edges(data=True):
        data["weight"] = random.uniform(0.2, 1)
    inputs = nx.to_numpy_array(graph).T
    start = random.uniform(0, 1, (12, 3))

    def change(_: float, states: Any) -> Any:
        x, y, z = states.reshape(12, 3).T
        heard = inputs @ x - inputs.sum(axis=1) * x
        return np.stack([-y - z + 0.3 * heard, x + 0.2 * y, 0.2 + z * (x - 9)], axis=1).ravel()

    settings = {"model": "rossler", "parameters": {"coupling": 0.3}, "time": 10, "every": 0.5}
    for step in (None, 0.01):
        run = fl.simulate(graph, weighted=True, initial=start, step=step, **settings)
        exact = solve_ivp(change, (0, 10), start.ravel(), t_eval=run.times, rtol=1e-11, atol=1e-12)
        assert run.states == pytest.approx(exact.y.T.reshape(21, 12, 3), abs=1e-4)
    with pytest.raises(fl.InputError, match="12 values for each node"):
        fl.simulate(graph, initial=start.T, **settings)


def test_parameters_come_by_cluster_or_from_the_nodes() -> None:
    graph = nx.DiGraph([("sun", "oak"), ("sun", "elm")])
    nx.set_node_attributes(graph, {"sun": 1.0, "oak": 1.5, "elm": 1.5}, "speed")
    for omega in ([1, 1.5], np.array([1, 1.5]), "@speed"):
        report = fl.stability(graph, model="kuramoto", parameters={"omega": omega}, seed=1)
        assert report.network.groups() == [["sun"], ["oak", "elm"]]
        assert report.runs[0].clusters[1].exponent == pytest.approx(-(0.75**0.5), abs=0.01)


def test_written_states_are_the_returned_ones() -> None:
    settings = {"quotient": Q, "sizes": 4, "model": "lorenz", "time": 1, "every": 0.25, "seed": 1}
    run = fl.simulate(**settings, output=["states.parquet", "states.png"])
    table = pd.read_parquet("states.parquet")
    assert np.array_equal(table[run.variables].to_numpy().reshape(5, 12, 3), run.states)
    assert np.array_equal(run.network.to_numpy(), fl.expand(Q, 4, seed=1).to_numpy())
    assert fl.tree(run.network, 0, 3).same and not fl.tree(run.network, 3, 4).same
    assert fl.simulate(**settings, keep_states=False).states is None
    with pytest.raises(fl.TooLargeError, match="keep_states"):
        fl.simulate(quotient=Q, sizes=1000, model="lorenz", every=0.001, memory=1e9)


def test_a_knock_out_breaks_a_cluster() -> None:
    graph = nx.DiGraph([("sun", "oak"), ("moon", "elm"), ("oak", "moth"), ("elm", "bee")])
    model = {"equations": {"x": "1 - x + sum(x_j)"}}
    assert fl.simulate(graph, model=model, time=50, seed=1).found_clusters == 3
    run = fl.simulate(graph, model=model, time=50, seed=1, drop_node="moon")
    found = dict(zip(run.network.keys, run.found, strict=True))
    assert found["elm"] == found["sun"] != found["oak"] == found["bee"]


def test_a_laplacian_colouring_is_not_called_balanced() -> None:
    graph = nx.DiGraph([("hub", "a"), ("hub", "b"), ("hub", "c"), ("a", "b")])
    found = fl.quotient(graph, start=[1, 0, 0, 0], laplacian=True)
    assert found.groups() == [["hub"], ["a", "b", "c"]]
    assert found.laplacian and not found.balanced
    assert fl.verify(found.network, found.quotient, laplacian=True)
    assert not fl.verify(found.network, found.quotient)
