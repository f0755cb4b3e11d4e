"""The paper's five market designs, for any fleet."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...markets.book import Book
from ...markets.reserve import ReserveRules, clear_reserve
from ...ontology import Bid, Step
from ...strategies.balancing_bids.beliefs import Uniform
from ...strategies.golden_section import Floats
from .cournot import Demand, Dispatch, Game, equilibrium


@dataclass(frozen=True)
class Markets:
    """The demands, and for pay-as-bid the fixed requirement and the bidders' belief.

    With `frozen_fringe`, price-takers keep their output of the competitive benchmark.
    """

    spot: Demand
    reserve: Demand
    requirement_mw: float
    belief: Uniform
    minimum_award_mw: float
    frozen_fringe: bool = True

    def needing(self, mw: float) -> "Markets":
        """The same markets with another need for reserve; its curve keeps its intercept."""
        slope = self.reserve.slope * self.requirement_mw / mw
        return replace(self, reserve=self.reserve._replace(slope=slope), requirement_mw=mw)


class Outcome(NamedTuple):
    """Prices and each plant's sales, with the game that was played last and its equilibrium."""

    spot_price: float
    reserve_price: float
    sales: Dispatch
    game: Game
    played: Dispatch


def outcomes(
    fleet: pd.DataFrame, markets: Markets, benchmark: Outcome | None = None
) -> dict[str, Outcome]:
    """The benchmark, then Cournot and pay-as-bid with few and with many reserve bidders.

    A sweep passes in the benchmark of its base case, so that a frozen fringe stays frozen.
    """
    strategic, capable = fleet["strategic"].to_numpy(bool), fleet["reserve_capable"].to_numpy(bool)
    firm = pd.factorize(fleet["firm"])[0]
    few = Game(
        firm,
        strategic,
        strategic & capable,
        fleet["capacity_mw"].to_numpy(float),
        fleet["spot_cost_eur_mwh"].to_numpy(float),
        fleet["reserve_cost_eur_mw"].to_numpy(float),
        markets.spot,
        markets.reserve,
    )
    many = replace(few, strategic=strategic | np.isin(firm, firm[capable]), offers_reserve=capable)
    found = {}
    if benchmark is None:
        price_takers = replace(few, strategic=np.zeros_like(strategic))
        benchmark = found["competitive"] = _uniform(price_takers, None)
    frozen_mw = benchmark.sales.spot_mw if markets.frozen_fringe else None
    for suffix, game in (("", few), ("_competitive_reserve", many)):
        found["cournot" + suffix] = _uniform(game, frozen_mw)
        found["pay_as_bid" + suffix] = _pay_as_bid(game, markets, frozen_mw)
    return found


def _uniform(game: Game, frozen_mw: Floats | None) -> Outcome:
    fixed_mw = np.zeros_like(game.capacity_mw)
    if frozen_mw is not None:
        fixed_mw = frozen_mw * ~game.strategic
        residual = game.spot._replace(intercept=game.spot.price(fixed_mw.sum()))
        game = replace(game, capacity_mw=game.capacity_mw * game.strategic, spot=residual)
    played = equilibrium(game)
    reserve_mw = played.reserve_mw.sum()
    return Outcome(
        game.spot.price(played.spot_mw.sum()),
        game.reserve.price(reserve_mw) if reserve_mw > 1e-6 else np.nan,
        played._replace(spot_mw=played.spot_mw + fixed_mw),
        game,
        played,
    )


def _pay_as_bid(game: Game, markets: Markets, frozen_mw: Floats | None) -> Outcome:
    """Plants bid on their belief, the operator buys, and what is left plays Cournot for spot."""
    # The belief's best bid stops at its highest price, where a dearer plant would make a loss.
    bids = np.array([max(markets.belief.best_bid(cost), cost) for cost in game.reserve_cost])
    awarded_mw = _awards(game, bids, markets)
    left_mw = np.maximum(game.capacity_mw - awarded_mw, 0)
    closed = np.zeros_like(game.offers_reserve)
    spot = _uniform(replace(game, capacity_mw=left_mw, offers_reserve=closed), frozen_mw)
    mean_bid = float(np.average(bids, weights=awarded_mw)) if awarded_mw.any() else np.nan
    return spot._replace(reserve_price=mean_bid, sales=spot.sales._replace(reserve_mw=awarded_mw))


def _awards(game: Game, bids: Floats, markets: Markets) -> Floats:
    # Among equal bids the operator takes first the plants that the spot market misses least. That
    # order goes into the price, as less than a cent, so that it holds under a minimum award too.
    order = np.argsort(-game.spot_cost, kind="stable")
    bidders = order[game.offers_reserve[order]]
    ranked = np.round(bids[bidders] * 100) * len(bidders) + np.arange(len(bidders))
    offers = zip(ranked.tolist(), game.capacity_mw[bidders].tolist(), strict=True)
    steps = [Step(1, round(price), round(mw * 1000)) for price, mw in offers]
    book = Book.of([Bid(str(at), "sell", (step,)) for at, step in enumerate(steps)])
    minimum_kw = round(markets.minimum_award_mw * 1000)
    rules = ReserveRules("pay-as-bid", minimum_award_kw=minimum_kw)
    clearing, _ = clear_reserve(book, {1: round(markets.requirement_mw * 1000)}, rules)
    awarded_mw = np.zeros_like(game.capacity_mw)
    awarded_mw[bidders] = clearing.accepted_kw / 1000
    return awarded_mw
