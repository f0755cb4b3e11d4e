"""Text tables, separated by commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ..faults import Fault, InputError
from .columns import Column
from .header import LINES_SEARCHED, likeliest_header
from .sheet import Row, Sheet

MOST_ROWS = 50_000_000
MOST_CELLS = 400_000_000

_DELIMITERS = ",;\t|"
_CHARACTERS_SEARCHED = 200_000
_LINE = re.compile(".*\n")


def open_delimited(text: str, path: Path, columns: Sequence[Column]) -> Sheet:
    """The table in a text. Its delimiter is the one that makes the best header."""
    start = text[:_CHARACTERS_SEARCHED].split("\n")[:LINES_SEARCHED]
    headers = {mark: likeliest_header(_loose_rows(start, mark), columns) for mark in _DELIMITERS}
    delimiter = max(headers, key=lambda mark: (headers[mark].merit, -headers[mark].line))
    _, header_line, headings = headers[delimiter]
    lines = text.count("\n") - header_line
    if lines > MOST_ROWS or lines * len(headings) > MOST_CELLS:
        limits = f"{MOST_ROWS:,} rows or {MOST_CELLS:,} cells"
        raise InputError(Fault(f"the table is larger than the limit of {limits}", path))
    # In a table of one column, a comma is part of the value.
    rows = _rows(text, delimiter if len(headings) > 1 else "\0", header_line, path)
    return Sheet(header_line, headings, rows, delimiter)


def _loose_rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    """The row that starts on each line, so that a stray quote in a title hides nothing."""
    for skipped in range(len(lines)):
        rest = (line + "\n" for line in lines[skipped:])
        with suppress(csv.Error):
            cells = next(csv.reader(rest, delimiter=delimiter, skipinitialspace=True))
            yield skipped + 1, cells


def _rows(text: str, delimiter: str, first_line: int, path: Path) -> Iterator[Row]:
    """The rows below the header, which starts on `first_line`."""
    if '" ' in text:
        text = re.sub(rf'(?<!")" +(?=[{delimiter}\n])', '"', text)
    lines = islice(map(re.Match.group, _LINE.finditer(text)), max(first_line - 1, 0), None)
    # Strict, or a quote left open would swallow the rows below it unnoticed.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = first_line
    try:
        for cells in reader:
            if line != first_line:
                yield line, cells
            line = first_line + reader.line_num
    except csv.Error:
        message = (
            "a quotation mark is not closed at the end of its cell, or the cell is longer than "
            f'{csv.field_size_limit():,} characters; inside quotes, write " as ""'
        )
        raise InputError(Fault(message, path, line)) from None
