"""Tables in xlsx workbooks."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import datetime
from decimal import Decimal
from functools import cache
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from ..faults import Fault, InputError, warn
from .columns import Column
from .header import LINES_SEARCHED, Candidate, likeliest_header
from .sheet import Broken, Cell, Percentage, Row, Sheet
from .words import gist, quoted

MOST_UNPACKED_BYTES = 500_000_000
MOST_SHEET_ROWS = 1_048_576
MOST_SHEET_CELLS = 20_000_000

_ZIP_MARK = b"PK\x03\x04"
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_NO_VALUE = Broken("the formula has no saved value; open the file in a spreadsheet and save it")


def is_workbook(content: bytes) -> bool:
    """Whether the bytes are a workbook, whatever the file is called."""
    return content.startswith((_ZIP_MARK, _XLS_MARK))


def open_workbook(content: bytes, path: Path, columns: Sequence[Column]) -> Sheet:
    """The table on the visible sheet that has the best header."""
    try:
        with warnings.catch_warnings():
            # openpyxl warns of the styles and extensions that it drops, which hold no data.
            warnings.filterwarnings("ignore", module="openpyxl")
            _check_unpacked_size(content, path)
            with closing(_load(content, saved_values=False)) as book:
                titles, (_, line, headings) = _best_sheets(book, content, path, columns)
                rows = list(islice(_rows(book[titles[0]], content, path), line, None))
    except InputError:
        raise
    except Exception as error:  # a damaged file fails in zip, zlib, XML or openpyxl, in any way
        message = (
            "this is not an xlsx workbook, or it is damaged or has a password; "
            "save it again as xlsx or CSV"
        )
        raise InputError(Fault(message, path)) from error
    if len(titles) > 1 and gist(titles[0]) != gist(path.stem):
        message = f"read the sheet {quoted(titles[0])} and not {quoted(titles[1])}, which is alike"
        warn(Fault(message, path))
    # Cells never shift sideways in a workbook, so those beyond the header are only remarks.
    width = max((len(cells) for _, cells in rows), default=0) if headings else 0
    if width * len(rows) > MOST_SHEET_CELLS:
        raise _too_many_cells(path)
    return Sheet(line, headings + [""] * (width - len(headings)), iter(rows), None)


def _check_unpacked_size(content: bytes, path: Path) -> None:
    # zipfile never unpacks more than a member's stated size.
    with ZipFile(BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MOST_UNPACKED_BYTES:
        limit = f"{MOST_UNPACKED_BYTES / 1e6:,.0f} MB"
        message = f"the workbook unpacks to more than the limit of {limit}; save it as CSV"
        raise InputError(Fault(message, path))


def _too_many_cells(path: Path) -> InputError:
    limits = f"{MOST_SHEET_ROWS:,} rows or {MOST_SHEET_CELLS:,} cells"
    return InputError(Fault(f"the sheet passes the limit of {limits}; save it as CSV", path))


def _load(content: bytes, saved_values: bool) -> Any:
    from openpyxl import load_workbook

    book: Any = load_workbook(
        BytesIO(content), read_only=True, data_only=saved_values, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state too small a size, which would lose rows
    return book


def _best_sheets(
    book: Any, content: bytes, path: Path, columns: Sequence[Column]
) -> tuple[list[str], Candidate]:
    """The titles of the sheets that fit best, and the first's header. The file's namesake leads."""
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    headers = {}
    for sheet in sorted(visible, key=lambda sheet: gist(sheet.title) != gist(path.stem)):
        start = islice(_rows(sheet, content, path), LINES_SEARCHED)
        headers[sheet.title] = likeliest_header(start, columns)
    best = max(headers.values(), key=lambda header: header.merit)
    return [title for title, header in headers.items() if header.merit == best.merit], best


def _rows(sheet: Any, content: bytes, path: Path) -> Iterator[Row]:
    # openpyxl gives formulas or their saved values, and only both tell an empty cell from a
    # formula that was never calculated. The second reading starts at the first formula.
    saved_rows = cache(
        lambda: enumerate(_load(content, saved_values=True)[sheet.title].iter_rows(), 1)
    )
    count = 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells)
        if line > MOST_SHEET_ROWS or count > MOST_SHEET_CELLS:
            raise _too_many_cells(path)
        if any(cell.data_type == "f" for cell in cells):
            saved = next(row for at, row in saved_rows() if at == line)
            yield line, [_result(*pair) for pair in zip(cells, saved, strict=True)]
        else:
            yield line, [_cell(cell) for cell in cells]


def _result(cell: Any, saved: Any) -> Cell:
    uncalculated = cell.data_type == "f" and saved.value is None and saved.data_type != "str"
    return _NO_VALUE if uncalculated else _cell(saved)


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Broken(f"the cell holds the error {quoted(str(value))}")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # 007, as the user sees it
    if isinstance(value, int | float):
        # A sign in quotes or after a backslash is only shown, and does not scale the number.
        is_share = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
        return (Percentage if is_share else Decimal)(repr(value).removesuffix(".0"))
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)
