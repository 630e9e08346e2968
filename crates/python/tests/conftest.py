import os
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

# A script's background job ignores SIGINT, and the processes that tests interrupt would too.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_scratch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli() -> Callable[[str], str]:
    """Runs the binary that cargo built, and not the wheel's command."""

    def run(line: str) -> str:
        command = [os.environ["FIBERLIFT"], *line.split()]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    Path("q.txt").write_text("0 3 2\n2 0 1\n0 1 0\n")
    return run


@pytest.fixture
def python() -> Callable[[str], subprocess.Popen[str]]:
    """Starts another interpreter, which has imported the package as `fl`."""

    def start(code: str) -> subprocess.Popen[str]:
        command = [sys.executable, "-u", "-c", f"import fiberlift as fl\n{code}"]
        return subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )

    return start
