"""Forward and bilateral contracts, and the System Operator's check of the grid."""

import pytest
from small_markets import accepted, events, prices, statement, trade

from lonja.agents import run
from lonja.scenarios import InputWarning, load_scenario

PAIR = """
    player,kind,bus,capacity,cost,contract_price,contract_share,tactic
    plant,generator,north,100,20,40,0.5,linear
    spare,generator,south,100,90,200,0,
    town,consumer,south,80,,{limit},0.5,{tactic}
"""


def pair(limit=60, tactic="linear"):
    return PAIR.format(limit=limit, tactic=tactic)


def line(limit):
    return f"from,to,reactance,limit\nnorth,south,0.1,{limit}\n"


def test_pjm_five_bus_is_redispatched_at_least_cost():
    results = run("pjm-5bus", transport="local")
    assert list(accepted(results).values()) == [40, 600, 170, 190, 0]
    assert prices(results) == [30]
    assert events(results, "overload") == ["line 4-5 would carry -282.84 MW; its limit is 240 MW"]
    moves = results.redispatch.set_index("player").change.to_dict()
    assert moves == {"solitude": 133.495, "brighton": -133.495}
    assert statement(results, "system-operator") == {"redispatch": -2669.90}
    flows = {
        "1-2": 249.717,
        "1-4": 186.788,
        "1-5": -226.505,
        "2-3": -50.283,
        "3-4": -26.788,
        "4-5": -240,
    }
    assert results.flows.set_index("line").flow.to_dict() == pytest.approx(flows, abs=0.0011)


def test_pjm_five_bus_with_nodal_prices_needs_no_redispatch():
    scenario = load_scenario("pjm-5bus", {"markets.day-ahead.pool": "nodal"})
    results = run(scenario, transport="local")
    assert prices(results) == [16.98, 26.38, 30, 39.94, 10]
    assert results.redispatch.empty
    assert results.flows.set_index("line").flow["4-5"] == -240
    assert statement(results, "market-operator")["day-ahead"] == pytest.approx(14957.29, abs=5)


def test_the_ac_check_reports_what_the_dc_check_cannot_see():
    results = run(load_scenario("pjm-5bus", {"ac_check": True}), transport="local")
    assert any("line 4-5 carries" in reason for reason in events(results, "ac-check"))


def test_load_is_shed_only_when_no_offer_helps(tmp_path):
    players = """
        player,kind,bus,capacity,cost,voll
        plant,generator,north,100,20,
        town,consumer,south,80,,900
    """
    results = trade(tmp_path, players=players, lines=line(50))
    assert events(results, "load-shedding") == [
        "30 MW of town is shed, as no offer relieves the grid"
    ]
    assert statement(results, "town") == {"day-ahead": -1600, "redispatch": 27_000}


def test_islands_balance_by_themselves(tmp_path):
    lines = "from,to,reactance\nnorth,hill,0.1\nsouth,coast,0.1\n"
    with pytest.warns(InputWarning, match="2 islands"):
        results = trade(tmp_path, players=pair(), lines=lines)
    assert results.redispatch.set_index("player").change.to_dict() == {"plant": -80, "spare": 80}
    assert "no line leads there" in events(results, "overload")[0]


def test_forward_power_is_delivered_every_day_and_leaves_the_pool(tmp_path):
    markets = ["day-ahead", {"type": "forward", "delivery_days": 2}]
    players = pair().replace("town,consumer,south,80", "town,consumer,south,")
    forecasts = "market,player,period,quantity\n,town,1,80\nforward,town,1,110\n"
    results = trade(tmp_path, {"days": 3, "markets": markets}, players=players, forecasts=forecasts)
    sold = results.awards.query("player == 'plant'").set_index(["day", "market"]).accepted
    # On the second day the contract comes first, although its market is listed last.
    assert sold["2025-01-01"].to_dict() == {"day-ahead": 80, "forward": 20}
    assert sold["2025-01-02"].to_dict() == {"forward": 20, "day-ahead": 60}
    assert results.contracts.query("seller == 'plant'").until.tolist() == [
        "2025-01-02",
        "2025-01-04",
    ]


def test_peak_is_eight_to_eight_on_working_days(tmp_path):
    markets = [{"type": "forward", "product": "peak", "delivery_days": 4}]
    settings = {"start": "2025-06-07", "days": 3, "last_period": None, "markets": markets}
    sold = trade(tmp_path, settings, players=pair()).awards.query("player == 'plant'")
    assert set(sold.day) == {"2025-06-09"}
    assert sold.period.tolist() == list(range(9, 21))
    assert set(sold.amount) == {40 * 40}


def test_listed_bids_lose_their_best_steps_to_contracts(tmp_path):
    bids = """
        market,player,side,period,price,quantity
        forward,plant,sell,1,30,50
        forward,town,buy,1,35,50
        day-ahead,plant,sell,1,10,60
        day-ahead,plant,sell,1,70,40
        day-ahead,town,buy,1,200,80
    """
    players = "player,capacity\nplant,100\ntown,\n"
    results = trade(tmp_path, {"markets": ["forward", "day-ahead"]}, players=players, bids=bids)
    assert (accepted(results), prices(results)) == ({"plant": 30}, [70])


@pytest.mark.parametrize(
    ("limit", "tactic", "price"),
    [(100, "linear", 75), (48, "linear", 44), (48, "boulware", 42.14), (48, "conceder", 46)],
)
def test_alternating_offers_meet_by_the_parties_tactics(tmp_path, limit, tactic, price):
    results = trade(tmp_path, {"markets": ["bilateral", "day-ahead"]}, players=pair(limit, tactic))
    deal = results.contracts[["seller", "buyer", "quantity", "price", "status"]]
    assert deal.to_numpy().tolist() == [["plant", "town", 40, price, "approved"]]
    assert statement(results, "town")["bilateral"] == -40 * price
    assert accepted(results)["plant"] == 40


def test_limits_that_do_not_overlap_end_at_the_deadline_with_no_deal(tmp_path):
    results = trade(tmp_path, {"markets": ["bilateral", "day-ahead"]}, players=pair(39))
    assert results.contracts.empty
    assert accepted(results)["plant"] == 80


def test_the_system_operator_refuses_a_contract_that_the_grid_cannot_carry(tmp_path):
    results = trade(tmp_path, {"markets": ["bilateral"]}, players=pair(), lines=line(30))
    assert results.contracts.status.tolist() == ["refused"]
    reason = "plant to town: it would overload line north-south in period 1"
    assert events(results, "refused-contract") == [reason]
    assert results.awards.empty


@pytest.mark.parametrize("buyers", [("mill", "town"), ("town", "mill")])
def test_buyers_take_turns_by_name_whatever_the_order_of_the_rows(tmp_path, buyers):
    rows = ["player,kind,capacity,cost,contract_price,contract_share", "plant,generator,50,20,40,1"]
    rows += (f"{name},consumer,50,,60,1" for name in buyers)
    results = trade(tmp_path, {"days": 2, "markets": ["bilateral"]}, players="\n".join(rows))
    assert results.contracts.buyer.tolist() == ["mill", "town"]
