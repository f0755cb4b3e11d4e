"""From OMIE's files to a scenario's folder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from ...markets.book import Book
from ...markets.mechanisms import symmetric
from ...scenarios.faults import InputError, warn
from ..day import RealDay, Source
from ..france import clear_day
from ..omie.finder import find_files
from ..scenario_folder import Row, Sheet, check_target, write_scenario
from . import fidelity
from .behaviour import players_sheet
from .changes import changed
from .folding import folded
from .grouping import By, Group, clustered, one_each
from .margin import ClearedDay
from .merging import merged
from .register import Register, bidder_of, register_of
from .request import Request
from .settings import price_limits, settings_of
from .sheets import market_sheets, members_sheet
from .standings import Standings, standings_of
from .what_if import WhatIf, faults_in, fixed_borders

_CREDITS = (
    "Bids, exchanges and the list of units are OMIE's (omie.es). French prices are ENTSO-E's.",
    "real_units.csv says which units each player stands for, and fidelity.csv compares this",
    "day-ahead market with the full day's. A run reads neither.",
)
_FOLDED = ("The outcome of the bids' conditions is folded into their prices.",)


@dataclass(frozen=True)
class Generated:
    """A scenario that was written: its players, the real units behind them, and its errors."""

    path: Path
    players: int
    real_units: int
    fidelity: tuple[fidelity.Fidelity, ...]


def generate_scenario(
    folder: Path | str,
    date: date | str,
    out: Path | str,
    *,
    players: int | str = 48,
    to: date | str | None = None,
    units: Path | str | None = None,
    by: By = "technology",
    what_if: WhatIf | None = None,
    force: bool = False,
) -> Generated:
    """Write to `out` a scenario of the real day, or days, whose OMIE files are in `folder`.

    `players` is a number, or "all" for every unit with its conditions. `units` is OMIE's list of
    units, if it is not in the folder. Whatever limits the scenario comes as an InputWarning.
    """
    request = Request.of(date, to, players, by, what_if or WhatIf())
    check_target(Path(out), force)
    catalogue = find_files(folder)
    unit_list = request.unit_list(catalogue, units)
    real = request.days(catalogue, folder)
    register = register_of(real, unit_list)
    if faults := list(faults_in(request.what_if, real, register)):
        raise InputError(faults)
    limits = price_limits(real)
    days = [_cleared(changed(day, request.what_if, register)) for day in real]
    # A what-if may bring in France on a side that it did not take.
    register = register_of([day.real for day in days], unit_list) | register
    groups, standings, books = _reduced(days, register, request)
    # A fixed exchange is bid at limits that an earlier era did not allow.
    books = [replace(book, price_cents=book.price_cents.clip(*limits)) for book in books]

    is_changed = bool(request.what_if.options())
    scores, rows = _compared(real if is_changed else None, days, books)
    markets = {day.real.day: (book, day.real.rules) for day, book in zip(days, books, strict=True)}
    sheets = market_sheets(markets, groups) | {
        "players": players_sheet(groups, register, standings),
        "real_units": members_sheet(groups, register),
        "fidelity": Sheet(fidelity.COLUMNS, rows),
    }
    count = len({group.player for group in groups})
    codes = len({bidder.code for bidder in standings})
    whole = _keeps_all(request, standings)
    how = "unit by unit" if whole else f"aggregated into {count} players"
    notes = list(dict.fromkeys(_notes(request, days, standings, bool(unit_list))))
    remarks = ["Made by:", f"  {request.command(bool(unit_list))}", *_CREDITS]
    remarks += [*([] if whole else _FOLDED), *(f"Note: {note}." for note in notes)]
    write_scenario(Path(out), remarks, settings_of(days, limits, how, is_changed), sheets, force)
    for note in (*map(str, catalogue.faults), *notes):
        warn(note)
    return Generated(Path(out), count, codes, scores)


def _cleared(day: RealDay) -> ClearedDay:
    if len({heading.side for heading in day.book.headings}) < 2:
        raise InputError(f"{day.day} is left with no buyers or no sellers")
    return ClearedDay(*clear_day(day))


def _keeps_all(request: Request, standings: Standings) -> bool:
    return request.players is None or request.players >= len({each.code for each in standings})


def _reduced(
    days: Sequence[ClearedDay], register: Register, request: Request
) -> tuple[list[Group], Standings, list[Book]]:
    offers = [folded(day) for day in days]
    standings = standings_of(days, offers)
    if request.players and not _keeps_all(request, standings):
        groups = clustered(standings, register, request.players, request.by)
        books = [merged(day, own, groups) for day, own in zip(days, offers, strict=True)]
        return groups, standings, books
    groups = one_each(standings)
    unit_of = {member: group.unit for group in groups for member in group.members}

    def renamed(book: Book) -> Book:
        headings = (each._replace(unit=unit_of[bidder_of(each)]) for each in book.headings)
        return replace(book, headings=tuple(headings))

    return groups, standings, [renamed(day.real.book) for day in days]


def _compared(
    unchanged: Sequence[RealDay] | None, days: Sequence[ClearedDay], books: Sequence[Book]
) -> tuple[tuple[fidelity.Fidelity, ...], list[Row]]:
    scores, rows = [], []
    for number, (day, book) in enumerate(zip(days, books, strict=True)):
        real, full = day.real, day.clearing
        before = _cleared(unchanged[number]).clearing if unchanged else full
        reduced = symmetric(book, real.rules)
        minutes = real.rules.period_minutes
        scores.append(fidelity.fidelity_of(real.day, minutes, before, full, reduced))
        rows += fidelity.fidelity_rows(real.day, full, reduced)
    return tuple(scores), rows


def _notes(
    request: Request, days: Sequence[ClearedDay], standings: Standings, listed: bool
) -> Iterator[str]:
    if request.players and _keeps_all(request, standings):
        yield f"there are no more than {request.players} real units, so each is a player"
    if not listed and request.what_if.scale_technology:
        yield "without OMIE's list of units (--units), technologies are guessed from the bids"
    for day in days:
        real = day.real
        if (fixed := fixed_borders(real, request.what_if)) and request.what_if.options():
            yield (
                f"the real flows on {' and '.join(fixed)} are fixed outcomes, not capacities, so "
                "they cannot grow with the what-if; add capacidad_inter_pbc and the French prices, "
                "or give --link"
            )
        if real.source == Source.NONE:
            yield f"{real.day} has no capacidad_inter_pbc or pdbf_tot, so it lacks its real borders"
        if not day.clearing.optimal:
            yield f"the solver stopped early on {real.day}; the replay may not be the best"
