"""One period of a joint energy and reserve auction, written as a linear programme."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from ..book import ONE_ZONE, Book, Ints
from ..clearing import Link, Rules

Direction = Literal["up", "down"]

ENERGY = 0


class Lot(NamedTuple):
    """A unit's steps at one price. Market 0 is energy, and the reserves follow in their order."""

    market: int
    node: str
    sells: bool
    price_cents: int
    unit: str


class Model:
    """Columns are the lots, each link's flow in both directions, and each reserve's purchase.

    Rows are the balance of each node and reserve, which is zero, and each unit's two limits.
    """

    def __init__(
        self,
        books: Sequence[tuple[Book, Ints]],
        needs: Sequence[tuple[int, Direction]],
        room: Mapping[str, tuple[int, int]],
        links: Sequence[Link],
        rules: Rules,
        inelastic: bool,
    ) -> None:
        self.links, self.inelastic, self.zonal = sorted(links), inelastic, bool(rules.links)
        self.lots = self._gather(books)
        if rules.ties == "pro-rata":
            self.lots = dict(sorted(self.lots.items()))
        self.balances: dict[tuple[int, str], int] = {}
        self.limits: dict[int, int] = {}
        self._limit_rows: dict[tuple[str, Direction], int] = {}
        self._entries: list[tuple[int, int, int]] = []
        self._columns: list[tuple[int, int]] = []
        for lot, rows in self.lots.items():
            direction = None if lot.market == ENERGY else needs[lot.market - 1][1]
            power_kw = int(books[lot.market][0].power_kw[rows].sum())
            self._add_lot(lot, power_kw, direction, room.get(lot.unit))
        for link in self.links:
            source, target = (self._balance(ENERGY, zone) for zone in (link.source, link.target))
            self._add_column(0, link.forward_kw, {source: -1, target: 1})
            self._add_column(0, link.backward_kw, {source: 1, target: -1})
        for market, (need_kw, _) in enumerate(needs, 1):
            self._add_column(0, need_kw, {self._balance(market, ONE_ZONE): -1})
        self.flow_columns = range(len(self.lots), len(self._columns) - len(needs))
        self.need_columns = range(self.flow_columns.stop, len(self._columns))
        self.purchase_columns = [column for column, lot in enumerate(self.lots) if not lot.sells]
        self.cost, self.upper = np.array(self._columns, np.int64).reshape(-1, 2).T
        row, column, value = np.array(self._entries, np.int64).reshape(-1, 3).T
        height = len(self.balances) + len(self.limits)
        self.matrix = sparse.csc_array((value, (row, column)), shape=(height, len(self.cost)))
        self.row_lower, self.row_upper = np.zeros(height), np.zeros(height, np.int64)
        self.row_lower[list(self.limits)] = -np.inf
        self.row_upper[list(self.limits)] = list(self.limits.values())

    def node(self, market: int, zone: str) -> str:
        """Where a zone's bids balance: in the zone only if they are for energy and links exist."""
        return zone if self.zonal and market == ENERGY else ONE_ZONE

    def _gather(self, books: Sequence[tuple[Book, Ints]]) -> dict[Lot, list[int]]:
        lots: dict[Lot, list[int]] = {}
        for market, (book, rows) in enumerate(books):
            for row in rows.tolist():
                heading = book.headings[book.bid[row]]
                sells = heading.side == "sell"
                price = int(book.price_cents[row]) if sells or not self.inelastic else 0
                lot = Lot(market, self.node(market, heading.zone), sells, price, heading.unit)
                lots.setdefault(lot, []).append(row)
        return lots

    def _add_lot(
        self, lot: Lot, power_kw: int, direction: Direction | None, room: tuple[int, int] | None
    ) -> None:
        sign = 1 if lot.sells else -1
        entries = {self._balance(lot.market, lot.node): sign}
        if room is not None:
            headroom_kw, footroom_kw = room
            if direction != "down":
                entries[self._limit(lot.unit, "up", headroom_kw)] = sign
            if direction != "up":
                entries[self._limit(lot.unit, "down", footroom_kw)] = 1 if direction else -sign
        self._add_column(sign * lot.price_cents, power_kw, entries)

    def _add_column(self, cost: int, upper: int, entries: Mapping[int, int]) -> None:
        self._entries += [(row, len(self._columns), value) for row, value in entries.items()]
        self._columns.append((cost, upper))

    def _balance(self, market: int, node: str) -> int:
        return self.balances.setdefault((market, node), len(self.balances) + len(self.limits))

    def _limit(self, unit: str, direction: Direction, room_kw: int) -> int:
        row = self._limit_rows.setdefault((unit, direction), len(self.balances) + len(self.limits))
        self.limits[row] = max(0, room_kw)
        return row
