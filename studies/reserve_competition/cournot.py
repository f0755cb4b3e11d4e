"""The Cournot equilibrium of firms that share their plants between spot energy and reserve."""

from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...strategies.golden_section import Floats


class Demand(NamedTuple):
    """A price that falls from `intercept` by `slope` for each MW sold."""

    intercept: float
    slope: float

    @classmethod
    def through(cls, mw: float, price: float, elasticity: float) -> "Demand":
        """The line through a reference point, with that elasticity there.

        >>> Demand.through(1000, 50, -0.5)
        Demand(intercept=150.0, slope=0.1)
        """
        return cls(price * (1 + 1 / abs(elasticity)), price / (abs(elasticity) * mw))

    def price(self, mw: float) -> float:
        """The price at which this much is bought."""
        return float(self.intercept - self.slope * mw)


@dataclass(frozen=True)
class Game:
    """Arrays with an entry for each plant. `firm` numbers its owner, from 0.

    A strategic plant's owner knows that its output moves prices; the others take them as given.
    """

    firm: NDArray[np.intp]
    strategic: NDArray[np.bool_]
    offers_reserve: NDArray[np.bool_]
    capacity_mw: Floats
    spot_cost: Floats
    reserve_cost: Floats
    spot: Demand
    reserve: Demand


class Dispatch(NamedTuple):
    """What each plant sells."""

    spot_mw: Floats
    reserve_mw: Floats


def equilibrium(game: Game) -> Dispatch:
    """The sales from which no firm wants to move. Prices and strategic firms' totals are unique.

    They maximise a concave potential: welfare, less slope/2 times the square of each strategic
    firm's total in each market. Totals have their own variables, so the Hessian is diagonal.
    """
    plants = len(game.firm)
    # The solver's tolerances suit numbers near 1, so power is counted in large plants.
    unit_mw = max(float(game.capacity_mw.max()), 1.0)
    capacity = game.capacity_mw / unit_mw
    firms = np.unique(game.firm[game.strategic])
    totals = sparse.csr_array(np.vstack([np.ones(plants), game.firm == firms[:, None]]))
    count = len(firms) + 1
    each, minus = sparse.eye_array(plants), -sparse.eye_array(count)
    blocks = [[each, each, None, None], [totals, None, minus, None], [None, totals, None, minus]]
    rows = sparse.csc_array(sparse.block_array(blocks))
    market_total = np.eye(count)[0]
    linear = [game.spot_cost, game.reserve_cost]
    linear += [-demand.intercept * market_total for demand in (game.spot, game.reserve)]
    curvature = np.repeat([0, game.spot.slope, game.reserve.slope], [2 * plants, count, count])
    upper = [capacity, capacity * game.offers_reserve, np.full(2 * count, np.inf)]
    limits = np.concatenate([capacity, np.zeros(2 * count)])
    sales = _minimise(np.hstack(linear), curvature * unit_mw, np.hstack(upper), rows, limits)
    return Dispatch(*(np.maximum(sales[: 2 * plants], 0) * unit_mw).reshape(2, plants))


def _minimise(
    linear: Floats, curvature: Floats, upper: Floats, rows: sparse.csc_array, limits: Floats
) -> Floats:
    """Minimise linear·x + curvature·x²/2 over 0 ≤ x ≤ upper and 0 ≤ rows·x ≤ limits."""
    model = highspy.HighsModel()
    lp, hessian, size = model.lp_, model.hessian_, len(linear)
    lp.num_col_, lp.num_row_ = size, len(limits)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = linear, np.zeros(size), upper
    lp.row_lower_, lp.row_upper_ = np.zeros(len(limits)), limits
    hessian.dim_ = size
    diagonal = sparse.csc_array(sparse.diags_array(curvature))
    for target, matrix in ((lp.a_matrix_, rows), (hessian, diagonal)):
        parts: list[Floats] = [matrix.indptr, matrix.indices, matrix.data]
        target.start_, target.index_, target.value_ = parts
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("qp_iteration_limit", 200 * size)
    solver.passModel(model)
    solver.run()
    if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise ArithmeticError(f"HiGHS found no equilibrium: {solver.modelStatusToString(status)}")
    return np.array(solver.getSolution().col_value)
