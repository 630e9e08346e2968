"""How much memory is free. Past that, the system would end the interpreter."""

import os
import re
from pathlib import Path

from fiberlift._errors import TooLargeError

# Less than this is not worth a look.
_HARMLESS = 1 << 24


def _number(file: str, pattern: str = r"^(\d+)") -> int | None:
    try:
        found = re.search(pattern, Path(file).read_text(), re.MULTILINE)
    except OSError:
        return None
    return int(found[1]) if found else None


def _left(limit: int | None, used: int | None, unit: int = 1) -> int | None:
    return None if limit is None or used is None else max(limit - unit * used, 0)


def free_bytes() -> int | None:
    """The least that the machine, the container and the process's own limit leave."""
    available = _number("/proc/meminfo", r"^MemAvailable:\s+(\d+)")
    if available is None:
        has_pages = "SC_PHYS_PAGES" in getattr(os, "sysconf_names", {})
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") if has_pages else None
    group = "/sys/fs/cgroup/memory"
    limits = [
        _left(_number(f"{group}.max"), _number(f"{group}.stat", r"^anon (\d+)")),
        _left(
            _number(f"{group}/memory.limit_in_bytes"),
            _number(f"{group}/memory.stat", r"^total_rss (\d+)"),
        ),
        _left(
            _number("/proc/self/limits", r"^Max address space\s+(\d+)"),
            _number("/proc/self/status", r"^VmSize:\s+(\d+)"),
            unit=1024,
        ),
    ]
    return min([1024 * available, *(limit for limit in limits if limit is not None)])


def require(needed: int, what: str) -> None:
    free = free_bytes() if needed > _HARMLESS else None
    if free is not None and needed > free:
        raise TooLargeError(
            f"{what} would take about {needed / 1e9:,.1f} GB, but {free / 1e9:,.1f} GB are free;"
            " the streams `edges` and `nodes`, and `write`, need next to none"
        )
