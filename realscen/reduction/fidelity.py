"""How near one clearing of a day is to another."""

from datetime import date
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

from ...markets.clearing import Clearing
from ...ontology.concept import KW_MINUTES_IN_MWH
from ..scenario_folder import Row, decimal

COLUMNS = ("day", "period", "zone", "price", "full_price", "volume", "full_volume")


class Fidelity(NamedTuple):
    """A scenario's day-ahead market against the full day's, over all zones and periods.

    Prices and their errors are in €/MWh. `real_price` is the mean before any what-if. The volume
    error is the sum of the sizes of each zone's and period's error, as a percentage of the volume.
    """

    day: date
    real_price: float
    full_price: float
    price: float
    mean_error: float
    largest_error: float
    volume_mwh: float
    volume_error_percent: float


def fidelity_of(
    day: date, minutes: int, real: Clearing, full: Clearing, reduced: Clearing
) -> Fidelity:
    """The summary of a day. Where one clearing has no price, the error is the other's price."""
    pairs = list(zip(reduced.prices, full.prices, strict=True))
    errors = [abs((a.price_cents or 0) - (b.price_cents or 0)) / 100 for a, b in pairs]
    missed_kw = sum(abs(a.sold_kw - b.sold_kw) for a, b in pairs)
    return Fidelity(
        day,
        _mean_price(real),
        _mean_price(full),
        _mean_price(reduced),
        fmean(errors),
        max(errors),
        sum(at.sold_kw for at in reduced.prices) * minutes / KW_MINUTES_IN_MWH,
        100 * missed_kw / max(1, sum(at.sold_kw for at in full.prices)),
    )


def fidelity_rows(day: date, full: Clearing, reduced: Clearing) -> list[Row]:
    """A day's rows of fidelity.csv."""
    rows: list[Row] = []
    for ours, real in zip(reduced.prices, full.prices, strict=True):
        prices = _price(ours.price_cents), _price(real.price_cents)
        volumes = decimal(ours.sold_kw, 3), decimal(real.sold_kw, 3)
        rows.append((day, ours.period, ours.zone, *prices, *volumes))
    return rows


def _price(cents: int | None) -> Decimal | None:
    return None if cents is None else decimal(cents, 2)


def _mean_price(clearing: Clearing) -> float:
    prices = [at.price_cents / 100 for at in clearing.prices if at.price_cents is not None]
    return fmean(prices) if prices else float("nan")
