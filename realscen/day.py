"""One real day-ahead auction, ready to clear. Published prices play no part in it."""

from dataclasses import dataclass
from datetime import date

from ..markets.book import Book, joined
from ..markets.clearing import Rules
from .omie.bids import parse_bids
from .omie.files import MarketFile
from .omie.finder import Catalogue
from .replaying.books import book_of
from .replaying.borders import FRANCE, Source, borders_of

__all__ = ["FRANCE", "RealDay", "Source", "load_day"]


@dataclass(frozen=True, eq=False)
class RealDay:
    """`clear(day.book, day.rules)` replays the day.

    The book's headings carry the unit code, the zone (ES or PT), a name that is unique in the day,
    and the conditions. The exchange with France is the simple bids of the unit `FRANCE`, in ES.
    The rules hold the link from ES to PT, and the French prices, if known, as references.
    """

    day: date
    periods: int
    book: Book
    rules: Rules
    source: Source
    files: tuple[MarketFile, ...]


def load_day(catalogue: Catalogue, day: date) -> RealDay:
    """The day's auction from its CAB and DET files, and whatever is known of its borders."""
    files = catalogue.bid_files(day)
    bids = parse_bids(*files)
    borders = borders_of(catalogue, bids)
    rules = Rules(
        price_rule="reference",
        references=borders.french_cents,
        links=borders.links,
        period_minutes=bids.period_minutes,
    )
    book = joined(book_of(bids), Book.of(borders.bids, {FRANCE: "ES"}))
    return RealDay(day, bids.periods, book, rules, borders.source, files + borders.files)
