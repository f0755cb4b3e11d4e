"""No mix of markets lets a unit sell what it will not have."""

import pytest
from small_markets import accepted, events, prices, trade

JOINT = ["day-ahead", {"type": "reserve", "requirement": 30, "gate": "co-optimised"}]


def test_co_optimised_energy_and_reserve_share_the_forecast_not_the_rating(tmp_path):
    players = """
        player,kind,capacity,cost,reserve_price
        wind,generator,100,0,1
        gas,generator,100,50,10
        town,consumer,60,,
    """
    forecasts = "player,period,quantity\nwind,1,40\n"
    results = trade(tmp_path, {"markets": JOINT}, players=players, forecasts=forecasts)
    # Wind's 40 MW save 50 as energy and only 9 as reserve.
    assert accepted(results) == {"gas": 20, "wind": 40}
    assert accepted(results, "reserve") == {"gas": 30, "wind": 0}
    assert (prices(results), prices(results, "reserve")) == ([50], [10])


@pytest.mark.parametrize(("direction", "held"), [("up", 20), ("down", 5)])
def test_a_co_optimised_consumer_holds_reserve_only_beside_its_purchase(tmp_path, direction, held):
    players = """
        player,kind,capacity
        gas,generator,200
        town,consumer,60
        smelter,consumer,25
    """
    bids = """
        market,player,side,period,price,quantity
        day-ahead,gas,sell,1,50,200
        day-ahead,town,buy,1,3000,60
        day-ahead,smelter,buy,1,500,20
        reserve,gas,sell,1,10,100
        reserve,smelter,sell,1,1,25
    """
    markets = [JOINT[0], {**JOINT[1], "direction": direction}]
    results = trade(tmp_path, {"markets": markets}, players=players, bids=bids)
    assert accepted(results, side="buy") == {"smelter": 20, "town": 60}
    assert accepted(results, "reserve") == {"gas": 30 - held, "smelter": held}


@pytest.mark.parametrize(
    ("side", "metered", "town", "called"), [("sell", 10, 130, 10), ("buy", 55, 0, 5)]
)
def test_a_consumer_balances_from_its_metered_load(tmp_path, side, metered, town, called):
    players = """
        player,kind,capacity
        gas,generator,90
        town,consumer,130
        smelter,consumer,60
    """
    bids = f"""
        market,player,side,period,price,quantity
        day-ahead,gas,sell,1,50,90
        day-ahead,town,buy,1,3000,50
        day-ahead,smelter,buy,1,500,40
        balancing,smelter,{side},1,70,20
    """
    forecasts = f"""
        market,player,period,quantity
        balancing,smelter,1,{metered}
        balancing,town,1,{town}
    """
    settings = {"markets": ["day-ahead", "balancing"]}
    results = trade(tmp_path, settings, players=players, bids=bids, forecasts=forecasts)
    assert accepted(results, "balancing", side=side) == {"smelter": called}


@pytest.mark.parametrize(
    ("short", "listed"), [("plant", False), ("plant", True), ("town", False)], ids=str
)
def test_a_forward_contract_fits_the_lowest_forecast_of_its_days(tmp_path, short, listed):
    tables = {
        "players": """
            player,kind,capacity,cost,contract_price,contract_share
            plant,generator,100,20,30,1
            town,consumer,80,,60,1
        """,
        "forecasts": f"day,player,period,quantity\n2025-01-02,{short},1,15\n",
    }
    if listed:
        tables["bids"] = """
            market,player,side,period,price,quantity
            forward,plant,sell,1,30,100
            forward,town,buy,1,60,80
        """
    settings = {"days": 4, "markets": [{"type": "forward", "delivery_days": 2}]}
    results = trade(tmp_path, settings, **tables)
    assert results.prices.volume.tolist() == [15, 15, 80, 80]


@pytest.mark.parametrize(
    ("start", "last", "sunday"),
    [("2025-03-29", 24, [[5, 23], [1, 23]]), ("2025-10-25", 25, [[6, 25], [1, 25]])],
)
def test_bids_for_every_day_survive_a_change_of_the_clocks(tmp_path, start, last, sunday):
    rows = ["market,player,side,period,price,quantity"]
    rows += (f"reserve,gas,sell,{period},5,10" for period in range(1, last + 1))
    for player, side in (("gas", "sell"), ("town", "buy")):
        rows += (f"intraday-1,{player},{side},{period},50,20" for period in range(5, last + 1))
    markets = [{"type": "intraday", "first_hours": [5]}, {"type": "reserve", "requirement": 10}]
    calendar = {"start": start, "days": 2, "timezone": "Europe/Madrid", "last_period": None}
    results = trade(tmp_path, calendar | {"markets": markets}, bids="\n".join(rows))
    assert events(results, "refused-bid") == []
    traded = results.prices.query("volume > 0").groupby(["day", "market"]).period
    assert traded.agg(["min", "max"]).to_numpy().tolist() == [[5, 24], [1, 24], *sunday]


def test_a_link_is_not_mistaken_for_the_line_of_the_same_name(tmp_path):
    players = """
        player,kind,zone,bus,capacity,cost,flexibility,intraday_spread
        wind,generator,a,a,100,0,1,0
        gas,generator,b,b,100,50,1,0
        town,consumer,b,b,90,,,
    """
    results = trade(
        tmp_path,
        {"markets": ["day-ahead", {"type": "intraday", "first_hours": [1]}]},
        players=players,
        lines="from,to,reactance\na,b,0.1\nb,c,0.1\na,c,0.1\n",
        links="from,to,capacity\na,b,30\n",
    )
    assert accepted(results, "intraday-1")["wind"] == 0
    flows = results.flows.set_index("line").flow
    assert (flows["a-b (link)"], flows["a-b"]) == (30, 20)


def test_an_overload_that_no_dispatch_removes_is_reported(tmp_path):
    players = """
        player,kind,bus,capacity,cost
        gas,generator,a,100,50
        town,consumer,a,90,
    """
    # 0.1 radians round a loop of 0.2 per unit drive 50 MW.
    lines = "line,from,to,reactance,limit,shift\nx,a,b,0.1,10,0\ny,a,b,0.1,,5.729578\n"
    results = trade(tmp_path, players=players, lines=lines)
    last = events(results, "overload")[-1]
    assert last == "line x still carries 50 MW after redispatch; its limit is 10 MW"
