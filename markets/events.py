"""What a clearing has to report besides its prices."""

from collections.abc import Iterable, Iterator, Mapping

from ..ontology.concept import in_mw
from ..ontology.operations import Event
from ..ontology.sessions import MarketPrice
from .book import Book
from .clearing import Clearing, ZonePrice


def events_of(
    book: Book, clearing: Clearing, market: str, owners: Mapping[str, str]
) -> Iterator[Event]:
    """Removed bids, a solver out of time, and shortages. A unit with no owner is its own."""
    for bid, reason in clearing.removals:
        unit, name = book.headings[bid].unit, book.headings[bid].name
        label = f"{unit} ({name})" if name else unit
        yield Event("removed-bid", f"{label}: {reason}", market, owners.get(unit, unit))
    if not clearing.optimal:
        reason = "the solver's time ran out: the result is valid, but a better one may exist"
        yield Event("time-limit", reason, market)
    yield from shortages(clearing.prices, market)


def shortages(prices: Iterable[ZonePrice | MarketPrice], market: str) -> Iterator[Event]:
    """Each period in which the offers did not cover what had to be bought."""
    short: dict[int, int] = {}
    for at in prices:
        if at.shortfall_kw:
            short[at.period] = short.get(at.period, 0) + at.shortfall_kw
    for period, power in short.items():
        yield Event("shortage", f"the offers fall {in_mw(power)} short", market, "", period)
