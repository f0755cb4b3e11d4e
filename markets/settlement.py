"""Turning accepted power into money, so that what is paid equals what is received."""

from typing import NamedTuple

import numpy as np

from ..ontology.concept import KW_MINUTES_IN_MWH
from .book import Book, Ints
from .clearing import Clearing
from .shares import largest_remainder


class Trades(NamedTuple):
    """One row for each unit, side and period of a book. `amount_cents` is positive when received.

    `bid` is the index of a heading that has the row's unit, side and zone.
    """

    bid: Ints
    period: Ints
    offered_kw: Ints
    accepted_kw: Ints
    amount_cents: Ints

    @property
    def rent_cents(self) -> int:
        """What buyers pay beyond what sellers receive, because their zones' prices differ."""
        return -int(self.amount_cents.sum())


def value_cents(price_cents: int, power_kw: int, minutes: int) -> int:
    """The worth of power held for some minutes. Half a cent rounds away from zero.

    >>> value_cents(7123, 81_000, 60)
    576963
    """
    exact = price_cents * power_kw * minutes
    rounded = (abs(exact) + KW_MINUTES_IN_MWH // 2) // KW_MINUTES_IN_MWH
    return rounded if exact >= 0 else -rounded


def settle(book: Book, clearing: Clearing, period_minutes: int = 60) -> Trades:
    """Pay each accepted step its zone's price.

    Each side's total at one price is rounded once and then shared out, so a period with one price
    balances to the cent.
    """
    _, first, row = np.unique(_trade_keys(book), return_index=True, return_inverse=True)
    offered, accepted, amount = np.zeros((3, len(first)), np.int64)
    np.add.at(offered, row, book.power_kw)
    np.add.at(accepted, row, clearing.accepted_kw)
    period, zone, sells = book.period[first], book.zone[first], book.sells[first]
    index = {name: number for number, name in enumerate(book.zones)}
    areas: dict[tuple[int, int], list[int]] = {}
    for at in clearing.prices:
        if at.price_cents is not None and at.zone in index:
            areas.setdefault((at.period, at.price_cents), []).append(index[at.zone])
    for (number, price), zones in areas.items():
        rows = np.flatnonzero(period == number)
        if len(zones) < len(index):
            rows = rows[np.isin(zone[rows], zones)]
        for sign, side in ((1, rows[sells[rows]]), (-1, rows[~sells[rows]])):
            total = value_cents(price, int(accepted[side].sum()), period_minutes)
            amount[side] = sign * largest_remainder(total, accepted[side])
    return Trades(book.bid[first], period, offered, accepted, amount)


def _trade_keys(book: Book) -> Ints:
    """A number for each step that sorts by unit's name, side and period."""
    traders = [(heading.unit, heading.side, heading.zone) for heading in book.headings]
    place = {trader: number for number, trader in enumerate(sorted(set(traders)))}
    trader = np.array([place[trader] for trader in traders], np.int64)[book.bid]
    return trader * (book.period.max(initial=0) + 1) + book.period
