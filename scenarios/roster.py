"""A scenario's units as the user gave them, completed from what they bid."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ..markets.book import ONE_ZONE
from ..markets.registry import suggest
from ..markets.room import exposure_kw
from ..ontology.bids import Bid
from ..ontology.players import Unit, UnitKind
from ..ontology.sessions import FLAT_KINDS
from .bid_table import ListedBid
from .faults import Fault
from .tables import Table

MOST_UNITS = 20_000
# Suggestions among thousands of names are slow to find, and only so many faults are shown.
MOST_SUGGESTIONS = 5
_MOST_UNKNOWN = 200


@dataclass
class UnitRow:
    """A unit as the user gave it. Its file and line are where it was first named."""

    file: Path
    line: int
    player: str
    name: str
    kind: UnitKind | None = None
    capacity_kw: int | None = None
    zone: str = ""
    bus: str = ""
    technology: str = ""
    ramp_kw_per_minute: int | None = None
    voll_cents: int | None = None
    strategy: str = ""
    external: bool = False
    parameters: dict[str, str | float | bool] = field(default_factory=dict)
    bids: list[ListedBid] = field(default_factory=list)

    def fault(self, column: str, message: str) -> Fault:
        return Fault(message, self.file, self.line, column)

    def unit(self, forecast_kw: int | None) -> Unit:
        """The unit as the operators know it, given the largest of its forecasts."""
        kind, capacity = self.kind or self.kind_from_bids(), self.capacity_kw
        if capacity is None and kind == "generator" and (self.bids or forecast_kw is not None):
            capacity = max(self._most_offered_kw(), forecast_kw or 0)
        return Unit(
            self.name,
            kind or "trader",
            capacity,
            self.zone or ONE_ZONE,
            self.bus,
            self.technology,
            self.ramp_kw_per_minute,
            self.voll_cents,
        )

    def kind_from_bids(self) -> UnitKind | None:
        """The sides that the unit takes where it opens a position; anyone may trade back later."""
        opening = [each for each in self.bids if each.key.market.kind in ("day-ahead", *FLAT_KINDS)]
        sides = {each.key.side for each in opening or self.bids}
        if len(sides) == 1:
            return "generator" if "sell" in sides else "consumer"
        return "trader" if sides else None

    def _most_offered_kw(self) -> int:
        """The most that the unit offers in one period, over all markets together."""
        by_market: dict[tuple, list[Bid]] = {}
        for each in self.bids:
            if each.key.market.direction == "up":
                by_market.setdefault((each.key.day, each.key.market), []).append(each.bid())
        offered = {key: exposure_kw(bids, "sell") for key, bids in by_market.items()}
        most = 0
        for day in {day for day, _ in offered}:
            markets = {market: kw for (when, market), kw in offered.items() if when is None}
            markets |= {market: kw for (when, market), kw in offered.items() if when == day}
            for period in {period for kw in markets.values() for period in kw}:
                total = sum(
                    kw.get(1 if market.kind in FLAT_KINDS else period, 0)
                    for market, kw in markets.items()
                )
                most = max(most, total)
        return most


@dataclass
class Roster:
    """The units by name. Other tables' rows are not blamed for naming one whose own row is faulty.

    `unread` holds the names in those rows, or is None if it is not known which names there are.
    """

    units: dict[str, UnitRow] = field(default_factory=dict)
    unread: set[str] | None = field(default_factory=set)

    def names(self) -> dict[str, list[str]]:
        """The names that other tables may use, by column."""
        return {
            "player": [each.player for each in self.units.values()],
            "unit": list(self.units),
            "zone": [each.zone for each in self.units.values()],
        }

    def add_bids(self, bids: Iterable[ListedBid], table: Table, *, listed: bool) -> None:
        """Give each unit its bids. Unless the units are `listed` in a table, the bids name them."""
        for each in bids:
            player, name, line = each.key.player, each.key.unit, each.lines[0]
            if not listed:
                self.units.setdefault(name, UnitRow(table.path, line, player, name))
            if unit := self.find(table, line, player, name):
                if each.zone and unit.zone and each.zone != unit.zone:
                    table.fault(line, "zone", f"{name!r} is in {unit.zone!r} in the players table")
                unit.zone = unit.zone or each.zone
                unit.bids.append(each)

    def find(self, table: Table, line: int, player: str, name: str) -> UnitRow | None:
        """The unit that a row of another table names."""
        unit = self.units.get(name)
        if unit is not None and unit.player == player:
            return unit
        if self.unread is None or name in self.unread or len(table.faults) > _MOST_UNKNOWN:
            return None
        if names := [each.name for each in self.units.values() if each.player == player]:
            column, word, message = "unit", name, f"{player!r} has no unit {name!r}"
        else:
            names = list(dict.fromkeys(each.player for each in self.units.values()))
            column, word, message = "player", player, f"there is no player {player!r}"
        if sum(fault.field == column for fault in table.faults) < MOST_SUGGESTIONS:
            message += f"; {suggest(word, names)}"
        table.fault(line, column, message)
        return None
