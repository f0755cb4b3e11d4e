"""A finished folder's tables as a workbook or as Parquet files, beside the CSV files."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from .folder import add_file
from .opening import Results, open_run
from .writing import frame_rows

if TYPE_CHECKING:
    from pandas import DataFrame

_WORKBOOK = "results.xlsx"
_SHEET_ROWS = 1_048_575
_TITLE_LENGTH = 27


def export_tables(folder: Path, table_format: str) -> None:
    """Write `results.xlsx`, with a sheet a table, or a `.parquet` file for each table."""
    results = open_run(folder)
    if table_format == "parquet":
        for name, frame in results.items():
            add_file(folder, f"{name}.parquet", partial(frame.to_parquet, index=False))
    else:
        add_file(folder, _WORKBOOK, partial(_write_workbook, results))


def _write_workbook(results: Results, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook(write_only=True)
    for title, frame in _sheets(results):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row in [list(frame.columns), *frame_rows(frame)]:
            for place, value in enumerate(row):
                if isinstance(value, str):
                    # Left to itself, openpyxl stores text that begins with = as a formula.
                    row[place] = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
                    row[place].data_type = "s"
            sheet.append(row)
    book.save(path)


def _sheets(results: Results) -> Iterator[tuple[str, "DataFrame"]]:
    """A table that is longer than a sheet goes on in numbered ones."""
    for name, frame in results.items():
        for part, first in enumerate(range(0, len(frame) or 1, _SHEET_ROWS), 1):
            title = name[:_TITLE_LENGTH] + (f" {part}" if part > 1 else "")
            yield title, frame.iloc[first : first + _SHEET_ROWS]
