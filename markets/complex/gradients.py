"""Load gradients: where an order's power is held back by how fast it may change."""

import numpy as np

from ..book import Book, Bools, Ints
from .orders import Order, by_period_kw

_NO_LIMIT = 2**60


class Ramp:
    """An order's gradient. In a period where the order has no step, its power is zero."""

    def __init__(self, book: Book, order: Order, periods: list[int], minutes: int) -> None:
        gradient = order.conditions.gradient
        rates = (gradient.up_kw_per_minute, gradient.down_kw_per_minute) if gradient else (0, 0)
        self.up_kw, self.down_kw = (rate * minutes or _NO_LIMIT for rate in rates)
        self.period = book.period[order.rows]
        self.length = max(periods, default=0) + 1
        known = set(periods)
        later = np.array([period for period in periods if period - 1 in known], np.int64)
        offered = self.profile_kw(book.power_kw[order.rows])
        # The periods whose change from the one before could reach a limit.
        self.later = later[(offered[later] > self.up_kw) | (offered[later - 1] > self.down_kw)]

    def profile_kw(self, power_kw: Ints) -> Ints:
        """The power of the order's steps, summed by period."""
        return by_period_kw(self.period, power_kw, self.length)

    def strained(self, power_kw: Ints, *, beyond: bool) -> Bools:
        """The steps on either side of a change that is beyond its limit or, if not, at it."""
        change = np.diff(self.profile_kw(power_kw))[self.later - 1]
        later = self.later[(change >= self.up_kw + beyond) | (-change >= self.down_kw + beyond)]
        marked = np.zeros(self.length, np.bool_)
        marked[later] = marked[later - 1] = True
        return marked[self.period]
