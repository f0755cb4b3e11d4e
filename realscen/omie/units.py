"""LISTA_UNIDADES.XLS: each bidding unit's owners, type, zone and technology."""

import io
from typing import Any, NamedTuple

from .files import DOWNLOAD_AGAIN, Kind, MarketFile, Source
from .recognition import expect

# How each heading begins. Columns are found by heading, since some lists have more.
_HEADINGS = ("CODIGO", "DESCRIPCI", "AGENTE", "PORCENTAJE", "TIPO", "ZONA", "TECNOLOG")
_ZONES = {"ESPA": "ES", "PORTUG": "PT", "FRANCIA": "FR", "ANDORRA": "AD", "MARRUECOS": "MA"}


class Ownership(NamedTuple):
    """One owner's part of a unit. `unit_type` and `technology` are in OMIE's own words."""

    unit: str
    name: str
    owner: str
    share_percent: float
    unit_type: str
    zone: str
    technology: str


def parse_units(source: Source) -> list[Ownership]:
    """The list's rows: a shared unit has one for each owner."""
    file = expect(source, Kind.UNITS)
    rows = _sheet(file)
    for number, row in enumerate(rows[:10], 1):
        names = [_text(cell).upper().replace("Ó", "O") for cell in row]
        found = [[n for n, name in enumerate(names) if name.startswith(h)] for h in _HEADINGS]
        if all(found):
            units = [
                _ownership(file, line, [cells[columns[0]] for columns in found])
                for line, cells in enumerate(rows[number:], number + 1)
                if cells[found[0][0]] != ""
            ]
            if units:
                return units
    raise file.error(f"it has no units under the headings of OMIE's list; {DOWNLOAD_AGAIN}")


def _sheet(file: MarketFile) -> list[list[Any]]:
    import xlrd

    content = file.read_bytes()
    try:
        # xlrd would print remarks on the harmless oddities of OMIE's workbooks.
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())
        sheet = book.sheet_by_index(0)
        return [list(sheet.row_values(row)) for row in range(sheet.nrows)]
    except Exception as error:  # on a damaged workbook xlrd fails in a dozen ways
        raise file.error(f"the workbook is cut off or damaged; {DOWNLOAD_AGAIN}") from error


def _ownership(file: MarketFile, line: int, cells: list[Any]) -> Ownership:
    unit, name, owner, share, unit_type, zone, technology = map(_text, cells)
    try:
        percent = float(share.replace(",", ".").removesuffix("%") or 0)
    except ValueError:
        percent = -1
    if not 0 <= percent <= 100:
        raise file.error(f"{share!r} is not a percentage", line, "ownership")
    zone = next((code for word, code in _ZONES.items() if word in zone.upper()), zone)
    return Ownership(unit, name, owner, percent, unit_type, zone, technology)


def _text(cell: Any) -> str:
    """Excel holds a code of digits alone as a float."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()
