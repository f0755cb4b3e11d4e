"""Published prices: marginalpdbc for the day-ahead market, marginalpibc for intraday auctions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...markets.book import Ints
from . import delimited
from .eras import cents_per_price_unit, check_whole_day, count_periods, minutes_of
from .files import DOWNLOAD_AGAIN, Kind, MarketFile, Source
from .recognition import expect


class Prices(NamedTuple):
    """One row a period and zone: Spain's periods in order, then Portugal's."""

    day: NDArray[np.datetime64]
    period: Ints
    zone: NDArray[np.str_]
    price_cents: Ints


def parse_prices(source: Source) -> Prices:
    file = expect(source, Kind.PRICES, Kind.INTRADAY_PRICES)
    intraday = file.kind == Kind.INTRADAY_PRICES
    days, rows = delimited.starred(file, 6, evening_before=intraday)
    periods = rows.column(3, "period", delimited.period)
    price = delimited.plain(cents_per_price_unit(file.day))
    portugal, spain = rows.column(4, "Portugal", price), rows.column(5, "Spain", price)
    rows.check()
    if intraday:
        check_horizon(file, days, periods)
    elif not len(days):
        raise file.error(f"it has no prices; {DOWNLOAD_AGAIN}")
    else:
        check_whole_day(file, days[0].item(), periods.tolist())
    order = np.lexsort((periods, days))
    return Prices(
        np.tile(days[order], 2),
        np.tile(periods[order], 2),
        np.repeat(["ES", "PT"], len(order)),
        np.concatenate([spain[order], portugal[order]]),
    )


def check_horizon(file: MarketFile, days: NDArray[np.datetime64], periods: Ints) -> None:
    """An intraday auction may start at any period, and then runs to the end of the day."""
    for day in np.unique(days):
        found = sorted(periods[days == day].tolist())
        last = count_periods(day.item(), minutes_of(found))
        if found != list(range(found[0], last + 1)):
            raise file.error(
                f"the periods of {day} should run from {found[0]} to {last}, each once; "
                + DOWNLOAD_AGAIN
            )
