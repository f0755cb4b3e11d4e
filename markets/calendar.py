"""Which days, periods and sessions a run has."""

from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from ..ontology.sessions import Calendar, Market, Session

_PEAK_HOURS = range(8, 20)
_SATURDAY = 5


@lru_cache(maxsize=64)
def periods_in(day: date, period_minutes: int = 60, timezone: str = "Europe/Madrid") -> int:
    """How many periods lie between one local midnight and the next.

    >>> periods_in(date(2025, 3, 30)), periods_in(date(2025, 10, 26), 15)
    (23, 100)
    """
    length = midnight(day + timedelta(days=1), timezone) - midnight(day, timezone)
    return length // timedelta(minutes=period_minutes)


def days_of(calendar: Calendar) -> list[date]:
    """The days of a run."""
    return [calendar.day + timedelta(days=number) for number in range(calendar.days)]


def periods_of(calendar: Calendar, day: date) -> range:
    """The periods that are traded on a day."""
    last = periods_in(day, calendar.period_minutes, calendar.timezone)
    if calendar.last_period is not None:
        last = min(last, calendar.last_period) if calendar.timezone else calendar.last_period
    return range(calendar.first_period, last + 1)


def horizon(calendar: Calendar, market: Market, day: date) -> tuple[int, ...]:
    """The periods that a market delivers on a day, going by the hour on the local clock.

    Peak is 08:00 to 20:00, Monday to Friday.
    """
    periods = periods_of(calendar, day)
    if market.product == "peak":
        hours = _PEAK_HOURS if day.weekday() < _SATURDAY else ()
    elif market.first_hour > 1:
        hours = range(market.first_hour - 1, 24)
    else:
        return tuple(periods)
    first, length = midnight(day, calendar.timezone), timedelta(minutes=calendar.period_minutes)
    clock = ZoneInfo(calendar.timezone) if calendar.timezone else UTC

    def hour(period: int) -> int:
        start = (first + (period - 1) * length).astimezone(clock)
        return start.hour if start.date() == day else 23

    return tuple(period for period in periods if hour(period) in hours)


@lru_cache(maxsize=8)
def sessions_of(calendar: Calendar, markets: tuple[Market, ...], day: date) -> tuple[Session, ...]:
    """A day's sessions in the order of their markets."""
    is_last = (day - calendar.day).days == calendar.days - 1
    sessions = (
        Session(day, market, horizon(calendar, market, day), calendar.period_minutes)
        for market in sorted(markets, key=lambda market: (market.order, market.name))
        if not (market.needs_next_day and is_last)
    )
    # A forward market also trades for later days, so it is held even if it delivers nothing today.
    return tuple(each for each in sessions if each.periods or each.market.kind == "forward")


def trades_forward(calendar: Calendar, market: Market, day: date) -> bool:
    """Whether a forward market holds its auction on this day, the first of a delivery span."""
    return (day - calendar.day).days % market.delivery_days == 0


def midnight(day: date, timezone: str) -> datetime:
    """When a day begins on a zone's clock, in UTC."""
    return datetime.combine(day, time(), ZoneInfo(timezone) if timezone else UTC).astimezone(UTC)
