"""What surrounds every call into the native module: threads, progress, warnings and errors."""

from __future__ import annotations

import numbers
import operator
import sys
import warnings
from collections.abc import Mapping
from types import FrameType
from typing import Any

from fiberlift import _errors, _native
from fiberlift._progress import Bar


def warn(text: str, is_note: bool) -> None:
    """Warns at the first line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("fiberlift."):
        frame, level = frame.f_back, level + 1
    category = _errors.FiberliftNote if is_note else _errors.FiberliftWarning
    warnings.warn(text, category, stacklevel=level)


class Call:
    """A context that takes `threads`, `memory` and `quiet`, and leaves the rest to the job."""

    def __init__(self, options: Mapping[str, Any] | None = None, **keywords: Any) -> None:
        self.keywords = {**(options or {}), **keywords}
        threads = self.keywords.pop("threads", None)
        if threads is not None and not (hasattr(threads, "__index__") and threads >= 1):
            raise _errors.InputError(f"threads= takes a whole number from 1 up, not {threads!r}")
        self.threads = None if threads is None else min(operator.index(threads), 256)
        memory = self.keywords.pop("memory", None)
        if memory is not None and not (isinstance(memory, numbers.Real) and float(memory) >= 1):
            raise _errors.InputError(f"memory= takes a number of bytes, not {memory!r}")
        self.memory = None if memory is None else int(min(float(memory), 2.0**63))
        self._bar = None if self.keywords.pop("quiet", False) else Bar()

    def show(self, stage: str, done: int, total: int | None) -> None:
        if self._bar:
            self._bar.show(stage, done, total)

    def notice(self, text: str, is_note: bool) -> None:
        if self._bar:
            self._bar.clear()
        warn(text, is_note)

    def __enter__(self) -> Call:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if self._bar:
            self._bar.clear()
        if isinstance(error, _native.Failure):
            raise _errors.from_native(*error.args) from None


class SilentCall(Call):
    """For work that is done again, whose notices were given the first time."""

    def notice(self, text: str, is_note: bool) -> None:
        pass
