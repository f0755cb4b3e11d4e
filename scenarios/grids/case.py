"""What every grid file is read into, and the checks that all formats share."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from ...ontology.concept import MAX_NAME_LENGTH, MAX_POWER_KW, kw
from ...ontology.grid import Bus, Grid, Line
from ..faults import Fault, InputError, by_line


class Plant(NamedTuple):
    """A generator, with the linear term of its cost in cents a MWh if the case gives one."""

    bus: str
    capacity_kw: int
    cost_cents: int | None


class Load(NamedTuple):
    """A load, which is negative where it stands for generation."""

    bus: str
    power_kw: int


class Case(NamedTuple):
    """A grid, and the plants and loads in service that its file places on it."""

    grid: Grid
    plants: tuple[Plant, ...] = ()
    loads: tuple[Load, ...] = ()


class Row(NamedTuple):
    """A line and where the file gives it. Its name is empty if the file gives none."""

    line: Line
    number: int | None = None
    element: str = ""


def limit_kw(megawatts: float) -> int | None:
    """A rating as a limit. One beyond any power that can be bid is no limit."""
    return kw(megawatts) if megawatts * 1000 <= MAX_POWER_KW else None


def assemble(
    path: Path, rows: Sequence[Row], buses: Iterable[Bus] = (), faults: Iterable[Fault] = ()
) -> Grid:
    """Name the unnamed lines `from-to`, `from-to#2` and so on, and report all faults."""
    faults, lines = list(faults), []
    taken, seen = {row.line.name for row in rows}, Counter()
    for line, number, element in rows:
        if not line.name:
            stem = name = f"{line.source}-{line.target}"
            circuit = 1
            while name in taken:
                circuit += 1
                name = f"{stem}#{circuit}"
            taken.add(name)
            line = replace(line, name=name)
        seen[line.name] += 1
        problems = _problems(line, repeated=seen[line.name] > 1)
        faults += [Fault(text, path, number, element or field) for field, text in problems]
        lines.append(line)
    grid = Grid(tuple(lines), tuple(buses))
    if not (faults or grid.lines or grid.buses):
        faults.append(Fault("the grid is empty; give at least one line", path))
    if faults:
        raise InputError(by_line(faults))
    return grid


def _problems(line: Line, *, repeated: bool) -> Iterable[tuple[str, str]]:
    if repeated:
        yield "line", f"an earlier line is also named {line.name!r}; rename or remove one"
    if max(map(len, (line.name, line.source, line.target))) > MAX_NAME_LENGTH:
        yield "line", f"shorten the names of the line and its buses to {MAX_NAME_LENGTH} characters"
    if line.source == line.target:
        yield "to", f"line {line.name} joins bus {line.source} to itself; give two different buses"
    if line.reactance == 0:
        yield "reactance", f"line {line.name} has no reactance; give one, or merge its two buses"
    if line.ratio <= 0:
        yield "ratio", f"line {line.name} needs a turns ratio above 0; a plain line has 1"
    if line.limit_kw is not None and line.limit_kw < 0:
        yield "limit", f"line {line.name} has a negative limit; a limit holds in both directions"
    numbers = (line.reactance, line.resistance, line.charging, line.ratio, line.shift_degrees)
    if not all(map(math.isfinite, numbers)):
        yield "", f"line {line.name} has an impedance, ratio or shift that is not a finite number"
