"""Reserve products: what a unit offers for several periods at once, and what it then holds."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from .book import Book, Ints, simple_book
from .shares import first_kilowatts


def product_spans(periods: Iterable[int], length: int) -> list[tuple[int, ...]]:
    """Rising periods, grouped into products of a length that are counted from period 1.

    >>> product_spans([2, 3, 4, 5], 2)
    [(2,), (3, 4), (5,)]
    """
    return [tuple(span) for _, span in groupby(periods, lambda period: (period - 1) // length)]


def product_offers(book: Book, rows: Sequence[Ints]) -> Book:
    """The offers for a product, given the rows of each of its periods.

    A unit offers its nth kilowatt if it does so in every period. The price is the sum of that
    kilowatt's prices, which ranks as their mean does and stays whole.
    """
    if len(rows) == 1:
        (only,) = rows
        return _book_like(book, book.bid[only], book.price_cents[only], book.power_kw[only])
    ladders = [unit_ladders(book, here) for here in rows]
    steps = [np.zeros((3, 0), np.int64)]
    for unit, first in ladders[0].items():
        if all(unit in period for period in ladders):
            reaches = [np.cumsum(book.power_kw[period[unit]]) for period in ladders]
            edges = np.unique(np.concatenate(reaches))
            edges = edges[edges <= min(reach[-1] for reach in reaches)]
            price = sum(
                book.price_cents[period[unit]][reach.searchsorted(edges)]
                for period, reach in zip(ladders, reaches, strict=True)
            )
            bid = book.bid[first][reaches[0].searchsorted(edges)]
            steps.append(np.array([bid, price, np.diff(edges, prepend=0)]))
    return _book_like(book, *np.hstack(steps))


def spread_awards(
    book: Book, rows: Sequence[Ints], offers: Book, awarded: Ints, accepted: Ints
) -> None:
    """Write each unit's award into `accepted`, on its cheapest steps of every period."""
    if len(rows) == 1:
        accepted[rows[0]] = awarded
        return
    totals: dict[str, int] = {}
    for step in np.flatnonzero(awarded):
        unit = offers.headings[offers.bid[step]].unit
        totals[unit] = totals.get(unit, 0) + int(awarded[step])
    for here in rows:
        ladders = unit_ladders(book, here)
        for unit, total in totals.items():
            accepted[ladders[unit]] = first_kilowatts(book.power_kw[ladders[unit]], total)


def unit_ladders(book: Book, rows: Ints) -> dict[str, Ints]:
    """Each unit's rows from its cheapest to its dearest, with the units in order of arrival."""
    units = [heading.unit for heading in book.headings]
    ladders: dict[str, list[int]] = {units[bid]: [] for bid in book.bid[rows].tolist()}
    ordered = rows[np.lexsort((book.power_kw[rows], book.rank[rows], book.price_cents[rows]))]
    for row, bid in zip(ordered.tolist(), book.bid[ordered].tolist(), strict=True):
        ladders[units[bid]].append(row)
    return {unit: np.array(ladder) for unit, ladder in ladders.items()}


def _book_like(book: Book, bid: Ints, price_cents: Ints, power_kw: Ints) -> Book:
    """Simple steps of one period, under the headings of `book`."""
    return simple_book(book.headings, bid, np.ones_like(bid), price_cents, power_kw)
