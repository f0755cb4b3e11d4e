"""Clearing a real day so that France does not trade with itself."""

from dataclasses import replace

import numpy as np

from ..markets.book import Ints
from ..markets.clearing import Clearing
from ..markets.mechanisms import symmetric
from .day import FRANCE, RealDay


def clear_day(day: RealDay) -> tuple[RealDay, Clearing]:
    """The day's clearing, and the day with France's bids as they were cleared.

    At its own price France's sale would meet its purchase, and swell Spain's volume with power that
    never crosses the border. The side that it takes less of then moves a cent out of the way.
    """
    french = french_steps(day)
    while True:
        book, clearing = day.book, symmetric(day.book, day.rules)
        trading = french[clearing.accepted_kw[french] > 0]
        trading = trading[np.argsort(clearing.accepted_kw[trading], kind="stable")]
        _, lesser, sides = np.unique(book.period[trading], return_index=True, return_counts=True)
        idle = trading[lesser[sides > 1]]
        if not len(idle):
            return day, clearing
        price_cents = book.price_cents.copy()
        price_cents[idle] += np.where(book.sells[idle], 1, -1)
        day = replace(day, book=replace(book, price_cents=price_cents))


def french_steps(day: RealDay) -> Ints:
    """The rows of the day's book that are France's."""
    french = np.array([heading.unit == FRANCE for heading in day.book.headings], np.bool_)
    return np.flatnonzero(french[day.book.bid])
