"""Turning a clearing into a session's result and its events."""

from collections.abc import Iterable

from ...markets.awards import awards_of, prices_of, steps_of
from ...markets.book import Book
from ...markets.clearing import Clearing
from ...markets.events import events_of
from ...markets.settlement import Trades
from ...ontology.operations import SessionResult, Standby
from ...ontology.sessions import MarketPrice, Session
from ..addresses import address_of
from ..office import Task
from .contract_net import Tender


def result_of(
    task: Task, tender: Tender, book: Book, clearing: Clearing, trades: Trades
) -> SessionResult:
    """The result of a tender whose bids make up `book`. What went amiss is recorded."""
    session, name = tender.session, tender.session.market.name
    office = task.office
    owners = {unit: office.names[address] for unit, address in office.owner.items()}
    for event in events_of(book, clearing, name, owners):
        task.events.append(event)
        if event.player:
            tender.explain(address_of(event.player), event.reason)
    prices = in_every_period(session, book.zones, prices_of(clearing))
    awards, steps = awards_of(book, trades), steps_of(book, clearing.accepted_kw)
    return SessionResult(session, prices, awards, steps, _standbys(tender, clearing))


def in_every_period(
    session: Session, zones: Iterable[str], prices: Iterable[MarketPrice]
) -> tuple[MarketPrice, ...]:
    """The prices by period and zone, with an empty one wherever nobody bid."""
    found = {(at.period, at.zone): at for at in prices}
    names = sorted({*zones, *(zone for _, zone in found)})
    return tuple(
        found.get((period, zone)) or MarketPrice(period, zone)
        for period in session.periods
        for zone in names
    )


def _standbys(tender: Tender, clearing: Clearing) -> tuple[Standby, ...]:
    market = tender.session.market
    if not market.two_part:
        return ()
    steps = ((bid.unit, step) for bid in tender.bids for step in bid.steps)
    return tuple(
        Standby(unit, step.period, market.direction, held, step.energy_price_cents or 0)
        for (unit, step), held in zip(steps, clearing.accepted_kw.tolist(), strict=True)
        if held
    )
