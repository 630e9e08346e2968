from typing import Any

from fiberlift import _native


def formats() -> list[dict[str, Any]]:
    """The file formats.

    >>> [known["extensions"] for known in formats() if known["name"] == "dot"]
    [['dot', 'gv']]
    """
    keys = ("name", "extensions", "summary", "reads", "writes")
    return [dict(zip(keys, row, strict=True)) for row in _native.formats()]
