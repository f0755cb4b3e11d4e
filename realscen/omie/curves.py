"""Bid curves: every step offered, and again every step matched, without the bids' conditions."""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...markets.book import Bools, Ints
from . import delimited
from .eras import cents_per_price_unit, check_horizon, check_whole_day, minutes_of
from .files import DOWNLOAD_AGAIN, Kind, Source
from .recognition import expect, names_one_period

CURVES = (Kind.UNIT_CURVES, Kind.CURVES, Kind.PERIOD_CURVES, Kind.INTRADAY_CURVES)

_FIRST_DAY_IN_QUARTERS = date(2025, 10, 1)
# Before MIBEL the market was Spain alone.
_ZONES = {"MI": "MI", "ES": "ES", "PT": "PT", "": "ES"}


class Curves(NamedTuple):
    """The file's rows. A matched step is also among the offered ones: never add the two.

    `zone` is MI where both countries share a price. `unit` and `order_type` may be empty.
    """

    day: NDArray[np.datetime64]
    period: Ints
    period_minutes: int
    zone: NDArray[np.str_]
    unit: NDArray[np.str_]
    side: NDArray[np.str_]
    price_cents: Ints
    power_kw: Ints
    matched: Bools
    order_type: NDArray[np.str_]


def parse_curves(source: Source) -> Curves:
    file = expect(source, *CURVES)
    intraday = file.kind == Kind.INTRADAY_CURVES
    day, headings, rows = delimited.titled(file, 8)
    if "ofertada" not in "".join(headings[7:8]).lower():
        raise file.error(f"these are not the headings of a curve file; {DOWNLOAD_AGAIN}", 3)
    periods = rows.column(0, "period", delimited.period)
    labelled_quarters = any("Q" in label for label in rows.cells(0)[:1])
    quarters = labelled_quarters or (day >= _FIRST_DAY_IN_QUARTERS and len(np.unique(periods)) == 1)
    curves = Curves(
        day=rows.column(1, "date", delimited.dated(day, intraday), "datetime64[D]"),
        period=periods,
        period_minutes=15 if quarters else minutes_of([int(periods.max(initial=0))]),
        zone=rows.column(2, "zone", delimited.coded(_ZONES), np.str_),
        unit=rows.column(3, "unit", delimited.code, np.str_),
        side=rows.column(4, "side", delimited.coded({"V": "sell", "C": "buy"}), np.str_),
        price_cents=rows.column(6, "price", delimited.spanish(cents_per_price_unit(day))),
        power_kw=rows.column(5, "quantity", delimited.spanish(1000)),
        matched=rows.column(7, "status", delimited.coded({"O": False, "C": True}), np.bool_),
        order_type=rows.column(8, "order type", delimited.code, np.str_),
    )
    rows.check()
    if not len(periods) and not intraday:
        raise file.error(f"it has no steps; {DOWNLOAD_AGAIN}")
    if file.kind == Kind.PERIOD_CURVES or names_one_period(file.first_lines()[0]):
        return curves
    if intraday:
        for one in np.unique(curves.day):
            found = np.unique(periods[curves.day == one])
            check_horizon(file, np.full(len(found), one), found, curves.period_minutes)
    else:
        check_whole_day(file, day, np.unique(periods).tolist(), minutes=curves.period_minutes)
    return curves
