"""A column as its distinct words and each cell's place among them.

Result tables repeat a few names and figures many times. Python sees each word once, and the work
on every row is done by NumPy.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Places = NDArray[np.intp]


@dataclass(frozen=True)
class Column:
    """Cell `n` is `words[codes[n]]`."""

    words: Sequence[str]
    codes: Places

    @classmethod
    def of(cls, cells: Iterable[str]) -> Self:
        """The column that has these cells."""
        places = numbering()
        codes = np.fromiter(map(places.__getitem__, cells), np.intp)
        return cls([*places], codes)

    @cached_property
    def values(self) -> Floats:
        """The words as numbers. An empty one is NaN."""
        return np.array([float(word or "nan") for word in self.words])

    def cells(self, rows: Places | slice) -> list[str]:
        """The text of these rows."""
        return [*map(self.words.__getitem__, self.codes[rows].tolist())]

    def used_by(self, rows: Places) -> tuple[Places, Places]:
        """The places of the words that these rows use, and each row's place among those."""
        codes = self.codes[rows]
        used = np.bincount(codes) > 0
        return np.flatnonzero(used), (np.cumsum(used) - 1)[codes]


def numbering() -> defaultdict[Any, int]:
    """A dictionary that gives the next number to each key that it has not met."""
    return defaultdict(count().__next__)


def groups_of(*keys: Places) -> tuple[Places, Places]:
    """The first row of each combination of keys, in order, and each row's place among those.

    >>> groups_of(np.array([7, 2, 7, 7]), np.array([0, 0, 1, 0]))
    (array([0, 1, 2]), array([0, 1, 2, 0]))
    """
    combined = np.ravel_multi_index(keys, [key.max() + 1 for key in keys])
    # NumPy sorts small integers much faster.
    combined = combined.astype(np.min_scalar_type(combined.max()))
    _, first, group = np.unique(combined, return_index=True, return_inverse=True)
    in_order = np.sort(first)
    return in_order, np.searchsorted(in_order, first)[group]
