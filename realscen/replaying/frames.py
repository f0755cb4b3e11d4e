"""A replay as pandas tables."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from ...scenarios.faults import Fault, InputError, warn

if TYPE_CHECKING:
    from pandas import DataFrame

    from .days import ReplayedDay

# Each table's columns, and the field that fills them.
_PRICES = {
    "period": "period",
    "zone": "zone",
    "price": "price_cents",
    "volume": "sold_kw",
    "price_low": "low_cents",
    "price_high": "high_cents",
    "bought": "bought_kw",
    "shortfall": "shortfall_kw",
}
_AWARDS = {
    "period": "period",
    "player": "unit",
    "side": "side",
    "offered": "offered_kw",
    "accepted": "accepted_kw",
    "amount": "amount_cents",
}
_FLOWS = {"period": "period", "line": "line", "flow": "flow_kw", "limit": "limit_kw"}


@dataclass(frozen=True, eq=False)
class Replay:
    """The tables that `lonja replay` writes, in euros and MW, and the faults of any bad day."""

    prices: "DataFrame"
    awards: "DataFrame"
    flows: "DataFrame"
    events: "DataFrame"
    comparison: "DataFrame"
    published: "DataFrame"
    faults: tuple[Fault, ...]


def replay(folder: Path | str, day: date | str | None = None, *, jobs: int = 1) -> Replay:
    """Clear the real days whose OMIE files are in a folder, or only `day`.

    A bad day gives a warning and is listed in `faults`. If no day clears, InputError is raised.
    """
    import pandas as pd

    from ..omie.finder import find_files
    from .batch import days_in, replay_days

    catalogue = find_files(folder)
    faults, cleared = list(catalogue.faults), False
    parts: dict[str, list[DataFrame]] = {}
    for one in replay_days(catalogue, days_in(catalogue, folder, day), jobs):
        faults += one.faults
        cleared |= one.source is not None
        for note in one.notes:
            warn(f"{one.day}: {note}")
        for name, frame in _frames(one).items():
            parts.setdefault(name, []).append(frame)
    if not cleared:
        raise InputError(faults)
    for fault in faults:
        warn(fault)
    tables = {
        name: pd.concat([part for part in frames if len(part)] or frames[:1], ignore_index=True)
        for name, frames in parts.items()
    }
    return Replay(**tables, faults=tuple(faults))


def _frames(one: "ReplayedDay") -> dict[str, "DataFrame"]:
    import pandas as pd

    from . import tables
    from .days import MARKET

    def table(things: tuple, **columns: str) -> "DataFrame":
        """A column for each named field, with cents as euros and kW as MW."""
        frame = pd.DataFrame({"day": one.day.isoformat(), "market": MARKET}, range(len(things)))
        for column, field in columns.items():
            scale = {"cents": 100, "kw": 1000}.get(field.rpartition("_")[2])
            values = pd.Series([getattr(thing, field) for thing in things])
            frame[column] = values.astype(float) / scale if scale else values
        return frame

    awards = tuple(sorted(one.awards, key=lambda award: award.period))
    errors = {"mean_error": float, "largest_error": float}
    return {
        "prices": table(one.prices, **_PRICES),
        "awards": table(awards, **_AWARDS),
        "flows": table(one.flows, **_FLOWS).drop(columns="market"),
        "events": table(one.events, period="period", player="player", kind="kind", reason="reason"),
        "comparison": pd.DataFrame(
            [tables.comparison_row(one)], columns=pd.Index(tables.COMPARISON)
        ).astype(errors),
        "published": pd.DataFrame(tables.published_rows(one), columns=pd.Index(tables.PUBLISHED)),
    }
