"""Replaying many days, in order, with only a few of them in memory at a time."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from ...scenarios.faults import Fault, InputError
from ..omie.files import Kind
from ..omie.finder import Catalogue
from ..workers import results_of
from .curves import CURVE_KINDS
from .days import ReplayedDay, replay_day


def days_in(catalogue: Catalogue, folder: Path | str, day: date | str | None = None) -> list[date]:
    """The days that the folder has bids for, or the one asked for."""
    days = catalogue.days(Kind.CAB, Kind.DET, *CURVE_KINDS)
    if isinstance(day, str):
        try:
            day = date.fromisoformat(day)
        except ValueError:
            raise InputError(f"{day!r} is not a date; write it as YYYY-MM-DD") from None
    if not days:
        advice = "there are no bids here; download a day's CAB and DET files, or its curves"
    elif day and day not in days:
        advice = f"there are no bids for {day}; the days here run from {days[0]} to {days[-1]}"
    else:
        return [day] if day else days
    raise InputError([*catalogue.faults, Fault(advice, folder)])


def replay_days(
    catalogue: Catalogue,
    days: Sequence[date],
    jobs: int = 1,
    scheduler: str | None = None,
    *,
    steps: bool = False,
) -> Iterator[ReplayedDay]:
    """Each day's results: from this process, from `jobs` others, or from a Dask cluster."""
    return results_of(partial(replay_day, catalogue, steps=steps), days, jobs, scheduler)
