"""A table's cells as the file holds them, before any is given a meaning."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice, zip_longest
from typing import NamedTuple

from .words import trimmed

# Few enough that they are freed before the garbage collector looks at them.
_ROWS_AT_ONCE = 128


class Broken(NamedTuple):
    """A workbook's cell that has no value, and why."""

    reason: str

    def __str__(self) -> str:
        return self.reason


class Percentage(Decimal):
    """A workbook's number that is shown as a percentage: 0.05, for 5%."""


Cell = str | Decimal | Broken
Row = tuple[int, Sequence[Cell]]


@dataclass(frozen=True)
class Sheet:
    """The header, and the rows below it with their lines. A workbook has no delimiter."""

    header_line: int
    headings: list[str]
    rows: Iterator[Row]
    delimiter: str | None


class Stack:
    """The cells of one column. Equal cells are kept once, to be read once."""

    def __init__(self) -> None:
        self.cells: list[Cell] = []
        self.distinct: dict[Cell, Cell] = {}

    def extend(self, cells: Sequence[Cell]) -> None:
        """Add cells at the bottom."""
        self.cells += map(self.distinct.setdefault, cells, cells)


def is_blank(cell: Cell) -> bool:
    """Whether the user sees nothing in the cell."""
    return isinstance(cell, str) and not trimmed(cell)


def stack_columns(rows: Iterable[Row], width: int) -> tuple[list[int], list[Stack], list[int]]:
    """The lines of the rows, their first `width` columns, and the lines that have more."""
    lines: list[int] = []
    overlong: list[int] = []
    stacks = [Stack() for _ in range(width)]
    fitting = _fitting(rows, width, overlong)
    while batch := list(islice(fitting, _ROWS_AT_ONCE)):
        batch_lines, batch_rows = zip(*batch, strict=True)
        lines += batch_lines
        columns = zip_longest(*batch_rows, fillvalue="")
        for stack in stacks:
            stack.extend(next(columns, None) or [""] * len(batch))
    return lines, stacks, overlong


def _fitting(rows: Iterable[Row], width: int, overlong: list[int]) -> Iterator[Row]:
    for row in rows:
        line, cells = row
        if len(cells) > width and not all(map(is_blank, cells[width:])):
            overlong.append(line)
        elif cells and (not is_blank(cells[0]) or not all(map(is_blank, cells))):
            yield row
