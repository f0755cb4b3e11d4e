"""Why a bid did not trade, in words for its owner."""

from fractions import Fraction

import numpy as np

from ...ontology.concept import KW_MINUTES_IN_MWH
from ..book import Book, Ints
from ..clearing import Removal
from .areas import Pricing
from .losses import Claim, cost_claim
from .orders import Order

ORPHAN = "linked block: its parent does not trade"
UNPLACED = "the market cannot take the power that its conditions force on it"


def of_income(claim: Claim, price_cents: Ints, minutes: int) -> str:
    """The reason for removing a bid that fails its minimum income."""
    earned = _euros(claim.needed - claim.shortfall(price_cents), minutes)
    return f"minimum income: it would earn {earned} and needs {_euros(claim.needed, minutes)}"


def of_loss(claim: Claim, price_cents: Ints, minutes: int) -> str:
    """The reason for removing an order that loses at the prices that it brings about."""
    loss = _euros(claim.shortfall(price_cents), minutes)
    return f"{_kind(claim.order)}: if accepted, it would lose {loss}"


def of_idle(
    book: Book, orders: list[Order], accepted_kw: Ints, pricing: Pricing, minutes: int
) -> dict[Order, str]:
    """The reason for each order that the welfare programme left out."""
    trading = [order for order in orders if accepted_kw[order.rows].any()]
    taken = {order.group: order for order in trading if order.group}
    reasons: dict[Order, str] = {}
    for order in orders:
        if accepted_kw[order.rows].any():
            continue
        if order.group and order.group in taken:
            reasons[order] = f"exclusive group: {taken[order.group].heading.name!r} trades instead"
        elif order.parent and not accepted_kw[order.parent.rows].any():
            reasons[order] = ORPHAN
        else:
            reasons[order] = f"{_kind(order)}: {_verdict(book, order, pricing, minutes)}"
    return reasons


def removals(reasons: dict[Order, str], cut_periods: dict[Order, set[int]]) -> tuple[Removal, ...]:
    """Every removal, by its bid's name."""
    found = list(reasons.items())
    for order, periods in cut_periods.items():
        listed = ", ".join(map(str, sorted(periods)))
        found.append((order, f"indivisible: a step would be cut in period {listed}"))
    found.sort(key=lambda one: (one[0].heading.unit, one[0].heading.name, one[1]))
    return tuple(Removal(order.bid, reason) for order, reason in found)


def _verdict(book: Book, order: Order, pricing: Pricing, minutes: int) -> str:
    """Judge an idle order by the most that it could earn at the final prices."""
    rows, block = order.rows, order.conditions.block
    if (pricing.area[rows] < 0).any():
        return "it cannot be matched on its terms"
    margin = order.sign * (pricing.price_cents[pricing.area[rows]] - book.price_cents[rows])
    wanted = (margin >= 0) | bool(block and not block.flexible)
    best_kw = np.zeros_like(book.power_kw)
    best_kw[rows] = np.where(wanted, book.power_kw[rows], order.floor_kw)
    claim = cost_claim(book, order, best_kw, pricing.area, minutes)
    if claim is None:
        return "its prices are not reached"
    if (shortfall := claim.shortfall(pricing.price_cents)) > 0:
        return f"at the clearing prices it would lose {_euros(shortfall, minutes)}"
    return "paradoxically rejected: the clearing prices suit it, but the market has no room for it"


def _kind(order: Order) -> str:
    if order.conditions.block:
        return "block"
    if order.conditions.scalable:
        return "scalable order"
    return "minimum volume" if order.is_switched else "load gradient"


def _euros(money: Fraction | int, minutes: int) -> str:
    return f"{float(money * minutes / KW_MINUTES_IN_MWH) / 100:.2f} EUR"
