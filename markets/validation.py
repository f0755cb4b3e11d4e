"""Why an operator refuses a proposal."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ..ontology.bids import Bid
from ..ontology.concept import in_mw
from ..ontology.players import Unit
from ..ontology.sessions import NODAL, Market, Session
from .complex.checks import fault_in
from .ledger import Ledger
from .room import NO_POSITION, exposure_kw, is_eligible, room_kw


def refusal(
    bids: Sequence[Bid], units: Mapping[str, Unit], session: Session, ledger: Ledger
) -> str | None:
    """The reason to refuse the bids of a player that owns `units`, if there is one."""
    by_unit: dict[str, list[Bid]] = {}
    for bid in bids:
        if bid.unit not in units:
            return f"{bid.unit!r} is not one of the player's units"
        by_unit.setdefault(bid.unit, []).append(bid)
    if reason := fault_in_form(bids, session):
        return reason
    for name, own in sorted(by_unit.items()):
        if reason := _beyond_room(units[name], own, session.market, ledger):
            return f"{name}: {reason}"
    return None


def fault_in_form(bids: Sequence[Bid], session: Session) -> str | None:
    """The reason to refuse these bids whoever makes them, if there is one."""
    for bid in bids:
        if reason := _fault_in_steps(bid, session):
            return f"{bid.unit}: {reason}"
    if all(map(is_simple, bids)):
        return None
    if not takes_conditions(session.market):
        return f"{session.market.name} takes simple steps only, with no conditions or minimums"
    # A bid with no steps enters no book, so it cannot be another's parent.
    return fault_in([bid for bid in bids if bid.steps])


def is_simple(bid: Bid) -> bool:
    """Whether every step of a bid stands alone and can be cut anywhere."""
    return not bid.conditions and not any(
        step for step in bid.steps if step.minimum_kw or step.indivisible
    )


def takes_conditions(market: Market) -> bool:
    """Whether a market clears complex orders."""
    is_pool = market.kind in ("day-ahead", "intraday")
    return is_pool and market.pool != NODAL and market.gate != "co-optimised"


def _fault_in_steps(bid: Bid, session: Session) -> str | None:
    market, periods = session.market, set(session.periods)
    if market.kind == "reserve" and bid.side == "buy" and bid.steps:
        return "only the System Operator buys reserve; offer it as a sale, in either direction"
    # An asymmetric pool reads no price from a buyer.
    priced = bid.side == "sell" or market.pool != "asymmetric"
    floor, cap = market.floor_cents, market.cap_cents
    for step in bid.steps:
        if step.period not in periods:
            return f"period {step.period} is not traded in {market.name}"
        if priced and not floor <= step.price_cents <= cap:
            limits = f"{floor / 100:.2f} to {cap / 100:.2f}"
            return f"{step.price_cents / 100:.2f} in period {step.period} is outside {limits}"
        if market.two_part and step.energy_price_cents is None:
            return (
                f"{market.name} takes two-part bids, and period {step.period} has no energy price"
            )
    if market.max_steps is not None:
        for period, count in Counter(step.period for step in bid.steps).most_common(1):
            if count > market.max_steps:
                return f"period {period} has {count} steps, and the limit is {market.max_steps}"
    return None


def _beyond_room(unit: Unit, bids: Sequence[Bid], market: Market, ledger: Ledger) -> str | None:
    if not is_eligible(unit, market) and any(bid.steps for bid in bids):
        return f"it lacks the technology or ramp rate that {market.name} asks for"
    positions = ledger.by_period(unit.name)
    for side in ("sell", "buy"):
        uncommitted = room_kw(unit, NO_POSITION, market, side)
        for period, power in exposure_kw(bids, side).items():
            at = positions.get(period)
            room = room_kw(unit, at, market, side) if at else uncommitted
            if power > room:
                return (
                    f"it offers to {side} {in_mw(power)} in period {period}, "
                    f"and has room for {in_mw(room)}"
                )
    return None
