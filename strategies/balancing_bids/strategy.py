"""The optimal balancing bidder as a strategy."""

from collections.abc import Iterable, Mapping
from statistics import fmean

from ...ontology.bids import Bid, Step
from ...ontology.concept import euros
from ...ontology.players import Unit
from ...ontology.sessions import Session
from ..call import Call, Result
from ..curves import merged
from ..modelled import own_curve
from ..parameters import BadParameter, Euros, Positive
from ..past_prices import Days, PastPrices
from ..sessions import sessions_ahead
from ..strategy import STRATEGIES, Strategy
from .beliefs import Belief, Shape, Sometimes, Uniform, fit
from .designs import Beliefs, Design, Provider, best_bids

_NEVER_CALLED = Sometimes(0, Uniform(0, 1))


@STRATEGIES.register("optimal-balancing")
class OptimalBalancing(Strategy):
    """Prices a generator's reserve and balancing energy for most expected profit."""

    belief: Shape = "uniform"
    capacity_low: Euros = 0.0
    capacity_high: Euros = 50.0
    up_low: Euros = 20.0
    up_high: Euros = 120.0
    down_low: Euros = 0.0
    down_high: Euros = 50.0
    spot_mean: Euros = 50.0
    day_ahead_premium: Positive = 0.0
    intraday_premium: Positive = 0.0
    warm_up_days: Days = 3
    memory_days: Days = 60

    def __init__(self, unit: Unit, parameters: Mapping[str, object] | None = None) -> None:
        super().__init__(unit, parameters)
        for name in ("capacity", "up", "down"):
            if getattr(self, f"{name}_low") >= getattr(self, f"{name}_high"):
                raise BadParameter(f"{name}_high", f"give a price above {name}_low")

    @property
    def past(self) -> PastPrices:
        """Spot prices and the dearest accepted bids, in euros. None stands for no trade."""
        return PastPrices(self.state, self.memory_days)

    def reserve(self, call: Call) -> Iterable[Bid]:
        """The modelled volumes, each at its best price."""
        curve, later = own_curve(self, call), sessions_ahead(call)
        upward, steps = call.market.direction == "up", []
        offered_kw = dict.fromkeys(call.periods, 0)
        for bid in super().reserve(call):
            for step in bid.steps:
                offered_kw[step.period] += step.power_kw
        for period, power_kw in offered_kw.items():
            at = call.position(period)
            start = at.energy_kw + at.up_kw if upward else at.energy_kw - at.down_kw - power_kw
            start = max(start, 0)
            parts = curve.between(period, start, start + power_kw)
            steps += [self._reserve_step(call, later, part) for part in parts]
        return [call.sell(merged(steps))] if steps else []

    def regulation(self, call: Call) -> Iterable[Bid]:
        """Regular and voluntary energy share one merit order, so one belief prices both."""
        if call.market.kind != "balancing" or self.unit.kind != "generator":
            return super().regulation(call)
        curve, up, down = own_curve(self, call), [], []
        for period in call.periods:
            start = call.position(period).energy_kw
            up += curve.between(period, start, start + call.room_kw(period))
            down += curve.between(period, start - call.room_kw(period, "buy"), start)

        def priced(steps: list[Step], upward: bool) -> list[Step]:
            bids = []
            for step in steps:
                price = self._energy_cents(call, call.session, step, upward)
                bids.append(Step(step.period, price, step.power_kw))
            return merged(bids)

        return [call.sell(priced(up, upward=True)), call.buy(priced(down, upward=False))]

    def observe(self, result: Result) -> None:
        name, kind = result.market.name, result.market.kind
        for period in result.periods:
            if kind in ("day-ahead", "intraday"):
                self.past.add(name, period, euros(result.price_cents(period)))
            elif kind in ("reserve", "balancing"):
                self._observe_dearest(result, period)

    def _observe_dearest(self, result: Result, period: int) -> None:
        market = result.market
        quotes = [at for at in result.prices if at.period == period and at.price_cents is not None]
        low, high = (quotes[0].low_cents, quotes[0].high_cents) if quotes else (None, None)
        if quotes and market.pricing == "uniform":
            low = high = quotes[0].price_cents
        if market.kind == "reserve":
            self.past.add(market.name, period, euros(high))
            return
        went_up = any(at.sold_kw for at in quotes)
        self.past.add(f"{market.name} up", period, euros(high) if went_up else None)
        # Downward prices are kept as what the operator pays, like the upward ones.
        paid = None if went_up or low is None else -low
        self.past.add(f"{market.name} down", period, euros(paid))

    def _reserve_step(self, call: Call, later: list[Session], part: Step) -> Step:
        """The model is worked for one hour, which is how the market quotes capacity."""
        market, period, upward = call.market, part.period, call.market.direction == "up"
        cost = part.price_cents / 100
        day_ahead, intraday = _first(later, "day-ahead", period), _first(later, "intraday", period)
        # A market that has closed offers no margin.
        provider = Provider(
            mw=part.power_kw / 1000,
            hours=1,
            variable_cost=cost,
            day_ahead_price=self._expected_price(call, day_ahead, period) if day_ahead else cost,
            intraday_price=self._expected_price(call, intraday, period) if intraday else cost,
            day_ahead_premium=self.day_ahead_premium if day_ahead else 0.0,
            intraday_premium=self.intraday_premium if intraday else 0.0,
            upward=upward,
        )
        balancing = _first(later, "balancing", period)
        energy = self._energy_belief(balancing, period, upward) if balancing else _NEVER_CALLED
        voluntary = energy if balancing and balancing.market.voluntary else None
        starting = Uniform(self.capacity_low, self.capacity_high)
        capacity = self._learnt(market.name, period) or starting
        # A closed market is already left out of the prices, and voluntary bids out of the beliefs.
        bids = best_bids(provider, Beliefs(capacity, energy, voluntary), Design.SPLIT_BEFORE)
        # At a uniform price a bid does not set its own pay, so it asks only to break even.
        shaded = bids.capacity_bid if market.pricing == "pay-as-bid" else bids.break_even
        price = call.within_limits(100 * max(shaded, bids.break_even, 0))
        energy_cents = (
            self._energy_cents(call, balancing, part, upward) if market.two_part else None
        )
        return Step(period, price, part.power_kw, energy_price_cents=energy_cents)

    def _expected_price(self, call: Call, session: Session, period: int) -> float:
        """Today's day-ahead price once there is one, and until then the mean of past prices."""
        if (today := call.day_ahead_cents(period)) is not None:
            return today / 100
        seen = self.past.if_enough(session.market.name, period, self.warm_up_days)
        known = [price for price in seen if price is not None]
        return fmean(known) if known else self.spot_mean

    def _energy_cents(self, call: Call, session: Session | None, part: Step, upward: bool) -> int:
        """What to ask for going up, or to pay back for going down. It never makes a loss."""
        if session is None or session.market.pricing == "uniform":
            return call.within_limits(part.price_cents)
        sign = 1 if upward else -1
        cost = sign * part.price_cents / 100
        bid = self._energy_belief(session, part.period, upward).best_bid(cost)
        return call.within_limits(100 * sign * max(bid, cost))

    def _energy_belief(self, session: Session, period: int, upward: bool) -> Belief:
        name = f"{session.market.name} {'up' if upward else 'down'}"
        low, high = (self.up_low, self.up_high) if upward else (-self.down_high, -self.down_low)
        return self._learnt(name, period) or Uniform(low, high)

    def _learnt(self, market: str, period: int) -> Belief | None:
        seen = self.past.if_enough(market, period, self.warm_up_days)
        prices = [price for price in seen if price is not None]
        return Sometimes(len(prices) / len(seen), fit(self.belief, prices)) if prices else None


def _first(sessions: list[Session], kind: str, period: int) -> Session | None:
    return next((s for s in sessions if s.market.kind == kind and period in s.periods), None)
