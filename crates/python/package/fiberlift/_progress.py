"""A progress bar that appears once a call has taken a while, in a terminal or a notebook."""

import sys
import time
from typing import Any

_PATIENCE = 1.0
_INTERVAL = 0.2
_WIDTH = 30


def _is_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Bar:
    def __init__(self) -> None:
        self._start = time.monotonic()
        self._due = self._start + _PATIENCE
        self._display: Any = None
        self._printed = 0

    def show(self, stage: str, done: int, total: int | None) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + _INTERVAL
        seconds = f"{now - self._start:.0f} s"
        words = f"{100 * done // total}%, {seconds}" if total else seconds
        if _is_notebook():
            value = f' value="{done / total}"' if total else ""
            self._replace(f"{stage} <progress{value}></progress> {words}", f"{stage} {words}")
        elif sys.stderr is not None and sys.stderr.isatty():
            bar = f"[{'#' * (_WIDTH * done // total):{_WIDTH}}] " if total else ""
            self._print(f"{stage} {bar}{words}")

    def clear(self) -> None:
        if self._display is not None:
            self._replace("", "")
        if self._printed:
            self._print("")

    def _replace(self, html: str, text: str) -> None:
        bundle = {"text/html": html, "text/plain": text}
        if self._display is None:
            display = sys.modules["IPython.display"].display
            self._display = display(bundle, raw=True, display_id=True)
        else:
            self._display.update(bundle, raw=True)

    def _print(self, line: str) -> None:
        print(f"\r{line:{self._printed}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._printed = len(line)
