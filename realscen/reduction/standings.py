"""How much each real bidder offers, and how keenly against the market's price."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...ontology.concept import KW_MINUTES_IN_MWH
from .folding import Offers
from .margin import ClearedDay
from .register import Bidder, bidder_of

# A step this far from the price is three quarters of the way to a competitiveness of 1 or -1.
_NEAR_CENTS = 3000


class Standing(NamedTuple):
    """What a bidder offers, and how keenly: 1 far in the money, 0 at the price, -1 far out."""

    offered_mwh: float
    competitiveness: float


Standings = Mapping[Bidder, Standing]


def standings_of(days: Sequence[ClearedDay], offers: Sequence[Offers]) -> dict[Bidder, Standing]:
    """Each bidder's standing over all the days, against the replay's prices."""
    totals: dict[Bidder, np.ndarray] = {}
    for day, (rows, merit, power_kw) in zip(days, offers, strict=True):
        book = day.real.book
        energy = power_kw * day.real.rules.period_minutes / KW_MINUTES_IN_MWH
        keenness = np.tanh((day.margin.price[rows] - merit) / _NEAR_CENTS)
        weights = (energy, energy * keenness)
        sums = [np.bincount(book.bid[rows], each, len(book.headings)) for each in weights]
        for heading, pair in zip(book.headings, np.transpose(sums), strict=True):
            totals[bidder_of(heading)] = totals.get(bidder_of(heading), 0) + pair
    return {
        bidder: Standing(float(energy), round(float(keen / energy), 4) if energy else 0)
        for bidder, (energy, keen) in sorted(totals.items())
    }
