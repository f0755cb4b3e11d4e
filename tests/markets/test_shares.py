from fractions import Fraction
from math import ceil, floor

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lonja.markets.shares import largest_remainder
from lonja.markets.weights import apportion

TOTALS = st.integers(-(10**18), 10**18) | st.integers(-20, 20)


def by_definition(total, weights):
    """Largest remainder on fractions, with equal remainders to the larger, then earlier, weight."""
    exact = [Fraction(abs(total) * weight, sum(weights)) for weight in weights]
    parts = [floor(share) for share in exact]
    queue = sorted(range(len(exact)), key=lambda at: (parts[at] - exact[at], -weights[at]))
    for at in queue[: abs(total) - sum(parts)]:
        parts[at] += 1
    return [part if total > 0 else -part for part in parts]


@given(TOTALS, st.lists(st.integers(0, 2**62) | st.integers(0, 5), min_size=1).filter(any))
def test_parts_add_up_and_lie_within_one_of_their_share(total, weights):
    parts = largest_remainder(total, np.array(weights)).tolist()
    assert sum(parts) == total
    assert parts == by_definition(total, weights)
    for part, weight in zip(parts, weights, strict=True):
        exact = Fraction(total * weight, sum(weights))
        assert floor(exact) <= part <= ceil(exact)


def test_equal_remainders_go_to_the_larger_weight_then_the_lower_rank():
    assert largest_remainder(2, np.array([1, 3])).tolist() == [0, 2]
    assert largest_remainder(1, np.array([1, 1, 1]), np.array([2, 0, 1])).tolist() == [0, 1, 0]


def test_nothing_is_shared_among_nobody():
    assert largest_remainder(0, np.zeros(0, np.int64)).tolist() == []


@given(TOTALS, st.lists(st.fractions(0, 9) | st.fractions(0, 1, max_denominator=7)).filter(any))
def test_fractional_weights_are_shared_exactly(total, weights):
    assert [part for _, part in apportion(total, weights)] == by_definition(total, weights)


def test_a_tie_between_different_fractions_is_not_left_to_their_binary_digits():
    for denominator in range(3, 40):
        weights = [Fraction(numerator, denominator) for numerator in (1, 3, 5, 7)]
        for total in range(1, 17):
            assert [part for _, part in apportion(total, weights)] == by_definition(total, weights)
