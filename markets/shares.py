"""Splitting a whole number so that the parts add up to it."""

import numpy as np

from .book import Ints
from .clearing import Ties


def largest_remainder(total: int, weights: Ints, rank: Ints | None = None) -> Ints:
    """Share `total` in proportion to `weights`, giving spare units to the largest remainders.

    Equal remainders go to the larger weight, then to the lower `rank`, then to the earlier row.

    >>> largest_remainder(100, np.array([1, 1, 1])).tolist()
    [34, 33, 33]
    """
    if total < 0:
        return -largest_remainder(-total, weights, rank)
    if total == 0:
        return np.zeros(len(weights), np.int64)
    fits = max(total, len(weights)) * int(weights.max()) < 2**63
    exact = weights if fits else weights.astype(object)
    whole = exact.sum()
    products = exact * total
    shares = (products // whole).astype(np.int64)
    spare = total - int(shares.sum())
    if spare:
        keys = [-exact, -(products % whole)]
        shares[np.lexsort(keys if rank is None else [rank, *keys])[:spare]] += 1
    return shares


def first_kilowatts(power_kw: Ints, total_kw: int) -> Ints:
    """How much of each step lies within the first `total_kw` of them all.

    >>> first_kilowatts(np.array([4, 4, 4]), 6).tolist()
    [4, 2, 0]
    """
    return np.clip(total_kw - (np.cumsum(power_kw) - power_kw), 0, power_kw)


def tied_shares(total_kw: int, offered_kw: Ints, rank: Ints, ties: Ties) -> Ints:
    """Share power among steps at one price, which are given in their order of arrival."""
    if ties == "pro-rata":
        return largest_remainder(total_kw, offered_kw, rank)
    return first_kilowatts(offered_kw, total_kw)
