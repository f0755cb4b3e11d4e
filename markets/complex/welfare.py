"""The welfare programme, which decides the orders that couple periods or need a yes or a no.

Its units are MW and euros a MWh. It only chooses: the kilowatts are then dispatched exactly.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ..book import Book, Bools, Floats, Ints
from ..clearing import Rules
from .gradients import Ramp
from .network import Network
from .orders import Order, fill
from .programme import Programme

# Far less than a cent, so that between choices of equal welfare the greater volume wins.
_VOLUME_BONUS = 1e-5
_LOST_LOAD_EUROS = 1e5


class Schedule(NamedTuple):
    """The orders switched on, and the power planned for the steps of blocks and ramps."""

    running: set[Order]
    planned_kw: Ints


class _Variant(NamedTuple):
    """A way to deliver a block: its rows, and the columns of its ratio and its switch."""

    rows: Ints
    ratio: int
    switch: int


class Welfare:
    """The programme of one auction, solved again each time that steps are withdrawn."""

    def __init__(
        self,
        book: Book,
        rules: Rules,
        network: Network,
        orders: list[Order],
        ramps: dict[Order, Ramp],
        priced: Bools,
    ) -> None:
        self.book, self.ramps, self.programme = book, ramps, Programme()
        self.optimal = True
        self.sign = np.where(book.sells, 1, -1)
        lost_load = _LOST_LOAD_EUROS + np.abs(book.price_cents[priced]).max(initial=0) / 10
        self.price = np.where(priced, book.price_cents / 100, lost_load)
        self.price = self.price - _VOLUME_BONUS * book.sells
        self.balance = book.period * network.size + network.node
        self.column = np.full(len(book.bid), -1)
        self.switches: dict[Order, int] = {}
        self.variants: dict[Order, list[_Variant]] = {}
        self.schedule = Schedule(set(), np.zeros_like(book.power_kw))

        self._add_curves(network, orders)
        self._add_links(network)
        for order in orders:
            if order.conditions.block:
                self._add_block(order, order.conditions.block.minimum_permille / 1000)
            else:
                self._add_steps(order, 60 / rules.period_minutes)
        self._tie_blocks()
        for order, ramp in ramps.items():
            self._add_ramp(order, ramp)
        self.solver = self.programme.load(rules.time_limit_seconds)

    def solve(self, cap_kw: Ints, removed: Collection[Order]) -> Schedule:
        """The best schedule of what is left. Out of time, it is the last one found."""
        rows = np.flatnonzero(self.column >= 0)
        self.solver.cap(self.column[rows], cap_kw[rows] / 1000)
        off = [one.switch for order in removed for one in self.variants.get(order, ())]
        off += [self.switches[order] for order in removed if order in self.switches]
        self.solver.cap(np.array(sorted(off), np.int64), 0)
        solution = self.solver.solve()
        self.optimal &= solution.complete
        if solution.values is not None:
            self.schedule = self._read(solution.values, cap_kw)
        return self.schedule

    def _read(self, values: Floats, cap_kw: Ints) -> Schedule:
        running = {order for order, switch in self.switches.items() if values[switch] > 0.5}
        planned = np.zeros_like(cap_kw)
        for order, ramp in self.ramps.items():
            totals = np.bincount(ramp.period, values[self.column[order.rows]] * 1000, ramp.length)
            # Rounding every period the same way keeps the changes within whole-kW limits.
            planned[order.rows] = fill(
                ramp.period, cap_kw[order.rows], (totals + 0.45).astype(np.int64)
            )
        for order, variants in self.variants.items():
            for rows, ratio, switch in variants:
                if values[switch] > 0.5:
                    running.add(order)
                    planned[rows] = np.rint(np.clip(values[ratio], 0, 1) * cap_kw[rows])
        return Schedule(running, planned)

    def _add_curves(self, network: Network, orders: list[Order]) -> None:
        """Balance each node, with its simple steps merged by price into one curve of net supply."""
        book, simple = self.book, self.book.power_kw > 0
        for order in orders:
            simple[order.rows] = False
        rows = np.flatnonzero(simple)
        rows = rows[np.lexsort((self.price[rows], self.balance[rows]))]
        balance, price, power = self.balance[rows], self.price[rows], book.power_kw[rows]
        nodes = (max(network.periods) + 1) * network.size
        demand = np.bincount(balance, power * ~book.sells[rows], nodes) / 1000
        self.programme.rows(demand, demand)
        first = np.flatnonzero(np.diff(balance, prepend=-1) | (np.diff(price, prepend=0) != 0))
        columns = self.programme.columns(price[first], 0, np.add.reduceat(power, first) / 1000)
        self.programme.enter(balance[first], columns, 1)

    def _add_links(self, network: Network) -> None:
        for period, edges in network.edges.items():
            for source, target, forward_kw, backward_kw in edges:
                if source != target:
                    flow = self.programme.columns(0, -backward_kw / 1000, forward_kw / 1000)
                    self.programme.enter(
                        period * network.size + np.array([source, target]), flow, [-1, 1]
                    )

    def _add_steps(self, order: Order, periods_an_hour: float) -> None:
        programme, rows = self.programme, order.rows
        power = self.book.power_kw[rows] / 1000
        self.column[rows] = steps = programme.columns(order.sign * self.price[rows], 0, power)
        programme.enter(self.balance[rows], steps, order.sign)
        if not order.is_switched:
            return
        switch = programme.columns(order.fixed_cents / 100 * periods_an_hour, 0, 1, integer=True)
        self.switches[order] = int(switch[0])
        # One row a step is a far tighter relaxation than one a period, and many times faster.
        caps = programme.rows(-np.inf, np.zeros(len(rows)))
        programme.enter(caps, steps, 1)
        programme.enter(caps, switch, -power)
        forced = order.floor_kw > 0
        floors = programme.rows(np.zeros(forced.sum()), np.inf)
        programme.enter(floors, steps[forced], 1)
        programme.enter(floors, switch, -order.floor_kw[forced] / 1000)

    def _add_block(self, order: Order, least_ratio: float) -> None:
        programme, block = self.programme, order.conditions.block
        self.variants[order] = []
        for rows in order.rows[:, None] if block and block.flexible else [order.rows]:
            power = order.sign * self.book.power_kw[rows] / 1000
            ratio = programme.columns(power @ self.price[rows], 0, 1 if len(rows) else 0)
            switch = programme.columns(0, 0, 1, integer=True)
            programme.enter(self.balance[rows], ratio, power)
            limits = programme.rows([-np.inf, 0], [0, np.inf])
            programme.enter(limits, ratio, 1)
            programme.enter(limits, switch, [-1, -least_ratio])
            self.variants[order].append(_Variant(rows, int(ratio[0]), int(switch[0])))

    def _tie_blocks(self) -> None:
        """One variant of a block or group at most, and no child in a ratio above its parent's."""
        programme = self.programme
        rivals: dict[object, list[int]] = {}
        for order, variants in self.variants.items():
            rivals.setdefault(order.group or order, []).extend(one.switch for one in variants)
            if order.parent:
                row = programme.rows(-np.inf, 0)
                programme.enter(row, [one.ratio for one in variants], 1)
                programme.enter(row, [one.ratio for one in self.variants[order.parent]], -1)
        for switches in rivals.values():
            if len(switches) > 1:
                programme.enter(programme.rows(-np.inf, 1), switches, 1)

    def _add_ramp(self, order: Order, ramp: Ramp) -> None:
        steps = self.column[order.rows]
        for period in ramp.later:
            row = self.programme.rows(-ramp.down_kw / 1000, ramp.up_kw / 1000)
            self.programme.enter(row, steps[ramp.period == period], 1)
            self.programme.enter(row, steps[ramp.period == period - 1], -1)
