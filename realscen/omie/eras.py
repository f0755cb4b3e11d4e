"""What changed over the market's life: the price unit and the length of a period."""

from collections.abc import Iterable
from datetime import date

import numpy as np
from numpy.typing import NDArray

from ...markets.book import Ints
from ...markets.calendar import periods_in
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


def check_whole_day(
    file: MarketFile, day: date, periods: Iterable[int], what: str = "", minutes: int = 0
) -> int:
    """The period length in minutes, given that `periods` are the day's, each of them once."""
    periods = sorted(periods)
    minutes = minutes or minutes_of(periods)
    count = count_periods(day, minutes)
    if periods == list(range(1, count + 1)):
        return minutes
    if missing := set(range(1, count + 1)).difference(periods):
        problem = f"period {min(missing)} is missing"
    else:
        problem = f"the file has {len(periods)}"
    raise file.error(f"{day} has {count} periods, but {problem}; {DOWNLOAD_AGAIN}", field=what)


def check_horizon(
    file: MarketFile, days: NDArray[np.datetime64], periods: Ints, minutes: int = 0
) -> None:
    """An intraday auction may start at any period, and then runs to the end of the day."""
    for day in np.unique(days):
        found = sorted(periods[days == day].tolist())
        last = count_periods(day.item(), minutes or minutes_of(found))
        if found != list(range(found[0], last + 1)):
            raise file.error(
                f"the periods of {day} should run from {found[0]} to {last}, each once; "
                + DOWNLOAD_AGAIN
            )
