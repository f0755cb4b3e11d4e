"""Beliefs about the dearest price that an auction accepts, and the best bid under each."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import erfc, isfinite, pi, sqrt
from statistics import fmean, pstdev
from typing import Literal, Protocol

Shape = Literal["uniform", "normal", "observed"]


class Belief(Protocol):
    """What a bidder expects of a pay-as-bid auction."""

    def acceptance(self, bid: float) -> float:
        """The probability that the bid is accepted."""
        ...

    def best_bid(self, cost: float) -> float:
        """The bid that maximises (bid - cost) times its probability of acceptance."""
        ...


@dataclass(frozen=True)
class Uniform:
    """Acceptance falls in a straight line from certain at `low` to impossible at `high`.

    >>> Uniform(20, 120).best_bid(40)
    80.0
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        if not (isfinite(self.high - self.low) and self.low < self.high):
            raise ValueError("a uniform belief needs a low price below its high price")

    def acceptance(self, bid: float) -> float:
        return min(max((self.high - bid) / (self.high - self.low), 0.0), 1.0)

    def best_bid(self, cost: float) -> float:
        return min(max((cost + self.high) / 2, self.low), self.high)


@dataclass(frozen=True)
class Normal:
    """The dearest accepted price is normally distributed."""

    mean: float
    deviation: float

    def __post_init__(self) -> None:
        if not (isfinite(self.mean + self.deviation) and self.deviation > 0):
            raise ValueError("a normal belief needs a mean and a positive deviation")

    def acceptance(self, bid: float) -> float:
        return erfc((bid - self.mean) / self.deviation / sqrt(2)) / 2

    def best_bid(self, cost: float) -> float:
        from scipy.optimize import brentq
        from scipy.special import erfcx

        # At the optimum the mark-up, in deviations, equals Mills's ratio, which only falls.
        floor = (cost - self.mean) / self.deviation
        score = brentq(
            lambda z: z - floor - sqrt(pi / 2) * erfcx(z / sqrt(2)),
            max(floor, -30),
            max(floor, 0) + 2,
        )
        return self.mean + self.deviation * score  # pyright: ignore[reportOperatorIssue]


class Observed:
    """Each of the dearest accepted prices seen so far is equally likely to recur.

    >>> Observed([50, 60, 100]).best_bid(0), Observed([50, 60, 100]).best_bid(45)
    (50, 100)
    """

    def __init__(self, prices: Iterable[float]) -> None:
        self.prices = sorted(prices)
        if not self.prices or not all(map(isfinite, self.prices)):
            raise ValueError("an observed belief needs at least one price, and no missing ones")

    def acceptance(self, bid: float) -> float:
        return 1 - bisect_left(self.prices, bid) / len(self.prices)

    def best_bid(self, cost: float) -> float:
        if cost > self.prices[-1]:
            return cost
        return max(self.prices, key=lambda bid: (bid - cost) * self.acceptance(bid))


@dataclass(frozen=True)
class Sometimes:
    """An auction that buys on only a share of days. Energy is called only when it is needed."""

    share: float
    when_held: Belief

    def acceptance(self, bid: float) -> float:
        return self.share * self.when_held.acceptance(bid)

    def best_bid(self, cost: float) -> float:
        return self.when_held.best_bid(cost)


def fit(shape: Shape, prices: Sequence[float]) -> Belief:
    """The belief of a shape that describes past days' dearest accepted prices.

    >>> fit("uniform", [30, 50, 40]), fit("normal", [30, 50])
    (Uniform(low=30, high=50), Normal(mean=40.0, deviation=10.0))
    """
    if shape == "observed" or len(set(prices)) < 2:
        return Observed(prices)
    if shape == "normal":
        return Normal(fmean(prices), pstdev(prices))
    return Uniform(min(prices), max(prices))
