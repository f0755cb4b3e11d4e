"""Replaying many days, in order, with only a few of them in memory at a time."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from datetime import date
from functools import partial
from pathlib import Path
from typing import TypeVar

from ...scenarios.faults import Fault, InputError
from ..omie.files import Kind
from ..omie.finder import Catalogue
from .curves import CURVE_KINDS
from .days import ReplayedDay, replay_day

Result = TypeVar("Result")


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


def replay_days(catalogue: Catalogue, days: Sequence[date], jobs: int = 1) -> Iterator[ReplayedDay]:
    """Each day's results, from this process or from `jobs` others."""
    work, jobs = partial(replay_day, catalogue), min(jobs, len(days))
    if jobs <= 1:
        yield from map(work, days)
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # A forked process would inherit the solver's locks without its threads.
    with ProcessPoolExecutor(jobs, get_context("spawn")) as executor:
        yield from map_days(work, days, executor, ahead=2 * jobs)


def map_days(
    work: Callable[[date], Result], days: Iterable[date], executor: Executor, ahead: int
) -> Iterator[Result]:
    """Like `executor.map`, but with no more than `ahead` results waiting to be taken."""
    pending: deque[Future[Result]] = deque()
    for day in days:
        pending.append(executor.submit(work, day))
        if len(pending) >= ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()
