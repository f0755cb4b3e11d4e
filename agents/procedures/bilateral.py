"""The bilateral floor: buyers take turns to negotiate, and the System Operator rules on each deal.

Turns keep the result free of the order in which messages arrive. The first turn moves on each day.
"""

from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace

from ...markets.contracts import contract_awards, flat_ledger
from ...ontology.acl import QUERY
from ...ontology.contracts import Agreement, Contract, Listing, Negotiate
from ...ontology.operations import Ruling, SessionResult
from ...ontology.sessions import Session
from ..dialogue import Ask, Question, Script
from ..office import Task
from .contract_net import announce, call_for_proposals, content_from
from .grid_check import check_dispatch, injections, troubled_periods


def hold_bilateral(task: Task, sessions: Sequence[Session]) -> Script[None]:
    """Collect what each unit would contract, run the buyers' turns, and enter what is approved."""
    (session,) = sessions
    office, name = task.office, session.market.name
    room = flat_ledger(task.ledger, office.units, session.periods)
    tender = yield from call_for_proposals(task, replace(session, periods=(1,)), room)
    left: Counter[str] = Counter()
    for bid in tender.bids:
        left[bid.unit] += sum(step.power_kw for step in bid.steps)
    buyers = [unit for unit in sorted(left) if left[unit] and office.units[unit].kind == "consumer"]
    first = (session.day - office.mandate.calendar.day).days % max(1, len(buyers))
    rulings = []
    for buyer in buyers[first:] + buyers[:first]:
        contract = yield from _turn(task, session, buyer, left)
        if contract is None:
            continue
        reason = _objection(task, session, contract, left)
        if reason is None:
            reason = yield from _unconfirmed(task, session, contract)
        rulings.append(Ruling(contract, reason is None))
        if reason is None:
            left.subtract({contract.seller: contract.power_kw, buyer: contract.power_kw})
            awards = contract_awards([contract], session.periods, session.period_minutes)
            task.ledger.add_awards(session.market, awards)
        else:
            reason = f"{contract.seller} to {buyer}: {reason}"
            task.note("refused-contract", reason, name, office.owner[buyer])
            for address in {office.owner[buyer], office.owner[contract.seller]}:
                tender.explain(address, reason)
    approved = [ruling.contract for ruling in rulings if ruling.approved]
    awards = contract_awards(approved, session.periods, session.period_minutes)
    result = SessionResult(session, awards=awards, rulings=tuple(rulings))
    task.results.append(result)
    yield from announce(task, tender, result)
    yield from check_dispatch(task, session, ())


def _turn(task: Task, session: Session, buyer: str, left: Counter[str]) -> Script[Contract | None]:
    office, name, address = task.office, session.market.name, task.office.owner[buyer]
    # No capacity between zones is sold ahead, so a buyer is shown only its own zone's sellers.
    zone = office.units[buyer].zone if office.mandate.interconnections else None
    listings = {
        unit: Listing(unit, office.owner[unit], power)
        for unit, power in left.items()
        if power and office.units[unit].kind == "generator"
        if office.owner[unit] != address and zone in (None, office.units[unit].zone)
    }
    if not listings:
        return None
    seconds = office.mandate.gate_seconds
    turn = Question(address, "request", Negotiate(buyer, seconds, tuple(listings.values())))
    # The buyer may itself wait a whole gate for a silent seller.
    answers = yield Ask([turn], Agreement, task.conversation(name), 2 * seconds)
    agreement = content_from(task, name, address, answers.get(address))
    contract = agreement.contract if isinstance(agreement, Agreement) else None
    if contract and (contract.buyer != buyer or contract.seller not in listings):
        task.note("refused-contract", f"{buyer} named a party not open to it", name, address)
        return None
    return contract


def _objection(task: Task, session: Session, contract: Contract, left: Counter[str]) -> str | None:
    office, market = task.office, session.market
    if not 0 < contract.power_kw <= min(left[contract.seller], left[contract.buyer]):
        return "the power is not within what both parties put forward"
    if not market.floor_cents <= contract.price_cents <= market.cap_cents:
        return "the price is outside the market's limits"
    if office.network is None:
        return None
    power = injections(task, session.periods)
    for period in session.periods:
        power[office.units[contract.seller].bus, period] += contract.power_kw
        power[office.units[contract.buyer].bus, period] -= contract.power_kw
    if troubled := troubled_periods(office.network, power):
        lines = (flow.line for flow in office.network.flows(power) if flow.overloaded)
        cause = next((f"overload line {line}" for line in lines), "join two islands")
        return f"it would {cause} in period {troubled[0]}"
    return None


def _unconfirmed(task: Task, session: Session, contract: Contract) -> Script[str | None]:
    """A buyer's word does not bind the seller, so the seller is asked."""
    address, seconds = task.office.owner[contract.seller], task.office.mandate.gate_seconds
    query = Question(address, "query-ref", Agreement(contract))
    answers = yield Ask([query], Agreement, task.conversation(session.market.name), seconds, QUERY)
    answer = content_from(task, session.market.name, address, answers.get(address))
    return None if answer == Agreement(contract) else "the seller did not confirm these terms"
