"""From a generator's position and the prices it has seen, to its offers at one gate."""

from math import lcm
from typing import TYPE_CHECKING

import numpy as np

from ...markets.products import product_spans
from ...ontology.concept import cents, kw
from ...ontology.sessions import Session
from ..call import Call
from ..modelled import own_curve
from ..sessions import product_length, products_of
from .beliefs import ReserveBelief, SpotBelief
from .fitting import fit_reserve, fit_spot
from .optimiser import best_plan
from .portfolio import Portfolio, Product

if TYPE_CHECKING:
    from .strategy import ExpectedProfit

# A cost that no price reaches stands for a day-ahead market that has closed.
_CLOSED = 1e30


def plan_offers(
    bidder: "ExpectedProfit", call: Call, sessions: list[Session]
) -> dict[str, list[list[int]]]:
    """By market, rows of period, cents and kW. Day-ahead, the cents are a mark-up on cost.

    A market alone at its gate is planned in sequence with the later ones. Markets that share a
    gate are planned as simultaneous.
    """
    now = [each for each in sessions if each.market.order == call.market.order]
    sequential = len(now) == 1
    sessions = sessions if sequential else now
    offers: dict[str, list[list[int]]] = {each.market.name: [] for each in now}
    spot = next((each for each in sessions if each.market.kind == "day-ahead"), None)
    # Periods are tied together only by products, so each span of them is planned on its own.
    length = lcm(*map(product_length, sessions))
    traded = sorted({period for each in now for period in each.periods})
    for periods in product_spans(traded, length):
        portfolio = _portfolio(bidder, call, sessions, spot, periods)
        plan = best_plan(portfolio, sequential=sequential, thorough=False)
        for place, product in enumerate(portfolio.products):
            if product.name in offers:
                hours = len(product.periods) * portfolio.period_hours
                offer = cents(plan.reserve_price[place] / hours), kw(plan.reserve_mw[place, 0])
                offers[product.name] += [[periods[at], *offer] for at in product.periods]
        if spot and spot.market.name in offers:
            bids = zip(periods, (plan.spot_price - plan.spot_cost)[0], plan.spot_mw[0], strict=True)
            offers[spot.market.name] += [[period, cents(up), kw(mw)] for period, up, mw in bids]
    return offers


def _portfolio(
    bidder: "ExpectedProfit",
    call: Call,
    sessions: list[Session],
    spot: Session | None,
    periods: tuple[int, ...],
) -> Portfolio:
    curve, spare_mw, costs = own_curve(bidder, call), [], []
    for period in periods:
        at = call.position(period)
        spare_kw = max(0, call.forecast_kw(period) - at.energy_kw - at.up_kw)
        steps = curve.between(period, at.energy_kw, at.energy_kw + max(spare_kw, 1))
        mean_cents = sum(step.price_cents * step.power_kw for step in steps) / max(spare_kw, 1)
        spare_mw.append(spare_kw / 1000)
        costs.append(mean_cents / 100 if spot else _CLOSED)
    products = [
        Product(
            each.market.name,
            tuple(periods.index(period) for period in covered),
            _reserve_belief(bidder, each, covered),
            after_spot=spot is not None and each.market.order > spot.market.order,
        )
        for each in sessions
        if each.market.kind == "reserve"
        for covered in products_of(each)
        if set(covered) <= set(periods)
    ]
    beliefs = np.array([_spot_belief(bidder, spot, period) for period in periods])
    return Portfolio(
        available_mw=np.array([spare_mw]),
        cost=np.array([costs]),
        cost_slope=np.zeros(1),
        spot=SpotBelief(*beliefs.T),
        products=tuple(products),
        period_hours=call.session.period_minutes / 60,
    )


def _spot_belief(bidder: "ExpectedProfit", spot: Session | None, period: int) -> list[float]:
    seen = bidder.past.if_enough(spot.market.name, period, bidder.warm_up_days) if spot else []
    if not seen:
        return [bidder.spot_mean, bidder.spot_deviation]
    belief = fit_spot(np.array(seen) / 100)
    return [float(belief.mean), float(belief.deviation)]


def _reserve_belief(
    bidder: "ExpectedProfit", session: Session, periods: tuple[int, ...]
) -> ReserveBelief:
    """Markets quote a price for each hour, and the model one for the whole product."""
    hours = len(periods) * session.period_minutes / 60
    if seen := bidder.past.if_enough(session.market.name, periods[0], bidder.warm_up_days):
        cheapest, dearest, demand_kw = np.array(seen).T
        most_mw = float(demand_kw.max()) / 1000
        return fit_reserve(cheapest * hours / 100, dearest * hours / 100, most_mw, bidder.dumping)
    required_kw = session.market.requirement_kw
    return ReserveBelief(
        weights=(1.0,),
        means=(bidder.reserve_mean * hours,),
        deviations=(bidder.reserve_deviation * hours,),
        spread=bidder.reserve_spread * hours,
        dumping=bidder.dumping or 0.0,
        most_mw=required_kw / 1000 if required_kw else bidder.reserve_demand_mw,
    )
