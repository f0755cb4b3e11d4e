"""How a generator or consumer bids where nothing tells it otherwise. Stores and traders do not."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from ..ontology.bids import Bid, Step
from ..ontology.concept import cents
from .call import Call
from .curves import OwnCurve, merged

if TYPE_CHECKING:
    from .strategy import Strategy

# Reserve that has no stated price asks a fee plus a part of the cost of the power held.
_RESERVE_FEE_CENTS, _RESERVE_COST_SHARE = 500, 0.1
# At a shared gate, what is offered as reserve cannot be offered as energy.
_SAME_GATE_SHARE = 0.1


def day_ahead(strategy: "Strategy", call: Call) -> list[Bid]:
    """All spare power, or all load not yet bought, along the unit's own curve."""
    curve, steps = own_curve(strategy, call), []
    if call.unit.kind == "generator":
        for period in call.periods:
            start = call.positions[period].energy_kw if period in call.positions else 0
            steps += curve.between(period, start, start + call.room_kw(period))
        return [call.sell(_allowed(call, steps))]
    if call.unit.kind == "consumer":
        for period in call.periods:
            start = -call.position(period).energy_kw
            wanted = min(call.need_kw(period), call.room_kw(period, "buy"))
            steps += curve.between(period, start, start + wanted)
        return [call.buy(_allowed(call, steps))]
    return []


def intraday(strategy: "Strategy", call: Call) -> list[Bid]:
    """Close the gap to the forecast, at a seeded distance from the day-ahead price."""
    if call.unit.kind not in ("generator", "consumer"):
        return []
    trade = _generator_intraday if call.unit.kind == "generator" else _consumer_intraday
    curve = own_curve(strategy, call)
    first = call.outlook.first_forecast_kw(call.day, call.firm_cents)
    spreads = (call.rng.random(len(call.periods)) * cents(strategy.intraday_spread)).tolist()
    sales, purchases = [], []
    for period, spread in zip(call.periods, spreads, strict=True):
        sell, buy = trade(strategy, call, curve, period, first[period], round(spread))
        sales += sell
        purchases += buy
    if call.market.pool == "asymmetric" and call.unit.kind == "generator":
        # Here a purchase is made at any price, so a generator buys only what it cannot deliver.
        purchases = [Step(period, 0, _lacking_kw(call, period)) for period in call.periods]
    return [call.sell(merged(_allowed(call, sales))), call.buy(merged(_allowed(call, purchases)))]


def reserve(strategy: "Strategy", call: Call) -> list[Bid]:
    """The capacity next to a generator's position, above it or below."""
    if call.unit.kind != "generator":
        return []
    curve, market = own_curve(strategy, call), call.market
    share = strategy.reserve_share
    if share is None:
        share = _SAME_GATE_SHARE if market.gate == "same" else 1
    steps = []
    for period in call.periods:
        power = min(call.room_kw(period), round(share * call.forecast_kw(period)))
        at = call.position(period)
        start = at.energy_kw + at.up_kw
        if market.direction == "down":
            start = max(0, at.energy_kw - at.down_kw - power)
        for step in curve.between(period, start, start + power):
            price = _RESERVE_FEE_CENTS + _RESERVE_COST_SHARE * max(0, step.price_cents)
            if strategy.reserve_price is not None:
                price = cents(strategy.reserve_price)
            energy = step.price_cents if market.two_part else None
            price = call.within_limits(price)
            steps.append(Step(period, price, step.power_kw, energy_price_cents=energy))
    return [call.sell(merged(steps))]


def regulation(strategy: "Strategy", call: Call) -> list[Bid]:
    """A generator's own curve on both sides of its position.

    In balancing it asks at least the day-ahead price to go up, and pays back at most that.
    """
    if call.unit.kind != "generator":
        return []
    curve, up, down = own_curve(strategy, call), [], []
    for period in call.periods:
        start = call.position(period).energy_kw
        price = call.day_ahead_cents(period) if call.market.kind == "balancing" else None
        up += _bounded(curve.between(period, start, start + call.room_kw(period)), max, price)
        room = call.room_kw(period, "buy")
        down += _bounded(curve.between(period, start - room, start), min, price)
    return [call.sell(merged(_allowed(call, up))), call.buy(merged(_allowed(call, down)))]


def contract(strategy: "Strategy", call: Call) -> list[Bid]:
    """A share of the unit's lowest forecast. A consumer takes part only with a contract price."""
    later = call.outlook.lowest_later_kw(call.session, call.firm_cents)
    lowest = min([call.forecast_kw(1), *later])
    uncommitted = max(0, lowest - abs(call.position(1).energy_kw))
    power = min(round(strategy.contract_share * lowest), uncommitted)
    price = None if strategy.contract_price is None else cents(strategy.contract_price)
    if call.unit.kind == "consumer" and price is not None:
        power = min(power, call.room_kw(1, "buy"))
        return [call.buy([Step(1, call.within_limits(price), power)])]
    power = min(power, call.room_kw(1)) if call.unit.kind == "generator" else 0
    if not power:
        return []
    if price is None:
        curve, end = own_curve(strategy, call), call.position(1).energy_kw + power
        price = max(curve.between(at, end - 1, end)[0].price_cents for at in curve.periods or [1])
    return [call.sell([Step(1, call.within_limits(price), power)])]


def own_curve(strategy: "Strategy", call: Call) -> OwnCurve:
    """A generator's costs, or what a consumer's load is worth to it."""
    return OwnCurve(call, strategy.value if call.unit.kind == "consumer" else strategy.cost)


def _generator_intraday(
    strategy: "Strategy", call: Call, curve: OwnCurve, period: int, first_kw: int, spread: int
) -> tuple[list[Step], list[Step]]:
    at, price = call.position(period), call.day_ahead_cents(period)
    forecast, lacking = call.forecast_kw(period), _lacking_kw(call, period)
    above, below = (None, None) if price is None else (price + spread, price - spread)
    if lacking:
        worth = curve.between(period, at.energy_kw - 1, at.energy_kw)[0].price_cents + spread
        return [], [Step(period, worth if above is None else above, lacking)]
    # What the System Operator has moved stays where it was put.
    spare = 0 if at.redispatch_kw < 0 else call.room_kw(period)
    running = 0 if at.redispatch_kw > 0 else call.room_kw(period, "buy")
    windfall = max(0, min(spare, forecast - first_kw - max(0, at.intraday_kw)))
    flexible = round(strategy.flexibility * forecast)
    up = curve.between(period, at.energy_kw, at.energy_kw + min(spare - windfall, flexible))
    down = curve.between(period, at.energy_kw - min(running, flexible), at.energy_kw)
    extra = [Step(period, curve.first_cents(period), windfall)]
    sales = [*_bounded(extra, max, below), *_bounded(up, max, above)]
    # Its purchases stay a cent below its sales, so that it never trades with itself.
    under = min((step.price_cents - 1 for step in sales if step.power_kw), default=None)
    return sales, _bounded(_bounded(down, min, below), min, under)


def _consumer_intraday(
    strategy: "Strategy", call: Call, curve: OwnCurve, period: int, first_kw: int, spread: int
) -> tuple[list[Step], list[Step]]:
    at, price = call.position(period), call.day_ahead_cents(period)
    need, bought = call.need_kw(period), -at.energy_kw
    if need < 0:
        surplus = min(-need, call.room_kw(period))
        return [Step(period, (price or 0) - spread, surplus)], []
    need = min(need, call.room_kw(period, "buy"))
    # Load that went unserved day-ahead is worth what was bid for it; new load, the firmest bid.
    unserved = max(0, min(need, first_kw - bought - at.redispatch_kw))
    steps = curve.between(period, bought, bought + unserved)
    steps.append(Step(period, curve.first_cents(period), need - unserved))
    return [], _bounded(steps, min, None if price is None else price + spread)


def _lacking_kw(call: Call, period: int) -> int:
    """What a generator has sold beyond what it now expects to have, and may buy back."""
    at = call.position(period)
    excess = at.energy_kw + at.up_kw - call.forecast_kw(period)
    return max(0, min(excess, call.room_kw(period, "buy")))


def _bounded(steps: Iterable[Step], pick: Callable, bound: int | None) -> list[Step]:
    if bound is None:
        return list(steps)
    return [Step(step.period, pick(step.price_cents, bound), step.power_kw) for step in steps]


def _allowed(call: Call, steps: list[Step]) -> list[Step]:
    floor, cap = call.market.floor_cents, call.market.cap_cents
    if all(floor <= step.price_cents <= cap for step in steps):
        return steps
    return _bounded(_bounded(steps, max, floor), min, cap)
