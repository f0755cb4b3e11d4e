"""The rules that an auction is cleared under, and what a clearing finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .book import Ints

Ties = Literal["pro-rata", "first-come"]
PriceRule = Literal["lowest", "midpoint", "reference"]
Quote = tuple[int, int, int] | tuple[None, None, None]
"""A price, and the lowest and highest that would clear."""

NO_QUOTE = (None, None, None)


class Link(NamedTuple):
    """How much power may flow between two zones in one period, in each direction."""

    source: str
    target: str
    period: int
    forward_kw: int
    backward_kw: int


@dataclass(frozen=True)
class Rules:
    """Without links all zones are one market; with any, zones trade only over their links.

    `references` holds the price, by period, that the `reference` rule prefers.
    """

    ties: Ties = "pro-rata"
    price_rule: PriceRule = "lowest"
    references: Mapping[int, int] = field(default_factory=dict)
    links: tuple[Link, ...] = ()
    period_minutes: int = 60
    time_limit_seconds: float = 60.0

    def pick_price(self, period: int, low: int, high: int) -> int:
        """The price that the rule picks among those that clear the period. Half cents round up."""
        if self.price_rule == "lowest":
            return low
        reference = self.references.get(period) if self.price_rule == "reference" else None
        if reference is not None and low <= reference <= high:
            return reference
        return (low + high + 1) // 2


class ZonePrice(NamedTuple):
    """One zone in one period. With no trade there is no price, and no interval."""

    period: int
    zone: str
    price_cents: int | None
    low_cents: int | None
    high_cents: int | None
    sold_kw: int
    bought_kw: int
    shortfall_kw: int = 0


class LinkFlow(NamedTuple):
    """The power that a link carries, positive from its source to its target."""

    link: Link
    flow_kw: int


class Removal(NamedTuple):
    """A bid, by its index in the book's headings, that its conditions kept from trading."""

    bid: int
    reason: str


@dataclass(frozen=True, eq=False)
class Clearing:
    """The accepted power of each step in the book, and the prices by period and zone.

    `optimal` is false when the solver's time ran out: the result is valid, but may not be the best.
    """

    accepted_kw: Ints
    prices: tuple[ZonePrice, ...]
    flows: tuple[LinkFlow, ...] = ()
    removals: tuple[Removal, ...] = ()
    optimal: bool = True
