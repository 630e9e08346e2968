"""From whatever stands for a network to a job's input, and from its result back to the keys."""

import json
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from fiberlift import _errors, _inputs, _keys, _native, _reports, _start
from fiberlift._call import Call
from fiberlift._input import Input
from fiberlift._network import Network
from fiberlift._quotient import Quotient

# The library's reports have no spaces round them, which `json.loads` would look for.
_JSON = json.JSONDecoder()


def network_input(source: Any, call: Call, also_dropped: Any = None) -> Input:
    source = source.network if isinstance(source, _reports.NetworkReport) else source
    if isinstance(source, Quotient):
        raise _errors.InputError(
            "this is a quotient, but a network is expected; expand() makes one"
        )
    converted = _own(source) if isinstance(source, Network) else _inputs.convert(source, call)
    if converted.keys is not None or converted.is_table:
        call.keywords["by_id"] = True
    if "num_nodes" in call.keywords:
        raise _errors.InputError("num_nodes= is for an array of edges; others take node_table=")
    if "start" in call.keywords:
        _resolve_start(converted, call)
    if "drop_node" in call.keywords or also_dropped is not None:
        _resolve_dropped(converted, call, () if also_dropped is None else also_dropped)
    return converted


def _resolve_start(source: Input, call: Call) -> None:
    if _start.names_columns(call.keywords["start"]):
        return
    if source.keys is None:
        raise _errors.InputError(
            "the order of the nodes of a file or a table is not known beforehand, so start= takes"
            " the names of columns of its node_table="
        )
    colors, values = _start.colors(call.keywords.pop("start"), source.keys)
    call.keywords.update(start_colors=colors, start_values=values)


def dropped_nodes(given: Any, keys: Sequence[Hashable]) -> list[Any]:
    """The value of a keyword that takes one key or several."""
    is_key = isinstance(given, tuple | frozenset) and len(given) > 0 and given in keys
    is_one = is_key or isinstance(given, str) or not isinstance(given, Iterable)
    return [given] if is_one else list(given)


def _resolve_dropped(source: Input, call: Call, more: Any) -> None:
    """Tells the library which nodes to drop, and forgets their keys."""
    lists = (call.keywords.get("drop_node", ()), more)
    dropped = [key for given in lists for key in dropped_nodes(given, source.keys or ())]
    call.keywords["drop_node"] = [source.name_of(key) for key in dropped]
    if source.keys is None or source.ids is None or not dropped:
        return
    gone = set(dropped)
    kept = [node for node, key in enumerate(source.keys) if key not in gone]
    source.keys = [source.keys[node] for node in kept]
    source.ids = [source.ids[node] for node in kept]
    source.sizes = None
    if "start_colors" in call.keywords:
        call.keywords["start_colors"] = call.keywords["start_colors"][kept]


def _own(net: Network) -> Input:
    first = net._native.first_id
    ids = net._native.names()[1] or range(first, first + net.num_nodes)
    return Input(_native.Source.network(net._native), net.keys, ids, sizes=net.sizes)


def found_in(source: Input, made: "_native._Made") -> dict[str, Any]:
    """A job's report, with its network and its files."""
    text, native, written = made
    report: dict[str, Any] = _JSON.raw_decode(text)[0]
    report["network"] = Network(native, _keys.find(source, native, report["read"]["source_column"]))
    report["written"] = written
    return report
