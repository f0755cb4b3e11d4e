"""A bidder's plants and the auctions open to them, and the worth of a set of reserve bids."""

from dataclasses import dataclass

import numpy as np

from ..golden_section import Floats, peak
from .beliefs import ReserveBelief, SpotBelief


@dataclass(frozen=True)
class Product:
    """Reserve for some periods (counted from 0), auctioned before or after the spot market."""

    name: str
    periods: tuple[int, ...]
    belief: ReserveBelief
    after_spot: bool = False


@dataclass(frozen=True)
class Portfolio:
    """Spare capacity and where it can be sold. Arrays have a row a plant and a column a period.

    A spot bid of L MW costs `cost + cost_slope * L` €/MWh; reserve costs nothing to hold.
    Products on the same side of the spot market are auctioned in the order given.
    """

    available_mw: Floats
    cost: Floats
    cost_slope: Floats
    spot: SpotBelief
    products: tuple[Product, ...] = ()
    period_hours: float = 1.0

    def __post_init__(self) -> None:
        if self.available_mw.ndim != 2 or np.any(self.available_mw < 0):
            raise ValueError("available_mw needs a row a plant, and no negative capacity")
        periods = set(range(self.available_mw.shape[1]))
        for product in self.products:
            if not product.periods or not periods.issuperset(product.periods):
                raise ValueError(f"{product.name} must cover periods from 0 to {len(periods) - 1}")

    def covers(self, product: Product) -> Floats:
        """1 in the product's periods and 0 in the others."""
        cover = np.zeros(self.available_mw.shape[1])
        cover[list(product.periods)] = 1
        return cover


@dataclass(frozen=True)
class Plan:
    """Bids and their expected profits. In a sequence, volumes are expected volumes.

    `reserve_mw` has a row a product and a column a plant. The spot arrays have a row a plant and
    a column a period. Leading axes, if any, hold alternative plans.
    """

    reserve_mw: Floats
    reserve_price: Floats
    reserve_profit: Floats
    spot_mw: Floats
    spot_price: Floats
    spot_cost: Floats
    spot_acceptance: Floats
    spot_profit: Floats

    @property
    def profit(self) -> Floats:
        """The expected profit of all the bids, in euros."""
        return self.reserve_profit.sum(axis=-1) + self.spot_profit.sum(axis=(-2, -1))


@dataclass(frozen=True)
class Room:
    """What reserve bids leave of each plant in each period, in MW. None may be negative."""

    beside_earlier_bids: Floats
    for_spot_bid: Floats
    for_spot_sale: Floats


def room_left(portfolio: Portfolio, mw: Floats, price: Floats, sequential: bool) -> Room:
    """The capacity that reserve bids leave. In a sequence, rejected MW are expected back."""
    free = np.broadcast_to(
        portfolio.available_mw, mw.shape[:-2] + portfolio.available_mw.shape
    ).astype(float)
    tightest, later = free, []
    for place, product in enumerate(portfolio.products):
        offered = mw[..., place, :, None] * portfolio.covers(product)
        if not sequential:
            free = tightest = free - offered
            continue
        acceptance = product.belief.acceptance(price[..., place], mw[..., place, :].sum(axis=-1))
        sold = offered * acceptance[..., None, None]
        if product.after_spot:
            later.append((offered, sold))
        else:
            tightest, free = np.minimum(tightest, free - offered), free - sold
    kept = np.zeros_like(free)
    for offered, sold in reversed(later):
        kept = np.maximum(offered, sold + kept)
    return Room(tightest, free, free - kept)


def complete(portfolio: Portfolio, mw: Floats, price: Floats, sequential: bool) -> Plan:
    """The plan that adds the best spot bids to the given reserve bids.

    A spot bid is priced at cost, or as far above it as leaves the MW that later auctions need.
    """
    room = room_left(portfolio, mw, price, sequential)
    most_bid, most_sold = np.maximum(room.for_spot_bid, 0), np.maximum(room.for_spot_sale, 0)
    spot = portfolio.spot

    def terms(bid_mw: Floats) -> tuple[Floats, Floats, Floats]:
        cost = portfolio.cost + portfolio.cost_slope * bid_mw
        allowed = np.divide(most_sold, bid_mw, out=np.ones_like(bid_mw), where=bid_mw > 0)
        acceptance = np.minimum(spot.acceptance(cost), allowed)
        margin = spot.revenue(acceptance) - cost * acceptance
        return cost, acceptance, bid_mw * margin * portfolio.period_hours

    bid_mw = most_bid
    if np.any(portfolio.cost_slope):
        inner = peak(lambda bid: terms(bid)[2], np.zeros_like(most_bid), most_bid, steps=24)
        bid_mw = np.where(terms(inner)[2] > terms(most_bid)[2], inner, most_bid)
    cost, acceptance, spot_profit = terms(bid_mw)
    held_back = acceptance < spot.acceptance(cost)
    spot_price = np.where(held_back, np.maximum(spot.price_at(acceptance), cost), cost)
    reserve_profit = np.zeros_like(price)
    for place, product in enumerate(portfolio.products):
        total_mw = mw[..., place, :].sum(axis=-1)
        reserve_profit[..., place] = product.belief.profit(price[..., place], total_mw)
    return Plan(mw, price, reserve_profit, bid_mw, spot_price, cost, acceptance, spot_profit)
