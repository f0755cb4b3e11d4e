"""Risk-averse and risk-prone generators, which move price and volume between energy and reserve."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

import msgspec

from ..markets.room import is_eligible
from ..ontology.bids import Bid, Step
from ..ontology.players import Unit
from ..ontology.sessions import Market
from .call import Call, Result
from .modelled import own_curve
from .parameters import Positive, Share
from .sessions import sessions_ahead
from .stance import Quote, Stance, Timing
from .strategy import STRATEGIES, Strategy


@STRATEGIES.register("risk-averse")
class RiskAverse(Strategy):
    """Lowers a rejected bid, keeps a selected one, and moves volume to the market that pays."""

    markup: float = 0.1
    energy_step: Positive = 0.3
    reserve_step: Positive = 0.1
    volume_step: Share = 0.1

    pushes: ClassVar[bool] = False

    def __init__(self, unit: Unit, parameters: Mapping[str, object] | None = None) -> None:
        super().__init__(unit, parameters)
        self._stances: dict[int, Stance] = {}
        self._day = ""
        self._timing: Timing | None = None

    def opening(self, cost_cents: float) -> Stance:
        """The unit's stance in a period that it has not traded yet."""
        size = abs(cost_cents)
        reserve_cents = 0.1 * size if self.reserve_price is None else 100 * self.reserve_price
        return Stance(
            cost_cents,
            Quote(cost_cents + self.markup * size, self.energy_step * size),
            Quote(reserve_cents, self.reserve_step * size),
            # The paper's units start with reserve's part of all demand.
            6 / 80 if self.reserve_share is None else self.reserve_share,
        )

    def day_ahead(self, call: Call) -> Iterable[Bid]:
        if not self._adapts_in(call.market):
            return super().day_ahead(call)
        timing, steps = self._timing_in(call), []
        for period, stance in self._today(call):
            price = call.within_limits(stance.energy_cents(timing))
            steps.append(Step(period, price, stance.energy_kw(timing, *_power_kw(call, period))))
            stance.energy.keep_below(call.market.cap_cents)
        return [call.sell(steps)]

    def reserve(self, call: Call) -> Iterable[Bid]:
        if not self._adapts_in(call.market):
            return super().reserve(call)
        timing, steps = self._timing_in(call), []
        for period, stance in self._today(call):
            price = call.within_limits(stance.reserve_cents(timing))
            power = stance.reserve_kw(timing, *_power_kw(call, period))
            energy = call.within_limits(stance.cost_cents) if call.market.two_part else None
            steps.append(Step(period, price, power, energy_price_cents=energy))
            stance.reserve.keep_below(call.market.cap_cents)
        return [call.sell(steps)]

    def observe(self, result: Result) -> None:
        if not self._adapts_in(result.market):
            return
        hours = result.session.period_minutes / 60
        paid = {}
        if result.market.pricing == "pay-as-bid":
            sales = (award for award in result.awards if award.accepted_kw)
            paid = {at.period: 1000 * at.amount_cents / (at.accepted_kw * hours) for at in sales}
        for period in result.periods:
            if stance := self._stances.get(period):
                quote = stance.reserve if result.market.kind == "reserve" else stance.energy
                price = paid.get(period, result.price_cents(period))
                quote.record(price, result.accepted_kw(period))

    def save(self) -> Any:
        return msgspec.to_builtins((self._day, self._timing, self._stances), str_keys=True)

    def restore(self, saved: Any) -> None:
        kinds = tuple[str, Timing | None, dict[int, Stance]]
        self._day, self._timing, self._stances = msgspec.convert(saved, kinds, str_keys=True)

    def _adapts_in(self, market: Market) -> bool:
        wanted = market.kind == "day-ahead" or _is_upward_reserve(market)
        return wanted and self.unit.kind == "generator"

    def _today(self, call: Call) -> list[tuple[int, Stance]]:
        """The stance for each period of the call. A day's first call closes the day before."""
        if self._day != (day := call.day.isoformat()):
            self._day = day
            for stance in self._stances.values():
                stance.adapt(self.volume_step, pushes=self.pushes)
        for period in call.periods:
            cost = self._cost_cents(call, period)
            if period not in self._stances:
                self._stances[period] = self.opening(cost)
            self._stances[period].cost_cents = cost
        return [(period, self._stances[period]) for period in call.periods]

    def _cost_cents(self, call: Call, period: int) -> float:
        """All the power goes at one price, so a unit with a curve goes by its dearest step."""
        if self.cost is not None:
            return 100 * self.cost
        top = max(1, call.forecast_kw(period))
        return own_curve(self, call).between(period, top - 1, top)[0].price_cents

    def _timing_in(self, call: Call) -> Timing:
        """It is settled at the unit's first call, when the rest of its markets lie ahead."""
        if self._timing is None:
            self._timing = _timing(self.unit, [each.market for each in sessions_ahead(call)])
        return self._timing


@STRATEGIES.register("risk-prone")
class RiskProne(RiskAverse):
    """Like risk-averse, but raises a selected bid in the hope of raising the price."""

    pushes = True


def _timing(unit: Unit, markets: Sequence[Market]) -> Timing:
    """Where the day's first auction of upward reserve stands to its day-ahead market."""
    reserves = [market for market in markets if _is_upward_reserve(market)]
    pools = [market.order for market in markets if market.kind == "day-ahead"]
    if not any(is_eligible(unit, market) for market in reserves):
        return "no reserve"
    first = min(market.order for market in reserves)
    if not pools or min(pools) < first:
        return "energy first"
    return "together" if min(pools) == first else "reserve first"


def _is_upward_reserve(market: Market) -> bool:
    return market.kind == "reserve" and market.direction == "up"


def _power_kw(call: Call, period: int) -> tuple[int, int, int]:
    """The unit's available power, its room in this market, and the reserve that it holds."""
    at = call.positions.get(period)
    return call.forecast_kw(period), call.room_kw(period), at.up_kw if at else 0
