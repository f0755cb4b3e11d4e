"""Minimising a mixed-integer programme with HiGHS.

A real day's relaxation leaves an order or two undecided, and a few warm-started branches settle
them in a tenth of the time that HiGHS's full search takes to set up. That search is kept for the
programmes that need more.
"""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..book import Floats, Ints

MOST_BRANCHES = 100
_WHOLE = 1e-9
_Status = highspy.HighsModelStatus

# Presolve and the heuristics take many times longer than the search that they are meant to shorten.
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
}


class Solution(NamedTuple):
    """The best point found, if any, and whether the search was complete."""

    values: Floats | None
    complete: bool


class Solver:
    """A programme loaded into HiGHS, with some seconds to spend on all its solutions together.

    The arrays hold each column's cost, bounds and whether it is whole; each row's bounds; and each
    entry's row, column and value.
    """

    def __init__(self, columns: Floats, rows: Floats, entries: Floats, seconds: float) -> None:
        self.highs = highs = highspy.Highs()
        for option, setting in _OPTIONS.items():
            highs.setOptionValue(option, setting)
        self.seconds, self.cost, self.bounds = seconds, columns[0], columns[1:3]
        self.whole = np.flatnonzero(columns[3]).astype(np.int32)
        width, height = len(self.cost), rows.shape[1]
        row, column, value = entries[:, np.argsort(entries[0], kind="stable")].copy()
        starts = row.searchsorted(np.arange(height)).astype(np.int32)
        highs.addVars(width, *self.bounds)
        highs.changeColsCost(width, np.arange(width, dtype=np.int32), self.cost)
        highs.addRows(height, rows[0], rows[1], len(row), starts, column.astype(np.int32), value)

    def cap(self, columns: Ints, upper: ArrayLike) -> None:
        """Change some columns' upper bounds."""
        self.bounds[1, columns] = upper
        self._bound(columns.astype(np.int32), self.bounds[:, columns])

    def solve(self, gap: float = 1e-13) -> Solution:
        """The best point, or one whose cost is within a relative gap of the best."""
        best, complete = self._branch(gap)
        self._bound(self.whole, self.bounds[:, self.whole])
        if complete or not len(self.whole) or self._seconds_left() <= 0:
            return Solution(best, complete)
        found, complete = self._search(gap)
        if found is None or (best is not None and self.cost @ best < self.cost @ found):
            found = best
        return Solution(found, complete)

    def _branch(self, gap: float) -> Solution:
        """Branch and bound, depth first, the nearer whole number first."""
        best, ceiling, nodes = None, np.inf, [self.bounds[:, self.whole]]
        for _ in range(MOST_BRANCHES):
            bounds = nodes.pop()
            status = self._relax(bounds)
            if status not in (_Status.kOptimal, _Status.kInfeasible):
                break
            cost = self.highs.getInfo().objective_function_value
            if status == _Status.kOptimal and cost < ceiling:
                values = np.array(self.highs.getSolution().col_value)
                point = values[self.whole].clip(*bounds)
                distance = np.abs(point - point.round())
                if distance.max(initial=0) <= _WHOLE:
                    best, ceiling = values, cost - gap * abs(cost) - 1e-7
                else:
                    place, down, up = distance.argmax(), bounds.copy(), bounds.copy()
                    down[1, place], up[0, place] = np.floor(point[place]), np.ceil(point[place])
                    nodes += [down, up] if point[place] % 1 >= 0.5 else [up, down]
            if not nodes:
                return Solution(best, complete=True)
        return Solution(best, complete=False)

    def _relax(self, bounds: Floats) -> highspy.HighsModelStatus:
        if self._seconds_left() <= 0:
            return _Status.kTimeLimit
        self._bound(self.whole, bounds)
        # The simplex method counts its time from the model's first run.
        self.highs.setOptionValue("time_limit", float(self.seconds))
        self.highs.run()
        if self.highs.getModelStatus() == _Status.kUnknown:
            # A warm start can stall on rounding errors where a cold one does not.
            self.highs.clearSolver()
            self.highs.run()
        return self.highs.getModelStatus()

    def _search(self, gap: float) -> Solution:
        highs, kinds = self.highs, np.ones(len(self.whole), np.uint8)
        highs.clearSolver()
        highs.changeColsIntegrality(len(kinds), self.whole, kinds)
        highs.setOptionValue("mip_rel_gap", gap)
        highs.setOptionValue("time_limit", self._seconds_left())
        highs.run()
        feasible = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        values = np.array(highs.getSolution().col_value) if feasible else None
        complete = highs.getModelStatus() == _Status.kOptimal
        highs.changeColsIntegrality(len(kinds), self.whole, np.zeros_like(kinds))
        return Solution(values, complete)

    def _bound(self, columns: NDArray[np.int32], bounds: Floats) -> None:
        self.highs.changeColsBounds(len(columns), columns, bounds[0].copy(), bounds[1].copy())

    def _seconds_left(self) -> float:
        return self.seconds - self.highs.getRunTime()
