"""Conversions ask the jobs' guard for the memory that they will take."""

from fiberlift import _errors, _native


def require(needed: int, what: str) -> None:
    try:
        _native.require_memory(what, min(needed, 2**63))
    except _native.Failure as error:
        advice = "the streams `edges` and `nodes`, and `write`, need next to none"
        raise _errors.TooLargeError(f"{error.args[1]}; {advice}") from None
