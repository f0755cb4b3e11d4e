"""A mixed-integer linear programme, built in array-sized pieces and minimised by HiGHS."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..book import Ints

if TYPE_CHECKING:
    from highspy import Highs

Floats = NDArray[np.float64]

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
    """The columns' values, if a feasible point was found, and the solver's time."""

    values: Floats | None
    optimal: bool
    seconds: float


class Programme:
    """Add columns, rows and their entries, then solve. After that only bounds may change."""

    def __init__(self) -> None:
        self._columns: list[Floats] = [np.empty((4, 0))]
        self._rows: list[Floats] = [np.empty((2, 0))]
        self._entries: list[Floats] = [np.empty((3, 0))]
        self._width = self._height = 0
        self._highs: Highs | None = None

    def columns(
        self, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike, *, integer: bool = False
    ) -> Ints:
        """Add variables, and return their numbers."""
        self._columns.append(_stack(cost, lower, upper, integer))
        first, self._width = self._width, self._width + self._columns[-1].shape[1]
        return np.arange(first, self._width)

    def rows(self, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """Add constraints, and return their numbers."""
        self._rows.append(_stack(lower, upper))
        first, self._height = self._height, self._height + self._rows[-1].shape[1]
        return np.arange(first, self._height)

    def enter(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Set coefficients, each at most once."""
        self._entries.append(_stack(rows, columns, values))

    def bound(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change some variables' bounds. A linear programme restarts from its last solution."""
        _, least, most = _stack(columns, lower, upper)
        self._solver().changeColsBounds(len(columns), columns.astype(np.int32), least, most)

    def solve(self, seconds: float, gap: float = 0.0) -> Solution:
        """The best point found in the time, or one within a relative gap of the best."""
        import highspy

        highs = self._solver()
        began = highs.getRunTime()
        # The simplex method counts its time from the first run, and the branching from this one.
        is_linear = not any(columns[3].any() for columns in self._columns)
        highs.setOptionValue("time_limit", float(seconds) + (began if is_linear else 0))
        highs.setOptionValue("mip_rel_gap", gap)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kUnknown:
            # A warm start can stall on rounding errors where a cold one does not.
            highs.clearSolver()
            highs.run()
        feasible = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        values = np.array(highs.getSolution().col_value) if feasible or optimal else None
        return Solution(values, optimal, highs.getRunTime() - began)

    def _solver(self) -> "Highs":
        import highspy

        if self._highs is None:
            self._highs = highs = highspy.Highs()
            for option, value in _OPTIONS.items():
                highs.setOptionValue(option, value)
            cost, lower, upper, integer = np.hstack(self._columns)
            row, column, value = np.hstack(self._entries)
            order = np.argsort(row, kind="stable")
            starts = row[order].searchsorted(np.arange(self._height)).astype(np.int32)
            everything = np.arange(self._width, dtype=np.int32)
            highs.addVars(self._width, lower, upper)
            highs.changeColsCost(self._width, everything, cost)
            if integer.any():
                highs.changeColsIntegrality(self._width, everything, integer.astype(np.uint8))
            least, most = np.hstack(self._rows)
            entries = column[order].astype(np.int32), value[order]
            highs.addRows(self._height, least, most, len(order), starts, *entries)
        return self._highs


def _stack(*parts: ArrayLike) -> Floats:
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, parts)), np.float64)
