"""How data travel in the page: JSON, deflated, in base64. No text in them can end an element."""

import zlib
from base64 import b64encode

import msgspec

from ...scenarios.tables.cells import unprotected
from .columns import Column


def pack(value: object) -> str:
    """The value as the page's `unpack` reads it. What is not a number becomes null."""
    return b64encode(zlib.compress(msgspec.json.encode(value), 4)).decode("ascii")


def coded(column: Column) -> dict[str, list]:
    """A column of text as the page's `rowsOf` reads it.

    >>> coded(Column.of(["wind", "'=1", "wind"]))
    {'words': ['wind', '=1'], 'codes': [0, 1, 0]}
    """
    return {"words": [*map(unprotected, column.words)], "codes": column.codes.tolist()}
