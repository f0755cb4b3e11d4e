"""The strategies that do not learn, in whole runs."""

import pytest
from small_markets import accepted, prices, trade

PLAYERS = """
    player,kind,capacity,cost,value,strategy,markup
    cheap,generator,60,{cheap},,{strategy},{markup}
    dear,generator,60,{dear},,{strategy},{markup}
    town,consumer,100,,200,,
"""


def pool(folder, strategy, markup="", cheap=20, dear=50, settings=None):
    players = PLAYERS.format(strategy=strategy, markup=markup, cheap=cheap, dear=dear)
    return trade(folder, settings, players=players)


def test_marginal_cost_bids_clear_in_merit_order(tmp_path):
    results = pool(tmp_path, "marginal-cost")
    assert (prices(results), accepted(results)) == ([50], {"cheap": 60, "dear": 40})


@pytest.mark.parametrize(("markup", "price"), [("", 55), (0.5, 75), (0, 50), (-0.2, 40)])
def test_a_mark_up_is_a_share_of_cost(tmp_path, markup, price):
    assert prices(pool(tmp_path, "mark-up", markup)) == [price]


def test_a_mark_up_raises_a_negative_cost_too(tmp_path):
    assert prices(pool(tmp_path, "mark-up", 0.1, cheap=-40, dear=-20)) == [-18]


def test_a_mark_up_stops_at_the_price_cap(tmp_path):
    capped = {"markets": [{"type": "day-ahead", "price_cap": 60}]}
    results = pool(tmp_path, "mark-up", 1, settings=capped)
    assert prices(results) == [60]
    assert results.events.empty


def test_a_buyer_marks_its_bid_down(tmp_path):
    players = """
        player,kind,capacity,cost,value,strategy,markup
        plant,generator,60,20,,,
        town,consumer,100,,200,mark-up,0.25
    """
    assert prices(trade(tmp_path, players=players)) == [150]


def test_fixed_bids_are_the_tables_and_other_markets_are_modelled(tmp_path):
    results = trade(
        tmp_path,
        {"markets": ["day-ahead", {"type": "reserve", "requirement": 10}]},
        players="""
            player,kind,capacity,cost,strategy,reserve_price
            plant,generator,100,5,fixed,7
            town,consumer,,,fixed,
        """,
        bids="""
            player,side,period,price,quantity
            plant,sell,1,30,40
            plant,sell,1,45,40
            town,buy,1,90,70
        """,
    )
    assert (prices(results), accepted(results)) == ([45], {"plant": 70})
    assert (prices(results, "reserve"), accepted(results, "reserve")) == ([7], {"plant": 10})
