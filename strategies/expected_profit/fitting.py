"""Beliefs estimated from the prices of past days."""

import numpy as np
from numpy.typing import ArrayLike

from ..golden_section import Floats
from .beliefs import ReserveBelief, SpotBelief

_CENT = 0.01
_FEWEST_FOR_MIXTURE = 10
_MOST_PERSISTENT = 0.95


def fit_spot(prices: ArrayLike) -> SpotBelief:
    """The belief with the mean and deviation of the prices: a row a day, a column a period.

    Moments are used rather than logarithms because real prices can be zero or negative.

    >>> belief = fit_spot([[40, 10], [60, 10]])
    >>> belief.mean.tolist(), belief.deviation.tolist()
    ([50.0, 10.0], [10.0, 0.01])
    """
    days = _observed(prices)
    return SpotBelief(np.maximum(days.mean(axis=0), _CENT), np.maximum(days.std(axis=0), _CENT))


def fit_reserve(
    cheapest: ArrayLike, dearest: ArrayLike, most_mw: float, dumping: float | None = None
) -> ReserveBelief:
    """The belief for a product, from its cheapest and dearest accepted prices in order of days.

    Unless it is given, `dumping` is the sum of a shock's echoes on later days, taking the
    cheapest price to be a first-order autoregression.
    """
    low, high = _observed(cheapest), _observed(dearest)
    if low.shape != high.shape or np.any(high < low):
        raise ValueError("each day needs a cheapest price and a dearest price no lower than it")
    weights, means, deviations = (tuple(part.tolist()) for part in _mixture(low))
    spread = float(np.mean(high - low)) / 2
    echoes = _echoes(low) if dumping is None else dumping
    return ReserveBelief(weights, means, deviations, spread, echoes, most_mw)


def _observed(prices: ArrayLike) -> Floats:
    values = np.asarray(prices, dtype=float)
    if values.size == 0 or not np.isfinite(values).all():
        raise ValueError("fitting needs at least one price, and no missing ones")
    return values


def _mixture(prices: Floats) -> tuple[Floats, Floats, Floats]:
    """A wide and a narrow normal by expectation-maximisation, or one normal for few prices."""
    whole = max(float(prices.std()), _CENT)
    if len(np.unique(prices)) < _FEWEST_FOR_MIXTURE:
        return np.ones(1), np.array([prices.mean()]), np.array([whole])
    # Without a floor, a normal can shrink on to a single price.
    narrowest = max(whole / 100, _CENT)
    weights, means = np.full(2, 0.5), np.array([prices.mean(), np.median(prices)])
    deviations = whole * np.array([1.5, 0.3])
    for _ in range(200):
        fit = np.log(weights / deviations) - ((prices[:, None] - means) / deviations) ** 2 / 2
        belonging = np.exp(fit - np.logaddexp(fit[:, :1], fit[:, 1:])) + 1e-12
        counts, before = belonging.sum(axis=0), weights
        weights, means = counts / counts.sum(), prices @ belonging / counts
        variances = (belonging * (prices[:, None] - means) ** 2).sum(axis=0) / counts
        deviations = np.maximum(np.sqrt(variances), narrowest)
        if abs(weights[0] - before[0]) < 1e-6:
            break
    return weights, means, deviations


def _echoes(prices: Floats) -> float:
    shocks = prices - prices.mean()
    if prices.std() < _CENT:
        return 0.0
    persistence = np.clip(shocks[1:] @ shocks[:-1] / (shocks @ shocks), 0, _MOST_PERSISTENT)
    return float(persistence / (1 - persistence))
