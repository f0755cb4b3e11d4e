"""OMIE's semicolon files: their opening and closing lines, and their cells."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...scenarios.faults import Fault, InputError, by_line
from .files import DOWNLOAD_AGAIN, MOST_FAULTS_A_FIELD, MarketFile
from .recognition import day_of, spanish_day

Parser = Callable[[str], Any]
"""Reads one cell, or raises ValueError with what the cell should have been."""

LONGEST_CODE = 32
_PLAIN = re.compile(r"-?(\d{1,12}(\.\d*)?|\.\d+)", re.ASCII)
_SPANISH = re.compile(r"-?((\d{1,3}(\.\d{3}){1,3}|\d{1,12})(,\d*)?|,\d+)", re.ASCII)
_PERIOD = re.compile(r"H?(\d{1,3})(?:Q([1-4]))?", re.ASCII)


class Rows:
    """Lines of cells. Reading a column gathers its faults, and `check` raises them all."""

    def __init__(self, file: MarketFile, lines: list[str], first_line: int, width: int) -> None:
        self.file, self.first_line = file, first_line
        self._faults: list[Fault] = []
        self.width = max(width, lines[0].count(";")) if lines else width
        for number, line in enumerate(lines, first_line):
            if (found := line.count(";")) != self.width:
                message = f"{found} fields where {self.width} are expected; {DOWNLOAD_AGAIN}"
                raise file.error(message, number)
        self._cells = ";".join(lines).split(";") if lines else []

    def cells(self, index: int) -> list[str]:
        return self._cells[index :: self.width + 1]

    def column(self, index: int, field: str, parse: Parser, dtype: Any = np.int64) -> NDArray:
        return self.parsed(self.cells(index), field, parse, dtype)

    def parsed(self, cells: list[str], field: str, parse: Parser, dtype: Any) -> NDArray:
        # Cells repeat so much that parsing each distinct one once is most of the speed.
        values, expected = {}, {}
        for cell in set(cells):
            try:
                values[cell] = parse(cell.strip())
            except ValueError as error:
                expected[cell] = str(error)
        if not expected:
            return np.array([values[cell] for cell in cells], dtype)
        bad = [row for row, cell in enumerate(cells) if cell in expected]
        for row in bad[:MOST_FAULTS_A_FIELD]:
            message = f"{cells[row].strip()[:40]!r} is not {expected[cells[row]]}"
            self._faults.append(self.file.fault(message, self.first_line + row, field))
        return np.zeros(len(cells), dtype)

    def check(self) -> None:
        if self._faults:
            raise InputError(by_line(self._faults))


def titled(file: MarketFile, width: int) -> tuple[date, list[str], Rows]:
    """The day, headings and rows of a file that has a title line and ends in semicolons."""
    lines = file.text().split("\n")
    title = lines[0].split(";")
    day = spanish_day(title[3]) if len(title) > 4 else None
    if not lines[0].startswith(("OMIE", "OMEL")) or day is None:
        raise file.error(f"this is not OMIE's title line with a date; {DOWNLOAD_AGAIN}", 1)
    if file.day not in (None, day):
        raise file.error(f"named for {file.day}, but it holds {day}; {DOWNLOAD_AGAIN}", 1)
    if len(lines) < 4 or set(lines[-1].strip()) != {";"}:
        raise _cut_off(file, "a line of semicolons", len(lines))
    return day, lines[2].split(";"), Rows(file, lines[3:-1], 4, width)


def starred(file: MarketFile, width: int, evening_before: bool = False) -> tuple[NDArray, Rows]:
    """Each row's day, and the rows, of a file that opens with its kind and ends in a star."""
    lines = file.text().split("\n")
    if lines[0].strip("; ").lower().removesuffix("pt") != file.kind:
        raise file.error(f"it should begin with {str(file.kind).upper()}; {DOWNLOAD_AGAIN}", 1)
    if lines[-1].strip("; ") != "*":
        raise _cut_off(file, "*", len(lines))
    rows = Rows(file, lines[1:-1], 2, width)
    dates = list(map("/".join, zip(*map(rows.cells, (2, 1, 0)), strict=True)))
    last = file.day or (day_of(*lines[-2].split(";")[:3]) if dates else None)
    return rows.parsed(dates, "date", dated(last, evening_before), "datetime64[D]"), rows


def _cut_off(file: MarketFile, ending: str, line: int) -> InputError:
    return file.error(f"the file is cut off: it should end with {ending}; {DOWNLOAD_AGAIN}", line)


def dated(day: date | None, evening_before: bool = False) -> Parser:
    """Reads DD/MM/YYYY, which must be the file's day or, in intraday files, the one before."""

    def parse(cell: str) -> np.datetime64:
        found = spanish_day(cell)
        if not found or not day or not 0 <= (day - found).days <= evening_before:
            raise ValueError(f"the file's day, {day}" if day else "a date")
        return np.datetime64(found)

    return parse


def plain(scale: int) -> Parser:
    """Reads a dot-decimal number, times `scale`.

    >>> plain(100)("-.81")
    -81
    """

    def parse(cell: str) -> int:
        if not _PLAIN.fullmatch(cell):
            raise ValueError("a number such as 105.1")
        return round(Decimal(cell) * scale)

    return parse


def spanish(scale: int) -> Parser:
    """Reads a number with a decimal comma and optional thousands dots, times `scale`.

    >>> spanish(1000)("3.922,5"), spanish(1)("24.623")
    (3922500, 24623)
    """

    def parse(cell: str) -> int:
        if not _SPANISH.fullmatch(cell):
            raise ValueError("a number such as 3.922,0")
        return round(Decimal(cell.replace(".", "").replace(",", ".")) * scale)

    return parse


def period(cell: str) -> int:
    """Reads a period's label.

    >>> period("7"), period("H07"), period("H2Q3")
    (7, 7, 7)
    """
    if match := _PERIOD.fullmatch(cell):
        number = 4 * (int(match[1]) - 1) + int(match[2]) if match[2] else int(match[1])
        if 1 <= number <= 100:
            return number
    raise ValueError("a period")


def coded(meanings: Mapping[str, Any]) -> Parser:
    def parse(cell: str) -> Any:
        if cell not in meanings:
            raise ValueError(" or ".join(meanings))
        return meanings[cell]

    return parse


def code(cell: str) -> str:
    # numpy gives every cell of a text column the room of the longest.
    if len(cell) > LONGEST_CODE:
        raise ValueError(f"a code of at most {LONGEST_CODE} characters")
    return cell
