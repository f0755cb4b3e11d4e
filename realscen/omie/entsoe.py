"""Day-ahead prices as exported from ENTSO-E's Transparency Platform."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from ...markets.book import Ints
from ...markets.calendar import midnight
from . import delimited
from .eras import TIMEZONE, count_periods
from .files import DOWNLOAD_AGAIN, Kind, Source
from .prices import Prices
from .recognition import day_of, expect

_CLOCKS = {"CET": TIMEZONE, "UTC": "UTC", "WET": "Europe/Lisbon", "EET": "Europe/Athens"}
_START = re.compile(r"(\d\d)[/.](\d\d)[/.](\d{4}) ([01]\d|2[0-3]):(00|15|30|45)\b")
_NO_PRICE = ("", "-", "N/A", "n/e")

# The prices listed for each start on the file's clock: two when the clock goes back.
_Listed = dict[datetime, list[int]]


class _Export:
    def __init__(self, source: Source) -> None:
        self.file = expect(source, Kind.ENTSOE_PRICES)
        self.text = self.file.text()
        self.body = self.text.find("\n")
        if self.body < 0:
            raise self.file.error(f"it has no rows; {DOWNLOAD_AGAIN}")
        self.headings = self._cells(self.text[: self.body], 1)
        price = [n for n, name in enumerate(self.headings) if "day-ahead price" in name.lower()]
        clock = re.match(rf"MTU \(({'|'.join(_CLOCKS)})", "".join(self.headings))
        if not clock or not price or "EUR" not in self.headings[price[0]]:
            raise self.file.error("export day-ahead prices in EUR/MWh, with times in CET or UTC", 1)
        self.price, self.clock = price[0], ZoneInfo(_CLOCKS[clock[1]])
        # The older export names its one zone in a last heading that has no column.
        self.zone = self.headings.pop() if self.headings[-1].startswith("BZN|") else ""
        self.listed(self.text.rfind("\n"), len(self.text))

    def span(self, day: date) -> tuple[int, int]:
        """The part of the text with the day's rows, and those either side on other clocks."""
        near = (0,) if self.clock.key == TIMEZONE else (-1, 0, 1)
        sample = re.match(r'\n("?)\d\d([/.])', self.text[self.body : self.body + 5])
        quote, mark = sample.groups() if sample else ('"', "/")
        starts = [f"\n{quote}{day + timedelta(days=n):%d{mark}%m{mark}%Y}" for n in near]
        firsts = [found for start in starts if (found := self.text.find(start)) >= 0]
        if not firsts:
            return 0, 0
        end = self.text.find("\n", max(map(self.text.rfind, starts)) + 1)
        return min(firsts), len(self.text) if end < 0 else end

    def listed(self, begin: int, end: int) -> dict[str, _Listed]:
        """Each zone's prices between two line ends. The main auction overrides other sequences."""
        found: dict[tuple[str, str], _Listed] = defaultdict(lambda: defaultdict(list))
        first_line = self.text.count("\n", 0, begin) + 2
        for number, line in enumerate(self.text[begin:end].split("\n")[1:], first_line):
            cells = self._cells(line, number)
            start = _START.match(cells[0]) if len(cells) >= len(self.headings) else None
            day = start and day_of(start[3], start[2], start[1])
            if not start or not day:
                raise self.file.error(f"the line is cut off or damaged; {DOWNLOAD_AGAIN}", number)
            if (cell := cells[self.price].strip()) in _NO_PRICE:
                continue
            try:
                cents = delimited.plain(100)(cell)
            except ValueError as error:
                raise self.file.error(f"{cell[:40]!r} is not {error}", number, "price") from None
            row = dict(zip(self.headings, cells, strict=False))
            zone = row.get("Area", self.zone).removeprefix("BZN|")[: delimited.LONGEST_CODE]
            sequence = row.get("Sequence", "").replace("Without Sequence", "")
            moment = datetime.combine(day, time(int(start[4]), int(start[5])))
            found[zone, sequence][moment].append(cents)
        zones: dict[str, _Listed] = defaultdict(dict)
        for zone, sequence in sorted(found, reverse=True):
            zones[zone].update(found[zone, sequence])
        return dict(zones)

    def whole_day(self, listed: _Listed, day: date) -> Ints | None:
        """The day's prices in the export's own periods; None if it has none of them."""
        quarters = list(self._quarters(listed, day))
        if all(price is None for price in quarters):
            return None
        hourly = all(price is None for n, price in enumerate(quarters) if n % 4)
        prices = quarters[::4] if hourly else quarters
        if None in prices:
            raise self.file.error(
                f"{day} has {len(prices)} periods, but period {prices.index(None) + 1} has no "
                "price: the file is cut off; export whole days, with times in CET"
            )
        return np.array(prices, np.int64)

    def has_ends(self, listed: _Listed, day: date) -> bool:
        """Whether the day's first and last hours have a price."""
        hours = list(self._quarters(listed, day))[::4]
        return None not in (hours[0], hours[-1])

    def _quarters(self, listed: _Listed, day: date) -> Iterator[int | None]:
        first = midnight(day, TIMEZONE)
        for quarter in range(count_periods(day, 15)):
            start = (first + timedelta(minutes=15 * quarter)).astimezone(self.clock)
            prices = listed.get(start.replace(tzinfo=None), [])
            yield prices[-start.fold] if len(prices) > start.fold else None

    def _cells(self, line: str, number: int) -> list[str]:
        try:
            return next(csv.reader([line], strict=True)) or [""]
        except csv.Error:
            message = f"the line is cut off or damaged; {DOWNLOAD_AGAIN}"
            raise self.file.error(message, number) from None


def parse_entsoe_day(
    source: Source, day: date, period_minutes: int = 60, zone: str = "FR"
) -> Ints | None:
    """A zone's price in cents for each period of a day; None if the export has none of them.

    An hour's price is the mean of its quarters, and a quarter's that of its hour.
    """
    export = _Export(source)
    prices = export.whole_day(export.listed(*export.span(day)).get(zone, {}), day)
    if prices is None:
        return None
    periods = count_periods(day, period_minutes)
    if len(prices) < periods:
        return np.repeat(prices, periods // len(prices))
    return np.rint(prices.reshape(periods, -1).mean(axis=1)).astype(np.int64)


def parse_entsoe_prices(source: Source, day: date | None = None) -> Prices:
    """Every zone's prices, on one day or all, in the export's own periods."""
    export = _Export(source)
    span = export.span(day) if day else (export.body, len(export.text))
    madrid = ZoneInfo(TIMEZONE)
    parts = []
    for zone, listed in sorted(export.listed(*span).items()):
        days = {start.replace(tzinfo=export.clock).astimezone(madrid).date() for start in listed}
        if export.clock.key != TIMEZONE:
            # Whole days on another clock begin and end inside a market day.
            days -= {edge for edge in (min(days), max(days)) if not export.has_ends(listed, edge)}
        for one in [day] if day else sorted(days):
            if (prices := export.whole_day(listed, one)) is not None:
                count = len(prices)
                dates = np.full(count, np.datetime64(one))
                parts.append((dates, np.arange(1, count + 1), np.full(count, zone), prices))
    if not parts:
        raise export.file.error(f"it has no day-ahead prices for {day or 'a whole day'}")
    return Prices._make(np.concatenate(column) for column in zip(*parts, strict=True))
