"""A cleared day, with each step's distance from the price that it met."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...markets.book import Ints
from ...markets.clearing import Clearing
from ..day import RealDay


class Margin(NamedTuple):
    """For each step, the merit of the market's price, and of the two ends of its interval."""

    price: Ints
    least: Ints
    most: Ints


@dataclass(frozen=True, eq=False)
class ClearedDay:
    """A full day and its replay.

    Merit is a sale's price, or minus a purchase's, so that on both sides the lowest trades first.
    """

    real: RealDay
    clearing: Clearing

    @cached_property
    def sign(self) -> Ints:
        """What turns each step's price into its merit, and back."""
        return np.where(self.real.book.sells, 1, -1)

    @cached_property
    def merit(self) -> Ints:
        """Each step's own merit."""
        return self.sign * self.real.book.price_cents

    @cached_property
    def margin(self) -> Margin:
        """Where nothing trades there is no margin, and every step is taken to be at it."""
        book = self.real.book
        prices = np.tile(book.price_cents, (3, 1))
        for at in self.clearing.prices:
            if at.price_cents is not None and at.zone in book.zones:
                here = (book.period == at.period) & (book.zone == book.zones.index(at.zone))
                prices[:, here] = np.array([[at.price_cents], [at.low_cents], [at.high_cents]])
        price, *ends = prices * self.sign
        return Margin(price, np.minimum(*ends), np.maximum(*ends))
