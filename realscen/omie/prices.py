"""Published prices: marginalpdbc for the day-ahead market, marginalpibc for intraday auctions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...markets.book import Ints
from . import delimited
from .eras import cents_per_price_unit, check_horizon, check_whole_day
from .files import DOWNLOAD_AGAIN, Kind, Source
from .recognition import expect
from .reports import REPORTS, Report, parse_report


class Prices(NamedTuple):
    """One row a period and zone: Spain's periods in order, then Portugal's."""

    day: NDArray[np.datetime64]
    period: Ints
    zone: NDArray[np.str_]
    price_cents: Ints


def parse_prices(source: Source) -> Prices:
    """The prices in a marginalpdbc or marginalpibc file, or in a price report."""
    file = expect(source, Kind.PRICES, Kind.INTRADAY_PRICES, *REPORTS)
    if file.kind in REPORTS:
        return _reported(parse_report(file))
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


def _reported(report: Report) -> Prices:
    zones = [zone for zone in ("ES", "PT") if f"price_{zone.lower()}_cents" in report.series]
    return Prices(
        np.tile(report.day, len(zones)),
        np.tile(report.period, len(zones)),
        np.repeat(zones, len(report.period)),
        np.array([report.series[f"price_{z.lower()}_cents"] for z in zones], np.int64).ravel(),
    )
