"""What another bid would have earned, judged from the public prices and volumes."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from .adviser import Lesson

# Beyond the prices seen, the curve goes on at its mean slope for this many times their range.
_REACH = 1000
# But above them the rivals are taken to add only this share of that. If the hope is false, one
# rejected bid shows the real curve; a gap in their supply would otherwise never be found.
_HOPE = 0.02


class RivalSupply:
    """The rivals' supply curve: the nth lowest price seen goes with their nth lowest volume."""

    def __init__(self, seen: Sequence[Sequence[int]]) -> None:
        volumes: dict[int, list[int]] = {}
        for price, kw in zip(*(sorted(column) for column in zip(*seen, strict=True)), strict=True):
            volumes.setdefault(price, []).append(kw)
        self._flat = len(volumes) < 2
        self._cents = _extended(list(volumes), 1)
        self._kw = _extended([fmean(each) for each in volumes.values()], _HOPE)

    def rehearse(self, real: Lesson, bid_cents: int) -> Lesson:
        """The lesson that another bid would have given. The curve is laid through the real one.

        >>> from lonja.strategies.advice.adviser import Situation
        >>> supply = RivalSupply([(4000, 100_000), (6000, 200_000)])
        >>> real = Lesson(Situation(1, 0, 3000, 50_000, 0), 3000, 5000, 50_000, 150_000)
        >>> [supply.rehearse(real, bid)[2:4] for bid in (4500, 5400, 9000)]
        [(5000, 50000), (5400, 30000), (6000, 0)]
        """
        power, price = real.situation.power_kw, real.price_cents
        if bid_cents == real.bid_cents:
            return real
        if self._flat:
            sold = power if bid_cents < price else real.sold_kw if bid_cents == price else 0
        else:
            demand = self._volume_kw(price) + real.sold_kw
            left = demand - self._volume_kw(bid_cents)
            sold = round(min(max(left, 0), power))
            if 0 < left < power:
                price = bid_cents
            elif sold != real.sold_kw:
                price = round(float(np.interp(demand - sold, self._kw, self._cents)))
        return Lesson(real.situation, bid_cents, price, sold, real.rivals_kw + real.sold_kw - sold)

    def _volume_kw(self, price_cents: int) -> float:
        return float(np.interp(price_cents, self._cents, self._kw))


def _extended(rising: Sequence[float], share_above: float) -> np.ndarray:
    reach = _REACH * (rising[-1] - rising[0])
    return np.array([rising[0] - reach, *rising, rising[-1] + share_above * reach], float)
