"""What-ifs. They change the full day, conditions and all, before it is cleared and reduced."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from msgspec.structs import replace as amend

from ...markets.book import Book, Heading, joined, part_of
from ...markets.clearing import Link
from ...markets.registry import suggest
from ...ontology.bids import Bid, Step
from ...ontology.concept import kw
from ...scenarios.faults import Fault
from ..day import FRANCE, RealDay, Source
from .register import EXCHANGE, Register, bidder_of

_PORTUGUESE, _FRENCH = "ES-PT", "ES-FR"
_MOST_SCALE, _MOST_LINK_MW = 100, 1_000_000


@dataclass(frozen=True)
class WhatIf:
    """Changes to a real day.

    `scale_demand` multiplies all purchases but pumping and exports to France. `scale_technology`
    multiplies the bids of technologies, by name. `links` has the MW of ES-PT or ES-FR, both ways.
    """

    scale_demand: float = 1.0
    scale_technology: Mapping[str, float] = field(default_factory=dict)
    drop_units: Collection[str] = ()
    links: Mapping[str, float] = field(default_factory=dict)

    def options(self) -> list[str]:
        """These changes as the command line takes them."""
        pairs = [
            *([("--scale-demand", f"{self.scale_demand:.12g}")] if self.scale_demand != 1 else []),
            *(("--scale-technology", f"{t}={x:.12g}") for t, x in self.scale_technology.items()),
            *(("--drop-unit", code) for code in self.drop_units),
            *(("--link", f"{name}={mw:.12g}") for name, mw in self.links.items()),
        ]
        return [word for pair in pairs for word in pair]


def faults_in(what_if: WhatIf, days: Sequence[RealDay], register: Register) -> Iterator[Fault]:
    """Every change that names nothing in these days, or is out of range."""
    scales = [("--scale-technology", scale) for scale in what_if.scale_technology.values()]
    for option, scale in [("--scale-demand", what_if.scale_demand), *scales]:
        if not 0 <= scale <= _MOST_SCALE:
            yield Fault(f"a scale is from 0 to {_MOST_SCALE}, not {scale:g}", field=option)
    known = sorted({entry.technology for entry in register.values()})
    listed = any(entry.listed for entry in register.values())
    for name in what_if.scale_technology:
        if name.casefold() not in known:
            hint = suggest(name, known) + ("" if listed else " (--units gives the others)")
            yield Fault(f"no unit's technology is {name!r}; {hint}", field="--scale-technology")
    codes = {bidder.code.upper() for bidder in register}
    for code in what_if.drop_units:
        if code.upper() not in codes:
            hint = suggest(code.upper(), sorted(codes))
            yield Fault(f"no unit {code!r} bids; {hint}", field="--drop-unit")
    for name, mw in what_if.links.items():
        if _border(name) not in (_PORTUGUESE, _FRENCH):
            yield Fault(f"the links are {_PORTUGUESE} and {_FRENCH}, not {name!r}", field="--link")
        elif not 0 <= mw <= _MOST_LINK_MW:
            yield Fault(f"a link has from 0 to {_MOST_LINK_MW:,} MW, not {mw:g}", field="--link")
        elif _border(name) == _FRENCH and mw and not all(day.rules.references for day in days):
            advice = "France trades at its own prices; add ENTSO-E's export of them to the folder"
            yield Fault(advice, field="--link")


def changed(day: RealDay, what_if: WhatIf, register: Register) -> RealDay:
    """The day with the changes made, and without the steps and bids that have no power."""
    book, rules = day.book, day.rules
    links = {_border(name): kw(mw) for name, mw in what_if.links.items()}
    technologies = {name.casefold(): scale for name, scale in what_if.scale_technology.items()}
    dropped = {code.upper() for code in what_if.drop_units}
    if _FRENCH in links:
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
    if power := links.get(_FRENCH):
        book = _with_france(book, rules.references, power)
    if (power := links.get(_PORTUGUESE)) is not None:
        periods = range(1, day.periods + 1)
        rules = replace(rules, links=tuple(Link("ES", "PT", n, power, power) for n in periods))
    return replace(day, book=part_of(book, book.power_kw > 0), rules=rules)


def fixed_borders(day: RealDay, what_if: WhatIf) -> list[str]:
    """The borders whose exchange is still the real outcome, and so cannot answer a change."""
    fixed = {Source.FLOWS: [_PORTUGUESE, _FRENCH], Source.CAPACITIES_AND_FLOW: [_FRENCH]}
    given = {_border(name) for name in what_if.links}
    return [border for border in fixed.get(day.source, []) if border not in given]


def _border(name: str) -> str:
    return "-".join(sorted(end.strip() for end in name.upper().split("-")))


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
        up, down = (round(kw * scale) for kw in (ramp.up_kw_per_minute, ramp.down_kw_per_minute))
        terms = amend(terms, gradient=amend(ramp, up_kw_per_minute=up, down_kw_per_minute=down))
    return heading._replace(conditions=terms)


def _with_france(book: Book, french_cents: Mapping[int, int], power_kw: int) -> Book:
    steps = tuple(Step(period, price, power_kw) for period, price in french_cents.items())
    both = (Bid(FRANCE, "sell", steps, "import"), Bid(FRANCE, "buy", steps, "export"))
    return joined(book, Book.of(both, {FRANCE: "ES"}))
