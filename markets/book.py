"""The order book: every step of an auction, as columns of exact integers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ontology.bids import Bid, Conditions
from ..ontology.concept import Side

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]

ONE_ZONE = "system"


class Heading(NamedTuple):
    """What the steps of one bid have in common."""

    unit: str
    side: Side
    zone: str = ONE_ZONE
    name: str = ""
    conditions: Conditions | None = None


@dataclass(frozen=True, eq=False)
class Book:
    """Steps in their order of arrival. `bid` points into `headings`; the rest mirror `Step`."""

    headings: tuple[Heading, ...]
    bid: Ints
    period: Ints
    price_cents: Ints
    power_kw: Ints
    minimum_kw: Ints
    indivisible: Bools
    scheduled_stop: Bools

    @classmethod
    def of(cls, bids: Iterable[Bid], zones: Mapping[str, str] | None = None) -> "Book":
        """The book of these bids. `zones` gives each unit's zone, where there are several."""
        bids = list(bids)
        zones = zones or {}
        steps = [step for bid in bids for step in bid.steps]

        def column(name: str, kind: type) -> NDArray:
            return np.fromiter(map(attrgetter(name), steps), kind, len(steps))

        return cls(
            tuple(
                Heading(bid.unit, bid.side, zones.get(bid.unit, ONE_ZONE), bid.name, bid.conditions)
                for bid in bids
            ),
            np.repeat(np.arange(len(bids)), [len(bid.steps) for bid in bids]),
            *(column(name, np.int64) for name in ("period", "price_cents", "power_kw")),
            minimum_kw=column("minimum_kw", np.int64),
            indivisible=column("indivisible", np.bool_),
            scheduled_stop=column("scheduled_stop", np.bool_),
        )

    @cached_property
    def sells(self) -> Bools:
        """Whether each step is a sale."""
        return np.array([heading.side == "sell" for heading in self.headings], np.bool_)[self.bid]

    @cached_property
    def zones(self) -> tuple[str, ...]:
        """The zones that have bids, by name."""
        return tuple(sorted({heading.zone for heading in self.headings}))

    @cached_property
    def zone(self) -> Ints:
        """Each step's index in `zones`."""
        index = {name: number for number, name in enumerate(self.zones)}
        return np.array([index[heading.zone] for heading in self.headings], np.int64)[self.bid]

    @cached_property
    def rank(self) -> Ints:
        """Each step's place by its unit's and bid's name: a tie-break that ignores arrival."""
        names = [(heading.unit, heading.name) for heading in self.headings]
        place = {name: number for number, name in enumerate(sorted(set(names)))}
        return np.array([place[name] for name in names], np.int64)[self.bid]

    @property
    def is_simple(self) -> bool:
        """Whether every step stands alone and can be cut anywhere."""
        return not (
            any(heading.conditions for heading in self.headings)
            or self.minimum_kw.any()
            or self.indivisible.any()
        )


_COLUMNS = tuple(column.name for column in fields(Book) if column.name != "headings")


def simple_book(
    headings: tuple[Heading, ...], bid: Ints, period: Ints, price_cents: Ints, power_kw: Ints
) -> Book:
    """A book whose steps have no minimum, and are neither indivisible nor scheduled stops."""
    never = np.zeros(len(bid), np.bool_)
    return Book(headings, bid, period, price_cents, power_kw, np.zeros_like(bid), never, never)


def joined(first: Book, second: Book) -> Book:
    """The first book's steps, and then the second's."""
    columns = {
        name: np.concatenate((getattr(first, name), getattr(second, name))) for name in _COLUMNS
    }
    columns["bid"][len(first.bid) :] += len(first.headings)
    return Book(first.headings + second.headings, **columns)


def part_of(book: Book, steps: Bools) -> Book:
    """These steps of the book, with the headings that they have."""
    columns = {name: getattr(book, name)[steps] for name in _COLUMNS}
    used, columns["bid"] = np.unique(columns["bid"], return_inverse=True)
    return Book(tuple(book.headings[number] for number in used.tolist()), **columns)
