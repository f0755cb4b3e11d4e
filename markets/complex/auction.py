"""The auction of a book with conditions or links: clear, remove what fails, and clear again.

Every round but the last withdraws a step or an order for good, so the rounds come to an end.
"""

import numpy as np

from ..book import Book, Ints
from ..clearing import Clearing, Rules
from . import losses, reasons
from .areas import Pricing, price_areas
from .dispatch import Bounds, Dispatch, MeritOrder
from .gradients import Ramp
from .network import Network
from .orders import Order, orders_in
from .outcome import link_flows, zone_prices
from .welfare import Schedule, Welfare

# Prices that avoid a loss are sought even when the welfare programme has used up its time.
_PRICING_SECONDS = 5.0


def clear_complex(book: Book, rules: Rules, *, inelastic: bool = False) -> Clearing:
    """Clear any book. With `inelastic`, purchases are made at any price."""
    return Auction(book, rules, inelastic).run()


class Auction:
    """The state of one clearing: what is still on offer, and why the rest is not."""

    def __init__(self, book: Book, rules: Rules, inelastic: bool) -> None:
        self.book, self.rules = book, rules
        self.priced = book.sells | (not inelastic)
        self.network = network = Network(book, rules)
        self.orders = orders = orders_in(book)
        self.merit_order = MeritOrder(book, rules, network, orders, inelastic)
        self.switched = [order for order in orders if order.is_switched and len(order.rows)]
        self.ramps: dict[Order, Ramp] = {}
        for order in orders:
            if order.conditions.gradient:
                ramp = Ramp(book, order, network.periods, rules.period_minutes)
                if len(ramp.later):
                    self.ramps[order] = ramp
        self.welfare: Welfare | None = None
        if self.switched or self.ramps:
            self.welfare = Welfare(book, rules, network, orders, self.ramps, self.priced)
        self.cap_kw = book.power_kw.copy()
        self.removed: dict[Order, str] = {}
        self.cut_periods: dict[Order, set[int]] = {}

    def run(self) -> Clearing:
        """Clear until every accepted order has its conditions met."""
        while True:
            bounds, dispatch = self._dispatch()
            accepted = dispatch.accepted_kw
            if self._withdraw_cut_steps(accepted) or self._remove_unplaced(bounds, accepted):
                continue
            pricing = price_areas(
                self.book, self.rules, self.network, bounds, dispatch, self.priced
            )
            prices = self._prices_without_loss(accepted, pricing)
            if prices is not None:
                break
        pricing = pricing._replace(price_cents=prices)
        idle = reasons.of_idle(
            self.book, self.switched, accepted, pricing, self.rules.period_minutes
        )
        return Clearing(
            accepted,
            zone_prices(self.book, self.network, accepted, pricing, self.priced),
            link_flows(self.network, dispatch),
            reasons.removals(idle | self.removed, self.cut_periods),
            optimal=self.welfare is None or self.welfare.optimal,
        )

    def _dispatch(self) -> tuple[Bounds, Dispatch]:
        """Dispatch exactly what the welfare programme chooses.

        An order with a gradient is held to the plan only where the gradient binds. Elsewhere it
        sets prices and shares ties as simple steps do, unless that would break the gradient.
        """
        switched = [order for order in self.switched if order not in self.removed]
        ramps = {order: ramp for order, ramp in self.ramps.items() if self.cap_kw[order.rows].any()}
        schedule = Schedule(set(), self.cap_kw)
        if self.welfare and (switched or ramps):
            schedule = self.welfare.solve(self.cap_kw, self.removed)
        planned = schedule.planned_kw
        floor, cap = bounds = Bounds(np.zeros_like(self.cap_kw), self.cap_kw.copy())
        for order in switched:
            if order not in schedule.running:
                cap[order.rows] = 0
            elif order.conditions.block:
                floor[order.rows] = cap[order.rows] = planned[order.rows]
            else:
                floor[order.rows] = order.floor_kw
        held = _strained_rows(ramps, planned, beyond=False)
        while True:
            for rows in held:
                floor[rows] = cap[rows] = np.clip(planned[rows], floor[rows], cap[rows])
            dispatch = self.merit_order.clear(bounds)
            held = _strained_rows(ramps, dispatch.accepted_kw, beyond=True)
            if all((floor[rows] == cap[rows]).all() for rows in held):
                return bounds, dispatch

    def _withdraw_cut_steps(self, accepted_kw: Ints) -> bool:
        """Withdraw from each period one indivisible step that was cut, the largest first."""
        book = self.book
        cut = book.indivisible & (accepted_kw > 0) & (accepted_kw < book.power_kw)
        if not cut.any():
            return False
        steps = [(order, row) for order in self.orders for row in order.rows[cut[order.rows]]]
        steps.sort(key=lambda step: book.power_kw[step[1]])
        largest = {int(book.period[row]): (order, row) for order, row in steps}
        for period, (order, row) in largest.items():
            if order.floor_kw[order.rows == row].any():
                self._remove(order, reasons.UNPLACED)
            else:
                self.cap_kw[row] = 0
                self.cut_periods.setdefault(order, set()).add(period)
        return True

    def _remove_unplaced(self, bounds: Bounds, accepted_kw: Ints) -> bool:
        """Remove an order that the exact dispatch could not give what the programme planned."""
        for order in (*self.switched, *self.ramps):
            accepted, block = accepted_kw[order.rows], order.conditions.block
            if not accepted.any():
                continue
            if block:
                planned = bounds.floor_kw[order.rows]
                least = self.book.power_kw[order.rows] * block.minimum_permille // 1000
                # A ratio of whole kilowatts can only be kept to the nearest one.
                least = np.where(
                    planned > 0, np.maximum(least, planned - 1), 0 if block.flexible else least
                )
            else:
                least = order.floor_kw
            orphan = order.parent and not accepted_kw[order.parent.rows].any()
            steep = order in self.ramps and self.ramps[order].strained(accepted, beyond=True).any()
            if orphan or steep or (accepted < least).any():
                self._remove(order, reasons.ORPHAN if orphan else reasons.UNPLACED)
                return True
        return False

    def _prices_without_loss(self, accepted_kw: Ints, pricing: Pricing) -> Ints | None:
        """Prices that meet every claim. If there are none, the worst order is removed."""
        prices, minutes = pricing.price_cents, self.rules.period_minutes
        live = [order for order in self.orders if order not in self.removed]
        incomes = [losses.income_claim(order, accepted_kw, pricing.area, minutes) for order in live]
        claims = [claim for claim in incomes if claim]
        if worst := losses.worst_of(claims, prices, per_mwh=True):
            self._remove(worst.order, reasons.of_income(worst, prices, minutes), stop_stays=True)
            return None
        for order in live:
            # Divisible steps cannot lose, and a purchase at any price has nothing to lose.
            if (order.is_switched or order in self.ramps) and self.priced[order.rows].all():
                counted_kw = accepted_kw * self.priced if order.children else accepted_kw
                if claim := losses.cost_claim(self.book, order, counted_kw, pricing.area, minutes):
                    claims.append(claim)
        worst = losses.worst_of(claims, prices)
        if worst is None:
            return prices
        if lost := losses.worst_of(losses.hopeless(claims, pricing), prices):
            worst = lost
        elif (moved := losses.supporting_prices(claims, pricing, _PRICING_SECONDS)) is not None:
            return moved
        self._remove(worst.order, reasons.of_loss(worst, prices, minutes))
        return None

    def _remove(self, order: Order, reason: str, *, stop_stays: bool = False) -> None:
        """Take an order out. A scheduled stop that stays is still bound by the order's gradient."""
        self.removed[order] = reason
        stays = self.book.scheduled_stop[order.rows] & stop_stays
        self.cap_kw[order.rows[~stays]] = 0


def _strained_rows(ramps: dict[Order, Ramp], power_kw: Ints, *, beyond: bool) -> list[Ints]:
    """For each order, the rows on either side of a change at its gradient, or `beyond` it."""
    return [
        order.rows[ramp.strained(power_kw[order.rows], beyond=beyond)]
        for order, ramp in ramps.items()
    ]
