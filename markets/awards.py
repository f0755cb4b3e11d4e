"""A clearing told in the ontology's terms, for messages and result tables."""

from itertools import starmap

import numpy as np

from ..ontology.operations import BidResult, Flow
from ..ontology.sessions import Award, MarketPrice
from .book import Book, Ints
from .clearing import Clearing, Link
from .settlement import Trades


def awards_of(book: Book, trades: Trades) -> tuple[Award, ...]:
    """One award for each unit, side and period that was bid."""
    figures = (trades.period, trades.offered_kw, trades.accepted_kw, trades.amount_cents)
    names = (_heading(book, trades.bid, field) for field in ("unit", "side"))
    return tuple(map(Award, *names, *(column.tolist() for column in figures)))


def steps_of(book: Book, accepted_kw: Ints) -> tuple[BidResult, ...]:
    """Every step of a book with its accepted power, by period, then unit and price."""
    rows = np.lexsort(
        (accepted_kw, book.power_kw, book.price_cents, book.sells, book.rank, book.period)
    )
    figures = (book.period, book.price_cents, book.power_kw, accepted_kw)
    names = (_heading(book, book.bid[rows], field) for field in ("unit", "zone", "side"))
    return tuple(map(BidResult, *names, *(column[rows].tolist() for column in figures)))


def prices_of(clearing: Clearing) -> tuple[MarketPrice, ...]:
    """The prices by period and zone."""
    return tuple(starmap(MarketPrice, clearing.prices))


def link_name(link: Link) -> str:
    """What flows.csv calls an interconnection."""
    return f"{link.source}-{link.target}"


def link_flow(link: Link, flow_kw: int) -> Flow:
    """A link's flow, with its limit in the direction of that flow."""
    limit = link.forward_kw if flow_kw >= 0 else link.backward_kw
    return Flow(link_name(link), link.period, flow_kw, limit)


def _heading(book: Book, bids: Ints, field: str) -> list:
    return np.array([getattr(heading, field) for heading in book.headings], object)[bids].tolist()
