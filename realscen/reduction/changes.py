"""Making a what-if's changes to the full day, conditions and all, before it is cleared."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from msgspec.structs import replace as amend

from ...markets.book import Book, Heading, joined, part_of
from ...markets.clearing import Link
from ...ontology.bids import Bid, Step
from ...ontology.concept import kw
from ..day import FRANCE, RealDay
from .register import EXCHANGE, Register, bidder_of
from .what_if import FRENCH, PORTUGUESE, WhatIf, border_of


def changed(day: RealDay, what_if: WhatIf, register: Register) -> RealDay:
    """The day with the changes made, and without the steps and bids that have no power."""
    book, rules = day.book, day.rules
    links = {border_of(name): kw(mw) for name, mw in what_if.links.items()}
    technologies = {name.casefold(): scale for name, scale in what_if.scale_technology.items()}
    dropped = {code.upper() for code in what_if.drop_units}
    if FRENCH in links:
        dropped.add(FRANCE)

    def scale_of(heading: Heading) -> float:
        technology = register[bidder_of(heading)].technology
        is_load = heading.side == "buy" and technology not in ("pumping", EXCHANGE)
        scale = technologies.get(technology, 1) * (what_if.scale_demand if is_load else 1)
        return 0 if heading.unit.upper() in dropped else scale

    scales = [scale_of(heading) for heading in book.headings]
    by_step = np.array(scales, float)[book.bid]
    book = replace(
        book,
        headings=tuple(map(_scaled, book.headings, scales)),
        power_kw=np.rint(book.power_kw * by_step).astype(np.int64),
        minimum_kw=np.rint(book.minimum_kw * by_step).astype(np.int64),
    )
    if power := links.get(FRENCH):
        book = _with_france(book, rules.references, power)
    if (power := links.get(PORTUGUESE)) is not None:
        periods = range(1, day.periods + 1)
        rules = replace(rules, links=tuple(Link("ES", "PT", n, power, power) for n in periods))
    return replace(day, book=part_of(book, book.power_kw > 0), rules=rules)


def _scaled(heading: Heading, scale: float) -> Heading:
    """A plant twice the size has twice the fixed costs, and ramps twice as fast."""
    terms = heading.conditions
    if terms is None or scale == 1:
        return heading
    for name in ("minimum_income", "scalable"):
        if term := getattr(terms, name):
            larger = amend(term, fixed_cents=round(term.fixed_cents * scale))
            terms = amend(terms, **{name: larger})
    if ramp := terms.gradient:
        up, down = round(ramp.up_kw_per_minute * scale), round(ramp.down_kw_per_minute * scale)
        terms = amend(terms, gradient=amend(ramp, up_kw_per_minute=up, down_kw_per_minute=down))
    return heading._replace(conditions=terms)


def _with_france(book: Book, french_cents: Mapping[int, int], power_kw: int) -> Book:
    steps = tuple(Step(period, price, power_kw) for period, price in french_cents.items())
    both = (Bid(FRANCE, "sell", steps, "import"), Bid(FRANCE, "buy", steps, "export"))
    return joined(book, Book.of(both, {FRANCE: "ES"}))
