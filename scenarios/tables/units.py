"""The unit that a heading adds to a column's name."""

import re
from pathlib import Path

from ..faults import Fault, warn
from .columns import Column
from .words import gist, quoted

_PRICE = "eur(os?)?((per)?mwh?)?"
_UNITS = {
    "price": ("€/MWh", _PRICE),
    "money": ("€", "eur(os?)?"),
    "power": ("MW", "mwe?"),
    "ramp": ("MW/min", "mw((per)?min(ut[eo])?)?"),
    "number": ("€, MW or MWh", f"{_PRICE}|mwh?|%"),
}
_OTHER_SCALE = re.compile(r"[kg]w|^(k|m|ct?|cents?)eur|usd|gbp|[$£]")


def unit_problem(
    column: Column, unit: str, heading: str, path: Path, period_minutes: int | None
) -> str | None:
    """Why the values under this heading cannot be taken as they are, if they cannot."""
    kind = "ramp" if column.per_minute else column.kind
    if kind not in _UNITS:
        return None
    wanted, spellings = _UNITS[kind]
    if kind == "power" and period_minutes == 60:
        spellings += "|mwh"
    word = "$" if "$" in unit else gist(unit)
    if re.fullmatch(spellings, word):
        return None
    if kind == "number" and not _OTHER_SCALE.search(word):
        message = f"the numbers under {quoted(heading)} are taken as they are, with no conversion"
        warn(Fault(message, path))
        return None
    return f"{quoted(heading)} must be in {wanted}; convert the values and change the heading"
