"""Documents the keywords of a function with the help of its command's flags."""

import difflib
import functools
import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from fiberlift import _native

_Function = TypeVar("_Function", bound=Callable[..., Any])
_FLAGS = _native.flags()
_WIDTH = 96

# For keywords that have no flag, or that take other values than theirs.
_MEANINGS = {
    "attributes": "Keep the other attributes of a file's nodes and edges",
    "canonical": "Number the clusters by structure alone",
    "comments": "True if lines that start like #tag and look like rows are comments",
    "delimiter": "The character between a table's cells",
    "drop_node": "Leave out a node and its edges, as in a knock-out; a key or a list of them",
    "drop_node_a": "Leave a node out of a; a key or a list of them",
    "drop_node_b": "Leave a node out of b, as in a knock-out; a key or a list of them",
    "header": "True if a table's first row names its columns",
    "initial": 'Start "near" synchrony, at "random", from the path of a table, or from an array'
    " with a row for each node",
    "keep_states": "Return the times and the states as arrays",
    "memory": "Refuse work that is estimated to need more bytes than this [default: what is free]",
    "model": "The name of a built-in model, a path, a model's text, or a dict of the same shape",
    "node_table": "Attributes of the nodes, as a path or a table [default: the file beside]",
    "null": "Compare with so many rewirings that keep the degrees",
    "num_nodes": "The number of nodes of an array of edges, the last of which may have none",
    "of": "Only the fiber of this node, by its key; output can then draw it with its regulators",
    "output": "A path or a list of them. The extension names the format, and a folder ends in /",
    "parameters": 'As {"coupling": 0.5}; a list has a value for each cluster, and "@COLUMN" names'
    " an attribute of the nodes",
    "part": "Only part I of N of the tables, as (I, N), counted from 1",
    "quiet": "Show no progress",
    "quotient": "In place of a network, draw an expansion of this quotient",
    "rows": 'What the rows of a matrix stand for: "senders" or "receivers"',
    "set": 'Options of formats, as {"png.scale": 4}',
    "sheet": "The sheet of a workbook, by name or by its number from 0",
    "source_column": "The column of senders, by name or by its number from 0",
    "start": "Refine these colours: the name of an attribute of the nodes, a list of such names,"
    " or an array with a value or a row for each node",
    "sweep": 'Repeat along a parameter, as ("coupling", 0, 3, 40): from 0 to 3 in 40 points',
    "where": 'Keep the edges that meet a condition, as "Weight>=5"; one or a list',
}


def _meaning(command: str, name: str) -> str:
    if name in _MEANINGS:
        return _MEANINGS[name]
    flag = _FLAGS[command][name]
    text = flag["help"].replace("; repeatable", "; one or a list")
    words = " or ".join(f'"{word}"' for word in flag["choices"])
    return f"{text}. It is {words}" if words and not flag["is_switch"] else text


def _describe(command: str, names: list[str]) -> str:
    lines = ["Keywords", "--------"]
    for name in names:
        entry = f"{name}: {_meaning(command, name)}"
        lines += textwrap.wrap(entry, _WIDTH, subsequent_indent="    ")
    return "\n".join(lines)


def keywords_of(command: str) -> Callable[[_Function], _Function]:
    """Lists a function's keywords in its docstring, and answers an unknown one with a hint."""

    def decorate(function: _Function) -> _Function:
        parameters = inspect.signature(function).parameters
        known = set(parameters)

        @functools.wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            if not known.issuperset(keywords):
                name = next(name for name in keywords if name not in known)
                near = difflib.get_close_matches(name, known, 1)
                hint = f'; did you mean "{near[0]}"?' if near else ""
                raise TypeError(f'unexpected keyword "{name}"{hint}')
            return function(*arguments, **keywords)

        names = [name for name, found in parameters.items() if found.kind is found.KEYWORD_ONLY]
        summary = inspect.cleandoc(function.__doc__ or "")
        checked.__doc__ = f"{summary}\n\n{_describe(command, names)}".lstrip()
        return cast(_Function, checked)

    return decorate


def given(arguments: Mapping[str, Any], *positional: str) -> dict[str, Any]:
    """A function's `locals()`, without those that are no options and those that are `None`."""
    return {
        name: value
        for name, value in arguments.items()
        if value is not None and name not in positional
    }
