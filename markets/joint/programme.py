"""A joint auction's linear programmes, loaded into HiGHS and solved."""

from collections.abc import Sequence

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ..book import Floats


def programme(
    matrix: sparse.csc_array, columns: Sequence[ArrayLike], rows: Sequence[ArrayLike]
) -> highspy.Highs:
    """A silent solver holding these constraints and (lower, upper) bounds, with no objective."""
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape  # pyright: ignore[reportGeneralTypeIssues]
    lp.col_cost_ = np.zeros(lp.num_col_)
    lp.col_lower_, lp.col_upper_ = (np.asarray(bound, float) for bound in columns)
    lp.row_lower_, lp.row_upper_ = (np.asarray(bound, float) for bound in rows)
    lp.a_matrix_.start_ = np.asarray(matrix.indptr, np.int32)
    lp.a_matrix_.index_ = np.asarray(matrix.indices, np.int32)
    lp.a_matrix_.value_ = matrix.data.astype(float)
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("presolve", "off")
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.passModel(lp)
    return solver


def minimise(solver: highspy.Highs, cost: ArrayLike) -> Floats | None:
    """The solution of least cost, or None if the cost can fall without end."""
    columns = np.arange(solver.getNumCol(), dtype=np.int32)
    solver.changeColsCost(len(columns), columns, np.asarray(cost, float))
    solver.run()
    status = solver.getModelStatus()
    if status == highspy.HighsModelStatus.kUnbounded:
        return None
    if status != highspy.HighsModelStatus.kOptimal:
        raise ValueError(f"the joint auction was not solved: {solver.modelStatusToString(status)}")
    return np.array(solver.getSolution().col_value)
