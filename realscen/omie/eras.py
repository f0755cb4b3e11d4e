"""What changed over the market's life: the price unit and the length of a period."""

from collections.abc import Iterable
from datetime import date

from ...scenarios.calendar import periods_in
from .files import DOWNLOAD_AGAIN, MarketFile

TIMEZONE = "Europe/Madrid"
YEARS = range(1997, 2200)
MOST_HOURS = 25
_FIRST_DAY_IN_EUROS = date(2010, 6, 1)


def cents_per_price_unit(day: date | None) -> int:
    """Cents a MWh in one unit of a file's price: cent/kWh until May 2010, then €/MWh."""
    return 1000 if day and day < _FIRST_DAY_IN_EUROS else 100


def minutes_of(periods: Iterable[int]) -> int:
    """The length of periods that run to the end of a day. The files do not state it."""
    return 15 if max(periods, default=0) > MOST_HOURS else 60


def count_periods(day: date, period_minutes: int) -> int:
    return periods_in(day, period_minutes, TIMEZONE)


def check_whole_day(file: MarketFile, day: date, periods: Iterable[int], what: str = "") -> int:
    """The period length in minutes, given that `periods` are the day's, each of them once."""
    periods = sorted(periods)
    minutes = minutes_of(periods)
    count = count_periods(day, minutes)
    if periods == list(range(1, count + 1)):
        return minutes
    if missing := set(range(1, count + 1)).difference(periods):
        problem = f"period {min(missing)} is missing"
    else:
        problem = f"the file has {len(periods)}"
    raise file.error(f"{day} has {count} periods, but {problem}; {DOWNLOAD_AGAIN}", field=what)
