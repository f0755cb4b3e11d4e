"""The expected-profit and optimal-balancing strategies, in whole runs."""

import json

import pytest

from lonja.agents import run
from lonja.scenarios.faults import InputError
from lonja.strategies.balancing_bids.strategy import OptimalBalancing
from lonja.strategies.expected_profit.strategy import ExpectedProfit

STRATEGIES = {"expected-profit": ExpectedProfit, "optimal-balancing": OptimalBalancing}
RESERVE = {"type": "reserve", "pricing": "pay-as-bid", "requirement": 200}
BALANCING = {"type": "balancing", "pricing": "pay-as-bid"}


def trade(folder, strategy, markets, *, days=1, cost=30, rival=40, own=None, load=None, **settings):
    """Our 20 MW beside a rival who sets the prices: `rival` for energy and 25 for reserve."""
    own = own or {}
    folder.mkdir(exist_ok=True)
    scenario = {"format": 1, "days": days, "last_period": 2, "markets": markets} | settings
    (folder / "scenario.yaml").write_text(json.dumps(scenario))
    blank = "," * len(own)
    players = [
        ",".join(["player,kind,capacity,strategy,cost,reserve_price,reserve_share", *own]),
        ",".join([f"Us,generator,20,{strategy},{cost},,", *map(str, own.values())]),
        f"Rival,generator,2000,marginal-cost,{rival},25,0.25{blank}",
        f"Town,consumer,,marginal-cost,,,{blank}",
    ]
    (folder / "players.csv").write_text("\n".join(players))
    loads = [f",Town,{period},500" for period in (1, 2)]
    loads += [f"balancing,Town,{period},{load}" for period in (1, 2) if load]
    (folder / "forecasts.csv").write_text("\n".join(["market,player,period,quantity", *loads]))
    results = run(folder, transport="local")
    assert "Us" not in set(results.events["player"]), results.events.to_string()
    return results.awards.query("player == 'Us' and period == 1")


def paid(awards, market, side="sell"):
    """The price that we got on each day, or 0."""
    rows = awards.query("market == @market and side == @side")
    return (rows["amount"].abs() / rows["accepted"]).fillna(0).round(2).tolist()


@pytest.mark.parametrize(
    "markets",
    [
        [RESERVE, "day-ahead"],
        ["day-ahead", RESERVE],
        ["day-ahead", RESERVE | {"gate": "same"}],
        [RESERVE | {"product_hours": 2}, "day-ahead"],
    ],
)
def test_it_learns_that_reserve_pays_better_and_bids_just_below_the_rival(tmp_path, markets):
    awards = trade(tmp_path, "expected-profit", markets, days=3, own={"warm_up_days": 2})
    last = awards[awards["day"] == awards["day"].max()]
    assert last.query("market == 'reserve'")["accepted"].tolist() == [20]
    assert last.query("market == 'day-ahead'")["accepted"].sum() == 0
    assert 20 < paid(last, "reserve")[0] <= 25


def test_it_stays_in_the_spot_market_where_that_pays_better(tmp_path):
    markets = [RESERVE, "day-ahead"]
    awards = trade(tmp_path, "expected-profit", markets, days=3, rival=90, own={"warm_up_days": 2})
    assert paid(awards, "day-ahead")[-1] == 90


def test_dumping_keeps_its_price_up(tmp_path):
    prices = [
        paid(trade(tmp_path / str(d), "expected-profit", [RESERVE], own={"dumping": d}), "reserve")
        for d in (0, 10)
    ]
    assert 0 < prices[0][0] < prices[1][0]


@pytest.mark.parametrize(
    ("markets", "capacity_bid"),
    [
        # Joint: (c - W + high) / 2, where c = 50 - 30, W = (75 - 30) * 0.45 and high = 25.
        ([RESERVE | {"two_part": True}, "day-ahead", BALANCING | {"voluntary": False}], 12.38),
        # A voluntary bid would earn the same W, which then cancels out.
        ([RESERVE, "day-ahead", BALANCING], 22.5),
        # Once the day-ahead market has closed, holding capacity costs nothing.
        (["day-ahead", RESERVE, BALANCING], 12.5),
    ],
)
def test_capacity_bids_follow_the_design(tmp_path, markets, capacity_bid):
    own = {"capacity_high": 25}
    awards = trade(tmp_path, "optimal-balancing", markets, rival=20, own=own, load=510)
    assert paid(awards, "reserve") == [capacity_bid]


@pytest.mark.parametrize("belief", ["uniform", "normal", "observed"])
def test_upward_energy_bids_learn_the_price_at_which_energy_is_called(tmp_path, belief):
    own = {"belief": belief, "warm_up_days": 1}
    awards = trade(tmp_path, "optimal-balancing", [BALANCING], days=2, rival=100, own=own)
    assert paid(awards, "balancing") == [75, 100]


def test_downward_energy_pays_back_less_than_the_fuel_saved(tmp_path):
    markets, own = ["day-ahead", BALANCING], {"down_low": 10}
    awards = trade(tmp_path, "optimal-balancing", markets, own=own, load=0.001)
    assert paid(awards, "balancing", "buy") == [20]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_restored_strategy_bids_as_if_it_had_never_stopped(tmp_path, monkeypatch, strategy):
    markets = ["day-ahead", RESERVE | {"gate": "same"}, "intraday", BALANCING]
    arguments = {"days": 3, "own": {"warm_up_days": 1}, "load": 540}
    unbroken = trade(tmp_path / "unbroken", strategy, markets, **arguments)
    kind, bid = STRATEGIES[strategy], STRATEGIES[strategy].bid

    def bid_afresh(self, call):
        fresh = kind(self.unit, {"cost": 30, "warm_up_days": 1})
        fresh.restore(json.loads(json.dumps(self.save())))
        bids = list(bid(fresh, call))
        self.restore(fresh.save())
        return bids

    monkeypatch.setattr(kind, "bid", bid_afresh)
    assert trade(tmp_path / "restored", strategy, markets, **arguments).equals(unbroken)
    assert unbroken.groupby("day")["amount"].sum().nunique() > 1


def test_an_empty_belief_is_refused_with_its_line(tmp_path):
    with pytest.raises(InputError, match="line 2, up_high: give a price above up_low"):
        trade(tmp_path, "optimal-balancing", [BALANCING], own={"up_high": 5})
