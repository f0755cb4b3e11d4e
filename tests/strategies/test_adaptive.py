"""The adaptive bidders' rules, worked by hand."""

import pytest
from small_markets import trade

RESERVE = {"type": "reserve", "requirement": 20}


def bids(folder, strategy, markets, days, cost=50, rival=70, column="price", **settings):
    """Our 80 MW beside a rival who sets both prices: `rival` for energy, and 10 for reserve."""
    players = f"""
        player,kind,capacity,cost,strategy,reserve_price,reserve_share
        us,generator,80,{cost},{strategy},,
        rival,generator,2000,{rival},,10,0.2
        town,consumer,500,,,,
    """
    results = trade(folder, {"days": days, "markets": markets} | settings, players=players)
    assert "us" not in set(results.events["player"])
    ours = results.steps.query("player == 'us'")
    return {market: rows[column].tolist() for market, rows in ours.groupby("market")}


def test_a_risk_averse_unit_comes_down_until_it_is_selected_and_stays(tmp_path):
    assert bids(tmp_path, "risk-averse", ["day-ahead"], 3, rival=52)["day-ahead"] == [55, 50, 50]


def test_a_risk_prone_unit_halves_its_step_after_coming_back(tmp_path):
    asked = bids(tmp_path, "risk-prone", ["day-ahead"], 8, rival=65)["day-ahead"]
    assert asked == [55, 70, 55, 70, 62.5, 70, 66.25, 62.5]


def test_each_period_adapts_on_its_own_day_by_day(tmp_path):
    asked = bids(tmp_path, "risk-prone", ["day-ahead"], 2, rival=65, last_period=3)
    assert asked["day-ahead"] == [55, 55, 55, 70, 70, 70]


def test_a_price_does_not_run_away_beyond_the_cap(tmp_path):
    capped = [{"type": "day-ahead", "price_cap": 60, "ties": "first-come"}]
    assert bids(tmp_path, "risk-prone", capped, 4, rival=60)["day-ahead"] == [55, 60, 60, 60]


@pytest.mark.parametrize("pricing", ["uniform", "pay-as-bid"])
def test_volume_moves_to_the_market_that_pays_more(tmp_path, pricing):
    markets = ["day-ahead", RESERVE | {"gate": "same", "pricing": pricing}]
    offered = bids(tmp_path, "risk-averse", markets, 2, cost=60, rival=67.5, column="quantity")
    # Energy earns 7.5 a MW. Reserve earns the rival's 10, or the unit's own bid of 6.
    moved = 8 * (1 - 7.5 / 10) if pricing == "uniform" else -8 * (1 - 6 / 7.5)
    assert offered == {"reserve": [6, 6 + moved], "day-ahead": [74, 74 - moved]}


def test_reserve_that_closes_first_asks_what_energy_would_have_paid(tmp_path):
    asked = bids(tmp_path, "risk-averse", [RESERVE, "day-ahead"], 2, rival=58)
    assert asked == {"reserve": [5, 8], "day-ahead": [55, 55]}


def test_energy_that_closes_first_asks_what_reserve_would_have_paid(tmp_path):
    asked = bids(tmp_path, "risk-averse", ["day-ahead", RESERVE], 2)
    assert asked["day-ahead"] == [55, 60]


def test_the_second_market_is_offered_all_that_is_unsold(tmp_path):
    offered = bids(tmp_path, "risk-averse", ["day-ahead", RESERVE], 1, rival=40, column="quantity")
    assert offered == {"day-ahead": [74], "reserve": [80]}


def test_a_unit_that_may_not_sell_reserve_keeps_nothing_back(tmp_path):
    markets = ["day-ahead", RESERVE | {"technologies": ["hydro"]}]
    assert bids(tmp_path, "risk-averse", markets, 1, column="quantity") == {"day-ahead": [80]}
