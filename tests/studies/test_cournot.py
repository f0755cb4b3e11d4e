from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, minimize

from lonja.scenarios.tables import Spelling
from lonja.studies.reserve_competition.cournot import Demand, Dispatch, Game, equilibrium
from lonja.studies.reserve_competition.deviation import gains
from lonja.studies.reserve_competition.inputs import BUNDLED_DEMAND, bundled, read_markets
from lonja.studies.reserve_competition.markets import outcomes
from lonja.studies.reserve_competition.random_fleet import random_fleet


def random_game(generator):
    plants = generator.integers(1, 12)
    firm = np.unique(generator.integers(0, 4, plants), return_inverse=True)[1]
    return Game(
        firm,
        (generator.random(4) < 0.7)[firm],
        generator.random(plants) < 0.6,
        generator.choice([0, 5, 40, 100], plants).astype(float),
        generator.choice([-10, 0, 20, 20, 45, 200], plants).astype(float),
        generator.choice([0, 10, 10, 30], plants).astype(float),
        Demand(generator.uniform(30, 150), generator.uniform(0.05, 1)),
        Demand(generator.uniform(5, 200), generator.uniform(0.5, 4)),
    )


def test_three_equal_firms_give_the_textbook_equilibrium():
    yes, each = np.ones(3, bool), np.ones(3)
    game = Game(
        np.arange(3), yes, yes, 1e3 * each, 20 * each, 8 * each, Demand(100, 1), Demand(48, 2)
    )
    spot_mw, reserve_mw = equilibrium(game)
    assert spot_mw == pytest.approx([20] * 3, abs=1e-3)
    assert reserve_mw == pytest.approx([5] * 3, abs=1e-3)
    # Against two rivals at 20 MW, a firm that sells 30 earns 300 instead of 400.
    assert gains(game, Dispatch(np.array([30.0, 20, 20]), reserve_mw))[0] == pytest.approx(100)


def test_no_firm_gains_by_deviating_in_random_games():
    generator = np.random.default_rng(1)
    for _ in range(30):
        game = random_game(generator)
        dispatch = equilibrium(game)
        assert np.all(dispatch.spot_mw + dispatch.reserve_mw <= game.capacity_mw + 1e-5)
        assert dispatch.reserve_mw[~game.offers_reserve].sum() < 1e-6
        assert np.abs(gains(game, dispatch)).max() < 0.01


@pytest.mark.parametrize("seed", range(6))
def test_the_best_response_is_that_of_a_general_optimiser(seed):
    game = random_game(np.random.default_rng(seed))
    game = replace(game, strategic=np.ones_like(game.strategic))
    start = Dispatch(0.3 * game.capacity_mw, 0.1 * game.capacity_mw * game.offers_reserve)
    own = game.firm == 0

    def loss(sales):
        spot, reserve = np.where(own, sales.reshape(2, -1), start)
        earned = spot * (game.spot.price(spot.sum()) - game.spot_cost)
        earned += reserve * (game.reserve.price(reserve.sum()) - game.reserve_cost)
        return -earned[own].sum()

    upper = np.concatenate([game.capacity_mw, game.capacity_mw * game.offers_reserve])
    shared = LinearConstraint(np.tile(np.eye(len(own)), 2), ub=game.capacity_mw)
    best = minimize(loss, np.ravel(start), bounds=[(0, top) for top in upper], constraints=shared)
    assert gains(game, start)[0] == pytest.approx(loss(np.ravel(start)) - best.fun, abs=0.01)


def test_a_random_fleet_has_the_printed_totals_and_its_awards_follow_the_rules():
    fleet = random_fleet(np.random.default_rng(5))
    groups = fleet.groupby(fleet["firm"].str.replace(r"^F\d+", "Fringe", regex=True))["capacity_mw"]
    printed = bundled("table1_firms")
    assert groups.count().to_dict() == printed["plants"].to_dict()
    assert (groups.sum() / 1000).to_dict() == pytest.approx(printed["capacity_gw"].to_dict())
    assert fleet.loc[fleet["strategic"], "firm"].nunique() == 10

    markets = read_markets(BUNDLED_DEMAND, Spelling())
    turbines = fleet[(fleet["technology"] == "gas_turbine") & fleet["strategic"]]
    in_order = turbines.sort_values("spot_cost_eur_mwh", ascending=False)
    # The plain merit order would leave the eleventh turbine 1 MW, which is below the minimum.
    need_mw = in_order["capacity_mw"].iloc[:10].sum() + 1
    awards = outcomes(fleet, markets.needing(need_mw))["pay_as_bid"].sales.reserve_mw
    assert awards.sum() == pytest.approx(need_mw, abs=0.001)
    assert awards[awards > 0].min() >= 15
    assert awards[in_order.index[:11]].sum() == pytest.approx(need_mw, abs=0.001)
