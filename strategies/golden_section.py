"""The peaks of many one-dimensional functions, searched all at once."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]

_KEPT = (5**0.5 - 1) / 2


def peak(height: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int) -> Floats:
    """Where each element of `height`, which has a single peak, is greatest within its bounds.

    Every step keeps 62% of each interval. SciPy's search for many minima needs each one
    bracketed, whereas these often lie on a bound.

    >>> tops = np.array([1.0, 9.0])
    >>> peak(lambda x: -((x - tops) ** 2), np.zeros(2), np.full(2, 5.0), 40).round(4).tolist()
    [1.0, 5.0]
    """
    best = low + _KEPT * (high - low)
    best_height = height(best)
    near, far = high, low
    for _ in range(steps):
        trial = far + _KEPT * (best - far)
        trial_height = height(trial)
        better = trial_height > best_height
        near, far = np.where(better, best, trial), np.where(better, far, near)
        best = np.where(better, trial, best)
        best_height = np.maximum(trial_height, best_height)
    return best
