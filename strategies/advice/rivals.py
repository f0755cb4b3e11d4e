"""What another bid would have earned, judged from the public prices and volumes."""

from collections.abc import Sequence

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
        prices, volumes = (np.sort(column) for column in zip(*seen, strict=True))
        cents, first, count = np.unique(prices, return_index=True, return_counts=True)
        self._flat = len(cents) < 2
        self._cents = _extended(cents, 1)
        self._kw = _extended(np.add.reduceat(volumes, first) / count, _HOPE)

    def rehearse(self, real: Lesson, bids_cents: Sequence[int]) -> list[Lesson]:
        """The lesson that each of these bids would have given in place of the real one.

        >>> from lonja.strategies.advice.adviser import Situation
        >>> supply = RivalSupply([(4000, 100_000), (6000, 200_000)])
        >>> real = Lesson(Situation(1, 0, 3000, 50_000, 0), 3000, 5000, 50_000, 150_000)
        >>> [lesson[2:4] for lesson in supply.rehearse(real, [4500, 5400, 9000])]
        [(5000, 50000), (5400, 30000), (6000, 0)]
        """
        at, total_kw = real.situation, real.rivals_kw + real.sold_kw
        prices, sales = self.replay([(real.price_cents, real.sold_kw)], bids_cents, at.power_kw)
        return [
            real if bid == real.bid_cents else Lesson(at, bid, price, sold, total_kw - sold)
            for bid, price, sold in zip(bids_cents, *prices.tolist(), *sales.tolist(), strict=True)
        ]

    def replay(
        self, days: Sequence[Sequence[int]], bids_cents: Sequence[int], power_kw: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """The prices and our sales, with a row for each day and a column for each bid.

        A day is its real price and what we really sold. The curve is laid through that point.
        """
        real_cents, real_kw = np.array(days).T[:, :, None]
        bids = np.array(bids_cents)
        if self._flat:
            sold = np.where(bids == real_cents, real_kw, power_kw * (bids < real_cents))
            return np.broadcast_to(real_cents, sold.shape), np.minimum(sold, power_kw)
        demand = np.interp(real_cents, self._cents, self._kw) + real_kw
        left = demand - np.interp(bids, self._cents, self._kw)
        sold = np.rint(np.minimum(np.maximum(left, 0), power_kw))
        by_rivals = np.where(
            sold == real_kw, real_cents, np.interp(demand - sold, self._kw, self._cents)
        )
        prices = np.where((left > 0) & (left < power_kw), bids, by_rivals)
        return np.rint(prices).astype(int), sold.astype(int)


def _extended(rising: np.ndarray, share_above: float) -> np.ndarray:
    reach = _REACH * (rising[-1] - rising[0])
    return np.concatenate([[rising[0] - reach], rising, [rising[-1] + share_above * reach]])
