"""Each job's estimate of its memory lies between its measured peak and a small multiple of it."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from common import BINARY, fiberlift

MEBIBYTE = 1 << 20
# Buffers and code, which do not grow with the network and are not estimated.
FIXED = 24 * MEBIBYTE
# An estimate cannot know how soon refinement ends, so it may be this many times the peak.
CAUTION = 4

QUOTIENT = "0 6 4; 3 2 5; 1 8 1"
NETWORK_JOBS = [
    "quotient {} -o q.toml",
    "quotient {} --colored out.parquet",
    "quotient {} --undirected",
    "quotient {} --direction both --sources autonomous",
    "fibers {} -o fibers.csv",
    "fibers {} --null 2 --seed 1 -o fibers.csv",
    "rewire {} --seed 1 --trades 1 -o out.csv",
    "rewire {} --seed 1 --trades 1 --keep degrees --undirected -o out.csv",
    "tree {} 1 2",
]
JOBS = [
    *(job.format(name) for name in ("dense.csv", "named.csv") for job in NETWORK_JOBS),
    "quotient named.csv --weighted --edge-type Effect -o q.toml",
    "quotient named.csv --where Effect=up --drop-node n1 --simplify",
    "quotient dense.csv --approximate",
    "quotient lonely.mtx -o q.toml",
    "fibers lonely.mtx --json",
    "repair dense.csv -o out.csv --edits edits.csv",
    "repair dense.csv --only add -o out.csv --edits edits.csv",
    "verify dense.csv q.txt --sizes 60000 --multigraph",
    "verify lonely.mtx --matrix 0 --sizes 2e6",
    "expand --matrix 10 --sizes 6e5 --undirected -o out.csv",
    "expand --matrix 1 --sizes 3e6 --undirected -o out.csv",
    "expand --matrix 3 --sizes 1e6 --undirected --connected weak -o out.csv",
    "expand --matrix 10 --sizes 3e5 --connected strong -o out.csv",
    "expand --matrix 1 --sizes 1e6 --connected strong -o out.csv",
    "expand --matrix 1 --sizes 1e6 --connected weak -o out.csv",
    "expand --matrix 10 --sizes 2e5 --out-degrees even -o out.csv",
    "expand hub.txt -o out.csv",
    "simulate --matrix 6 --sizes 5e5 --model rossler --time 0.1 --every 0.1 --seed 1",
    "stability dense.csv --depth 0 --laplacian --model rossler --time 0.5 --seed 1",
]


def make_inputs(folder: Path) -> None:
    """Few clusters and many edges; names, columns and no symmetry; and nodes without edges."""
    (folder / "q.txt").write_text(QUOTIENT.replace("; ", "\n"))
    (folder / "hub.txt").write_text("0 0\n4000000 0\n")
    sized = ["--sizes=60000", "--noise=0.02", "--seed=1"]
    fiberlift("expand", "--matrix", QUOTIENT, *sized, "-o", folder / "dense.csv")
    random = np.random.default_rng(1)
    names = [str(node) if node < 3 else f"n{node - 2}" for node in range(300_000)]
    edges = 800_000
    columns = {
        "Source": pl.Series(names).gather(np.arange(edges) % len(names)),
        "Target": pl.Series(names).gather(random.integers(len(names), size=edges)),
        "Weight": random.random(edges),
        "Effect": random.choice(["up", "down"], edges),
    }
    pl.DataFrame(columns).write_csv(folder / "named.csv")
    header = "%%MatrixMarket matrix coordinate pattern general"
    (folder / "lonely.mtx").write_text(f"{header}\n2000000 2000000 1\n1 2\n")


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("memory")
    make_inputs(folder)
    return folder


# A child's peak starts from that of its parent, so a small process stands between.
MEASURE = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(os.waitstatus_to_exitcode(status), 1024 * usage.ru_maxrss)
"""


def run(folder: Path, line: str) -> tuple[int, int, str]:
    """The exit code, the peak in bytes, and the messages."""
    command = [sys.executable, "-S", "-c", MEASURE, BINARY, *line.split(), "--threads=2"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    code, peak = map(int, done.stdout.split())
    return code, peak, done.stderr


@pytest.mark.parametrize("job", JOBS)
def test_an_estimate_is_above_the_peak_but_not_far(folder: Path, job: str) -> None:
    code, peak, said = run(folder, job)
    assert code in (0, 1) and peak > 1.5 * FIXED, said
    refused, _, said = run(folder, f"{job} --memory={peak - FIXED}")
    assert refused == 2 and "needs about" in said, f"{peak / MEBIBYTE:.0f} MiB passed unforeseen"
    again, _, said = run(folder, f"{job} --memory={CAUTION * peak}")
    assert again == code, f"the peak is {peak / MEBIBYTE:.0f} MiB, but {said}"


CONVERT = """
import re, resource, sys
import fiberlift as fl, igraph, networkx, scipy.sparse

def used(key):
    return 1024 * int(re.search(key + r":\\s+(\\d+)", open("/proc/self/status").read())[1])

net = fl.expand([[6]], {size}, seed=1, {keywords})
room, before = int(sys.argv[1]), used("VmRSS")
open("/proc/self/clear_refs", "w").write("5")
if room:
    resource.setrlimit(resource.RLIMIT_AS, (used("VmSize") + room,) * 2)
try:
    net.{conversion}
    print(used("VmHWM") - before)
except fl.TooLargeError as error:
    print(error)
"""


@pytest.mark.parametrize(
    ("conversion", "size", "keywords"),
    [
        ("to_numpy(both_directions=True)", 1e6, "undirected=True"),
        ("to_scipy()", 5e5, "weights='random'"),
        ("to_scipy()", 5e5, "undirected=True"),
        ("to_networkx()", 4e4, "weights='random'"),
        ("to_igraph()", 1e5, "weights='random'"),
        ("groups()", 2e6, ""),
    ],
)
def test_a_conversion_foresees_its_peak(conversion: str, size: float, keywords: str) -> None:
    def output(room: int) -> str:
        code = CONVERT.format(conversion=conversion, size=size, keywords=keywords)
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-c", code, str(room)]
        return subprocess.check_output(command, text=True, env=environment)

    peak = int(output(0))
    assert "needs about" in output(peak - 4 * MEBIBYTE)
