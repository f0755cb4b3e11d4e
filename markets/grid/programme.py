"""A linear programme whose objectives are met one after another."""

import highspy
import numpy as np
from numpy.typing import NDArray

from ..book import Floats

_ZERO_DUAL = 1e-7
_MOST_NODES = 500


class Programme:
    """Bounded variables, and dense rows that can be added between solves."""

    def __init__(self, lower: NDArray, upper: NDArray, *, integer: bool = False) -> None:
        self._highs = highs = highspy.Highs()
        self._columns = np.arange(len(lower), dtype=np.int32)
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("small_matrix_value", 1e-12)
        highs.addVars(len(lower), lower.astype(float), upper.astype(float))
        if integer:
            # A count of nodes, unlike a time limit, gives the same answer on every machine.
            highs.setOptionValue("mip_max_nodes", _MOST_NODES)
            highs.changeColsIntegrality(len(lower), self._columns, np.ones(len(lower), np.uint8))

    def require(self, rows: NDArray, lower: NDArray, upper: NDArray) -> None:
        """Keep each row's product with the variables between its bounds."""
        row, column = np.nonzero(rows)
        starts = np.searchsorted(row, np.arange(len(rows))).astype(np.int32)
        values = rows[row, column].astype(float)
        self._highs.addRows(
            len(rows), lower, upper, len(values), starts, column.astype(np.int32), values
        )

    def minimise(self, costs: NDArray) -> Floats | None:
        """The cheapest values of the variables, or None if none meet the rows."""
        self._highs.changeColsCost(len(costs), self._columns, costs.astype(float))
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(self._highs.getSolution().col_value)

    def keep_optimal(self) -> None:
        """Confine later objectives to the solutions that are as good as the last one.

        Those are the ones that leave in place every variable and row with a dual value.
        """
        solution = self._highs.getSolution()
        columns = np.flatnonzero(np.abs(solution.col_dual) > _ZERO_DUAL).astype(np.int32)
        rows = np.flatnonzero(np.abs(solution.row_dual) > _ZERO_DUAL)
        values, activities = np.array(solution.col_value)[columns], solution.row_value
        self._highs.changeColsBounds(len(columns), columns, values, values)
        for row in rows.tolist():
            self._highs.changeRowBounds(row, activities[row], activities[row])
