"""Reading a scenario's folder, and reporting all its faults at once."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import TypeVar

from ..ontology.grid import Grid
from ..ontology.operations import Mandate
from ..ontology.players import Forecast, Plan, Player, Unit
from ..ontology.sessions import Market
from . import coherence
from .bid_table import ListedBid, add_conditions, read_bids
from .faults import Fault, InputError
from .library import DEFAULT, settings_file
from .period_tables import read_forecasts, read_links, read_period_settings
from .plans import plan_of, unknown_parameters
from .player_table import PLAYER_COLUMNS, UnitRow, attach_bids, read_units
from .scenario import Scenario
from .sequence import faults_in_sequence, in_order
from .settings_file import fault_at, read_settings
from .tables import Spelling, Table, find_table, parse_number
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


class _Loader:
    """Reads the files in turn. A table is skipped if one that it refers to could not be read."""

    def __init__(self, path: Path, overrides: Mapping[str, object]) -> None:
        self.folder, self.overrides = path.parent, overrides
        self.document = read_yaml(path)
        self.settings = settings = read_settings(self.document, overrides)
        self.spelling = Spelling(settings.decimal, settings.dates, settings.encoding)
        sequence = in_order(settings.markets)
        self.markets = tuple(market for _, market in sequence)
        self.timetable = Timetable(settings.calendar(), self.markets)
        self.files = [path]
        self.tables: list[Table] = []
        self.faults = [
            fault_at(self.document, ("markets", index), reason)
            for index, reason in faults_in_sequence(sequence)
        ]

    def scenario(self) -> Scenario:
        settings, timetable = self.settings, self.timetable
        rows = self._units()
        forecasts = self._read("forecasts", read_forecasts, timetable, rows) if rows else None
        zones = {row.zone for row in rows.values()}
        links = self._read("links", read_links, zones, timetable.has) if rows else None
        mandate = Mandate(
            timetable.calendar,
            gate_seconds=settings.gate_seconds,
            solver_seconds=settings.solver_seconds,
            interconnections=tuple(links or ()),
            settings=tuple(self._read("periods", read_period_settings, timetable) or ()),
            allocation=settings.allocation.rule(),
            grid=self._grid(),
            ac_check=settings.ac_check,
        )
        players, plans = self._players(rows, forecasts or [])
        self.faults += coherence.faults(self.document, self.markets, rows, plans, mandate)
        self.faults += [fault for table in self.tables for fault in table.faults]
        if self.faults:
            order = {str(file): place for place, file in enumerate(self.files)}
            faults = dict.fromkeys(self.faults)
            raise InputError(sorted(faults, key=lambda f: (order.get(str(f.file), 0), f.line or 0)))
        tabled = {each.market for plan in plans.values() for each in plan.planned}
        return Scenario(
            settings.name or self.folder.resolve().name,
            settings.description.strip(),
            self.folder,
            settings.seed,
            self.markets,
            players,
            plans,
            tuple(sorted(tabled)),
            mandate,
            {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in self.files},
            {path: str(value) for path, value in self.overrides.items()},
        )

    def _units(self) -> dict[str, UnitRow]:
        """The units with their bids, or none if the tables that name them are unsound."""
        known = len(self.faults)
        rows = self._read("players", read_units)
        if rows is not None:
            table, columns = self.tables[-1], [column.name for column in PLAYER_COLUMNS]
            for name, message in unknown_parameters(list(table.extras), columns):
                self.faults.append(Fault(message, table.path, None, name))
                known += 1
        sound = len(self.faults) == known and not (rows is not None and self.tables[-1].faults)
        bids: list[ListedBid] | None = self._read("bids", read_bids, self._place)
        listed, rows = rows is not None, rows or {}
        if bids is not None:
            if sound:
                attach_bids(rows, bids, self.tables[-1], listed=listed)
            if not self.tables[-1].faults:
                self._read(
                    "conditions", lambda *given: (None, add_conditions(bids, *given)), self._place
                )
        if len(self.faults) > known or any(table.faults for table in self.tables):
            return {}
        if not rows:
            advice = "the scenario has no players; put players.csv or bids.csv beside this file"
            self.faults.append(Fault(advice, self.document.path))
        return rows

    def _players(
        self, rows: Mapping[str, UnitRow], forecasts: list[Forecast]
    ) -> tuple[tuple[Player, ...], dict[str, Plan]]:
        by_unit: dict[str, list[Forecast]] = {}
        for forecast in forecasts:
            by_unit.setdefault(forecast.unit, []).append(forecast)
        defaults, plans = self._defaults(), {}
        units: dict[str, list[Unit]] = {}
        for name, row in rows.items():
            own = by_unit.get(name, [])
            unit = row.unit(max((each.power_kw for each in own), default=None))
            units.setdefault(row.player, []).append(unit)
            with self._collecting():
                plans[name] = plan_of(row, unit, defaults, own)
        external = {row.player for row in rows.values() if row.external}
        return tuple(
            Player(name, tuple(own), name in external) for name, own in units.items()
        ), plans

    def _defaults(self) -> dict[str, str | float | bool]:
        values = {key: value for key, value in self.settings.defaults.items() if value is not None}
        for name, message in unknown_parameters(list(values), ["strategy"]):
            self.faults.append(fault_at(self.document, ("defaults", name), message))
        for name, value in values.items():
            if isinstance(value, str):
                with suppress(ValueError):
                    values[name] = float(parse_number(value, self.spelling))
        return values

    def _grid(self) -> Grid | None:
        with self._collecting():
            named = self.settings.grid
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
        with self._collecting():
            if path := find_table(self.folder, stem):
                self.files.append(path)
                found, table = reader(path, self.spelling, *context)
                self.tables.append(table)
                return found
        return None

    def _place(
        self, table: Table, line: int, day: date | None, name: str, period: int | None
    ) -> Market | None:
        market = self.timetable.market(table, line, name)
        return market if market and self.timetable.has(table, line, day, market, period) else None

    @contextmanager
    def _collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += error.faults
