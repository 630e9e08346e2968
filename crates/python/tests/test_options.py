"""Keywords, flags and the manual's table of combinations say the same."""

import ast
import graphlib
import inspect
import os
import re
import subprocess
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fiberlift as fl
import pytest

ROOT = Path(__file__).parents[3]
STORED = ROOT / "tests/stored/options"
JOBS = ["check", "expand", "fibers", "quotient", "repair", "rewire", "tree", "verify"]
DYNAMIC_JOBS = ["simulate", "stability"]
JOBS += [*DYNAMIC_JOBS, "compare", "invent", "patterns"]
POSITIONAL = {
    "check": [STORED / "q.txt"],
    "compare": [STORED / "net.csv"] * 2,
    "expand": [STORED / "q.txt"],
    "invent": [],
    "tree": [STORED / "net.csv", "a"],
    "verify": [STORED / "drawn.csv", STORED / "q.txt"],
}
VALUES = {
    "clusters": 2,
    "colored": "colored.csv",
    "connected": "weak",
    "depth": 1,
    "direction": "out",
    "edges_per_link": 2,
    "edits": "edits.csv",
    "nodes": 12,
    "noise": 0.1,
    "null": 2,
    "out_degrees": "powerlaw:2",
    "output": "{index}{seed}.csv",
    "part": "1/2",
    "samples": 2,
    "scale": 2,
    "seed": 1,
    "quotient": STORED / "q.txt",
    "sizes": 4,
    "sources": "distinct",
    "start": "side",
    "table": "nodes",
    "tolerance": 0.1,
    "weight_column": "Score",
    "weights": "equal",
    "where": "Score>0",
    "drop_node": "a",
}


def completed(job: str, keywords: dict[str, Any]) -> tuple[list[Any], dict[str, Any]]:
    """The arguments and keywords, with what the job cannot do without."""
    arguments = POSITIONAL.get(job, [STORED / "net.csv"])
    if job == "invent":
        return arguments, {"clusters": 3, "in_degree": 2, **keywords}
    if job not in DYNAMIC_JOBS:
        return arguments, keywords
    return [] if "quotient" in keywords else arguments, {"model": "kuramoto", "time": 5, **keywords}


@pytest.mark.parametrize("job", JOBS)
def test_keywords_are_the_flags_and_help_shows_them(job: str) -> None:
    function = getattr(fl, job)
    parameters = inspect.signature(function).parameters
    assert all(found.kind is not found.VAR_KEYWORD for found in parameters.values())
    keywords = {name for name, found in parameters.items() if found.kind is found.KEYWORD_ONLY}
    flags = set(fl._native.flags()[job]) - {"json", "matrix"}
    flags = {"parameters" if flag == "param" else flag for flag in flags}
    assert flags - {"sizes"} == keywords - {"attributes", "keep_states", "num_nodes", "sizes"}
    assert all(re.search(rf"^{name}: \w", function.__doc__, re.MULTILINE) for name in keywords)


@pytest.mark.parametrize("job", JOBS)
def test_no_keyword_is_passed_over(job: str) -> None:
    """A value that fits no keyword must be noticed by each."""
    function = getattr(fl, job)
    for name, found in inspect.signature(function).parameters.items():
        if found.kind is found.KEYWORD_ONLY and name not in ("quiet", "quotient"):
            arguments, keywords = completed(job, {name: 1j})
            with pytest.raises(fl.InputError, match=f"{name}="):
                function(*arguments, **keywords)


def options(cell: str) -> list[tuple[str, Any]]:
    found = []
    for text in re.findall("`--(.*?)`", cell):
        flag, _, word = text.partition(" ")
        name = flag.replace("-", "_")
        found.append((name, word or VALUES.get(name, True)))
    return found


def broken_rules() -> Iterator[tuple[str, dict[str, Any], str, str]]:
    """For each row of the manual and each of its commands, the requests that break it."""
    table = (ROOT / "docs/options.md").read_text().split("|---|---|---|---|\n")[1]
    for row in table.splitlines():
        jobs, option, rule, reason = (cell.strip() for cell in row.strip("|").split("|"))
        is_pair = re.match("does not combine|has no effect with ", rule)
        others = (
            [[other] for other in options(re.split("unless|if with", rule)[0])] if is_pair else [[]]
        )
        own = options(option) + options(rule.partition("if with")[2])
        if rule.startswith("is needed for"):
            own, others = [], [[other] for other in options(rule)]
        for job in jobs.split(", "):
            for other in others:
                if (job, other, own) == ("stability", [("noise", VALUES["noise"])], []):
                    continue  # An earlier row refuses it in any case.
                yield job, dict(own + other), rule, reason.split("`")[0]


def in_python(job: str, keywords: dict[str, Any]) -> tuple[bool, str]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            arguments, keywords = completed(job, keywords)
            getattr(fl, job)(*arguments, **keywords)
        except fl.InputError as error:
            return True, str(error)
    return False, "\n".join(str(found.message) for found in caught)


def in_command(job: str, keywords: dict[str, Any]) -> tuple[bool, str]:
    arguments, keywords = completed(job, keywords)
    command = [os.environ["FIBERLIFT"], job, *arguments]
    for name, value in keywords.items():
        command.append(f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}"))
    done = subprocess.run(command, capture_output=True, text=True)
    return done.returncode == 2, done.stderr


def test_each_row_of_the_manual_holds_in_both_front_ends() -> None:
    cases = list(broken_rules())
    assert len(cases) >= 80
    for job, keywords, rule, reason in cases:
        front_ends = [in_python, in_command]
        if "--output" in rule and job in ("expand", "rewire"):
            front_ends.remove(in_command)
        elif "all" in keywords:
            keywords["output"] = VALUES["output"]
        needs_weights = keywords.keys() & {"edges_per_link", "tolerance", "weight_column"}
        if needs_weights and "--weighted" not in rule:
            keywords["weighted"] = True
        if job == "expand" and "part" in keywords and "--seed" not in rule:
            keywords["seed"] = 1
        for front_end in front_ends:
            is_refused, said = front_end(job, keywords)
            assert reason in said, (job, keywords, said)
            assert is_refused != rule.startswith("has no effect"), (job, keywords, said)


def test_no_modules_import_each_other() -> None:
    package = Path(fl.__file__).parent
    imports: dict[str, set[str]] = {}
    for file in package.glob("_[a-z]*.py*"):
        imports[file.stem] = set()
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module == "fiberlift":
                imports[file.stem].update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module.startswith("fiberlift."):
                imports[file.stem].add(node.module.split(".")[1])
    assert "_network" in list(graphlib.TopologicalSorter(imports).static_order())
