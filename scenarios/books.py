"""Order books from a table of bids that belongs to no scenario."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from ..markets.book import Book
from ..markets.complex.checks import fault_in
from ..markets.validation import is_simple
from ..ontology.bids import Bid
from ..ontology.operations import Interconnection
from ..ontology.sessions import Market
from .bid_table import ListedBid, read_bids
from .condition_table import add_conditions
from .period_tables import read_links
from .tables import Spelling, Table


class ListedBooks(NamedTuple):
    """A book for each day and market that the table names, and the owner of each unit."""

    books: dict[tuple[date | None, str], Book]
    owners: dict[str, str]


def read_books(
    bids: tuple[Path, Spelling], conditions: tuple[Path, Spelling] | None, pool: str
) -> ListedBooks:
    """The table's books, with their steps in the order of its rows."""
    markets: dict[str, Market] = {}

    def place(_table: Table, _line: int, _day: date | None, name: str, _period: object) -> Market:
        if name not in markets:
            markets[name] = Market(name or "day-ahead", "day-ahead", pool=pool)
        return markets[name]

    listed, table = read_bids(*bids, place)
    if not listed and not table.faults:
        table.fault(None, "", "the table has no bids")
    if any(each.zone for each in listed):
        for each in listed:
            if not each.zone:
                table.fault(each.lines[0], "zone", "other bids have a zone, so this needs one")
    table.check()
    if conditions:
        _, their_table = add_conditions(*conditions, place, listed)
        their_table.check()
    sessions: dict[tuple[date | None, str], list[ListedBid]] = {}
    for each in listed:
        sessions.setdefault((each.key.day, each.key.market.name), []).append(each)
    zones = {each.key.unit: each.zone for each in listed if each.zone}
    books = {key: Book.of(_in_row_order(own, table), zones) for key, own in sessions.items()}
    table.check()
    by_day = sorted(books.items(), key=lambda item: item[0][0] or date.min)
    return ListedBooks(dict(by_day), {each.key.unit: each.key.player for each in listed})


def read_book_links(source: tuple[Path, Spelling], books: ListedBooks) -> list[Interconnection]:
    """The links between the books' zones."""
    zones = {zone for book in books.books.values() for zone in book.zones}
    links, table = read_links(*source, zones, lambda *_: True)
    table.check()
    return links


def _in_row_order(listed: list[ListedBid], table: Table) -> list[Bid]:
    """Simple steps stand alone, so that first-come ties go by row and not by bidder."""
    bids: list[tuple[int, Bid]] = []
    tied: dict[str, list[tuple[int, Bid]]] = {}
    for each in listed:
        bid = each.bid()
        if is_simple(bid):
            rows = zip(each.lines, each.steps, strict=True)
            bids += ((line, Bid(bid.unit, bid.side, (step,), bid.name)) for line, step in rows)
        else:
            tied.setdefault(bid.unit, []).append((each.lines[0], bid))
    for own in tied.values():
        bids += own
        if reason := fault_in([bid for _, bid in own]):
            table.fault(own[0][0], "bid", reason)
    return [bid for _, bid in sorted(bids, key=lambda pair: pair[0])]
