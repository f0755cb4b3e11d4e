"""Merging the steps of a player's members into one curve, finest near the market's price."""

from collections.abc import Sequence

import numpy as np

from ...markets.book import Book, Heading, simple_book
from .folding import Offers
from .grouping import Group
from .margin import ClearedDay
from .register import bidder_of

# Where each band of distance from the price starts. Eleven bands on each side and the two ends of
# the price interval make 24 steps, within MIBEL's limit of 25.
_BANDS_CENTS = np.array([1, 50, 150, 300, 600, 1000, 1600, 2500, 4500, 10_000, 40_000])


def merged(day: ClearedDay, offers: Offers, groups: Sequence[Group]) -> Book:
    """One bid for each group. Steps in the same band become one, at their mean price."""
    book, rows = day.real.book, offers.row
    place = {member: number for number, group in enumerate(groups) for member in group.members}
    group = np.array([place[bidder_of(each)] for each in book.headings], np.int64)[book.bid[rows]]
    least, most = day.margin.least[rows], day.margin.most[rows]
    band = np.where(
        offers.merit <= least,
        -_BANDS_CENTS.searchsorted(least - offers.merit, "right"),
        1 + _BANDS_CENTS.searchsorted(offers.merit - most, "right"),
    )
    shape = (len(groups), day.real.periods + 1, 2 * len(_BANDS_CENTS) + 2)
    cell = np.ravel_multi_index((group, book.period[rows], band + len(_BANDS_CENTS)), shape)
    _, first, step = np.unique(cell, return_index=True, return_inverse=True)
    power = np.bincount(step, offers.power_kw)
    price = np.bincount(step, offers.merit * day.sign[rows] * offers.power_kw.astype(float)) / power
    return simple_book(
        tuple(Heading(each.unit, each.members[0].side, each.members[0].zone) for each in groups),
        group[first],
        book.period[rows][first],
        np.rint(price).astype(np.int64),
        power.astype(np.int64),
    )
