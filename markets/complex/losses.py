"""What accepted orders earn, and the prices, if there are any, at which none of them loses."""

from fractions import Fraction
from operator import mul
from typing import NamedTuple

import numpy as np

from ...ontology.concept import KW_MINUTES_IN_MWH, MAX_PRICE_CENTS
from ..book import Book, Ints
from .areas import Pricing
from .orders import Order
from .programme import Programme


class Claim(NamedTuple):
    """What an order must earn: the sum of `net_kw` times its areas' prices must reach `needed`.

    Money is in cents a MWh times kW for one period, so that it stays whole.
    """

    order: Order
    area: Ints
    net_kw: Ints
    needed: Fraction | int

    def shortfall(self, price_cents: Ints) -> Fraction | int:
        """By how much these prices fail the claim. It is negative when there is a surplus."""
        return self.needed - _worth(self.net_kw, price_cents[self.area])


def income_claim(order: Order, accepted_kw: Ints, area: Ints, minutes: int) -> Claim | None:
    """The claim of a minimum income condition, if the order has one and trades."""
    income = order.conditions.minimum_income
    rows = order.rows[accepted_kw[order.rows] > 0]
    if not income or not len(rows):
        return None
    variable = income.variable_cents * int(accepted_kw[rows].sum())
    fixed = Fraction(income.fixed_cents * KW_MINUTES_IN_MWH, minutes)
    return Claim(order, area[rows], accepted_kw[rows], fixed + variable)


def cost_claim(
    book: Book, order: Order, accepted_kw: Ints, area: Ints, minutes: int
) -> Claim | None:
    """The claim of a trading order to its own prices and fixed term.

    A parent block may count its descendants' surplus, but a child may not count its parent's.
    """
    if not accepted_kw[order.rows].any():
        return None
    rows = np.concatenate([member.rows for member in order.family()])
    rows = rows[accepted_kw[rows] > 0]
    net_kw = np.where(book.sells[rows], 1, -1) * accepted_kw[rows]
    fixed = Fraction(order.fixed_cents * KW_MINUTES_IN_MWH, minutes)
    return Claim(order, area[rows], net_kw, fixed + _worth(net_kw, book.price_cents[rows]))


def worst_of(claims: list[Claim], price_cents: Ints, *, per_mwh: bool = False) -> Claim | None:
    """The claim that falls furthest short, in all or for each MWh, if any falls short."""

    def shortfall(claim: Claim) -> Fraction:
        energy = int(np.abs(claim.net_kw).sum()) if per_mwh else 1
        return Fraction(claim.shortfall(price_cents), energy)

    worst = max(claims, key=shortfall, default=None)
    return worst if worst and shortfall(worst) > 0 else None


def hopeless(claims: list[Claim], pricing: Pricing) -> list[Claim]:
    """The claims that fall short even at the ends of the intervals that suit them best."""
    least, most = _limits(pricing)

    def at_best(claim: Claim) -> int:
        return _worth(claim.net_kw, np.where(claim.net_kw > 0, most[claim.area], least[claim.area]))

    return [claim for claim in claims if claim.needed > at_best(claim)]


def supporting_prices(claims: list[Claim], pricing: Pricing, seconds: float) -> Ints | None:
    """The prices within the intervals, nearest to the price rule's, that meet every claim."""
    programme, preferred = Programme(), pricing.price_cents
    least, most = _limits(pricing)
    rises = programme.columns(1, 0, most - preferred, integer=True)
    falls = programme.columns(1, 0, preferred - least, integer=True)
    for claim in claims:
        net_kw = np.bincount(claim.area, claim.net_kw, len(preferred))
        areas = np.flatnonzero(net_kw)
        scale = np.abs(net_kw).max() or 1
        row = programme.rows(float(claim.shortfall(preferred)) / scale, np.inf)
        programme.enter(row, rises[areas], net_kw[areas] / scale)
        programme.enter(row, falls[areas], -net_kw[areas] / scale)
    values = programme.load(seconds).solve(gap=0.05).values
    if values is None:
        return None
    prices = preferred + np.rint(values[rises] - values[falls]).astype(np.int64)
    return None if worst_of(claims, prices) else prices


def _limits(pricing: Pricing) -> tuple[Ints, Ints]:
    least = [max(area.least, min(area.low, -MAX_PRICE_CENTS)) for area in pricing.areas]
    most = [min(area.most, max(area.high, MAX_PRICE_CENTS)) for area in pricing.areas]
    return np.array(least, np.int64), np.array(most, np.int64)


def _worth(power_kw: Ints, price_cents: Ints) -> int:
    # Python's integers, since the sum can pass 64 bits.
    return sum(map(mul, power_kw.tolist(), price_cents.tolist()))
