"""Reading a scenario's folder, and reporting all its faults at once."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import TypeVar

from ..ontology.grid import Grid
from ..ontology.operations import Mandate
from ..ontology.players import Forecast, Plan, Player, Unit
from ..ontology.sessions import Market
from . import coherence
from .bid_table import read_bids
from .condition_table import add_conditions
from .faults import Fault, InputError
from .library import DEFAULT, settings_file
from .period_tables import read_forecasts, read_links, read_period_settings
from .plans import Planner
from .player_table import read_roster
from .roster import MOST_UNITS, Roster
from .scenario import Scenario
from .sequence import faults_in_sequence, in_order
from .settings_file import fault_at, read_settings
from .stray_files import table_files, warn_of_strays
from .tables import Spelling, Table, find_table
from .tables.words import respelt
from .timetable import Timetable
from .yaml_text import read_yaml

T = TypeVar("T")


def load_scenario(
    source: str | Path = DEFAULT, overrides: Mapping[str, object] | None = None
) -> Scenario:
    """Read a bundled scenario, a folder or a settings file. An InputError lists all its faults.

    `overrides` replaces settings by their dotted paths, as in `{"markets.reserve.pricing": ...}`.
    """
    return _Loader(settings_file(source), overrides or {}).scenario()


def _respell_buses(roster: Roster, grid: Grid) -> None:
    buses = [bus.name for bus in grid.buses]
    buses += (bus for line in grid.lines for bus in (line.source, line.target))
    meant = respelt((row.bus for row in roster.units.values()), like=buses)
    for row in roster.units.values():
        row.bus = meant[row.bus]


class _Loader:
    """Reads the files in turn, and gathers their faults."""

    def __init__(self, path: Path, overrides: Mapping[str, object]) -> None:
        self.folder, self.overrides = path.parent, overrides
        self.document = read_yaml(path)
        settings, self.faults = read_settings(self.document, overrides)
        self.settings = settings
        self.spelling = Spelling(
            settings.decimal,
            settings.dates,
            settings.encoding,
            settings.period_minutes,
            (path, *table_files(self.folder)),
        )
        self.planner = Planner(self.document, settings.defaults, self.spelling)
        sequence = in_order(settings.markets)
        self.markets = tuple(market for _, market in sequence)
        self.timetable = Timetable(settings.calendar(), self.markets)
        self.files = [path]
        self.tables: dict[str, Table] = {}
        self.unsound: set[str] = set()
        self.faults += self.planner.faults
        for index, reason in faults_in_sequence(sequence):
            self.faults.append(fault_at(self.document, ("markets", index), reason))

    def scenario(self) -> Scenario:
        roster = self._roster()
        if len(roster.units) > MOST_UNITS:
            message = f"a scenario may have {MOST_UNITS:,} units, not {len(roster.units):,}"
            raise InputError(Fault(message, self.document.path))
        forecasts = self._read("forecasts", read_forecasts, self.timetable, roster) or []
        mandate = self._mandate(roster)
        if mandate.grid:
            _respell_buses(roster, mandate.grid)
        players, plans = self._players(roster, forecasts)
        # What a unit lacks may only be in a row that could not be read.
        if not self.unsound & {"bids", "forecasts", "periods", "grid"}:
            self.faults += coherence.faults(
                self.document, self.markets, roster.units, plans, mandate
            )
        self.faults += [fault for table in self.tables.values() for fault in table.faults]
        if not roster.units and not self.faults:
            advice = "the scenario has no players; put players.csv or bids.csv beside this file"
            self.faults.append(Fault(advice, self.document.path))
        warn_of_strays(self.folder, self.files)
        if self.faults:
            order = {str(file): place for place, file in enumerate(self.files)}
            faults = dict.fromkeys(self.faults)
            raise InputError(sorted(faults, key=lambda f: (order.get(str(f.file), 0), f.line or 0)))
        tabled = {each.market for plan in plans.values() for each in plan.planned}
        names = (file.relative_to(self.folder).as_posix() for file in self.files)
        return Scenario(
            self.settings.name or self.folder.resolve().name,
            self.settings.description.strip(),
            self.folder,
            self.settings.seed,
            self.markets,
            players,
            plans,
            tuple(sorted(tabled)),
            mandate,
            {name: sha256((self.folder / name).read_bytes()).hexdigest() for name in names},
            {path: str(value) for path, value in self.overrides.items()},
        )

    def _roster(self) -> Roster:
        """The units with their bids. With no table of players, the bids name the units."""
        roster = self._read("players", read_roster, self.planner.columns)
        listed = roster is not None or "players" in self.unsound
        names = roster.names() if roster else None
        roster = roster or Roster(unread=None if listed else set())
        if bids := self._read("bids", read_bids, self._place, names):
            roster.add_bids(bids, self.tables["bids"], listed=listed)
        if "bids" not in self.unsound:
            self._read("conditions", add_conditions, self._place, bids or [])
        elif not listed:
            roster.unread = None
        return roster

    def _mandate(self, roster: Roster) -> Mandate:
        settings, timetable = self.settings, self.timetable
        zones = None if self.unsound else {row.zone for row in roster.units.values()}
        return Mandate(
            timetable.calendar,
            gate_seconds=settings.gate_seconds,
            solver_seconds=settings.solver_seconds,
            interconnections=tuple(self._read("links", read_links, zones, timetable.has) or ()),
            settings=tuple(self._read("periods", read_period_settings, timetable) or ()),
            allocation=settings.allocation.rule(),
            grid=self._grid(),
            ac_check=settings.ac_check,
        )

    def _players(
        self, roster: Roster, forecasts: list[Forecast]
    ) -> tuple[tuple[Player, ...], dict[str, Plan]]:
        by_unit: dict[str, list[Forecast]] = {}
        for forecast in forecasts:
            by_unit.setdefault(forecast.unit, []).append(forecast)
        units: dict[str, list[Unit]] = {}
        plans = {}
        for name, row in roster.units.items():
            own = by_unit.get(name, [])
            unit = row.unit(max((each.power_kw for each in own), default=None))
            units.setdefault(row.player, []).append(unit)
            with self._collecting("plans"):
                plans[name] = self.planner.plan(row, unit, own)
        external = {row.player for row in roster.units.values() if row.external}
        players = (Player(name, tuple(own), name in external) for name, own in units.items())
        return tuple(players), plans

    def _grid(self) -> Grid | None:
        with self._collecting("grid"):
            named = self.settings.grid
            if named and (Path(named).is_absolute() or ".." in Path(named).parts):
                advice = "keep the grid's file in the scenario's folder, and name it from there"
                raise InputError(fault_at(self.document, ("grid",), advice))
            path = self.folder / named if named else find_table(self.folder, "lines")
            if path is not None:
                from .grids import read_grid

                self.files.append(path)
                return read_grid(path, self.spelling)
        return None

    def _read(
        self, stem: str, reader: Callable[..., tuple[T, Table]], *context: object
    ) -> T | None:
        """What a reader makes of the table of this name, if there is one and it can be read."""
        with self._collecting(stem):
            if path := find_table(self.folder, stem):
                self.files.append(path)
                found, table = reader(path, self.spelling, *context)
                self.tables[stem] = table
                if table.faults:
                    self.unsound.add(stem)
                return found
        return None

    def _place(
        self, table: Table, line: int, day: date | None, name: str, period: int | None
    ) -> Market | None:
        market = self.timetable.market(table, line, name)
        return market if market and self.timetable.has(table, line, day, market, period) else None

    @contextmanager
    def _collecting(self, part: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += error.faults
            self.unsound.add(part)
