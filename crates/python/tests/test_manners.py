"""Signals, threads, memory, warnings, progress, pictures, pickles and the command."""

import doctest
import os
import pickle
import pkgutil
import pty
import re
import runpy
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import fiberlift as fl
import networkx as nx
import numpy as np
import pyarrow as pa
import pytest

Q = [[0, 3, 2], [2, 0, 1], [0, 1, 0]]
ROOT = Path(__file__).parents[3]
COMMAND = Path(sys.executable).with_name("fiberlift")
Python = Callable[[str], subprocess.Popen[str]]


def wait_for(condition: Callable[[], object]) -> None:
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


@pytest.mark.parametrize(
    "call",
    [
        "fl.expand([[10]], 1e8).write('out/net.csv.zst')",
        "fl.fibers(fl.expand([[10]], 1e4), null=1e6, output='out/fibers.csv')",
        "fl.rewire(fl.expand([[10]], 1e4), trades=1e9, output='out/net.csv')",
    ],
)
def test_ctrl_c_stops_an_endless_call_and_leaves_no_file(python: Python, call: str) -> None:
    child = python(f"""
fl._progress.Bar.show = lambda self, stage, done, total: done and print("busy")
try:
    {call}
except KeyboardInterrupt:
    print("stopped", fl.expand([[1]]).num_edges)""")
    assert child.stdout.readline() == "busy\n"
    child.send_signal(signal.SIGINT)
    assert child.communicate(timeout=30)[0].endswith("stopped 2\n")
    assert list(Path().iterdir()) == []


def test_other_threads_run_during_a_call() -> None:
    os.mkfifo("net.csv")
    # The call waits for the pipe, which only another thread can fill.
    writer = threading.Timer(0.2, Path("net.csv").write_text, ["a,b\nb,c\nc,a\n"])
    writer.start()
    assert fl.quotient("net.csv", header=False).edges == 3


@pytest.mark.parametrize(
    "call",
    [
        "huge.to_numpy()",
        "huge.clusters",
        "huge.to_scipy()",
        "huge.to_networkx()",
        "fl.quotient(huge)",
        "fl.quotient(fl.expand([[10]], 1e8))",
        "fl.expand([[10]], 4e7, undirected=True)",
    ],
)
def test_too_large_a_network_is_an_error(python: Python, call: str) -> None:
    child = python(f"""
import resource, scipy.sparse
resource.setrlimit(resource.RLIMIT_AS, (6 << 30, 6 << 30))
huge = fl.expand([[10]], 1e11)
try:
    {call}
except MemoryError as error:
    print(isinstance(error, fl.FiberliftError))""")
    assert child.communicate()[0] == "True\n"


def test_notes_are_warnings_at_the_users_line() -> None:
    with pytest.warns(fl.FiberliftWarning, match="merge") as caught:
        fl.expand([[0, 1], [1, 0]])
    assert caught[0].filename == __file__
    with pytest.warns(fl.FiberliftNote, match="weighted=True compares"):
        fl.quotient(nx.karate_club_graph())


SLOW = "import os, threading; os.mkfifo('n'); fill = lambda: open('n', 'w').write('1 2')\n"
SLOW += "threading.Timer(2, fill).start(); fl.quotient('n', quiet={}); os.remove('n')"


@pytest.mark.parametrize("quiet", [False, True])
def test_progress_shows_in_a_terminal(quiet: bool) -> None:
    ours, theirs = pty.openpty()
    code = f"import fiberlift as fl, sys; {SLOW.format(quiet)}; print('.', file=sys.stderr)"
    subprocess.run([sys.executable, "-c", code], stderr=theirs, check=True)
    assert bool(re.search(rb"working 1 s.*\r +\r\.", os.read(ours, 10_000))) != quiet


def test_a_notebook_shows_progress_and_pictures() -> None:
    from jupyter_client.manager import run_kernel

    shown = []
    cells = [
        "import fiberlift as fl",
        SLOW.format(False),
        f"fl.quotient(fl.expand({Q}))",
        f"fl.Quotient({Q})",
        f"fl.expand({Q}, 500)",
    ]
    with run_kernel() as kernel:
        for cell in cells:
            reply = kernel.execute_interactive(cell, output_hook=shown.append, timeout=120)
            assert reply["content"]["status"] == "ok"
    data = [message["content"]["data"] for message in shown if "data" in message["content"]]
    assert "<progress" in data[0]["text/html"] and data[-4]["text/html"] == ""
    assert [set(bundle) - {"text/plain"} for bundle in data[-3:]] == [
        {"image/svg+xml"},
        {"image/svg+xml"},
        {"image/png"},
    ]


@pytest.mark.filterwarnings("ignore::fiberlift.FiberliftWarning")
def test_everything_pickles() -> None:
    noisy = fl.expand(Q, 60, noise=0.05, weights="random")
    graph = nx.les_miserables_graph()
    networks = [
        noisy,
        fl.expand([[3]], 10, undirected=True, connected="weak"),
        fl.quotient(noisy, approximate=True, weighted=True).network,
        fl.quotient(graph, edge_type="weight", depth=1).network,
        fl.repair(noisy).network,
        fl.rewire(graph, keep="degrees"),
    ]
    for net in networks:
        copy = pickle.loads(pickle.dumps(net))
        assert repr(copy) == repr(net) and copy.quotient == net.quotient
        assert pa.table(copy.edges) == pa.table(net.edges) and copy.groups() == net.groups()
        assert copy.write("a.mat")[0].read_bytes() == net.write("b.mat")[0].read_bytes()
    for value in [
        fl.check(Q),
        fl.fibers(graph, null=3),
        fl.verify(noisy, Q),
        noisy.edges.part(1, 2),
    ]:
        assert repr(pickle.loads(pickle.dumps(value))) == repr(value)
    assert len(pickle.dumps(fl.expand(Q, 1e11))) < 1000
    with pytest.raises(fl.InfeasibleError) as raised:
        fl.expand(Q, 2)
    assert pickle.loads(pickle.dumps(raised.value)).sizes == [2, 3, 2]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_networks_travel_to_workers(method: str) -> None:
    import multiprocessing

    net = fl.expand(Q, 10)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert np.array_equal(pool.apply(fl.quotient, [net]).clusters, net.clusters)


def test_the_command_behaves_as_the_binary(cli: Callable[[str], str]) -> None:
    def run(line: str) -> subprocess.CompletedProcess[str]:
        command = ["bash", "-o", "pipefail", "-c", f"{COMMAND} {line}"]
        return subprocess.run(command, capture_output=True, text=True)

    assert run("expand q.txt --seed 1").stdout == cli("expand q.txt --seed 1")
    assert [run(line).returncode for line in ("check q.txt --sizes 1", "chek")] == [1, 2]
    piped = run("expand q.txt --sizes 1e9 --seed 1 | head -n 1")
    assert (piped.returncode, piped.stdout, piped.stderr) == (0, "Source,Target\n", "")
    for sent in (signal.SIGINT, signal.SIGTERM):
        child = subprocess.Popen([COMMAND, "expand", "q.txt", "--sizes=1e8", "-o", "out/n.csv.gz"])
        wait_for(lambda: Path("out").exists())
        child.send_signal(sent)
        assert child.wait() == -sent and not Path("out").exists()


def test_importing_needs_no_other_library(python: Python) -> None:
    code = "import sys; print({'numpy', 'scipy', 'networkx', 'pyarrow'} & set(sys.modules))"
    assert python(code).communicate()[0] == "set()\n"


def test_the_examples_in_docstrings_and_in_the_manual_run() -> None:
    Path("docs").symlink_to(ROOT / "docs")
    names = [f"fiberlift.{module.name}" for module in pkgutil.iter_modules(fl.__path__)]
    modules = [fl, *map(import_module, names)]
    results = [doctest.testmod(module, optionflags=doctest.ELLIPSIS) for module in modules]
    pages = [f"docs/{name}.md" for name in ("comparing", "patterns", "python", "synchrony")]
    for page in ("README.md", *pages):
        text = "\n".join(re.findall("```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
        examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
        assert examples.examples
        results.append(doctest.DocTestRunner().run(examples))
    assert sum(result.failed for result in results) == 0 < sum(map(max, results))


def test_the_oscillators_fall_into_step() -> None:
    script = runpy.run_path(str(ROOT / "docs/examples/oscillators.py"))
    verdicts, run = script["main"]("plot.png")
    assert verdicts.runs[0].verdict == "stable"
    states = run.states[:, :, 0].T
    start, end = (np.ptp(states[:, moment].reshape(3, 10), axis=1) for moment in (0, -1))
    assert start.min() > 0.5 and end.max() < 0.01
    assert np.ptp(states[::10, -200:], axis=0).max() > 0.3
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.filterwarnings("ignore::fiberlift.FiberliftWarning")
@pytest.mark.parametrize(
    "keywords",
    [
        {"out_degrees": "even"},
        {"out_degrees": "powerlaw:2.25", "weights": "equal"},
        {"symmetry": "orbits", "undirected": True},
        {"connected": "strong", "weights": "random"},
        {"undirected": True, "noise": 0.1},
    ],
)
def test_every_kind_of_expansion_is_drawn_again_from_its_pickle(keywords: dict) -> None:
    net = fl.expand([[4]], 30, **keywords)
    assert pa.table(pickle.loads(pickle.dumps(net)).edges) == pa.table(net.edges)


@pytest.mark.filterwarnings("ignore::fiberlift.FiberliftWarning")
def test_an_estimate_without_links_of_a_type_equals_its_pickle() -> None:
    graph = nx.empty_graph(4, nx.DiGraph)
    graph.add_edge(2, 1, kind="a")
    found = fl.quotient(graph, approximate=True, clusters=1).quotient
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    "call",
    [
        "fl.expand([[10]], 2e7, undirected=True, memory=1e12)",
        "fl.expand([[1]], 2e7, connected='weak', memory=1e12)",
    ],
)
def test_no_thread_computes_on_after_ctrl_c(python: Python, call: str) -> None:
    """Finishing would take many times the work that is allowed here, on any machine."""
    child = python(f"""
import os, time, numpy
threads = lambda: len(os.listdir("/proc/self/task"))
idle = threads()
def interrupt(self, stage, done, total):
    raise KeyboardInterrupt
fl._progress.Bar.show = interrupt
try:
    {call}
except KeyboardInterrupt:
    start = time.process_time()
while threads() > idle and time.process_time() < start + 2:
    time.sleep(0.01)
print(threads() - idle)""")
    assert child.communicate()[0] == "0\n"


def test_python_outlives_an_allocation_that_fails(python: Python) -> None:
    child = python("""
import resource
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
try:
    fl.expand([[10]], 4e7, undirected=True, memory=1e12, output="out/net.csv")
except fl.TooLargeError as error:
    print(str(error).split(";")[0], fl.expand([[1]]).num_edges)""")
    assert child.communicate()[0] == "out of memory 2\n" and not Path("out").exists()


def test_a_brief_call_and_one_on_a_thread_tell_the_same(tmp_path: Path) -> None:
    # An output sends a job to a thread, however small it is.
    outcomes = []
    for keywords in ({}, {"output": tmp_path / "net.csv"}):
        with pytest.warns(fl.FiberliftWarning, match="merge") as told:
            net = fl.expand([[0, 1], [1, 0]], sizes=3, seed=5, **keywords)
        with pytest.raises(fl.InfeasibleError) as refusal:
            fl.expand([[3]], sizes=2, **keywords)
        said = [(str(warning.message), warning.filename) for warning in told]
        outcomes.append((net.to_numpy().tolist(), said, str(refusal.value)))
    assert outcomes[0] == outcomes[1]
