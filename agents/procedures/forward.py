"""Forward markets: an auction on the first day of each span, and delivery on every day of it."""

from collections.abc import Sequence
from datetime import timedelta

from msgspec.structs import replace

from ...markets.awards import awards_of, prices_of
from ...markets.calendar import trades_forward
from ...markets.clearing import Clearing, Rules, ZonePrice
from ...markets.contracts import forward_ledger
from ...markets.mechanisms import clear
from ...markets.settlement import settle
from ...ontology.bids import Bid, Step
from ...ontology.operations import Holding, SessionResult
from ...ontology.sessions import Session
from ..dialogue import Script
from ..office import Task
from .contract_net import announce, call_for_proposals
from .grid_check import send_dispatch
from .recording import in_every_period, result_of


def hold_forward(task: Task, sessions: Sequence[Session]) -> Script[None]:
    """Auction the product if a span begins today, and deliver today's part of it."""
    (session,) = sessions
    holdings = [each for each in task.ledger.holdings if each.market == session.market.name]
    bought: tuple[Holding, ...] = ()
    if trades_forward(task.office.mandate.calendar, session.market, session.day):
        bought = yield from _auction(task, session)
    result = replace(_delivery(task, session, [*holdings, *bought]), holdings=bought)
    task.results.append(result)
    yield from send_dispatch(task, result)


def _auction(task: Task, session: Session) -> Script[tuple[Holding, ...]]:
    office, market, flat = task.office, session.market, replace(session, periods=(1,))
    room = forward_ledger(task.ledger, office.units, session.periods)
    tender = yield from call_for_proposals(task, flat, room)
    # No capacity between zones is sold ahead, so each zone trades forward by itself.
    closed = (link._replace(forward_kw=0, backward_kw=0) for link in office.links(session.day, [1]))
    book = office.book(flat, tender.bids)
    clearing = clear(book, Rules(market.ties, market.price_rule, links=tuple(closed)))
    result = result_of(task, tender, book, clearing, settle(book, clearing, flat.period_minutes))
    yield from announce(task, tender, result)
    prices = {at.zone: at.price_cents or 0 for at in result.prices}
    last = session.day + timedelta(days=market.delivery_days - 1)
    return tuple(
        Holding(
            market.name, at.unit, at.side, at.accepted_kw, prices[office.units[at.unit].zone], last
        )
        for at in result.awards
        if at.accepted_kw
    )


def _delivery(task: Task, session: Session, holdings: Sequence[Holding]) -> SessionResult:
    bids = [
        Bid(at.unit, at.side, tuple(Step(p, at.price_cents, at.power_kw) for p in session.periods))
        for at in holdings
    ]
    book, prices = task.office.book(session, bids), []
    for zone in book.zones:
        here = [each for each in holdings if task.office.units[each.unit].zone == zone]
        if here:
            price = low = high = here[0].price_cents
            sold = sum(each.power_kw for each in here if each.side == "sell")
            bought = sum(each.power_kw for each in here) - sold
            prices += (
                ZonePrice(period, zone, price, low, high, sold, bought)
                for period in session.periods
            )
    clearing = Clearing(book.power_kw, tuple(prices))
    awards = awards_of(book, settle(book, clearing, session.period_minutes))
    return SessionResult(session, in_every_period(session, book.zones, prices_of(clearing)), awards)
