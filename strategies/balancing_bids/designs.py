"""A balancing provider's best bids under three market designs."""

from dataclasses import dataclass
from enum import StrEnum

from .beliefs import Belief


class Design(StrEnum):
    """Whether capacity and energy are one auction, and when capacity is bought if they are two."""

    JOINT = "joint"
    SPLIT_BEFORE = "split-before-day-ahead"
    SPLIT_AFTER = "split-after-day-ahead"


@dataclass(frozen=True)
class Provider:
    """A plant that can hold `mw` for `hours`, and the prices it expects elsewhere (€/MWh)."""

    mw: float
    hours: float
    variable_cost: float
    day_ahead_price: float
    intraday_price: float
    day_ahead_premium: float = 0.0
    intraday_premium: float = 0.0
    upward: bool = True

    @property
    def calling_cost(self) -> float:
        """The cost of a MWh called. A plant that is turned down saves its fuel."""
        return self.variable_cost if self.upward else -self.variable_cost

    def capacity_cost(self, design: Design) -> float:
        """What holding one MW gives up in the markets that are still to clear, in euros.

        Upward reserve forgoes the better margin. Downward reserve needs the plant to run, which
        costs nothing unless it runs at a loss even in the better market.
        """
        markets = [(self.intraday_price, self.intraday_premium)]
        if design != Design.SPLIT_AFTER:
            markets.append((self.day_ahead_price, self.day_ahead_premium))
        if self.upward:
            loss = max(price + premium for price, premium in markets) - self.variable_cost
        else:
            loss = self.variable_cost - max(price for price, _ in markets)
        return self.hours * max(loss, 0.0)


@dataclass(frozen=True)
class Beliefs:
    """Beliefs about being awarded capacity, and about being called on each kind of energy bid.

    Without `voluntary`, a provider that wins no capacity cannot offer energy.
    """

    capacity: Belief
    energy: Belief
    voluntary: Belief | None = None


@dataclass(frozen=True)
class BalancingBids:
    """Capacity figures are € a MW for the whole reservation; energy bids are €/MWh.

    Below `break_even`, the provider would rather not win the capacity auction.
    Profits are expected euros, net of the capacity cost, so they do not rank the designs.
    """

    capacity_cost: float
    break_even: float
    capacity_bid: float
    energy_bid: float
    voluntary_bid: float | None
    award_probability: float
    profit: float
    voluntary_only_profit: float


def best_bids(provider: Provider, beliefs: Beliefs, design: Design) -> BalancingBids:
    """The bids that maximise expected profit.

    Expected energy profit lowers the capacity bid. What a voluntary bid would earn raises it,
    since winning capacity gives that up.

    >>> from lonja.strategies.balancing_bids.beliefs import Uniform
    >>> plant = Provider(10, 4, variable_cost=40, day_ahead_price=65, intraday_price=55)
    >>> bids = best_bids(plant, Beliefs(Uniform(0, 200), Uniform(20, 120)), Design.JOINT)
    >>> bids.capacity_cost, bids.energy_bid, bids.capacity_bid  # (100 - 4 * 40 * 0.4 + 200) / 2
    (100.0, 80.0, 118.0)
    """
    cost = provider.capacity_cost(design)
    energy_bid, energy_worth = _energy_bid(provider, beliefs.energy)
    voluntary_bid, voluntary_worth = None, 0.0
    if beliefs.voluntary is not None and design != Design.JOINT:
        voluntary_bid, voluntary_worth = _energy_bid(provider, beliefs.voluntary)
    break_even = cost - energy_worth + voluntary_worth
    capacity_bid = beliefs.capacity.best_bid(break_even)
    awarded = beliefs.capacity.acceptance(capacity_bid)
    return BalancingBids(
        capacity_cost=cost,
        break_even=break_even,
        capacity_bid=capacity_bid,
        energy_bid=energy_bid,
        voluntary_bid=voluntary_bid,
        award_probability=awarded,
        profit=provider.mw * (awarded * (capacity_bid - break_even) + voluntary_worth),
        voluntary_only_profit=provider.mw * voluntary_worth,
    )


def _energy_bid(provider: Provider, belief: Belief) -> tuple[float, float]:
    """The best energy bid, and its expected profit for one MW."""
    bid = belief.best_bid(provider.calling_cost)
    return bid, provider.hours * (bid - provider.calling_cost) * belief.acceptance(bid)
