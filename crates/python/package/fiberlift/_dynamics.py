"""The jobs that run a model on a network."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any, Literal

from fiberlift import _errors, _models, _native
from fiberlift._call import Call
from fiberlift._dynamics_reports import SimulateReport, StabilityReport
from fiberlift._input import Input
from fiberlift._keywords import given, keywords_of
from fiberlift._models import Model
from fiberlift._network import Network
from fiberlift._options import Conditions, Direction, Paths, Place, Rows, Settings, Sizes, Sources
from fiberlift._quotient import Quotient, as_input
from fiberlift._sources import found_in, network_input


def _system(network: Any, call: Call) -> tuple[Input, bool]:
    """What the model runs on, and whether that is a quotient."""
    quotient = call.keywords.pop("quotient", None)
    if (network is None) == (quotient is None):
        raise _errors.InputError("give either a network or quotient=")
    if quotient is None and not isinstance(network, Quotient):
        return network_input(network, call), False
    if "num_nodes" in call.keywords:
        raise _errors.InputError("num_nodes= is for an array of edges; a quotient takes nodes=")
    return Input(as_input(network if quotient is None else quotient, call)), True


def _as_rows(initial: Any) -> Any:
    """An array gets a row for each node. What is no array is left for the job to judge."""
    if isinstance(initial, str | os.PathLike):
        return initial
    import numpy as np

    try:
        states = np.asarray(initial, float)
    except (TypeError, ValueError):
        return initial
    return states[:, None] if states.ndim == 1 else states


@keywords_of("stability")
def stability(
    network: Any = None,
    *,
    model: Model,
    sweep: tuple[str, float, float, int] | str | None = None,
    samples: int | None = None,
    parameters: Mapping[str, Any] | None = None,
    time: float | None = None,
    step: float | None = None,
    seed: int | None = None,
    quotient: Any = None,
    sizes: Sizes | None = None,
    minimal: bool = False,
    scale: float | None = None,
    nodes: float | None = None,
    grow: bool = False,
    symmetry: Literal["fibers", "orbits"] | None = None,
    connected: Literal["weak", "strong"] | None = None,
    out_degrees: str | None = None,
    weights: Literal["equal", "random"] | None = None,
    noise: float | None = None,
    edges_per_link: int | None = None,
    sources: Sources | None = None,
    start: Any = None,
    direction: Direction | None = None,
    laplacian: bool = False,
    depth: int | None = None,
    weighted: bool = False,
    weight_column: Place | None = None,
    tolerance: float | None = None,
    approximate: bool = False,
    clusters: int | None = None,
    output: Paths | None = None,
    format: str | None = None,
    set: Settings | None = None,
    force: bool = False,
    keep_ids: bool = False,
    input_format: str | None = None,
    rows: Rows | None = None,
    transpose: bool = False,
    source_column: Place | None = None,
    target_column: Place | None = None,
    edge_type: Place | None = None,
    node_table: Any = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    comments: bool | None = None,
    ignore_case: bool = False,
    sheet: Place | None = None,
    variable: str | None = None,
    undirected: bool = False,
    where: Conditions | None = None,
    drop_node: Any = None,
    simplify: bool = False,
    num_nodes: int | None = None,
    two_mode: bool = False,
    by_id: bool = False,
    attributes: bool = True,
    threads: int | None = None,
    memory: float | None = None,
    quiet: bool = False,
) -> StabilityReport:
    """Says for each cluster whether it returns to synchrony after a small disturbance.

    `network` is anything that `quotient` takes, and is coloured in the same way. With `quotient=`
    in its place, expansions are drawn as by `expand`.

    >>> report = stability(quotient=[[1]], sizes=2, model="rossler", seed=1)
    >>> report.runs[0].clusters[0].verdict
    'stable'
    """
    with Call(given(locals(), "network")) as call:
        _models.resolve(call.keywords)
        source, is_quotient = _system(network, call)
        text, native, written = _native.stability(call, source.data, is_quotient, call.keywords)
    if native is None:
        return StabilityReport._from_one({**json.loads(text), "written": written})
    return StabilityReport._from_one(found_in(source, (text, native, written)))


@keywords_of("simulate")
def simulate(
    network: Any = None,
    *,
    model: Model,
    initial: Any = None,
    every: float | None = None,
    keep_states: bool = True,
    colored: Paths | None = None,
    parameters: Mapping[str, Any] | None = None,
    time: float | None = None,
    step: float | None = None,
    seed: int | None = None,
    quotient: Any = None,
    sizes: Sizes | None = None,
    minimal: bool = False,
    scale: float | None = None,
    nodes: float | None = None,
    grow: bool = False,
    symmetry: Literal["fibers", "orbits"] | None = None,
    connected: Literal["weak", "strong"] | None = None,
    out_degrees: str | None = None,
    weights: Literal["equal", "random"] | None = None,
    noise: float | None = None,
    edges_per_link: int | None = None,
    sources: Sources | None = None,
    start: Any = None,
    direction: Direction | None = None,
    laplacian: bool = False,
    depth: int | None = None,
    weighted: bool = False,
    weight_column: Place | None = None,
    tolerance: float | None = None,
    approximate: bool = False,
    clusters: int | None = None,
    output: Paths | None = None,
    format: str | None = None,
    set: Settings | None = None,
    force: bool = False,
    keep_ids: bool = False,
    input_format: str | None = None,
    rows: Rows | None = None,
    transpose: bool = False,
    source_column: Place | None = None,
    target_column: Place | None = None,
    edge_type: Place | None = None,
    node_table: Any = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    comments: bool | None = None,
    ignore_case: bool = False,
    sheet: Place | None = None,
    variable: str | None = None,
    undirected: bool = False,
    where: Conditions | None = None,
    drop_node: Any = None,
    simplify: bool = False,
    num_nodes: int | None = None,
    two_mode: bool = False,
    by_id: bool = False,
    attributes: bool = True,
    threads: int | None = None,
    memory: float | None = None,
    quiet: bool = False,
) -> SimulateReport:
    """Integrates a model on the whole network, and says which clusters hold and which form.

    The network, or `quotient=`, is given as for `stability`.

    >>> run = simulate(quotient=[[1]], sizes=2, model="rossler", time=300, every=1, seed=1)
    >>> run.states.shape, run.clusters[0].synchronized
    ((301, 2, 3), True)
    """
    with Call(given(locals(), "network")) as call:
        _models.resolve(call.keywords)
        if initial is not None:
            call.keywords["initial"] = _as_rows(initial)
        source, is_quotient = _system(network, call)
        made, (found, times, states) = _native.simulate(
            call, source.data, is_quotient, call.keywords
        )
    if is_quotient:
        text, native, written = made
        report = {**json.loads(text), "written": written}
        report["network"] = Network(native, range(native.num_nodes), report["seed"])
    else:
        report = found_in(source, made)
    shape = (len(times), report["nodes"], len(report["variables"]))
    return SimulateReport._from_one(
        report,
        found=found.astype("int64") if len(found) else None,
        times=times if keep_states else None,
        states=states.reshape(shape) if keep_states else None,
    )
