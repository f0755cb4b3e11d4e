"""The changes that a user may ask for in a real day, and what can be wrong with them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ...markets.registry import suggest
from ...scenarios.faults import Fault
from ..day import RealDay, Source
from .register import Register

PORTUGUESE, FRENCH = "ES-PT", "ES-FR"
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
        words = []
        if self.scale_demand != 1:
            words += ["--scale-demand", f"{self.scale_demand:.12g}"]
        for technology, scale in self.scale_technology.items():
            words += ["--scale-technology", f"{technology}={scale:.12g}"]
        for code in self.drop_units:
            words += ["--drop-unit", code]
        for name, mw in self.links.items():
            words += ["--link", f"{name}={mw:.12g}"]
        return words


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
        if border_of(name) not in (PORTUGUESE, FRENCH):
            yield Fault(f"the links are {PORTUGUESE} and {FRENCH}, not {name!r}", field="--link")
        elif not 0 <= mw <= _MOST_LINK_MW:
            yield Fault(f"a link has from 0 to {_MOST_LINK_MW:,} MW, not {mw:g}", field="--link")
        elif border_of(name) == FRENCH and mw and not all(day.rules.references for day in days):
            advice = "France trades at its own prices; add ENTSO-E's export of them to the folder"
            yield Fault(advice, field="--link")


def fixed_borders(day: RealDay, what_if: WhatIf) -> list[str]:
    """The borders whose exchange is still the real outcome, and so cannot answer a change."""
    fixed = {Source.FLOWS: [PORTUGUESE, FRENCH], Source.CAPACITIES_AND_FLOW: [FRENCH]}
    given = {border_of(name) for name in what_if.links}
    return [border for border in fixed.get(day.source, []) if border not in given]


def border_of(name: str) -> str:
    """A link's name in capitals, with its ends in alphabetical order."""
    return "-".join(sorted(end.strip() for end in name.upper().split("-")))
