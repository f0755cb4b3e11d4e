"""Sharing cents by fractional weights, exactly, without paying for huge common denominators."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

import numpy as np

from .shares import largest_remainder

_DOUBT_BITS = 40


def apportion(total: int, weights: Sequence[Fraction]) -> list[tuple[float, int]]:
    """Each weight's share of the whole, and its part of `total` by largest remainder.

    >>> apportion(10, [Fraction(1, 2), Fraction(1, 6)])
    [(0.75, 8), (0.25, 2)]
    """
    if not weights:
        return []
    # Thousands of demand factors have a common denominator of thousands of digits. Weights cut to
    # this many binary places give the same parts, unless two remainders all but tie for a cent.
    places = max(weight.denominator for weight in weights).bit_length()
    places += (abs(total) * len(weights)).bit_length() + 2 * _DOUBT_BITS
    scaled = [(weight.numerator << places) // weight.denominator for weight in weights]
    parts = largest_remainder(abs(total), np.array(scaled, object)).tolist()
    if _in_doubt(abs(total), weights, scaled, parts):
        common = lcm(*(weight.denominator for weight in weights))
        scaled = [weight.numerator * (common // weight.denominator) for weight in weights]
        parts = largest_remainder(abs(total), np.array(scaled, object)).tolist()
    whole, sign = sum(scaled), -1 if total < 0 else 1
    return [(weight / whole, sign * part) for weight, part in zip(scaled, parts, strict=True)]


def _in_doubt(total: int, weights: Sequence[Fraction], scaled: list[int], parts: list[int]) -> bool:
    """Whether moving a cent between two different weights would be nearly as fair."""
    whole = sum(scaled)
    unpaid = [weight * total - part * whole for weight, part in zip(scaled, parts, strict=True)]
    nearly_one = whole - (whole >> _DOUBT_BITS)
    above, below = min(unpaid) + nearly_one, max(unpaid) - nearly_one
    rivals = zip(weights, unpaid, strict=True)
    return len({weight for weight, left in rivals if left >= above or left <= below}) > 1
