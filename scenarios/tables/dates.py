"""Dates as English, Spanish, Portuguese and German spreadsheets write them."""

import re
from contextlib import suppress
from datetime import date, timedelta

from .columns import UNSTATED, Spelling
from .words import quoted, trimmed, unaccented

_LONGEST = 80
_ORDERS = ("day-first", "month-first")
_MONTH_NAMES = (
    "january enero janeiro januar janner",
    "february febrero fevereiro februar",
    "march marzo marco marz maerz mrz",
    "april abril",
    "may mayo maio mai",
    "june junio junho juni",
    "july julio julho juli",
    "august agosto",
    "september septiembre setiembre setembro sept",
    "october octubre outubro oktober",
    "november noviembre novembro",
    "december diciembre dezembro dezember",
)
_MONTHS = {
    spelling: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_MIDNIGHT = re.compile(
    r"(?:t|,? +)(?:0?0:00(?::00(?:[.,]0+)?)?|12:00(?::00)? ?am) ?(?:z|utc|[-+]\d\d:?(?:\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/. ]?)(\d\d)\2(\d\d)|(\d{4})([-/.])(\d\d?)\6(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
# A date cell that lost its format shows the days since this one.
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_SPREADSHEET_DAY = re.compile(r"[3-5]\d{4}")


def date_readings(text: str) -> dict[str, date]:
    """What the text means under each order of day and month that makes a date of it.

    >>> date_readings("21/06/2025")
    {'day-first': datetime.date(2025, 6, 21)}
    """
    if len(text) > _LONGEST:
        return {}
    readings = {}
    for order, (year, month, day) in _fields(_MIDNIGHT.sub("", unaccented(text))).items():
        with suppress(ValueError):
            readings[order] = date(year, month, day)
    return readings


def _fields(text: str) -> dict[str, tuple[int, int, int]]:
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), _year(match[4])
        if match[2] == "-" and len(match[4]) == 2:
            return {}  # 25-06-21 may as well begin with the year
        if match[2] == ".":  # no country that writes dots puts the month first
            return dict.fromkeys(_ORDERS, (year, second, first))
        return {"day-first": (year, second, first), "month-first": (year, first, second)}
    fields = _fields_in_known_order(text)
    return dict.fromkeys(_ORDERS, fields) if fields else {}


def _fields_in_known_order(text: str) -> tuple[int, int, int] | None:
    if match := _YEAR_FIRST.fullmatch(text):
        year, _, month, day = (part for part in match.groups() if part is not None)
        return int(year), int(month), int(day)
    if _SPREADSHEET_DAY.fullmatch(text):
        return (_SPREADSHEET_EPOCH + timedelta(int(text))).timetuple()[:3]
    months = [_MONTHS[word] for word in re.findall("[a-z]+", text) if word in _MONTHS]
    numbers = re.findall(r"\d+", text)
    if not months or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    if len(day) > 2 or len(year) not in (2, 4):
        return None
    # A weekday comes before the month, and the Spanish for Tuesday is also `mar`.
    return _year(year), months[-1], int(day)


def _year(digits: str) -> int:
    """Two digits mean 1969 to 2068, as in POSIX."""
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 69 else 1900)


def not_a_date(text: str) -> str:
    """What to tell someone whose text is no date."""
    return f"{quoted(text)} is not a date; write it as year-month-day, like 2025-06-21"


def ambiguous_date(text: str, spelling: Spelling) -> str:
    """What to tell someone whose date depends on the order of day and month."""
    day_first, month_first = date_readings(text).values()
    return (
        f"{quoted(text)} may be {day_first:%d %B} or {month_first:%d %B}; write it as "
        f"year-month-day, or say which with {spelling.how_to_state('dates', *_ORDERS)}"
    )


def parse_date(text: str, spelling: Spelling = UNSTATED) -> date:
    """A date on its own.

    >>> parse_date("21 de junio de 2025")
    datetime.date(2025, 6, 21)
    """
    text = trimmed(text)
    readings = date_readings(text)
    if not readings:
        raise ValueError(not_a_date(text))
    if spelling.dates in readings:
        return readings[spelling.dates]
    if len(set(readings.values())) > 1:
        raise ValueError(ambiguous_date(text, spelling))
    return next(iter(readings.values()))
