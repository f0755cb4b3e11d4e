"""Pools of simple steps: each period clears where its supply and demand curves cross."""

from collections.abc import Iterator

import numpy as np

from .book import Book, Ints
from .clearing import NO_QUOTE, Clearing, Rules, Ties, ZonePrice
from .shares import tied_shares


class Curve:
    """Steps of one side in merit order. `merit` is the price of a sale, or minus a purchase's."""

    def __init__(self, book: Book, rows: Ints, merit: Ints) -> None:
        order = np.argsort(merit)
        self.book = book
        self.rows = rows[order]
        self.merit = merit[order]
        self.reach = np.concatenate(([0], np.cumsum(book.power_kw[self.rows])))
        self.total = int(self.reach[-1])

    def merit_of(self, nth_kw: int) -> int | None:
        """The merit of the curve's nth kilowatt, if it has so many."""
        if not 0 < nth_kw <= self.total:
            return None
        return int(self.merit[self.reach.searchsorted(nth_kw) - 1])

    def fill(self, accepted: Ints, volume: int, ties: Ties) -> None:
        """Accept the first `volume` kilowatts, writing each step's part into `accepted`."""
        margin = self.merit_of(volume)
        if margin is None:
            return
        first, last = self.merit.searchsorted([margin, margin + 1])
        accepted[self.rows[:first]] = self.book.power_kw[self.rows[:first]]
        tied = np.sort(self.rows[first:last])
        left, offered = volume - int(self.reach[first]), self.book.power_kw[tied]
        accepted[tied] = tied_shares(left, offered, self.book.rank[tied], ties)


def cross(book: Book, rules: Rules, *, inelastic: bool = False) -> Clearing:
    """Clear simple steps as one market. With `inelastic`, purchases are made at any price."""
    accepted = np.zeros(len(book.bid), np.int64)
    prices: list[ZonePrice] = []
    for period, rows in by_period(book):
        live = rows[book.power_kw[rows] > 0]
        sales, purchases = live[book.sells[live]], live[~book.sells[live]]
        supply = Curve(book, sales, book.price_cents[sales])
        merit = np.zeros_like(purchases) if inelastic else -book.price_cents[purchases]
        demand = Curve(book, purchases, merit)
        volume = min(supply.total, demand.total) if inelastic else _crossing(supply, demand)
        supply.fill(accepted, volume, rules.ties)
        demand.fill(accepted, volume, "pro-rata" if inelastic else rules.ties)
        interval = _interval(supply, None if inelastic else demand, volume)
        price = (rules.pick_price(period, *interval), *interval) if interval else NO_QUOTE
        for zone, name in enumerate(book.zones):
            here = live[book.zone[live] == zone] if len(book.zones) > 1 else live
            bought = here[~book.sells[here]]
            bought_kw = int(accepted[bought].sum())
            shortfall = int(book.power_kw[bought].sum()) - bought_kw if inelastic else 0
            sold_kw = int(accepted[here].sum()) - bought_kw
            prices.append(ZonePrice(period, name, *price, sold_kw, bought_kw, shortfall))
    return Clearing(accepted, tuple(prices))


def by_period(book: Book) -> Iterator[tuple[int, Ints]]:
    """Each period that has steps, with its rows in their order of arrival."""
    order = np.argsort(book.period.astype(np.int16), kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(book.period[order])) + 1):
        if len(rows):
            yield int(book.period[rows[0]]), rows


def _crossing(supply: Curve, demand: Curve) -> int:
    """The largest volume at which no accepted sale is dearer than an accepted purchase."""
    wanted = demand.reach[demand.merit.searchsorted(-supply.merit, side="right")]
    return int(np.minimum(supply.reach[1:], wanted).max(initial=0))


def _interval(supply: Curve, demand: Curve | None, volume: int) -> tuple[int, int] | None:
    """The lowest and highest price at which every step is content with what it was given."""
    low, high = supply.merit_of(volume), supply.merit_of(volume + 1)
    if low is None:
        return None
    if demand is not None:
        served, unserved = demand.merit_of(volume), demand.merit_of(volume + 1)
        if unserved is not None:
            low = max(low, -unserved)
        if served is not None:
            high = -served if high is None else min(high, -served)
    return low, low if high is None else high
