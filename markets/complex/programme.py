"""A mixed-integer linear programme, built in array-sized pieces."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..book import Floats, Ints

if TYPE_CHECKING:
    from .solver import Solver


class Programme:
    """Add columns, rows and their entries, then load them into a solver."""

    def __init__(self) -> None:
        self._columns: list[Floats] = [np.empty((4, 0))]
        self._rows: list[Floats] = [np.empty((2, 0))]
        self._entries: list[Floats] = [np.empty((3, 0))]
        self._width = self._height = 0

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

    def load(self, seconds: float) -> "Solver":
        """A solver of the finished programme, which minimises its cost."""
        # Zones, minimum incomes and indivisible steps clear without HiGHS.
        from .solver import Solver

        columns, rows, entries = map(np.hstack, (self._columns, self._rows, self._entries))
        return Solver(columns, rows, entries, seconds)


def _stack(*parts: ArrayLike) -> Floats:
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, parts)), np.float64)
