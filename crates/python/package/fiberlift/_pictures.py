from __future__ import annotations

import tempfile
import warnings
from abc import ABC, abstractmethod
from pathlib import Path

# Past this many nodes and edges, pixels are lighter for a notebook than shapes.
_MOST_AS_SHAPES = 5000


class Pictured(ABC):
    """Shows its picture in Jupyter."""

    @abstractmethod
    def _shapes(self) -> int: ...

    @abstractmethod
    def _draw(self, path: Path) -> None: ...

    def _picture(self, name: str) -> bytes:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self._draw(Path(folder, name))
            return Path(folder, name).read_bytes()

    def _repr_svg_(self) -> str | None:
        if self._shapes() > _MOST_AS_SHAPES:
            return None
        svg = self._picture("picture.svg").decode()
        return svg[svg.index("<svg") :]

    def _repr_png_(self) -> bytes | None:
        return self._picture("picture.png") if self._shapes() > _MOST_AS_SHAPES else None


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
