"""A generated scenario's settings: its days, its price limits, and what it says of itself."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from ..day import FRANCE, RealDay
from ..omie.eras import TIMEZONE
from .margin import ClearedDay

# The floor and the cap of prices, in cents, from each date on.
_LIMITS = {
    date.min: (0, 18_030),
    date(2021, 7, 6): (-50_000, 300_000),
    date(2022, 5, 10): (-50_000, 400_000),
}
# Load that must be served has long been bid at about the first cap, or above it.
_FIRM_CENTS = 18_000


def price_limits(days: Sequence[RealDay]) -> tuple[int, int]:
    """The limits of the days' era, widened if a real bid or a French price lies outside them."""
    prices: list[int] = []
    for day in days:
        book = day.book
        prices += _LIMITS[max(start for start in _LIMITS if start <= day.day)]
        prices += day.rules.references.values()
        real = [number for number, each in enumerate(book.headings) if each.unit != FRANCE]
        bid = book.price_cents[np.isin(book.bid, real)]
        prices += [int(bid.min()), int(bid.max())] if len(bid) else []
    return min(prices), max(prices)


def settings_of(
    days: Sequence[ClearedDay], limits: tuple[int, int], bids: str, changed: bool
) -> dict[str, object]:
    """The contents of scenario.yaml. `bids` says what was done to the real ones."""
    first, last = days[0].real, days[-1].real
    span = " to ".join(dict.fromkeys(f"{end.day} {end:%B %Y}" for end in (first.day, last.day)))
    real = "Real, then changed by a what-if" if changed else "Real"
    bounds = {"price_floor": limits[0] / 100, "price_cap": limits[1] / 100}
    # A purchase that the market turned down was not load that had to be served.
    highest = max(at.high_cents or 0 for day in days for at in day.clearing.prices)
    return {
        "description": (
            f"{real}: Iberia's day-ahead bids for {span} (source: OMIE), {bids}.\n"
            "Modelled: forecast errors, and the intraday and reserve bids.\n"
        ),
        "start": first.day,
        "days": len(days),
        "period_minutes": first.rules.period_minutes,
        "timezone": TIMEZONE,
        "markets": [
            {"type": "day-ahead", "price_rule": "reference", **bounds},
            {"type": "intraday", "auctions": 6, **bounds},
            {"type": "reserve", "requirement": "ens"},
        ],
        "allocation": "demand-factor",
        "defaults": {"firm_price": max(_FIRM_CENTS, highest + 1) / 100, "intraday_spread": 10},
    }
