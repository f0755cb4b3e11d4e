"""Files laid out sideways, with a line for each series and a column for each period."""

from typing import NamedTuple

from . import delimited
from .files import DOWNLOAD_AGAIN, MarketFile


class Series(NamedTuple):
    """One line: its labels, and each column's period and text."""

    file: MarketFile
    line: int
    labels: list[str]
    cells: list[tuple[int, str]]

    def value(self, period: int, cell: str, scale: int) -> int:
        try:
            return delimited.spanish(scale)(cell)
        except ValueError as error:
            message = f"{cell[:40]!r} is not {error}"
            raise self.file.error(message, self.line, f"period {period}") from None


def series_in(rows: delimited.Rows, headings: list[str], labels: int) -> list[Series]:
    """The series under `headings`, whose first `labels` columns are not periods."""
    file = rows.file
    try:
        periods = [delimited.period(heading.strip()) for heading in headings[labels:-1]]
    except ValueError:
        raise file.error(f"the headings are not periods; {DOWNLOAD_AGAIN}", 3) from None
    if rows.width != labels + len(periods):
        raise file.error(f"the lines do not match the headings; {DOWNLOAD_AGAIN}", 3)
    columns = [map(str.strip, rows.cells(index)) for index in range(rows.width)]
    return [
        Series(file, line, list(cells[:labels]), list(zip(periods, cells[labels:], strict=True)))
        for line, cells in enumerate(zip(*columns, strict=True), rows.first_line)
    ]
