"""Balancing: units are metered, energy is called against their imbalance, and they pay for it."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from ...markets.awards import awards_of, prices_of, steps_of
from ...markets.balancing import Activation, Deviation, activate, settle_imbalances
from ...markets.book import Book
from ...markets.events import shortages
from ...markets.room import margins_kw
from ...ontology.bids import Bid, Step
from ...ontology.concept import Side
from ...ontology.operations import Imbalance, SessionResult
from ...ontology.players import Forecast, Unit
from ...ontology.sessions import MarketPrice, Position, Session
from ..dialogue import Script
from ..office import Task
from .contract_net import Tender, announce, call_for_proposals
from .loads import Outlooks, ask_forecasts

References = dict[tuple[str, int], int | None]


def hold_balancing(task: Task, sessions: Sequence[Session]) -> Script[None]:
    """Take energy bids, meter every unit, activate in merit order and settle the imbalances."""
    (session,) = sessions
    market, minutes = session.market, session.period_minutes
    tender = yield from call_for_proposals(task, session, task.ledger)
    meters = yield from ask_forecasts(task, market.name, ["generator", "consumer"])
    references = _references(task)
    deviations = list(_deviations(task, session, meters, references))
    surplus = dict.fromkeys(session.periods, 0)
    for deviation in deviations:
        surplus[deviation.period] += deviation.surplus_kw
    up, down = (_offers(task, tender, side, meters, references) for side in ("sell", "buy"))
    called = activate(up, down, surplus, market.pricing, market.ties, minutes)
    charges = settle_imbalances(deviations, called, market.imbalance_price, minutes).charges
    imbalances = (Imbalance(at.unit, at.period, at.surplus_kw, at.amount_cents) for at in charges)
    result = replace(_result(session, up, down, called, surplus), imbalances=tuple(imbalances))
    task.events += shortages(result.prices, market.name)
    task.results.append(result)
    yield from announce(task, tender, result)


def _references(task: Task) -> References:
    """The day-ahead price of each unit, by unit and period."""
    prices = {(at.zone, at.period): at.price_cents for at in task.ledger.prices}
    periods = {period for _, period in prices}
    return {
        (name, period): prices.get((unit.zone, period), prices.get((unit.bus, period)))
        for name, unit in task.office.units.items()
        for period in periods
    }


def _deviations(
    task: Task, session: Session, meters: Outlooks, references: References
) -> Iterator[Deviation]:
    for period in session.periods:
        for name, unit in task.office.units.items():
            at = task.ledger.position(name, period)
            if surplus := _metered_kw(unit, at, meters.get((name, period))) - at.energy_kw:
                yield Deviation(name, period, surplus, references.get((name, period)))


def _metered_kw(unit: Unit, at: Position, meter: Forecast | None) -> int:
    """What a unit feeds in before any energy is called.

    A consumer takes its load, less any that was shed. A generator gives no more than it sold.
    """
    if meter and unit.kind == "consumer":
        return -max(0, meter.power_kw - at.redispatch_kw)
    if meter and unit.kind == "generator":
        return min(at.energy_kw, meter.power_kw)
    return at.energy_kw


def _offers(
    task: Task, tender: Tender, side: Side, meters: Outlooks, references: References
) -> Book:
    """One direction's offers, priced at what the operator pays, and cut to what units can give.

    Reserve whose holder bid no energy for it is called at the day-ahead price.
    """
    sign, direction = (1, "up") if side == "sell" else (-1, "down")
    levels: dict[tuple[str, int], list[tuple[int, int]]] = {}
    for bid in (each for each in tender.bids if each.side == side):
        for step in bid.steps:
            levels.setdefault((bid.unit, step.period), []).append((step.price_cents, step.power_kw))
    for at in task.ledger.positions_of(task.office.units):
        key = (at.unit, at.period)
        open_kw = at.open_up_kw if direction == "up" else at.open_down_kw
        unbid = open_kw - sum(kw for _, kw in levels.get(key, ()))
        if unbid > 0:
            levels.setdefault(key, []).append((references.get(key) or 0, unbid))
    for held in task.ledger.standbys:
        if held.direction == direction:
            level = (held.energy_price_cents, held.power_kw)
            levels.setdefault((held.unit, held.period), []).append(level)
    steps: dict[str, list[Step]] = {name: [] for name in task.office.units}
    for (name, period), offered in levels.items():
        left = _deliverable_kw(task, name, period, side, meters)
        for price, power in sorted((sign * price, power) for price, power in offered):
            if power := min(power, left):
                steps[name].append(Step(period, price, power))
                left -= power
    bids = [Bid(name, "sell", tuple(own)) for name, own in steps.items() if own]
    return task.office.book(tender.session, bids)


def _deliverable_kw(task: Task, name: str, period: int, side: Side, meters: Outlooks) -> int:
    unit, meter = task.office.units[name], meters.get((name, period))
    available = meter.power_kw if meter and unit.kind == "generator" else None
    output = _metered_kw(unit, task.ledger.position(name, period), meter)
    headroom, footroom = margins_kw(unit, Position(name, period, output), available)
    return max(0, headroom if side == "sell" else footroom)


def _result(
    session: Session, up: Book, down: Book, called: Activation, surplus: dict[int, int]
) -> SessionResult:
    """Both directions as one market, in which going down is a purchase at the energy's price."""
    (upward, up_trades), (downward, down_trades) = called
    prices = [replace(at, bought_kw=0) for at in prices_of(upward) if surplus[at.period] <= 0]
    prices += [_as_purchase(at) for at in prices_of(downward) if surplus[at.period] > 0]
    awards = [replace(award, side="buy") for award in awards_of(down, down_trades)]
    steps = [
        replace(step, side="buy", price_cents=-step.price_cents)
        for step in steps_of(down, downward.accepted_kw)
    ]
    return SessionResult(
        session,
        tuple(sorted(prices, key=lambda at: (at.period, at.zone))),
        (*awards_of(up, up_trades), *awards),
        (*steps_of(up, upward.accepted_kw), *steps),
    )


def _as_purchase(at: MarketPrice) -> MarketPrice:
    """A change of sign turns the interval of prices round."""
    quotes = (at.price_cents, at.high_cents, at.low_cents)
    price, low, high = (None if cents is None else -cents for cents in quotes)
    return replace(at, price_cents=price, low_cents=low, high_cents=high, sold_kw=0)
