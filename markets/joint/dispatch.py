"""The awards of a joint auction in one period: optimal, in whole kilowatts, with ties shared."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..book import Floats, Ints
from ..clearing import Ties
from ..shares import first_kilowatts, largest_remainder
from .model import Model
from .programme import minimise, programme

# All data are whole numbers, so anything this near to one is the solver's noise.
NOISE = 1e-4


def optimum(model: Model) -> Floats:
    """The best solution by each aim in turn, among those that are best by the earlier aims."""
    solver = programme(
        model.matrix, (np.zeros_like(model.upper), model.upper), (model.row_lower, model.row_upper)
    )
    power = np.zeros(len(model.cost))
    for aim in _aims(model):
        minimise(solver, aim)
        solution = solver.getSolution()
        power = np.array(solution.col_value)
        # The optimal solutions are those that stay on every bound that has a price.
        held = np.flatnonzero(np.abs(solution.col_dual) > NOISE).astype(np.int32)
        solver.changeColsBounds(len(held), held, power[held], power[held])
        for row in np.flatnonzero(np.abs(solution.row_dual) > NOISE).tolist():
            solver.changeRowBounds(row, model.row_upper[row], model.row_upper[row])
    return power


def _aims(model: Model) -> Iterator[Ints]:
    """Meet inelastic demand, then each reserve; then most welfare, most volume and least flow."""

    def count(columns: Sequence[int]) -> Ints:
        return np.isin(np.arange(len(model.cost)), columns).astype(np.int64)

    if model.inelastic:
        yield -count(model.purchase_columns)
    for column in model.need_columns:
        yield -count([column])
    yield model.cost
    yield -count(model.purchase_columns)
    if model.links:
        yield count(model.flow_columns)


def whole_kilowatts(model: Model, power: Floats) -> Ints:
    """The optimum, rounded so that every balance and limit still holds.

    It is whole already, except at times where linked zones meet reserve of both directions.
    """
    floor = np.floor(power + NOISE).astype(np.int64)
    fractional = power - floor > NOISE
    if not fractional.any():
        return floor
    # Energy can always be rounded to a neighbour, and reserve down, at worst leaving a shortfall.
    lower = np.zeros_like(floor)
    lower[model.need_columns] = -floor[model.need_columns]
    used = model.matrix @ floor
    solver = programme(
        model.matrix, (lower, fractional), (model.row_lower - used, model.row_upper - used)
    )
    columns = np.arange(len(floor), dtype=np.int32)
    solver.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    change = np.zeros_like(floor)
    for aim in _aims(model):
        minimise(solver, aim)
        best = solver.getObjectiveValue()
        change = np.rint(solver.getSolution().col_value).astype(np.int64)
        solver.addRow(-np.inf, best + 0.5, len(columns), columns, aim.astype(float))
    return floor + change


def share_ties(model: Model, power: Ints, ties: Ties) -> None:
    """Share what each market takes at one price among its lots, as far as their limits allow."""
    tied: dict[tuple[int, str, bool, int], list[int]] = {}
    for column, lot in enumerate(model.lots):
        tied.setdefault(lot[:4], []).append(column)
    for (_, _, sells, _), columns in tied.items():
        total, offered = int(power[columns].sum()), model.upper[columns]
        if len(columns) > 1 and 0 < total < offered.sum():
            rule = "pro-rata" if model.inelastic and not sells else ties
            power[columns] = _share_within(total, offered, *_leeway(model, power, columns), rule)


def _leeway(model: Model, power: Ints, columns: list[int]) -> tuple[Ints, Ints]:
    """The least and the most that each column may take while its unit's others stay."""
    slack, part = model.row_upper - model.matrix @ power, model.matrix[:, columns]
    least, most = np.zeros(len(columns), np.int64), model.upper[columns]
    for place, (start, end) in enumerate(pairwise(part.indptr)):
        for row, sign in zip(part.indices[start:end], part.data[start:end], strict=True):
            if row in model.limits and sign > 0:
                most[place] = min(most[place], power[columns[place]] + slack[row])
            elif row in model.limits:
                least[place] = max(least[place], power[columns[place]] - slack[row])
    return least, most


def _share_within(total: int, offered: Ints, least: Ints, most: Ints, ties: Ties) -> Ints:
    if ties == "first-come":
        return least + first_kilowatts(most - least, total - int(least.sum()))
    shares, free = np.zeros_like(offered), np.arange(len(offered))
    while True:
        wanted = largest_remainder(total, offered[free])
        shares[free] = np.clip(wanted, least[free], most[free])
        excess = int(shares[free].sum()) - total
        if not excess:
            return shares
        # The others' shares must move against the excess, so those that caused it stay at a bound.
        bound = np.sign(shares[free] - wanted) == np.sign(excess)
        total, free = total - int(shares[free[bound]].sum()), free[~bound]
