from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from lonja.strategies.balancing_bids.beliefs import Normal, Observed, Uniform
from lonja.strategies.balancing_bids.designs import Beliefs, Design, Provider, best_bids

PRICES = st.floats(-300, 300)
GRID = np.linspace(-700, 700, 28_001)


@given(PRICES, PRICES, st.floats(0.01, 60))
def test_no_price_beats_the_best_bid_under_a_normal_belief(cost, mean, deviation):
    bid = Normal(mean, deviation).best_bid(cost)
    best_on_grid = ((GRID - cost) * norm.sf(GRID, mean, deviation)).max()
    assert (bid - cost) * norm.sf(bid, mean, deviation) >= best_on_grid - 1e-7
    assert Normal(mean, deviation).acceptance(bid) == pytest.approx(norm.sf(bid, mean, deviation))


@given(PRICES, st.lists(PRICES, min_size=1, max_size=12))
def test_no_price_would_have_earned_more_on_the_observed_days(cost, prices):
    def earned(bids):
        return (bids - cost) * (bids[:, None] <= np.array(prices)).mean(axis=1)

    bid = Observed(prices).best_bid(cost)
    assert earned(np.array([bid]))[0] >= earned(GRID).max() - 1e-9


def test_uniform_bids_stay_inside_the_belief():
    assert [Uniform(50, 60).best_bid(cost) for cost in (0, 44, 90)] == [50, 52, 60]


def test_downward_reserve_costs_nothing_to_a_plant_that_runs_anyway():
    running = Provider(10, 4, 40, day_ahead_price=60, intraday_price=52, upward=False)
    bids = best_bids(running, Beliefs(Uniform(0, 200), Uniform(-40, 0)), Design.JOINT)
    assert (bids.capacity_cost, bids.energy_bid, bids.capacity_bid) == (0, -20, 80)
    assert replace(running, variable_cost=70).capacity_cost(Design.JOINT) == 40


@pytest.mark.parametrize(
    "make", [lambda: Uniform(5, 5), lambda: Normal(5, 0), lambda: Observed([1, np.nan])]
)
def test_impossible_beliefs_are_refused(make):
    with pytest.raises(ValueError, match="belief needs"):
        make()
