from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lonja.strategies.expected_profit.beliefs import ReserveBelief, SpotBelief
from lonja.strategies.expected_profit.fitting import fit_reserve, fit_spot
from lonja.strategies.expected_profit.optimiser import best_plan
from lonja.strategies.expected_profit.portfolio import Portfolio, Product, complete, room_left

NIGHT = ReserveBelief((0.2, 0.8), (6.5, 7.1), (3.6, 0.1), spread=0.4, dumping=11.3, most_mw=750)
PEAK = ReserveBelief((0.2, 0.8), (108.2, 108.8), (27.3, 1.1), spread=0.6, dumping=13.4, most_mw=750)


def draw_prices(belief, days, generator):
    part = generator.choice(len(belief.weights), days, p=belief.weights)
    cheapest = generator.normal(np.array(belief.means)[part], np.array(belief.deviations)[part])
    return cheapest, cheapest + generator.gamma(2, belief.spread, days)


@pytest.mark.parametrize(
    ("belief", "price", "mw"),
    [(NIGHT, 7.2, 81), (NIGHT, 7.6, 500), (PEAK, 108.2, 44), (PEAK, 109, 749.9), (PEAK, 108, 900)],
)
def test_acceptance_and_dumping_match_simulated_auctions(belief, price, mw):
    cheapest, dearest = draw_prices(belief, 400_000, np.random.default_rng(1))
    wins = price < cheapest + max(0, 1 - mw / 750) * (dearest - cheapest)
    assert belief.acceptance(np.array(price), np.array(mw)) == pytest.approx(wins.mean(), abs=0.003)
    undercut = np.maximum(cheapest - price, 0).mean()
    assert belief.price_dumping(np.array(price)) == pytest.approx(-belief.dumping * undercut, 0.02)


@given(st.floats(0, 1e4), st.floats(0, 2000), st.sampled_from([0, 1e-9, 1e-4, 0.6, 500]))
def test_acceptance_is_a_probability_that_falls_with_price(price, mw, spread):
    now, dearer = replace(PEAK, spread=spread).acceptance(
        np.array([price, price + 1]), np.array(mw)
    )
    assert -1e-8 <= dearer <= now + 1e-8 <= 1 + 2e-8


@pytest.mark.parametrize("mw", [81, 700, 740, 749])
def test_best_price_is_on_the_higher_peak(mw):
    grid = np.arange(0, 30, 0.0005)
    best = NIGHT.profit(np.array(NIGHT.best_price(mw)), np.array(mw))
    assert best >= NIGHT.profit(grid, np.array(mw)).max() - 1e-6


def test_spot_revenue_matches_simulated_prices():
    prices = np.random.default_rng(2).lognormal(3, 0.5, (400_000, 1))
    belief = fit_spot(prices)
    acceptance = belief.acceptance(np.array([25.0]))
    assert acceptance == pytest.approx((prices > 25).mean(), abs=0.003)
    assert belief.revenue(acceptance) == pytest.approx((prices * (prices > 25)).mean(), rel=0.01)
    assert belief.price_at(acceptance) == pytest.approx(25)


def test_fitting_recovers_the_distribution():
    fitted = fit_reserve(*draw_prices(PEAK, 5000, np.random.default_rng(3)), most_mw=750)
    assert fitted.weights == pytest.approx(PEAK.weights, abs=0.02)
    assert fitted.means == pytest.approx(PEAK.means, rel=0.02)
    assert fitted.deviations == pytest.approx(PEAK.deviations, rel=0.06)
    assert fitted.spread == pytest.approx(0.6, rel=0.03)
    assert fitted.dumping < 0.05


def test_dumping_is_the_sum_of_a_shocks_echoes():
    prices = [0.0]
    for shock in np.random.default_rng(4).normal(size=5000):
        prices.append(0.75 * prices[-1] + shock)
    assert fit_reserve(prices, prices, 100).dumping == pytest.approx(3, rel=0.15)


def test_constant_and_negative_prices_can_be_fitted():
    assert 19.9 < fit_reserve([20] * 30, [20] * 30, 100).best_price(10) < 20
    assert fit_spot([[-5.0], [0.0]]).acceptance(np.array([30.0])) < 0.01


@pytest.mark.parametrize(("low", "high"), [([], []), ([1, np.nan], [1, 2]), ([3], [2])])
def test_unusable_prices_are_refused(low, high):
    with pytest.raises(ValueError, match="price"):
        fit_reserve(low, high, 100)


def random_portfolio(generator):
    def product(name, periods, after):
        mean = generator.uniform(3, 15) * len(periods)
        belief = ReserveBelief((1,), (mean,), (mean / 5,), mean / 10, 2, generator.uniform(60, 300))
        return Product(name, periods, belief, after)

    return Portfolio(
        generator.uniform(0, 80, (2, 3)),
        generator.uniform(10, 50, (2, 1)),
        generator.uniform(0, 0.1, (2, 1)),
        SpotBelief(generator.uniform(20, 60, 3), generator.uniform(5, 20, 3)),
        (product("a", (0, 1), False), product("b", (1, 2), True), product("c", (0, 2), True)),
    )


@pytest.mark.parametrize("seed", range(3))
def test_no_random_bids_beat_the_plan(seed):
    generator = np.random.default_rng(seed)
    portfolio, profits = random_portfolio(generator), []
    for sequential in (False, True):
        plan = best_plan(portfolio, sequential=sequential)
        reach = generator.choice([0.02, 0.2, 1], (3000, 1))
        mw = np.maximum(
            plan.reserve_mw + reach[..., None] * generator.normal(0, 25, (3000, 3, 2)), 0
        )
        price = np.abs(plan.reserve_price + reach * generator.normal(0, 5, (3000, 3)))
        mw[0], price[0] = plan.reserve_mw, plan.reserve_price
        room = room_left(portfolio, mw, price, sequential)
        allowed = np.minimum(room.for_spot_sale, room.beside_earlier_bids).min(axis=(1, 2)) > -1e-6
        allowed &= (mw.sum(axis=2) <= [p.belief.most_mw + 1e-6 for p in portfolio.products]).all(1)
        assert allowed[0] and allowed.sum() > 20
        assert complete(portfolio, mw, price, sequential).profit[allowed].max() < plan.profit + 0.01
        profits.append(plan.profit)
    assert profits[1] > profits[0]


def test_a_later_auction_raises_the_spot_bid_by_what_a_mw_would_earn_there():
    certain = ReserveBelief((1,), (12,), (1e-4,), spread=0, dumping=0, most_mw=1e4)
    spot = SpotBelief(np.array([50.0]), np.array([15.0]))
    alone = Portfolio(np.array([[100.0]]), np.array([[30.0]]), np.zeros(1), spot)
    assert best_plan(alone, sequential=True).spot_price == 30
    followed = replace(alone, products=(Product("later", (0,), certain, after_spot=True),))
    assert best_plan(followed, sequential=True).spot_price == pytest.approx(42, abs=0.05)
