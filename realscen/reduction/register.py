"""Each real unit's technology and owner: from OMIE's list, or guessed from its bids."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...markets.book import Heading
from ...ontology.concept import Side
from ..day import FRANCE, RealDay
from ..omie.units import Ownership

OTHER, EXCHANGE = "other", "interconnection"

# The first of these pieces that OMIE's words for a technology contain decides it.
_SELLERS = {
    "fotovolt": "solar",
    "solar": "solar thermal",
    "eólica": "wind",
    "nuclear": "nuclear",
    "ciclo": "gas",
    "gas": "gas",
    "carbón": "coal",
    "hulla": "coal",
    "lignito": "coal",
    "híbrida": OTHER,
    "bombeo": "storage",
    "almacenamiento": "storage",
    "hidráulica generación": "hydro",
    "hidráulica": "small hydro",
    "térmica renovable": "biomass",
    "térmica no renov": "cogeneration",
    "tarifa cur": "renewables",
}
_BUYERS = {
    "bombeo": "pumping",
    "almacenamiento": "pumping",
    "consum": "industry",
    "directo": "industry",
    "comerc": "retail",
    "generica": "retail",
}
_NIGHT_ENDS_HOUR, _NIGHT_SHARE = 4, 0.01


class Bidder(NamedTuple):
    """One side of a real unit."""

    code: str
    side: Side
    zone: str


class Entry(NamedTuple):
    """What is known of a bidder. One that is not `listed` has a guessed technology and no owner."""

    technology: str
    owner: str
    listed: bool


Register = dict[Bidder, Entry]


def bidder_of(heading: Heading) -> Bidder:
    """Whose bid this is."""
    return Bidder(heading.unit, heading.side, heading.zone)


def register_of(days: Sequence[RealDay], unit_list: Iterable[Ownership]) -> Register:
    """Everyone who bids on these days. A shared unit goes to its largest owner."""
    listed = {row.unit: row for row in sorted(unit_list, key=lambda row: row.share_percent)}
    register = {}
    for bidder, guess in sorted(_guesses(days).items()):
        if row := listed.get(bidder.code):
            pieces = _SELLERS if bidder.side == "sell" else _BUYERS
            words = row.technology.casefold()
            technology = next((name for piece, name in pieces.items() if piece in words), OTHER)
            register[bidder] = Entry(technology, row.owner, True)
        else:
            register[bidder] = Entry(guess, "", False)
    return register


def _guesses(days: Sequence[RealDay]) -> dict[Bidder, str]:
    """A seller that sets conditions is taken for thermal, and one idle at night for solar."""
    whole, night, thermal = Counter[Bidder](), Counter[Bidder](), set[Bidder]()
    for day in days:
        book = day.book
        dark = book.period * day.rules.period_minutes <= _NIGHT_ENDS_HOUR * 60
        sums = (
            np.bincount(book.bid, book.power_kw * rows, len(book.headings)).astype(int).tolist()
            for rows in (True, dark)
        )
        for heading, all_kw, night_kw in zip(book.headings, *sums, strict=True):
            bidder = bidder_of(heading)
            whole[bidder] += all_kw
            night[bidder] += night_kw
            if heading.conditions:
                thermal.add(bidder)

    def guess(bidder: Bidder) -> str:
        if bidder.code == FRANCE:
            return EXCHANGE
        if bidder.side == "buy":
            return OTHER
        if bidder in thermal:
            return "thermal"
        return "solar" if night[bidder] < _NIGHT_SHARE * whole[bidder] else OTHER

    return {bidder: guess(bidder) for bidder in whole}
