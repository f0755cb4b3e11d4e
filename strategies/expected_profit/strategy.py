"""The expected-profit bidder as a strategy. SciPy is loaded only once it bids."""

from collections.abc import Iterable
from typing import Annotated

from msgspec import Meta

from ...markets.room import is_eligible
from ...ontology.bids import Bid, Step
from ...ontology.sessions import Market
from ..call import Call, Result
from ..curves import merged
from ..modelled import own_curve
from ..parameters import Positive
from ..past_prices import Days, PastPrices
from ..sessions import products_of, sessions_ahead
from ..strategy import STRATEGIES, Strategy

AboveZero = Annotated[float, Meta(ge=0.001, le=1e6)]


@STRATEGIES.register("expected-profit")
class ExpectedProfit(Strategy):
    """Shares a generator between day-ahead and pay-as-bid reserve, for most expected profit."""

    spot_mean: AboveZero = 50.0
    spot_deviation: AboveZero = 15.0
    reserve_mean: AboveZero = 10.0
    reserve_deviation: AboveZero = 3.0
    reserve_spread: Positive = 0.5
    reserve_demand_mw: AboveZero = 1000.0
    dumping: Positive | None = None
    warm_up_days: Days = 3
    memory_days: Days = 60

    @property
    def past(self) -> PastPrices:
        """Day-ahead prices, and each product's cheapest and dearest price and its demand."""
        return PastPrices(self.state, self.memory_days)

    def day_ahead(self, call: Call) -> Iterable[Bid]:
        if not self._plans_for(call.market):
            return super().day_ahead(call)
        curve, steps = own_curve(self, call), []
        for period, markup_cents, power_kw in self._offers(call):
            start = call.position(period).energy_kw
            steps += [
                Step(period, call.within_limits(step.price_cents + markup_cents), step.power_kw)
                for step in curve.between(period, start, start + power_kw)
            ]
        return [call.sell(merged(steps))]

    def reserve(self, call: Call) -> Iterable[Bid]:
        if not self._plans_for(call.market):
            return super().reserve(call)
        curve, steps = own_curve(self, call), []
        for period, price_cents, power_kw in self._offers(call):
            at = call.position(period)
            top = at.energy_kw + at.up_kw + power_kw
            cost = curve.between(period, top - 1, top) if call.market.two_part else []
            energy = call.within_limits(cost[0].price_cents) if cost else None
            price = call.within_limits(price_cents)
            steps.append(Step(period, price, power_kw, energy_price_cents=energy))
        return [call.sell(steps)]

    def observe(self, result: Result) -> None:
        if not self._plans_for(result.market):
            return
        if result.market.kind == "day-ahead":
            for period in result.periods:
                if (price_cents := result.price_cents(period)) is not None:
                    self.past.add(result.market.name, period, price_cents)
            return
        for periods in products_of(result.session):
            # Every zone has the system's reserve prices, and its own part of the volume.
            quotes = [at for at in result.prices if at.period == periods[0]]
            if quotes and quotes[0].low_cents is not None:
                demand_kw = sum(at.sold_kw + at.shortfall_kw for at in quotes)
                seen = [quotes[0].low_cents, quotes[0].high_cents, demand_kw]
                self.past.add(result.market.name, periods[0], seen)

    def _plans_for(self, market: Market) -> bool:
        if self.unit.kind != "generator":
            return False
        if market.kind != "reserve":
            return market.kind == "day-ahead"
        upward = market.direction == "up"
        return upward and market.pricing == "pay-as-bid" and is_eligible(self.unit, market)

    def _offers(self, call: Call) -> list[tuple[int, int, int]]:
        """Period, cents and kW. One plan serves all the markets that share a gate."""
        from .planning import plan_offers

        gate = f"{call.day} {call.market.order}"
        if self.state.get("gate") != gate:
            sessions = [each for each in sessions_ahead(call) if self._plans_for(each.market)]
            self.state.update(gate=gate, offers=plan_offers(self, call, sessions))
        offers = self.state["offers"][call.market.name]
        return [(period, cents, min(kw, call.room_kw(period))) for period, cents, kw in offers]
