"""The System Operator's check of a dispatch, and the redispatch that removes its overloads."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ...ontology.bids import Step
from ...ontology.concept import in_mw
from ...ontology.operations import CheckDispatch, Flow, Outcome, SessionResult, Standing
from ...ontology.sessions import Award, Market, Session
from ..addresses import SYSTEM_OPERATOR
from ..dialogue import Ask, Question, Script, reason_in
from ..office import Task
from ..role import RunFailed
from .contract_net import Tender, announce, call_for_proposals

if TYPE_CHECKING:
    from ...markets.grid import Network, Redispatch

REDISPATCH = "redispatch"


def send_dispatch(task: Task, result: SessionResult) -> Script[None]:
    """Give the System Operator a session's awards, and take what it did into the report."""
    name = result.session.market.name
    standing = task.ledger.standing() if task.office.mandate.grid else Standing()
    question = Question(
        SYSTEM_OPERATOR, "request", CheckDispatch(result.session, standing, result.awards)
    )
    answers = yield Ask(
        [question], Outcome, task.conversation(f"{name}/dispatch"), crowd=len(task.office.names)
    )
    outcome = answers[SYSTEM_OPERATOR].content
    if not isinstance(outcome, Outcome):
        raise RunFailed(f"the dispatch was not checked: {reason_in(answers[SYSTEM_OPERATOR])}")
    task.results += outcome.results
    task.flows += outcome.flows
    task.events += outcome.events


def check_dispatch(task: Task, session: Session, awards: Iterable[Award]) -> Script[None]:
    """Run the power flow of all positions, and redispatch what the grid cannot carry."""
    network, grid = task.office.network, task.office.mandate.grid
    if network is None or grid is None:
        return
    task.ledger.add_awards(session.market, awards)
    if troubled := troubled_periods(network, injections(task, session.periods)):
        parent = session.market
        floor, cap = parent.floor_cents, parent.cap_cents
        market = Market(REDISPATCH, REDISPATCH, parent.order, floor_cents=floor, cap_cents=cap)
        extra = Session(session.day, market, troubled, session.period_minutes)
        tender = yield from call_for_proposals(task, extra, task.ledger)
        result = _redispatch(task, network, tender, parent.name)
        task.results.append(result)
        task.ledger.add_result(result)
        yield from announce(task, tender, result)
    final = injections(task, session.periods)
    for at in network.flows(final):
        task.flows.append(Flow(at.line, at.period, at.flow_kw, at.limit_kw))
        if at.overloaded:
            power, limit = in_mw(at.flow_kw), in_mw(at.limit_kw or 0)
            reason = f"line {at.line} still carries {power} after redispatch; its limit is {limit}"
            task.note("overload", reason, session.market.name, period=at.period)
    if task.office.mandate.ac_check:
        from ...markets.grid import ac_check

        for finding in ac_check(grid, final):
            task.note("ac-check", str(finding), session.market.name, period=finding.period)


def injections(task: Task, periods: Iterable[int]) -> dict[tuple[str, int], int]:
    """The net power that the positions put into each bus, by bus and period."""
    power: dict[tuple[str, int], int] = {}
    for period in periods:
        for name, unit in task.office.units.items():
            energy = task.ledger.position(name, period).energy_kw
            power[unit.bus, period] = power.get((unit.bus, period), 0) + energy
    return power


def troubled_periods(network: "Network", power: dict[tuple[str, int], int]) -> tuple[int, ...]:
    """The periods in which a line is overloaded, or an island does not balance."""
    overloaded = {flow.period for flow in network.flows(power) if flow.overloaded}
    stranded = {at for at, kw in network.by_period(power).items() if network.surplus(kw).any()}
    return tuple(sorted(overloaded | stranded))


def _redispatch(task: Task, network: "Network", tender: Tender, after: str) -> SessionResult:
    from ...markets.grid import Unit, redispatch

    session = tender.session
    offers: dict[tuple[str, str], list[Step]] = {}
    for bid in tender.bids:
        offers.setdefault((bid.unit, bid.side), []).extend(bid.steps)
    units = [
        Unit(
            name,
            unit.bus,
            {period: task.ledger.position(name, period).energy_kw for period in session.periods},
            offers.get((name, "sell"), ()),
            offers.get((name, "buy"), ()),
            session.market.cap_cents if unit.voll_cents is None else unit.voll_cents,
        )
        for name, unit in task.office.units.items()
    ]
    done = redispatch(network, units, session.period_minutes)
    _note_causes(task, done, after)
    awards = tuple(
        Award(unit, "sell" if change > 0 else "buy", period, abs(change), abs(change), cost)
        for period, unit, change, cost, _, _ in done.moves
    )
    return SessionResult(session, awards=awards)


def _note_causes(task: Task, done: "Redispatch", market: str) -> None:
    for period, line, flow, limit in done.overloads:
        reason = f"line {line} would carry {in_mw(flow)}; its limit is {in_mw(limit or 0)}"
        task.note("overload", reason, market, period=period)
    for period, buses, surplus in done.imbalances:
        trade = f"{'export' if surplus > 0 else 'import'} {in_mw(abs(surplus))}"
        reason = f"the island of bus {buses[0]} would {trade}, and no line leads there"
        task.note("overload", reason, market, period=period)
    for move in done.moves:
        owner, cause = task.office.owner[move.unit], "as no offer relieves the grid"
        if move.shed_kw:
            reason = f"{in_mw(move.shed_kw)} of {move.unit} is shed, {cause}"
            task.note("load-shedding", reason, market, owner, move.period)
        if move.curtailed_kw:
            reason = f"{in_mw(move.curtailed_kw)} of {move.unit} is curtailed, {cause}"
            task.note("curtailment", reason, market, owner, move.period)
