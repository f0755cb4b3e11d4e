"""Fitting the bids in a scenario's table to what a unit has left when their market comes."""

from msgspec.structs import replace

from ..markets.calendar import periods_in
from ..markets.room import NO_POSITION, exclusive_group, exposure_kw, room_kw
from ..ontology.bids import Bid
from ..ontology.concept import Side
from ..ontology.sessions import FLAT_KINDS
from .call import Call


def fitted(call: Call, bids: tuple[Bid, ...]) -> list[Bid]:
    """The bids, less what earlier markets took and what the forecast no longer allows.

    Day-ahead bids are the unit's whole curve, so contracts come off its best steps. All else comes
    off the worst. A bid that the unit could never honour is left as it is, for the operator to
    refuse.
    """
    kept = _within_day(call, bids)
    for side in ("sell", "buy"):
        offered = exposure_kw(kept, side)
        if offered and max(offered.values()) > _ever_kw(call, side):
            return kept
        for period, power in offered.items():
            done = _contracted_kw(call, period, side)
            if done:
                kept = _cut(kept, side, period, done, best_first=True)
                power = exposure_kw(kept, side)[period]
            if period in call.periods and (excess := power - _left_kw(call, period, side)) > 0:
                kept = _cut(kept, side, period, excess, best_first=False)
    return kept


def _ever_kw(call: Call, side: Side) -> int:
    """The most that the unit could offer, were its position as favourable as can be."""
    if call.market.kind == "day-ahead" and not call.positions:
        return room_kw(call.unit, NO_POSITION, call.market, side)
    span = 2 if call.unit.kind in ("storage", "trader") else 1
    return 2**63 if call.unit.capacity_kw is None else span * call.unit.capacity_kw


def _contracted_kw(call: Call, period: int, side: Side) -> int:
    if call.market.kind != "day-ahead" or period not in call.positions:
        return 0
    energy = call.positions[period].energy_kw
    return max(0, energy if side == "sell" else -energy)


def _left_kw(call: Call, period: int, side: Side) -> int:
    """The unit's room. What a generator sells forward, it must have on every day of delivery."""
    room = call.room_kw(period, side)
    if call.market.kind == "forward" and side == "sell":
        for power in call.outlook.lowest_later_kw(call.session, call.firm_cents):
            room = min(room, max(0, power - call.position(period).energy_kw))
    return room


def _within_day(call: Call, bids: tuple[Bid, ...]) -> list[Bid]:
    """Bids for every day may name periods that a change of the clocks takes out of a market."""
    calendar = call.outlook.calendar
    if not calendar.timezone or call.market.kind in FLAT_KINDS:
        return list(bids)
    minutes = calendar.period_minutes
    is_long = periods_in(call.day, minutes, calendar.timezone) * minutes > 24 * 60
    first, last = min(call.periods) if is_long else 1, max(call.periods)
    return [
        replace(bid, steps=tuple(step for step in bid.steps if first <= step.period <= last))
        for bid in bids
    ]


def _cut(bids: list[Bid], side: Side, period: int, cut_kw: int, *, best_first: bool) -> list[Bid]:
    """Take power off one period's steps. Exclusive blocks are cut last, and then altogether."""
    sign = 1 if (side == "sell") == best_first else -1
    order = sorted(
        (bool(exclusive_group(bid)), sign * step.price_cents, at_bid, at_step)
        for at_bid, bid in enumerate(bids)
        if bid.side == side
        for at_step, step in enumerate(bid.steps)
        if step.period == period
    )
    steps = [list(bid.steps) for bid in bids]
    for exclusive, _, at_bid, at_step in order:
        if not cut_kw:
            break
        step = steps[at_bid][at_step]
        left = 0 if exclusive else max(0, step.power_kw - cut_kw)
        cut_kw -= 0 if exclusive else step.power_kw - left
        steps[at_bid][at_step] = replace(step, power_kw=left)
    for own in steps:
        # A minimum volume cannot exceed what is still offered.
        offered = sum(step.power_kw for step in own if step.period == period)
        for at_step, step in enumerate(own):
            if step.period == period and step.minimum_kw:
                own[at_step] = replace(step, minimum_kw=min(step.minimum_kw, offered))
                offered -= own[at_step].minimum_kw
    return [replace(bid, steps=tuple(own)) for bid, own in zip(bids, steps, strict=True)]
