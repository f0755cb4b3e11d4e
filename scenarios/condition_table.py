"""The table of conditions, one row a bid."""

from pathlib import Path
from typing import NamedTuple

from ..ontology.bids import (
    Block,
    Conditions,
    LoadGradient,
    MinimumIncome,
    ScalableOrder,
)
from .bid_table import WHOSE, ListedBid, Placer
from .tables import Column, Spelling, Table, read_table

CONDITION_COLUMNS = (
    *WHOSE,
    Column(
        "type",
        "keyword",
        required=False,
        choices=("minimum-income", "scalable", "block", "flexible"),
    ),
    Column("fixed_term", "money", required=False, default=0, minimum=0),
    Column("variable_term", "price", required=False, default=0),
    Column("ramp_up", "power", required=False, default=0, per_minute=True),
    Column("ramp_down", "power", required=False, default=0, per_minute=True),
    Column("minimum_ratio", "number", required=False, minimum=0, maximum=1),
    Column("exclusive_group", required=False, default=""),
    Column("parent", required=False, default=""),
)


class _Terms(NamedTuple):
    """A row's cells after those that name its bid."""

    kind: str | None
    fixed_cents: int
    variable_cents: int
    up_kw_per_minute: int
    down_kw_per_minute: int
    minimum_ratio: float | None
    exclusive_group: str
    parent: str

    @property
    def is_block(self) -> bool:
        return self.kind in ("block", "flexible")

    def stray_column(self) -> str | None:
        """The first column that is filled in although it does not apply to this kind of order."""
        misplaced = {
            "fixed_term": self.fixed_cents and self.kind not in ("minimum-income", "scalable"),
            "variable_term": self.variable_cents and self.kind != "minimum-income",
            "minimum_ratio": self.minimum_ratio is not None and not self.is_block,
            "exclusive_group": self.exclusive_group and not self.is_block,
            "parent": self.parent and not self.is_block,
        }
        return next((column for column, wrong in misplaced.items() if wrong), None)

    def conditions(self) -> Conditions | None:
        income = scalable = gradient = block = None
        if self.kind == "minimum-income":
            income = MinimumIncome(self.fixed_cents, self.variable_cents)
        elif self.kind == "scalable":
            scalable = ScalableOrder(self.fixed_cents)
        elif self.is_block:
            permille = 1000 if self.minimum_ratio is None else round(self.minimum_ratio * 1000)
            block = Block(permille, self.exclusive_group, self.parent, self.kind == "flexible")
        if self.up_kw_per_minute or self.down_kw_per_minute:
            gradient = LoadGradient(self.up_kw_per_minute, self.down_kw_per_minute)
        conditions = Conditions(income, scalable, gradient, block)
        return None if conditions == Conditions() else conditions


def add_conditions(
    path: Path, spelling: Spelling, place: Placer, bids: list[ListedBid]
) -> tuple[list[ListedBid], Table]:
    """The bids, now with the conditions that a table lists, and that table with its faults."""
    table = read_table(path, CONDITION_COLUMNS, spelling)
    table.respell("market", like=(each.key.market.name for each in bids))
    table.respell("player", like=(each.key.player for each in bids))
    table.respell("unit", like=(each.key.unit for each in bids))
    table.respell("bid", "parent", like=(each.key.name for each in bids))
    named: dict[tuple, list[ListedBid]] = {}
    for listed in bids:
        day, market, _, unit, name, _ = listed.key
        for when in {day, None}:
            named.setdefault((when, market.name, unit, name), []).append(listed)
    for line, day, where, player, unit, name, *cells in table.rows():
        market = place(table, line, day, where, None)
        if market is None:
            continue
        terms = _Terms(*cells)
        found = named.get((day, market.name, unit or player, name), [])
        if not found:
            table.fault(line, "bid", f"{unit or player!r} has no such bid in {market.name}")
        elif any(listed.conditions for listed in found):
            table.fault(line, "bid", "this bid has conditions in an earlier row")
        elif stray := terms.stray_column():
            kind = terms.kind or "none"
            table.fault(line, stray, f"this does not apply to an order of type {kind}")
        else:
            for listed in found:
                listed.conditions = terms.conditions()
    return bids, table
