"""What a scenario is asked to be made from, checked before any day is cleared."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import get_args

from ...scenarios.faults import Fault, InputError
from ..day import RealDay, load_day
from ..omie.files import Kind
from ..omie.finder import Catalogue
from ..omie.units import Ownership, parse_units
from .grouping import By
from .what_if import WhatIf


@dataclass(frozen=True)
class Request:
    """Days, and what to make of them. With no number of `players`, every unit is one."""

    first: date
    last: date
    players: int | None
    by: By
    what_if: WhatIf

    @classmethod
    def of(
        cls, first: date | str, last: date | str | None, players: int | str, by: By, what_if: WhatIf
    ) -> "Request":
        """The request, or an InputError with all that is wrong with it."""
        faults: list[Fault] = []
        start = _day(first, "--date", faults)
        end = start if last is None else _day(last, "--to", faults)
        if not faults and end < start:
            faults.append(Fault(f"{end} is before the first day, {start}", field="--to"))
        word = str(players).strip().lower()
        if word != "all" and not (word.isdecimal() and int(word) >= 2):
            advice = f"give a whole number from 2 up, or all, not {word!r}"
            faults.append(Fault(advice, field="--players"))
        if by not in get_args(By):
            faults.append(Fault(f"choose from {', '.join(get_args(By))}, not {by!r}", field="--by"))
        if faults:
            raise InputError(faults)
        return cls(start, end, None if word == "all" else int(word), by, what_if)

    def command(self, listed: bool) -> str:
        """The command that makes the scenario again, with names in place of the user's paths."""
        words = ["lonja", "realscen", "OMIE_FOLDER", "--date", str(self.first)]
        words += ["--to", str(self.last)] if self.last != self.first else []
        words += ["--players", str(self.players or "all")]
        words += ["--units", "LISTA_UNIDADES.XLS"] if listed else []
        words += ["--by", self.by] if self.by != "technology" else []
        return shlex.join([*words, *self.what_if.options(), "--out", "DIR"])

    def days(self, catalogue: Catalogue, folder: Path | str) -> list[RealDay]:
        """Every day from the first to the last."""
        days, faults = [], []
        present = catalogue.days(Kind.CAB, Kind.DET)
        if missing := next((day for day in self._dates() if day not in present), None):
            there = f"the days here run from {present[0]} to {present[-1]}" if present else ""
            advice = f"there are no CAB and DET files for {missing}; {there or 'download them'}"
            raise InputError([*catalogue.faults, Fault(advice, folder)])
        for day in self._dates():
            try:
                days.append(load_day(catalogue, day))
            except InputError as error:
                faults += error.faults
        for what, kinds in (
            ("have periods of different lengths", {day.rules.period_minutes for day in days}),
            ("do not all have a file of exchanges", {bool(day.rules.links) for day in days}),
        ):
            if len(kinds) > 1:
                faults.append(Fault(f"these days {what}; make a scenario of each kind", folder))
        if faults:
            raise InputError([*catalogue.faults, *faults])
        return days

    def unit_list(self, catalogue: Catalogue, file: Path | str | None) -> list[Ownership]:
        """The list of units that was named, or else the one among the market's files."""
        if source := file or catalogue.best(Kind.UNITS):
            return parse_units(source)
        if self.by == "owner":
            advice = "owners are in OMIE's list of units, LISTA_UNIDADES.XLS; name it with --units"
            raise InputError(Fault(advice, field="--by"))
        return []

    def _dates(self) -> Iterator[date]:
        return (self.first + timedelta(n) for n in range((self.last - self.first).days + 1))


def _day(given: date | str, option: str, faults: list[Fault]) -> date:
    try:
        return given.date() if isinstance(given, datetime) else date.fromisoformat(str(given))
    except ValueError:
        faults.append(Fault(f"{given!r} is not a date; write it as YYYY-MM-DD", field=option))
        return date.min
