"""Checks that a table's row names a day, market and period that the scenario has."""

from collections.abc import Sequence
from datetime import date

from ..markets.calendar import days_of, horizon, periods_of
from ..markets.registry import suggest
from ..ontology.sessions import FLAT_KINDS, Calendar, Market
from .faults import warn
from .tables import Table
from .tables.words import gist


class Timetable:
    """A scenario's days and markets. A row with no day stands for every day."""

    def __init__(self, calendar: Calendar, markets: Sequence[Market]) -> None:
        self.calendar = calendar
        self.markets = {market.name.casefold(): market for market in markets}
        self._by_gist = {gist(market.name): market for market in markets}
        self.day_ahead = next((market for market in markets if market.kind == "day-ahead"), None)
        self._days = set(days_of(calendar))
        self._periods: dict[tuple[date | None, str], frozenset[int]] = {}
        self._warned: set[str] = set()

    def market(self, table: Table, line: int, name: str) -> Market | None:
        """The market that a row names; the day-ahead market if it names none."""
        market = self.markets.get(name.casefold()) if name else self.day_ahead
        market = market or self._by_gist.get(gist(name))
        if market is None:
            names = [each.name for each in self.markets.values()]
            missing = f"the scenario has no market {name or 'day-ahead'!r}"
            table.fault(line, "market", f"{missing}; {suggest(name, names)}")
        return market

    def has(
        self, table: Table, line: int, day: date | None, market: Market | None, period: int | None
    ) -> bool:
        """Whether the run has this period. Other days are left out; other periods are faults."""
        if day is not None and day not in self._days:
            if table.path.name not in self._warned:
                self._warned.add(table.path.name)
                notice = f"{table.path}: rows for days outside the run, such as {day}, are not used"
                warn(notice)
            return False
        key = (day, market.name if market else "")
        if key not in self._periods:
            self._periods[key] = self._traded(day, market)
        periods = self._periods[key]
        if period is not None and period not in periods:
            where = market.name if market else "the day"
            span = f"periods {min(periods)} to {max(periods)}" if periods else "no period"
            if market and market.kind in FLAT_KINDS:
                span = "constant power, which is bid as period 1"
            table.fault(line, "period", f"{period} is outside {where}, which has {span}")
            return False
        return True

    def _traded(self, day: date | None, market: Market | None) -> frozenset[int]:
        if market and market.kind in FLAT_KINDS:
            return frozenset([1])
        calendar = self.calendar
        # Days differ only in their length.
        days = {len(periods_of(calendar, each)): each for each in ([day] if day else self._days)}
        periods: set[int] = set()
        for each in days.values():
            traded = horizon(calendar, market, each) if market else periods_of(calendar, each)
            periods.update(traded)
        return frozenset(periods)
