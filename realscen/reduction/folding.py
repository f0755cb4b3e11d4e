"""Folding the outcome of the conditions into prices, so that all bids become simple steps.

An order's break-even is the rise in all the day's prices at which it would just meet its condition:
above zero for one that was left out, below for one with income to spare. No step of the order is
offered for less than the market's price plus that rise. So the orders that nearly traded are the
first to come in when a scenario is changed, and the ones that barely did are the first to go.
"""

from typing import NamedTuple

import numpy as np

from ...markets.book import Ints
from ...markets.complex.orders import Order, orders_in
from ...ontology.concept import KW_MINUTES_IN_MWH
from .margin import ClearedDay

# Rises from a cent to 5,000 €/MWh, each 4% above the last, and the same falls.
_SIZES = np.unique(np.geomspace(1, 500_000, 330).round().astype(np.int64))
_RISES = np.concatenate((-_SIZES[::-1], [0], _SIZES))


class Offers(NamedTuple):
    """Simple steps. Each is a part of the full book's step `row`."""

    row: Ints
    merit: Ints
    power_kw: Ints


def folded(day: ClearedDay) -> Offers:
    """Simple steps that clear at the day's prices, and trade what the real bids traded."""
    book, accepted = day.real.book, day.clearing.accepted_kw
    price, least, most = day.margin
    merit, offered = day.merit.copy(), book.power_kw.copy()
    orders = orders_in(book)
    rises = {order: _break_even(day, order) for order in orders}
    forced = least - 1
    groups = set()
    for order in sorted(orders, key=lambda each: (not accepted[each.rows].any(), rises[each])):
        rows = order.rows
        merit[rows] = np.maximum(merit[rows], price[rows] + rises[order])
        forced[rows] = np.minimum(forced[rows], price[rows] + rises[order])
        # The blocks of an exclusive group are one plant's alternatives: only the best is kept.
        if order.group and order.group in groups:
            offered[rows] = 0
        groups.add(order.group)

    # A divisible step that set the price stays. Any other goes to the side that it was on.
    simple = np.ones(len(merit), np.bool_)
    for order in orders:
        simple[order.rows] = (accepted[order.rows] > 0) & (least == most)[order.rows]
    stays = simple & (least <= day.merit) & (day.merit <= most)
    taken = np.where(stays, day.merit, np.where(merit < least, merit, forced))
    left = np.where(stays, day.merit, np.maximum(merit, most + 1))
    power = np.concatenate((accepted, offered - accepted))
    columns = (np.tile(np.arange(len(merit)), 2), np.concatenate((taken, left)), power)
    return Offers(*(column[power > 0] for column in columns))


def _break_even(day: ClearedDay, order: Order) -> int:
    """The least rise, in cents of merit, from which on the order trades and covers its terms."""
    rows, terms = order.rows, order.conditions
    if not (order.is_switched or terms.minimum_income):
        return int(_RISES[0])
    power, own = day.real.book.power_kw[rows], day.merit[rows]
    prices = day.margin.price[rows] + _RISES[:, None]
    traded = np.where(prices >= own, power, power if terms.block else order.floor_kw)
    cost, fixed = own, order.fixed_cents
    if income := terms.minimum_income:
        cost, fixed = income.variable_cents, income.fixed_cents
    earned = ((prices - cost) * traded.astype(float)).sum(axis=1)
    short = earned < fixed * KW_MINUTES_IN_MWH / day.real.rules.period_minutes
    return int(_RISES[min(np.flatnonzero(short).max(initial=-1) + 1, len(_RISES) - 1)])
