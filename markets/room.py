"""How much a unit may still offer, given what it is committed to. Nothing is sold twice."""

from collections import Counter
from collections.abc import Iterable

from ..ontology.bids import Bid
from ..ontology.concept import MAX_POWER_KW, Side
from ..ontology.players import Unit
from ..ontology.sessions import FLAT_KINDS, Market, Position

NO_POSITION = Position("", 1)


def room_kw(
    unit: Unit, at: Position, market: Market, side: Side, available_kw: int | None = None
) -> int:
    """The most that a unit may offer on one side of a market in the position's period.

    `available_kw` is what a generator has at the time, where that is less than its capacity.
    """
    headroom, footroom = margins_kw(unit, at, available_kw)
    room = headroom if side == "sell" else footroom
    if market.kind == "reserve":
        if side == "buy":
            return 0
        if market.direction == "down":
            # Cleared with energy, downward reserve may rest on output that is sold at this gate.
            room = footroom + max(0, headroom) if market.gate == "co-optimised" else footroom
        elif market.gate == "co-optimised" and unit.kind == "consumer":
            # Likewise, a consumer's upward reserve may rest on load that is bought at this gate.
            room = headroom + max(0, footroom)
        room = min(room, _response_kw(unit, market))
    elif market.kind == "balancing":
        held = at.open_up_kw if side == "sell" else at.open_down_kw
        room = held + (room if market.voluntary else min(0, room))
    elif market.kind in FLAT_KINDS and unit.kind != ("generator" if side == "sell" else "consumer"):
        return 0
    return max(0, room)


def margins_kw(unit: Unit, at: Position, available_kw: int | None = None) -> tuple[int, int]:
    """How far a unit's position can rise, and fall, beside the reserve that it holds."""
    capacity = MAX_POWER_KW if unit.capacity_kw is None else unit.capacity_kw
    highest = 0 if unit.kind == "consumer" else capacity
    lowest = 0 if unit.kind == "generator" else -capacity
    if available_kw is not None and available_kw < highest:
        highest = available_kw
    return highest - at.energy_kw - at.up_kw, at.energy_kw - at.down_kw - lowest


def is_eligible(unit: Unit, market: Market) -> bool:
    """Whether a unit has the technology and the ramp rate that a market asks for."""
    technologies = {name.casefold() for name in market.technologies}
    if technologies and unit.technology.casefold() not in technologies:
        return False
    return (unit.ramp_kw_per_minute or 0) >= market.min_ramp_kw_per_minute


def exposure_kw(bids: Iterable[Bid], side: Side) -> dict[int, int]:
    """The most that one unit's bids could trade on a side, by period.

    Of the blocks in an exclusive group only the largest counts.
    """
    total: dict[int, int] = {}
    groups: dict[str, Counter[int]] = {}
    for bid in bids:
        if bid.side != side:
            continue
        group = exclusive_group(bid)
        own = {} if group else total
        for step in bid.steps:
            own[step.period] = own.get(step.period, 0) + step.power_kw
        if group:
            groups[group] = groups.get(group, Counter()) | Counter(own)
    for largest in groups.values():
        for period, power in largest.items():
            total[period] = total.get(period, 0) + power
    return total


def exclusive_group(bid: Bid) -> str:
    """The name of the bid's exclusive group, if it is a block in one."""
    return bid.conditions.block.exclusive_group if bid.conditions and bid.conditions.block else ""


def _response_kw(unit: Unit, market: Market) -> int:
    if not is_eligible(unit, market):
        return 0
    if market.response_minutes is None or unit.ramp_kw_per_minute is None:
        return MAX_POWER_KW
    return market.response_minutes * unit.ramp_kw_per_minute
