"""What the bidder believes about prices, and what a bid is worth under those beliefs."""

from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx, ndtr, ndtri

from ..golden_section import Floats, peak

_TINY = 1e-12
_POINT_SPREAD = 1e7
_GRID = np.linspace(-6, 6, 97)


@dataclass(frozen=True)
class SpotBelief:
    """Log-normal spot prices, by their mean and standard deviation in each period (€/MWh)."""

    mean: Floats
    deviation: Floats

    def __post_init__(self) -> None:
        if not (np.all(self.mean > 0) and np.all(self.deviation > 0)):
            raise ValueError("a log-normal price needs a positive mean and deviation")

    @property
    def _width(self) -> Floats:
        return np.sqrt(np.log1p((self.deviation / self.mean) ** 2))

    def acceptance(self, price: Floats) -> Floats:
        """The probability that the market price is above a bid."""
        width = self._width
        return ndtr(np.log(self.mean / np.maximum(price, _TINY)) / width - width / 2)

    def price_at(self, acceptance: Floats) -> Floats:
        """The bid that is accepted with the given probability."""
        width = self._width
        return self.mean * np.exp(-width * (ndtri(np.maximum(acceptance, _TINY)) + width / 2))

    def revenue(self, acceptance: Floats) -> Floats:
        """The expected payment for one MWh, bid so as to be accepted with that probability."""
        return self.mean * ndtr(self._width + ndtri(acceptance))


@dataclass(frozen=True)
class ReserveBelief:
    """The accepted prices of one pay-as-bid product, in € a MW for the whole product.

    The cheapest is a mixture of normals (`weights`, `means`, `deviations`). The dearest lies
    above it by an Erlang-2 amount of scale `spread`. A bid that undercuts the cheapest lowers
    later prices by `dumping` times as much, in all. The operator buys at most `most_mw`.
    """

    weights: tuple[float, ...]
    means: tuple[float, ...]
    deviations: tuple[float, ...]
    spread: float
    dumping: float
    most_mw: float
    least_mw: float = 0.0

    def __post_init__(self) -> None:
        if not len(self.weights) == len(self.means) == len(self.deviations):
            raise ValueError("each normal needs a weight, a mean and a deviation")
        if abs(sum(self.weights) - 1) > 1e-6 or min(self.weights) < 0:
            raise ValueError("the weights must be shares that add up to 1")
        if min(self.deviations) <= 0 or self.spread < 0 or self.dumping < 0:
            raise ValueError("deviations must be positive, and spread and dumping not negative")
        if not 0 <= self.least_mw < self.most_mw:
            raise ValueError("most_mw must be above least_mw, which must not be negative")

    @property
    def mean_cheapest(self) -> float:
        """The expected cheapest accepted price."""
        return float(np.dot(self.weights, self.means))

    @property
    def mean_dearest(self) -> float:
        """The expected dearest accepted price."""
        return self.mean_cheapest + 2 * self.spread

    def headroom(self, mw: Floats) -> Floats:
        """How far from the cheapest price (0) to the dearest (1) a bid this large can win whole."""
        return np.clip((self.most_mw - mw) / (self.most_mw - self.least_mw), 0, 1)

    def acceptance(self, price: Floats, mw: Floats) -> Floats:
        """The probability that the whole bid is accepted."""
        z = self._scores(price)
        scale = np.maximum(self.spread * self.headroom(mw), _TINY)
        s = np.array(self.deviations) / scale[..., None]
        w = z - s
        # exp(s²/2 - sz)Φ(w) overflows for large s, so below w = 0 it is written with erfcx.
        below = _density(z) * np.sqrt(np.pi / 2) * erfcx(np.abs(w) / np.sqrt(2))
        above = np.exp(np.minimum(s * (s / 2 - z), 0)) * ndtr(w)
        inside = s * _density(z) + (1 + s * w) * np.where(w < 0, below, above)
        return (ndtr(-z) + np.where(s > _POINT_SPREAD, 0, inside)) @ np.array(self.weights)

    def price_dumping(self, price: Floats) -> Floats:
        """The expected change in later prices that the bid causes: zero or less."""
        z = self._scores(price)
        undercut = np.array(self.deviations) * (_density(z) - z * ndtr(-z))
        return -self.dumping * (undercut @ np.array(self.weights))

    def profit(self, price: Floats, mw: Floats) -> Floats:
        """The expected profit of a bid, less the harm it does to later prices."""
        return self.acceptance(price, mw) * mw * (price + self.price_dumping(price))

    def price_grid(self) -> Floats:
        """Prices close enough together to show every peak of the profit."""
        around = np.array(self.means)[:, None] + np.array(self.deviations)[:, None] * _GRID
        above = np.array(self.means)[:, None] + self.spread * (_GRID + 6)
        return np.unique(np.maximum(np.append(around, above), 0))

    def best_price(self, mw: float) -> float:
        """The most profitable price for a volume that has no later market to go to."""
        volume = np.array(max(mw, _TINY))
        grid = self.price_grid()
        # The profit can have two peaks, so each interval of the grid is searched.
        tops = peak(lambda price: self.profit(price, volume), grid[:-1], grid[1:], steps=25)
        return float(tops[np.argmax(self.profit(tops, volume))])

    def _scores(self, price: Floats) -> Floats:
        return (np.asarray(price)[..., None] - np.array(self.means)) / np.array(self.deviations)


def _density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
