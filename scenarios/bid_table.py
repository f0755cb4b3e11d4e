"""The table of bids, one row a step."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ..ontology.bids import (
    Bid,
    Conditions,
    Step,
)
from ..ontology.concept import Side
from ..ontology.sessions import Market
from .headings import BUYING, DAY, MARKET, PERIOD, PLAYER, QUANTITY, SELLING, UNIT, ZONE
from .tables import Column, Spelling, Table, read_table

_SIDES = dict.fromkeys((*SELLING, "s", "v"), "sell") | dict.fromkeys(
    (*BUYING, "b", "c", "k"), "buy"
)
WHOSE = (DAY, MARKET, PLAYER, UNIT, Column("bid", required=False, default=""))
BID_COLUMNS = (
    *WHOSE,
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
