import importlib
from typing import Any


class FiberliftError(Exception):
    """The base of all of fiberlift's errors."""


class InfeasibleError(FiberliftError, ValueError):
    """What was asked for does not exist."""

    sizes: list[int] | None = None
    """The nearest larger sizes that would work, if any are known."""


class InputError(FiberliftError, ValueError):
    """The input is malformed or ambiguous, or keywords do not fit."""


class FileError(FiberliftError, OSError):
    """A file could not be read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """A file does not exist."""


class TooLargeError(FiberliftError, MemoryError):
    """The work is past a limit, or needs more memory than is free."""


class MissingLibraryError(FiberliftError, ImportError):
    """A conversion needs a library that is not installed."""


class FiberliftWarning(UserWarning):
    """The result may not be what you want."""


class FiberliftNote(FiberliftWarning):
    """A choice was made for you."""


_KINDS: dict[str, type[FiberliftError]] = {
    "infeasible": InfeasibleError,
    "input": InputError,
    "file": FileError,
    "missing": MissingFileError,
    "large": TooLargeError,
}


def from_native(kind: str, message: str, sizes: list[int] | None) -> FiberliftError:
    error = _KINDS.get(kind, FiberliftError)(message)
    if isinstance(error, InfeasibleError):
        error.sizes = sizes
    return error


def library(name: str) -> Any:
    """Imports a library that fiberlift does not require."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        package = name.split(".")[0]
        message = f"this needs {package}, which cannot be imported; try: pip install {package}"
        raise MissingLibraryError(message, name=package) from error
