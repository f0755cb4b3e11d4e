"""One gate of energy and reserve auctions, cleared apart or together."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from ...markets.awards import link_flow, link_name
from ...markets.clearing import Clearing, Link, Rules
from ...markets.ledger import Ledger
from ...markets.mechanisms import clear
from ...markets.reserve import ReserveRules, clear_reserve
from ...markets.room import margins_kw
from ...markets.settlement import settle
from ...ontology.operations import SessionResult
from ...ontology.sessions import NODAL, Session
from ..dialogue import Script
from ..office import Task
from .contract_net import Tender, announce, call_for_proposals
from .grid_check import injections, send_dispatch
from .loads import ask_forecasts, consumers_in, total_kw
from .recording import result_of

Needs = dict[int, int]
Rooms = dict[tuple[str, int], tuple[int, int]]


def hold_auctions(task: Task, sessions: Sequence[Session]) -> Script[None]:
    """Call for reserve, then for energy, and clear only when every bid is in."""
    reserves: list[tuple[Tender, Needs]] = []
    energy: Tender | None = None
    shared = sessions[0].market.gate == "same"
    view = Ledger(task.ledger.standing()) if shared else task.ledger
    in_turn = sorted(sessions, key=lambda each: (each.market.kind != "reserve", each.market.name))
    for session in in_turn:
        if session.market.kind != "reserve":
            energy = yield from call_for_proposals(task, session, view)
            continue
        needs = yield from _requirement(task, session)
        tender = yield from call_for_proposals(task, session, view)
        reserves.append((tender, needs))
        if shared:
            for bid in tender.bids:
                view.set_aside(session.market, bid.unit, [bid])
    if energy and energy.session.market.gate == "co-optimised":
        results = yield from _clear_together(task, energy, reserves)
    else:
        results = [_clear_reserve(task, *reserve) for reserve in reserves]
        results += [_clear_energy(task, energy)] if energy else []
    task.results += results
    held = results[: len(reserves)]
    for (tender, _), result in zip(reserves, held, strict=True):
        yield from announce(task, tender, result)
    if energy:
        yield from announce(task, energy, results[-1])
        for result in held:
            task.ledger.add_result(result)
        yield from send_dispatch(task, results[-1])


def _requirement(task: Task, session: Session) -> Script[Needs]:
    market = session.market
    stated = {at: task.office.setting(session, at).requirement_kw for at in session.periods}
    needs = {at: market.requirement_kw if kw is None else kw for at, kw in stated.items()}
    forecasts = {}
    if None in needs.values():
        forecasts = yield from ask_forecasts(task, market.name, ["consumer"])
    share = market.requirement_permille
    return {
        period: total_kw(consumers_in(task, forecasts, period), share) if kw is None else kw
        for period, kw in needs.items()
    }


def _clear_reserve(task: Task, tender: Tender, needs: Needs) -> SessionResult:
    market, minutes = tender.session.market, tender.session.period_minutes
    product = market.product_hours * 60 // minutes if market.product_hours else 1
    rules = ReserveRules(market.pricing, product, market.minimum_award_kw, market.ties, minutes)
    book = task.office.book(tender.session, tender.bids)
    return result_of(task, tender, book, *clear_reserve(book, needs, rules))


def _clear_energy(task: Task, tender: Tender) -> SessionResult:
    session, network = tender.session, task.office.network
    book, rules = task.office.book(session, tender.bids), _rules(task, session)
    if session.market.pool == NODAL and network:
        from ...markets.grid import nodal

        clearing = nodal(book, rules, network, base=injections(task, session.periods))
    else:
        clearing = clear(book, rules, session.market.pool)
    _record_flows(task, session, clearing)
    return result_of(task, tender, book, clearing, settle(book, clearing, session.period_minutes))


def _clear_together(
    task: Task, energy: Tender, reserves: Sequence[tuple[Tender, Needs]]
) -> Script[list[SessionResult]]:
    from ...markets.joint import Reserve, clear_jointly

    office, session = task.office, energy.session
    book = office.book(session, energy.bids)
    wanted = [
        Reserve(office.book(tender.session, tender.bids), needs, tender.session.market.direction)
        for tender, needs in reserves
    ]
    holders = {bid.unit for tender, _ in reserves for bid in tender.bids}
    room = yield from _shared_room(task, session, holders)
    inelastic = session.market.pool == "asymmetric"
    clearing, held = clear_jointly(book, wanted, room, _rules(task, session), inelastic)
    _record_flows(task, session, clearing)
    results = [
        result_of(task, tender, offers, *cleared)
        for (tender, _), (offers, _, _), cleared in zip(reserves, wanted, held, strict=True)
    ]
    trades = settle(book, clearing, session.period_minutes)
    return [*results, result_of(task, energy, book, clearing, trades)]


def _shared_room(task: Task, session: Session, holders: Iterable[str]) -> Script[Rooms]:
    """What these units have for energy and reserve together. A generator has its forecast."""
    forecasts = yield from ask_forecasts(task, session.market.name, ["generator"])
    room: Rooms = {}
    for name in sorted(holders):
        unit = task.office.units[name]
        for period in session.periods:
            at = forecasts.get((name, period)) if unit.kind == "generator" else None
            position = task.ledger.position(name, period)
            room[name, period] = margins_kw(unit, position, at.power_kw if at else None)
    return room


def _rules(task: Task, session: Session) -> Rules:
    office, market = task.office, session.market
    stated = {at: office.setting(session, at).reference_cents for at in session.periods}
    links = []
    for link in office.links(session.day, session.periods):
        used = _flow_kw(task, link)
        links.append(
            link._replace(forward_kw=link.forward_kw - used, backward_kw=link.backward_kw + used)
        )
    return Rules(
        market.ties,
        market.price_rule,
        {period: price for period, price in stated.items() if price is not None},
        tuple(links),
        session.period_minutes,
        office.mandate.solver_seconds,
    )


def _record_flows(task: Task, session: Session, clearing: Clearing) -> None:
    added = {(link_name(link), link.period): kw for link, kw in clearing.flows}
    for link in task.office.links(session.day, session.periods):
        flow = link_flow(link, _flow_kw(task, link) + added.get((link_name(link), link.period), 0))
        task.flows.append(replace(flow, line=task.office.link_label(link)))


def _flow_kw(task: Task, link: Link) -> int:
    """What earlier markets have put on a link."""
    flow = task.ledger.flows.get((link.period, task.office.link_label(link)))
    return flow.flow_kw if flow else 0
