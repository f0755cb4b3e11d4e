"""Reserve auctions in which a unit is awarded nothing or at least a minimum."""

from dataclasses import replace
from functools import partial

import numpy as np

from .book import Book, Ints
from .clearing import Ties
from .pool import Curve
from .products import unit_ladders
from .shares import first_kilowatts


def enforce_minimum(offers: Book, awarded: Ints, need_kw: int, minimum_kw: int, ties: Ties) -> Ints:
    """The cheapest awards that respect the minimum, given those of the plain merit order.

    They exceed the need only when every winner is at the minimum.
    """
    by_unit = unit_ladders(offers, np.arange(len(awarded)))
    if not any(0 < awarded[ladder].sum() < minimum_kw for ladder in by_unit.values()):
        return awarded
    ladders = [by_unit[unit] for unit in (sorted(by_unit) if ties == "pro-rata" else by_unit)]
    ladders = [ladder for ladder in ladders if offers.power_kw[ladder].sum() >= minimum_kw]
    base = np.zeros_like(awarded)
    for ladder in ladders:
        base[ladder] = first_kilowatts(offers.power_kw[ladder], minimum_kw)
    if sum(int(offers.power_kw[ladder].sum()) for ladder in ladders) > need_kw:
        ladders = _winners(offers, ladders, base, need_kw, minimum_kw, ties)
    if not ladders:
        return np.zeros_like(awarded)
    rows = np.concatenate(ladders)
    rest = replace(offers, power_kw=offers.power_kw - base)
    supply = Curve(rest, rows, rest.price_cents[rows])
    awards = np.zeros_like(awarded)
    supply.fill(awards, min(need_kw - minimum_kw * len(ladders), supply.total), ties)
    awards[rows] += base[rows]
    return awards


def _winners(
    offers: Book, ladders: list[Ints], base: Ints, need_kw: int, minimum_kw: int, ties: Ties
) -> list[Ints]:
    """The units of the cheapest solution. Of units with the same offer, the earlier win.

    The variables are whether each unit wins, each step's power above its unit's minimum, and
    whether more is bought than is needed.
    """
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    rows, units = np.concatenate(ladders), len(ladders)
    owner = np.repeat(np.arange(units), [len(ladder) for ladder in ladders])
    price, above = offers.price_cents[rows], np.minimum((offers.power_kw - base)[rows], need_kw)
    wins = sparse.csr_array((above, (np.arange(len(rows)), owner)), shape=(len(rows), units))
    only_winners = sparse.hstack([-wins, sparse.eye_array(len(rows), len(rows) + 1)])
    total = np.concatenate([np.full(units, minimum_kw), np.ones(len(rows))])
    solve = partial(
        milp,
        integrality=np.concatenate([np.ones(units), np.zeros(len(rows)), [1]]),
        bounds=Bounds(0, np.concatenate([np.ones(units), above, [1]])),  # pyright: ignore
        options={"mip_rel_gap": 0},
    )
    limits = [
        LinearConstraint(only_winners, ub=0),
        LinearConstraint([*total, 0], lb=need_kw),
        LinearConstraint([*total, 1 - minimum_kw], ub=need_kw),
        LinearConstraint([*np.zeros(units), *np.ones(len(rows)), need_kw], ub=need_kw),
    ]
    cost = np.concatenate([np.bincount(owner, price * base[rows]), price, [0]])
    solution = solve(cost, constraints=limits)
    if not solution.success:
        raise ValueError(f"the auction with a minimum award was not solved: {solution.message}")
    if ties == "first-come":
        # Of all the cheapest solutions, take the one whose power comes from the earliest units.
        lateness = np.concatenate([np.arange(units) * minimum_kw, owner, [0]])
        as_cheap = LinearConstraint(cost, ub=round(solution.fun) + 0.25)
        earliest = solve(lateness, constraints=[*limits, as_cheap])
        solution = earliest if earliest.success else solution
    alike: dict[bytes, list[int]] = {}
    for unit, ladder in enumerate(ladders):
        offer = offers.price_cents[ladder].tobytes() + offers.power_kw[ladder].tobytes()
        alike.setdefault(offer, []).append(unit)
    return [
        ladders[unit]
        for twins in alike.values()
        for unit in twins[: round(solution.x[twins].sum())]
    ]
