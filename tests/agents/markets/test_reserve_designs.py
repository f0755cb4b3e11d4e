"""Reserve and balancing, traded by the agents."""

import pytest
from small_markets import accepted, events, prices, statement, trade

FLEET = """
    player,kind,technology,capacity,cost,ramp,reserve_price
    coal,generator,coal,100,20,1,2
    gas,generator,gas,100,50,10,6
    hydro,generator,Hydro,50,70,25,10
    town,consumer,,130,,,
"""


def reserve(**settings):
    return {"type": "reserve", "requirement": 80, **settings}


def after_day_ahead(tmp_path, *markets, settings=None, **tables):
    return trade(
        tmp_path, {"markets": ["day-ahead", *markets], **(settings or {})}, players=FLEET, **tables
    )


@pytest.mark.parametrize(("pricing", "paid"), [("uniform", 700), ("pay-as-bid", 420)])
def test_pricing(tmp_path, pricing, paid):
    results = after_day_ahead(tmp_path, reserve(pricing=pricing))
    assert accepted(results, "reserve") == {"gas": 70, "hydro": 10}
    assert statement(results, "gas")["reserve"] == paid


def test_downward_reserve_rests_on_what_was_sold(tmp_path):
    results = after_day_ahead(tmp_path, reserve(direction="down", requirement=120))
    assert accepted(results, "reserve") == {"coal": 100, "gas": 20}


def test_a_minimum_award(tmp_path):
    results = after_day_ahead(tmp_path, reserve(minimum_award=15))
    assert accepted(results, "reserve") == {"gas": 65, "hydro": 15}


def test_a_product_of_several_hours_needs_its_largest_requirement(tmp_path):
    periods = "market,period,requirement\nreserve,1,10\nreserve,2,30\nreserve,3,5\n"
    results = after_day_ahead(
        tmp_path, reserve(product_hours=2), settings={"last_period": 3}, periods=periods
    )
    assert [accepted(results, "reserve", period)["gas"] for period in (1, 2, 3)] == [30, 30, 5]


@pytest.mark.parametrize(
    ("rule", "held"),
    [
        ({"technologies": ["hydro"]}, {"hydro": 50}),
        ({"min_ramp": 20}, {"hydro": 50}),
        ({"class": "secondary"}, {"gas": 50, "hydro": 10}),
        ({"class": "tertiary"}, {"gas": 60, "hydro": 0}),
    ],
)
def test_eligibility(tmp_path, rule, held):
    results = after_day_ahead(tmp_path, reserve(name="held", requirement=60, **rule))
    assert accepted(results, "held") == held


def test_capacity_is_not_sold_twice_and_what_is_left_is_offered_again(tmp_path):
    results = after_day_ahead(tmp_path, reserve(name="one", requirement=60), reserve(name="two"))
    assert accepted(results, "one") == {"gas": 60, "hydro": 0}
    assert accepted(results, "two") == {"gas": 10, "hydro": 50}
    assert events(results, "shortage") == ["the offers fall 20 MW short"]
    assert results.reserve_costs.cost.tolist() == [60 * 6 + 60 * 10]


def test_reserve_before_the_day_ahead_market_takes_capacity_from_it(tmp_path):
    results = trade(tmp_path, {"markets": [reserve(), "day-ahead"]}, players=FLEET)
    assert accepted(results, "reserve")["coal"] == 80
    assert (accepted(results), prices(results)) == ({"coal": 20, "gas": 100, "hydro": 10}, [70])


def test_at_one_gate_what_is_offered_as_reserve_is_lost_to_energy(tmp_path):
    results = after_day_ahead(tmp_path, reserve(gate="same", requirement=5))
    assert accepted(results, "reserve") == {"coal": 5, "gas": 0, "hydro": 0}
    assert accepted(results) == {"coal": 90, "gas": 40, "hydro": 0}


def test_energy_and_two_reserves_cleared_together(tmp_path):
    markets = [
        {"type": "day-ahead", "pool": "asymmetric"},
        reserve(name="regulation", requirement=10, gate="co-optimised"),
        reserve(name="fast", requirement=10, gate="co-optimised"),
    ]
    bids = """
        market,player,side,period,price,quantity
        day-ahead,town,buy,1,,195
        day-ahead,A,sell,1,50,100
        fast,A,sell,1,35,10
        day-ahead,B,sell,1,60,110
        fast,B,sell,1,20,15
        regulation,B,sell,1,30,15
    """
    players = "player,capacity\nA,110\nB,110\ntown,\n"
    results = trade(tmp_path, {"markets": markets}, players=players, bids=bids)
    assert accepted(results) == {"A": 100, "B": 95}
    assert accepted(results, "fast") == {"A": 5, "B": 5}
    assert accepted(results, "regulation") == {"B": 10}
    assert [prices(results, name) for name in ("day-ahead", "fast", "regulation")] == [
        [75],
        [35],
        [45],
    ]


def metered(load):
    return f"market,player,period,quantity\n,town,1,130\nbalancing,town,1,{load}\n"


def balanced(tmp_path, load, held, **balancing):
    players = FLEET.replace("town,consumer,,130", "town,consumer,,")
    settings = {"markets": ["day-ahead", held, {"type": "balancing", **balancing}]}
    return trade(tmp_path, settings, players=players, forecasts=metered(load))


def test_without_voluntary_bids_only_held_reserve_is_called(tmp_path):
    held = reserve(requirement=20, technologies=["hydro"])
    results = balanced(tmp_path, 160, held, voluntary=False)
    assert (accepted(results, "balancing"), prices(results, "balancing")) == ({"hydro": 20}, [70])
    assert events(results, "shortage") == ["the offers fall 10 MW short"]


def test_voluntary_bids_undercut_held_reserve(tmp_path):
    results = balanced(tmp_path, 160, reserve(requirement=20, technologies=["hydro"]))
    assert accepted(results, "balancing") == {"gas": 30, "hydro": 0}
    assert statement(results, "town")["imbalance"] == -1500


def test_a_two_part_bid_fixes_the_price_of_its_energy(tmp_path):
    bids = "market,player,side,period,price,quantity,energy_price\nreserve,hydro,sell,1,3,40,95\n"
    players = FLEET.replace("town,consumer,,130", "town,consumer,,")
    markets = [
        "day-ahead",
        reserve(requirement=40, two_part=True),
        {"type": "balancing", "voluntary": False},
    ]
    settings = {"markets": markets, "defaults": {"strategy": "fixed"}}
    results = trade(tmp_path, settings, players=players, forecasts=metered(140), bids=bids)
    assert statement(results, "hydro") == {"day-ahead": 0, "reserve": 120, "balancing": 950}


def test_a_long_system_calls_downward_energy(tmp_path):
    results = balanced(tmp_path, 120, reserve(requirement=0))
    assert accepted(results, "balancing", side="buy") == {"coal": 0, "gas": 10}
    assert statement(results, "gas")["balancing"] == -500
    assert statement(results, "town")["imbalance"] == 500


@pytest.mark.parametrize(("pricing", "received"), [("single", 700), ("dual", 500)])
def test_a_dual_price_does_not_reward_a_deviation_that_helps(tmp_path, pricing, received):
    players = FLEET.replace("town,consumer,,130", "village,consumer,,,,,\n    town,consumer,,")
    forecasts = metered(160).replace(",130", ",100") + ",village,1,30\nbalancing,village,1,20\n"
    held = reserve(requirement=50, technologies=["hydro"])
    markets = [
        "day-ahead",
        held,
        {"type": "balancing", "voluntary": False, "imbalance_price": pricing},
    ]
    results = trade(tmp_path, {"markets": markets}, players=players, forecasts=forecasts)
    assert statement(results, "village")["imbalance"] == received
    assert statement(results, "town")["imbalance"] == -60 * 70
