"""A day's offered steps from curve files, which omit the conditions that tie steps together."""

from collections.abc import Iterable, Iterator
from datetime import date

import numpy as np

from ...markets.book import Heading, simple_book
from ...markets.clearing import Link, Rules, ZonePrice
from ..day import RealDay
from ..omie.curves import Curves, parse_curves
from ..omie.files import Kind, MarketFile
from ..omie.finder import Catalogue
from .borders import Source

CURVE_KINDS = (Kind.UNIT_CURVES, Kind.CURVES, Kind.PERIOD_CURVES)

_IBERIA, _NO_UNIT = "MI", "unnamed"


def load_curves(catalogue: Catalogue, day: date) -> RealDay:
    """The offered steps, with each curve (ES, PT, or MI for both) as a market of its own."""
    whole = catalogue.best(Kind.UNIT_CURVES, day) or catalogue.best(Kind.CURVES, day)
    files = [whole] if whole else catalogue.all(Kind.PERIOD_CURVES, day)
    parts = list(_distinct(files))
    columns = [_offered(curves) for _, curves in parts]
    unit, side, zone, period, price, power = map(np.concatenate, zip(*columns, strict=True))
    numbers: dict[tuple[str, ...], int] = {}
    owners = zip(unit.tolist(), side.tolist(), zone.tolist(), strict=True)
    bid = np.array([numbers.setdefault(owner, len(numbers)) for owner in owners], np.int64)
    headings = tuple(
        Heading(code or _NO_UNIT, "sell" if way == "sell" else "buy", where, name=where)
        for code, way, where in numbers
    )
    book = simple_book(headings, bid, period, price, power)
    periods = np.unique(period).tolist()
    closed = tuple(Link("ES", "PT", number, 0, 0) for number in periods)
    rules = Rules(links=closed, period_minutes=parts[0][1].period_minutes)
    used = tuple(file for file, _ in parts)
    return RealDay(day, max(periods, default=0), book, rules, Source.CURVES, used)


def by_country(prices: Iterable[ZonePrice]) -> tuple[ZonePrice, ...]:
    """Give an Iberian curve's price to both countries, and its undivided volume to Spain."""
    rows: dict[tuple[int, str], ZonePrice] = {}
    for at in prices:
        if at.zone != _IBERIA:
            rows.setdefault((at.period, at.zone), at)
        elif at.price_cents is not None:
            rows[at.period, "ES"] = at._replace(zone="ES")
            rows[at.period, "PT"] = at._replace(zone="PT", sold_kw=0, bought_kw=0)
    return tuple(rows[place] for place in sorted(rows))


def _distinct(files: list[MarketFile]) -> Iterator[tuple[MarketFile, Curves]]:
    """Each file, unless an earlier one had its curve: an hour may be downloaded twice."""
    seen: set[tuple[int, str]] = set()
    for file in files:
        curves = parse_curves(file)
        covered = set(zip(curves.period.tolist(), curves.zone.tolist(), strict=True))
        if seen.isdisjoint(covered):
            seen |= covered
            yield file, curves


def _offered(curves: Curves) -> list[np.ndarray]:
    # Flows across borders are listed only as matched, at a price that makes them come first.
    flows = np.isin(curves.order_type.astype("U3"), ("Imp", "Exp"))
    rows = np.where(flows, curves.matched, ~curves.matched)
    names = (curves.unit, curves.side, curves.zone)
    return [column[rows] for column in (*names, curves.period, curves.price_cents, curves.power_kw)]
