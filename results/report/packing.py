"""How data travel in the page: JSON, deflated, in base64. No text in them can end an element."""

import zlib
from base64 import b64encode
from collections.abc import Sequence

import msgspec

from ...scenarios.tables.cells import unprotected


def pack(value: object) -> str:
    """The value as the page's `unpack` reads it. What is not a number becomes null."""
    return b64encode(zlib.compress(msgspec.json.encode(value), 4)).decode("ascii")


def coded(cells: Sequence[str]) -> dict[str, list]:
    """A column of text as its distinct words, and the place of each cell among them.

    >>> coded(["wind", "'=1", "wind"])
    {'words': ['wind', '=1'], 'codes': [0, 1, 0]}
    """
    places = {word: place for place, word in enumerate(dict.fromkeys(cells))}
    return {"words": [*map(unprotected, places)], "codes": [*map(places.__getitem__, cells)]}
