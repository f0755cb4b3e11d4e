"""The table of bids, one row a step, and the table of their conditions."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ..ontology.bids import (
    Bid,
    Block,
    Conditions,
    LoadGradient,
    MinimumIncome,
    ScalableOrder,
    Step,
)
from ..ontology.concept import Side
from ..ontology.sessions import Market
from .headings import BUYING, DAY, MARKET, PERIOD, PLAYER, QUANTITY, SELLING, UNIT, ZONE
from .tables import Column, Spelling, Table, read_table

_SIDES = dict.fromkeys((*SELLING, "s", "v"), "sell") | dict.fromkeys(
    (*BUYING, "b", "c", "k"), "buy"
)
_WHOSE = (DAY, MARKET, PLAYER, UNIT, Column("bid", required=False, default=""))
BID_COLUMNS = (
    *_WHOSE,
    ZONE,
    Column("side", "keyword", aliases=("lado", "sentido", "seite"), choices=_SIDES),
    PERIOD,
    Column("price", "price", required=False, aliases=("precio", "preço", "preis")),
    QUANTITY,
    Column("minimum", "power", required=False, default=0),
    Column("indivisible", "flag", required=False, default=False),
    Column("scheduled_stop", "flag", required=False, default=False),
    Column("energy_price", "price", required=False),
)
CONDITION_COLUMNS = (
    *_WHOSE,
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

Placer = Callable[[Table, int, date | None, str, int | None], Market | None]
"""Gives the market of a row's line, day, market name and period, or None to leave the row out."""


class BidKey(NamedTuple):
    day: date | None
    market: Market
    player: str
    unit: str
    name: str
    side: Side


@dataclass
class ListedBid:
    """A bid as the table has it, with the line of each step."""

    key: BidKey
    zone: str
    steps: list[Step] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    conditions: Conditions | None = None

    def bid(self) -> Bid:
        return Bid(self.key.unit, self.key.side, tuple(self.steps), self.key.name, self.conditions)


def read_bids(
    path: Path,
    spelling: Spelling,
    place: Placer,
    names: Mapping[str, Collection[str]] | None = None,
) -> tuple[list[ListedBid], Table]:
    """The table's bids in the order of their first rows, and the table with its faults.

    `names` has the players, units and zones that another table gives, by column.
    """
    table = read_table(path, BID_COLUMNS, spelling)
    for column, like in {"market": (), "zone": (), **(names or {})}.items():
        table.respell(column, like=like)
    if not names:
        table.warn_of_lookalikes("player")
    bids: dict[tuple, ListedBid] = {}
    homes: dict[str, tuple[str, str]] = {}
    for line, day, where, player, unit, name, zone, side, period, price, *more in table.rows():
        market = place(table, line, day, where, period)
        if market is None:
            continue
        if price is None and (side == "sell" or market.pool != "asymmetric"):
            table.fault(
                line, "price", "a price is needed; only an asymmetric pool's buyers omit it"
            )
            if "price" not in table.given:
                break
            continue
        unit = unit or player
        owner, home = homes.setdefault(unit, (player, zone))
        if owner != player:
            table.fault(line, "unit", f"{unit!r} belongs to {owner!r} in an earlier row")
        elif home != zone:
            table.fault(line, "zone", f"{unit!r} has zone {home!r} in an earlier row")
        key = (day, market.name, unit, name, side)
        if key not in bids:
            bids[key] = ListedBid(BidKey(day, market, player, unit, name, side), zone)
        bids[key].steps.append(Step(period, price or 0, *more))
        bids[key].lines.append(line)
    return list(bids.values()), table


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
    for line, day, where, player, unit, name, *terms in table.rows():
        market = place(table, line, day, where, None)
        if market is None:
            continue
        found = named.get((day, market.name, unit or player, name), [])
        if not found:
            table.fault(line, "bid", f"{unit or player!r} has no such bid in {market.name}")
        elif any(listed.conditions for listed in found):
            table.fault(line, "bid", "this bid has conditions in an earlier row")
        elif stray := _stray_term(*terms):
            table.fault(
                line, stray, f"this does not apply to an order of type {terms[0] or 'none'}"
            )
        else:
            for listed in found:
                listed.conditions = _conditions(*terms)
    return bids, table


def _stray_term(
    kind: str | None,
    fixed: int,
    variable: int,
    _up: int,
    _down: int,
    ratio: float | None,
    group: str,
    parent: str,
) -> str | None:
    is_block = kind in ("block", "flexible")
    misplaced = {
        "fixed_term": fixed and kind not in ("minimum-income", "scalable"),
        "variable_term": variable and kind != "minimum-income",
        "minimum_ratio": ratio is not None and not is_block,
        "exclusive_group": group and not is_block,
        "parent": parent and not is_block,
    }
    return next((column for column, wrong in misplaced.items() if wrong), None)


def _conditions(
    kind: str | None,
    fixed: int,
    variable: int,
    up: int,
    down: int,
    ratio: float | None,
    group: str,
    parent: str,
) -> Conditions | None:
    permille = 1000 if ratio is None else round(ratio * 1000)
    conditions = Conditions(
        MinimumIncome(fixed, variable) if kind == "minimum-income" else None,
        ScalableOrder(fixed) if kind == "scalable" else None,
        LoadGradient(up, down) if up or down else None,
        Block(permille, group, parent, kind == "flexible")
        if kind in ("block", "flexible")
        else None,
    )
    return None if conditions == Conditions() else conditions
