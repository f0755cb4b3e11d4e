"""The design's market day: day-ahead, intraday, reserve, allocation and statements."""

import pytest
from command_line import lonja
from small_markets import TABLE_ONE, accepted, events, prices, rows_of, statement, trade

from lonja.agents import run
from lonja.agents.addresses import MAIN
from lonja.agents.player import PlayerAgent
from lonja.ontology.acl import REQUEST, Done, Envelope
from lonja.ontology.players import EndOfRun
from lonja.scenarios import load_scenario

TWO_PLANTS = """
    player,kind,capacity,cost,reserve_price
    cheap,generator,100,20,4
    dear,generator,100,50,9
    town,consumer,,,
"""


def test_mascem_2012_gives_table_one():
    results = run("mascem-2012", transport="local")
    assert prices(results) == [55.03]
    assert prices(results, "reserve") == [71.23]
    assert round(results.reserve_costs.cost.sum(), 2) == 5769.63
    ours = results.reserve_costs.itertuples()
    for row, paper in zip(ours, rows_of(TABLE_ONE.read_text()), strict=True):
        assert (row.consumer, row.group) == (f"buyer-{paper['consumer']}", int(paper["group"]))
        assert (row.load, row.ens) == (float(paper["load"]), float(paper["ens"]))
        assert row.df == pytest.approx(float(paper["df"]), abs=5e-7)
        assert row.delta_df == pytest.approx(float(paper["delta_df"]), abs=5e-7)
        assert row.cost == round(float(paper["cost"]), 2)


def test_a_run_shows_every_rule_that_applies_side_by_side():
    totals = run("mascem-2012", transport="local").allocation_rules.groupby("method").cost.sum()
    assert {"demand-factor", "weighted-demand-factor", "load", "ens", "generators", "split"} <= {
        *totals.index
    }
    assert "voll" not in totals
    assert set(totals.round(2)) == {5769.63}


def test_an_asymmetric_pool_reads_no_price_from_buyers(tmp_path):
    bids = """
        player,side,period,price,quantity
        A,sell,1,50,20
        A,sell,1,60,20
        B,sell,1,55,80
        town,buy,1,,115
    """
    results = trade(tmp_path, {"markets": [{"type": "day-ahead", "pool": "asymmetric"}]}, bids=bids)
    assert (accepted(results), prices(results)) == ({"A": 35, "B": 80}, [60])


def test_a_shortage_is_recorded_and_becomes_energy_not_supplied(tmp_path):
    markets = [{"type": "day-ahead", "pool": "asymmetric"}, "reserve"]
    forecasts = "player,period,quantity\ntown,1,230\n"
    results = trade(tmp_path, {"markets": markets}, players=TWO_PLANTS, forecasts=forecasts)
    assert events(results, "shortage") == ["the offers fall 30 MW short"] * 2
    assert results.reserve_costs[["load", "ens", "cost"]].to_numpy().tolist() == [[230, 30, 0]]


def test_first_come_goes_by_the_order_of_the_players_table(tmp_path):
    players = "player,kind,capacity,cost\nzed,seller,100,30\nabe,seller,100,30\ntown,buyer,120,\n"
    settings = {"markets": [{"type": "day-ahead", "ties": "first-come"}]}
    assert accepted(trade(tmp_path, settings, players=players)) == {"zed": 100, "abe": 20}


def test_a_period_without_trade_has_no_price(tmp_path):
    bids = "player,side,period,price,quantity\nA,sell,1,6,2\nB,buy,1,5,2\n"
    table = trade(tmp_path, {"last_period": 2}, bids=bids).prices
    assert table.price.isna().all()
    assert table[["period", "volume"]].to_numpy().tolist() == [[1, 0], [2, 0]]


def test_players_trade_the_change_in_their_forecasts(tmp_path):
    forecasts = """
        market,player,period,quantity
        ,town,1,120
        intraday-1,town,1,126
        intraday-2,cheap,1,97
    """
    markets = ["day-ahead", {"type": "intraday", "first_hours": [1, 1]}]
    settings = {"markets": markets, "defaults": {"intraday_spread": 0}}
    results = trade(tmp_path, settings, players=TWO_PLANTS, forecasts=forecasts)
    assert (
        accepted(results, "intraday-1")["dear"]
        == accepted(results, "intraday-1", side="buy")["town"]
        == 6
    )
    assert (
        accepted(results, "intraday-2")["dear"]
        == accepted(results, "intraday-2", side="buy")["cheap"]
        == 3
    )
    assert statement(results, "cheap") == {"day-ahead": 5000, "intraday-1": 0, "intraday-2": -150}


@pytest.mark.parametrize(
    ("settings", "first_periods", "last"),
    [
        ({}, [1, 1, 5, 8, 12, 16], 24),
        ({"auctions": 3}, [1, 1, 13], 24),
        ({"auctions": 3, "start": "2025-03-30"}, [1, 1, 12], 23),
        ({"auctions": 3, "start": "2025-10-26", "period_minutes": 15}, [1, 1, 53], 100),
    ],
)
def test_intraday_auctions_have_mibels_horizons(tmp_path, settings, first_periods, last):
    intraday = {"type": "intraday", "auctions": settings.pop("auctions", None)}
    settings |= {
        "markets": ["day-ahead", intraday],
        "last_period": None,
        "timezone": "Europe/Madrid",
    }
    table = trade(
        tmp_path, settings, players=TWO_PLANTS.replace("consumer,", "consumer,120")
    ).prices
    spans = table[table.market != "day-ahead"].groupby("market").period
    assert spans.min().tolist() == first_periods
    assert set(spans.max()) == {last}


def test_the_next_days_first_auction_trades_the_last_three_hours(tmp_path):
    settings = {"markets": ["day-ahead", "intraday"], "last_period": None, "days": 2}
    table = trade(
        tmp_path, settings, players=TWO_PLANTS.replace("consumer,", "consumer,120")
    ).prices
    eve = table[table.market == "intraday-1-next"]
    assert eve[["day", "period"]].to_numpy().tolist() == [
        ["2025-01-01", hour] for hour in (22, 23, 24)
    ]


def test_energy_is_power_times_the_length_of_a_period(tmp_path):
    players = TWO_PLANTS.replace("consumer,", "consumer,80")
    results = trade(tmp_path, {"period_minutes": 15}, players=players)
    assert statement(results, "town") == {"day-ahead": -400}


def test_stated_ens_sets_the_reserve_and_generators_offer_only_what_is_left(tmp_path):
    forecasts = "player,period,quantity,ens\ntown,1,90,25\n"
    results = trade(
        tmp_path, {"markets": ["day-ahead", "reserve"]}, players=TWO_PLANTS, forecasts=forecasts
    )
    assert accepted(results, "reserve") == {"cheap": 10, "dear": 15}
    assert statement(results, "town") == {"day-ahead": -1800, "reserve-cost": -225}
    assert statement(results, "system-operator") == {"reserve": -225, "reserve-cost": 225}


def test_an_aggregators_results_are_shared_out_to_its_members(tmp_path):
    players = """
        player,unit,kind,capacity,cost
        coop,wind,generator,30,0
        coop,biogas,generator,50,40
        coop,dairy,consumer,10,
        town,,consumer,45,
    """
    results = trade(tmp_path, players=players)
    assert accepted(results) == {"coop": 55}
    assert statement(results, "coop") == {"day-ahead": 1800}
    members = results.members.set_index("unit").amount.to_dict()
    assert members == {"wind": 1200, "biogas": 1000, "dairy": -400}


def test_zones_split_and_later_markets_get_only_the_capacity_that_is_left(tmp_path):
    players = """
        player,kind,zone,capacity,cost
        dear,generator,one,1000,100
        cheap,generator,two,1000,50
        city,consumer,one,,
        town,consumer,two,200,
    """
    results = trade(
        tmp_path,
        {
            "markets": ["day-ahead", {"type": "intraday", "first_hours": [1]}],
            "defaults": {"intraday_spread": 0},
        },
        players=players,
        links="from,to,capacity\none,two,500\n",
        forecasts="market,player,period,quantity\n,city,1,1000\nintraday-1,city,1,1040\n",
    )
    assert (accepted(results), prices(results)) == ({"dear": 500, "cheap": 700}, [100, 50])
    assert accepted(results, "intraday-1") == {"dear": 40, "cheap": 0}
    assert statement(results, "market-operator") == {"day-ahead": 25_000}
    assert results.flows[["line", "flow", "limit"]].to_numpy().tolist() == [["one-two", -500, 500]]


def test_a_bid_removed_for_its_conditions_gets_its_reason(tmp_path):
    bids = """
        player,side,period,price,quantity,minimum
        town,buy,1,300,10,
        town,buy,1,10,14,
        X,sell,1,40,12,11
        Y,sell,1,100,13,
    """
    results = trade(tmp_path, bids=bids, conditions="player,type\nX,scalable\n")
    assert (accepted(results), prices(results)) == ({"X": 0, "Y": 10}, [100])
    assert results.events[["player", "kind"]].to_numpy().tolist() == [["X", "removed-bid"]]


@pytest.mark.parametrize(
    ("parent", "child", "sold"), [(120, 75, 200), (130, 75, 0), (90, 120, 100)]
)
def test_linked_blocks_in_a_scenario(tmp_path, parent, child, sold):
    bids = f"""
        player,bid,side,period,price,quantity
        town,,buy,1,3000,1000
        rest,,sell,1,100,2000
        plant,first,sell,1,{parent},100
        plant,second,sell,1,{child},100
    """
    conditions = "player,bid,type,parent\nplant,first,block,\nplant,second,block,first\n"
    assert accepted(trade(tmp_path, bids=bids, conditions=conditions))["plant"] == sold


def test_the_seed_decides_the_forecast_errors(tmp_path):
    first, again, other = (run("hybrid", transport="local", seed=seed).awards for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_a_player_acknowledges_the_end_of_the_run():
    scenario, player = load_scenario("pjm-5bus"), PlayerAgent("plant")
    knowledge = scenario.knowledge_of(scenario.players[0])
    player.receive(Envelope("inform", MAIN, "plant", knowledge, REQUEST, "run", "1"), 0)
    (answer,) = player.receive(
        Envelope("inform", MAIN, "plant", EndOfRun(), REQUEST, "run/end", "2"), 0
    )
    assert (answer.performative, answer.content) == ("inform", Done())


@pytest.mark.parametrize("rule", ["demand-factor", "load"])
def test_the_summary_says_whom_the_demand_factor_rule_favours(tmp_path, rule):
    options = ("--transport", "local", "--no-report", "--set", f"allocation={rule}")
    printed = lonja("run", "mascem-2012", *options, cwd=tmp_path).stdout
    assert ("best-served consumers pay most" in printed) == (rule == "demand-factor")
