"""How values are written in CSV cells: dot decimals, euros and MW, and text that stays text."""

import csv
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TextIO

from ..scenarios.tables.cells import protected

if TYPE_CHECKING:
    from pandas import DataFrame

Row = Sequence[object]


class Lines(str):
    """Rows that are CSV text already. The longest tables are made so, which is much faster."""


Rows = Iterable[Row] | Lines

_SEPARATOR = re.compile(r'[,"\r\n]')


text = lru_cache(maxsize=1 << 14)(protected)


@lru_cache(maxsize=1 << 14)
def quoted(value: str) -> str:
    """Text as a cell of `Lines`: protected, and in quotes if it needs them."""
    cell = text(value)
    return '"' + cell.replace('"', '""') + '"' if _SEPARATOR.search(cell) else cell


@lru_cache(maxsize=1 << 14)
def euros(cents: int | None) -> str:
    """Cents as euros, or an empty cell.

    >>> euros(-5), euros(576963), euros(None)
    ('-0.05', '5769.63', '')
    """
    if cents is None:
        return ""
    whole, part = divmod(abs(cents), 100)
    return f"{'-' if cents < 0 else ''}{whole}.{part:02}"


@lru_cache(maxsize=1 << 14)
def megawatts(kw: int | None) -> str:
    """Kilowatts as MW with no idle zeros, or an empty cell.

    >>> megawatts(300), megawatts(-100_000)
    ('0.3', '-100')
    """
    if kw is None:
        return ""
    whole, part = divmod(abs(kw), 1000)
    return f"{'-' if kw < 0 else ''}{whole}.{part:03}".rstrip("0").rstrip(".")


def frame_rows(frame: "DataFrame") -> list[list[Any]]:
    """A DataFrame's rows as Python's own values, with None for those that are missing."""
    return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def write_rows(file: TextIO, rows: Rows) -> None:
    """Write rows whose text has been through `text`."""
    if isinstance(rows, Lines):
        file.write(rows)
    else:
        csv.writer(file, lineterminator="\n").writerows(rows)
