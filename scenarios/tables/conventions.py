"""Which decimal mark, or which order of day and month, a file's own cells point to."""

from collections.abc import Iterable, Mapping
from operator import ne
from typing import Any

# What a cell means under each convention that it fits.
Readings = Mapping[str, Any]


def is_ambiguous(readings: Readings) -> bool:
    """Whether the cell's value depends on the convention."""
    return len(readings) == 2 and ne(*readings.values())


def witnessed(column: Iterable[Readings]) -> set[str]:
    """The conventions shown by cells that fit no other, such as 55,03 or 21/06/2025."""
    return {convention for readings in column if len(readings) == 1 for convention in readings}


def settle(
    in_column: set[str], in_file: set[str], stated: str | None, usual: str | None
) -> str | None:
    """The convention for a column's ambiguous cells, or None if nothing settles it.

    The file outranks what the user stated, which is said once for all of a scenario's tables.
    What is usual for the format counts only if no cell speaks either way.

    >>> settle(set(), {"comma"}, None, "point")
    'comma'
    >>> settle(set(), {"comma", "point"}, None, "point") is None
    True
    """
    if len(in_file) == 1:
        return min(in_file)
    if stated:
        return stated
    if len(in_column) == 1:
        return min(in_column)
    return None if in_file else usual


def usual_decimal(cells: str, delimiter: str | None) -> str | None:
    """The decimal mark that the delimiter implies for the text of cells such as 1.234 or 1,234.

    Programs that separate by commas write decimal points, and semicolons are chosen to free the
    comma for decimals. The other mark may just as well group thousands.
    """
    if delimiter == "," and "," not in cells:
        return "point"
    if delimiter == ";" and "." not in cells:
        return "comma"
    return None
