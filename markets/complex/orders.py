"""The bids of a book whose steps are tied together, in an order that ignores their arrival."""

from dataclasses import dataclass, field

import numpy as np

from ...ontology.bids import Bid, Conditions, Step
from ..book import Book, Heading, Ints
from .checks import fault_in


class IllFormedBid(ValueError):
    """A bid's conditions contradict each other or its steps."""


@dataclass(eq=False)
class Order:
    """A bid with conditions, minimums or indivisible steps.

    `rows` are its steps that have power, by period and then best price first. `floor_kw` is what
    each must trade if the order trades at all.
    """

    bid: int
    heading: Heading
    conditions: Conditions
    rows: Ints
    floor_kw: Ints
    parent: "Order | None" = None
    children: list["Order"] = field(default_factory=list)

    @property
    def sign(self) -> int:
        """1 for a sale and -1 for a purchase."""
        return 1 if self.heading.side == "sell" else -1

    @property
    def fixed_cents(self) -> int:
        """What the order must earn beyond its steps' own prices."""
        return self.conditions.scalable.fixed_cents if self.conditions.scalable else 0

    @property
    def is_switched(self) -> bool:
        """Whether letting the order trade is a yes-or-no decision."""
        return bool(self.conditions.block or self.fixed_cents or self.floor_kw.any())

    @property
    def group(self) -> tuple[str, str] | None:
        """The exclusive group that the order is in."""
        block = self.conditions.block
        return (
            (self.heading.unit, block.exclusive_group) if block and block.exclusive_group else None
        )

    def family(self) -> list["Order"]:
        """The order and all the blocks that descend from it."""
        members: list[Order] = [self]
        for member in members:
            members.extend(member.children)
        return members


def orders_in(book: Book) -> list[Order]:
    """The book's orders, with linked blocks joined to their parents."""
    tied = np.array([heading.conditions is not None for heading in book.headings], np.bool_)
    tied[book.bid[(book.minimum_kw > 0) | book.indivisible]] = True
    rows = np.flatnonzero(tied[book.bid])
    merit = np.where(book.sells, book.price_cents, -book.price_cents)
    keys = (book.scheduled_stop, book.indivisible, book.power_kw, merit, book.period, book.bid)
    rows = rows[np.lexsort([key[rows] for key in keys])]
    numbers = np.flatnonzero(tied).tolist()
    rows_of = dict(
        zip(numbers, np.split(rows, book.bid[rows].searchsorted(numbers[1:])), strict=False)
    )
    bids = {number: _bid(book, number, rows_of[number]) for number in numbers}
    if fault := fault_in(list(bids.values())):
        raise IllFormedBid(fault)

    numbers.sort(key=lambda number: (bids[number].unit, bids[number].name, repr(bids[number])))
    orders = [_order(book, number, rows_of[number]) for number in numbers]
    blocks = {(one.heading.unit, one.heading.name): one for one in orders if one.conditions.block}
    for order in orders:
        if order.conditions.block and order.conditions.block.parent:
            order.parent = blocks[order.heading.unit, order.conditions.block.parent]
            order.parent.children.append(order)
    return orders


def fill(period: Ints, room_kw: Ints, totals_kw: Ints) -> Ints:
    """Spread each period's total over steps that are sorted by period, the first steps first.

    >>> fill(np.array([1, 1, 2]), np.array([5, 5, 5]), np.array([0, 7, 3])).tolist()
    [5, 2, 3]
    """
    before = np.cumsum(room_kw) - room_kw
    before -= before[period.searchsorted(period)]
    return np.clip(totals_kw[period] - before, 0, room_kw)


def by_period_kw(period: Ints, power_kw: Ints, length: int = 0) -> Ints:
    """The sum of the power in each period, indexed by period."""
    return np.bincount(period, power_kw, length).astype(np.int64)


def _bid(book: Book, number: int, rows: Ints) -> Bid:
    heading = book.headings[number]
    figures = (book.period, book.price_cents, book.power_kw, book.minimum_kw)
    columns = [part[rows].tolist() for part in (*figures, book.indivisible, book.scheduled_stop)]
    return Bid(
        heading.unit, heading.side, tuple(map(Step, *columns)), heading.name, heading.conditions
    )


def _order(book: Book, number: int, rows: Ints) -> Order:
    heading = book.headings[number]
    minimums = by_period_kw(book.period[rows], book.minimum_kw[rows])
    rows = rows[book.power_kw[rows] > 0]
    floor = fill(book.period[rows], book.power_kw[rows], minimums)
    floor = np.where(book.indivisible[rows] & (floor > 0), book.power_kw[rows], floor)
    return Order(number, heading, heading.conditions or Conditions(), rows, floor)
