"""The store's charge is worked out again from the result tables of whole runs."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from small_markets import trade

from lonja.scenarios import InputError

PERIODS, DAYS = 6, 4
LINES = "line,from,to,reactance,limit\nlink,1,2,0.1,{limit}\n"


def awards_of_store(results):
    moves = results.redispatch.assign(market="redispatch", side="sell")
    tables = [results.awards, moves.rename(columns={"change": "accepted"})]
    awards = pd.concat([table for table in tables if len(table)], ignore_index=True)
    return awards.query("player == 'store'")


def charges_mwh(results, start_mwh, efficiency, hours=1.0):
    """The charge after each period, and the least and most had all reserve been called."""
    ours = awards_of_store(results)
    sold = ours["accepted"].where(ours["side"] == "sell", -ours["accepted"])
    part = ours["market"].where(ours["market"].isin(["up", "down", "balancing"]), "energy")
    table = sold.groupby([ours["day"], ours["period"], part]).sum().unstack()
    table = table.reindex(columns=["energy", "balancing", "up", "down"]).fillna(0)

    def path(net):
        return (-net * hours * np.where(net < 0, efficiency, 1)).cumsum()

    real, worst = start_mwh + path(table["energy"] + table["balancing"]), []
    for _, day in table.groupby("day"):
        worst += [*(start_mwh + path(day["energy"] + day["up"]))]
        worst += [*(start_mwh + path(day["energy"] - day["down"]))]
        start_mwh = real[day.index[-1]]
    return real.tolist(), worst


def random_run(folder, seed):
    rng = np.random.default_rng(seed)
    size, efficiency, start = (round(rng.uniform(*at), 2) for at in ((5, 150), (0.5, 1), (0, 1)))
    minutes, grid = int(rng.choice([15, 60])), seed % 2
    up = {"type": "reserve", "name": "up", "requirement": 15}
    down = {"type": "reserve", "name": "down", "direction": "down", "requirement": 10}
    intraday = {"type": "intraday", "first_hours": [1, 2]}
    markets = [
        ["day-ahead", intraday, up, down, "balancing"],
        [up | {"two_part": True}, "day-ahead", down, intraday, "balancing"],
        ["day-ahead", up | {"gate": "same"}, down | {"gate": "same"}, intraday, "balancing"],
        [{"type": "day-ahead", "pool": "asymmetric"}, intraday, "balancing"],
        ["day-ahead", up | {"gate": "co-optimised"}, intraday],
    ][seed % 5]
    near, far = ("1", "2") if grid else ("", "")
    players = [
        "player,kind,bus,capacity,cost,forecast_error,strategy,energy_mwh,efficiency,"
        "initial_charge,reserve_price,reserve_share,voll",
        f"store,storage,{far},40,,,storage,{size},{efficiency},{start},1,0.1,1",
        f"town,consumer,{far},,,0.15,,,,,,,",
        f"local,generator,{far},25,150,,,,,,,,",
        *(f"g{at},generator,{near},45,{rng.uniform(-5, 120):.2f},0.1,,,,,,," for at in range(6)),
    ]
    shape, loads = rng.uniform(20, 200, PERIODS), ["day,player,period,quantity"]
    for number in range(DAYS):
        day = date(2025, 1, 1) + timedelta(number)
        today = enumerate(shape * rng.uniform(0.6, 1.4, PERIODS), 1)
        loads += [f"{day},town,{period},{load:.1f}" for period, load in today]
    settings = {"days": DAYS, "last_period": PERIODS, "period_minutes": minutes, "seed": seed}
    tables = {"players": "\n".join(players), "forecasts": "\n".join(loads)}
    if grid:
        tables["lines"] = LINES.format(limit=int(rng.integers(40, 120)))
    results = trade(folder, settings | {"markets": markets}, **tables)
    assert not results.events["kind"].isin(["refused-bid", "failed-player"]).any()
    return results, size, charges_mwh(results, start * size, efficiency, minutes / 60)


def test_the_charge_stays_within_the_store_in_any_mix_of_markets(tmp_path):
    traded, forced, filled = set(), 0, []
    for seed in range(20):
        results, size, (real, worst) = random_run(tmp_path / str(seed), seed)
        assert min(real + worst) >= -1e-6, seed
        assert max(real + worst) <= size + 1e-6, seed
        traded |= set(awards_of_store(results).query("accepted != 0")["market"])
        forced += len(results.events.query("player == 'store' and kind == 'load-shedding'"))
        filled += [charge / size for charge in real]
    # The bounds were put to the test: in every market, by forced cuts, and at both ends.
    assert traded >= {"day-ahead", "intraday-1", "up", "down", "balancing", "redispatch"}
    assert forced > 0
    assert min(filled) < 0.001 < 0.999 < max(filled)


def arbitrage(folder, peak_cost, wear=""):
    players = f"""
        player,kind,capacity,cost,strategy,energy_mwh,efficiency,initial_charge
        store,storage,10,{wear},storage,16,0.8,0
        base,generator,100,20,,,,
        peak,generator,100,{peak_cost},,,,
        town,consumer,,,,,,
    """
    loads = "player,period,quantity\ntown,1,50\ntown,2,60\ntown,3,150\ntown,4,160"
    results = trade(folder, {"days": 5, "last_period": 4}, players=players, forecasts=loads)
    return results.awards.query("player == 'store'")


def test_it_buys_at_night_and_sells_at_the_peak(tmp_path):
    awards = arbitrage(tmp_path, peak_cost=80)
    # After a day of watching, twice: 20 MWh bought at 20, and 16 MWh sold at 80.
    assert awards.groupby("day")["amount"].sum().tolist() == [-400, 1280, -400, 1280]


@pytest.mark.parametrize(("peak_cost", "wear"), [(24, ""), (80, 60)])
def test_it_stays_idle_where_the_spread_does_not_cover_losses_and_wear(tmp_path, peak_cost, wear):
    assert arbitrage(tmp_path, peak_cost, wear).empty


@pytest.mark.parametrize(
    ("row", "advice"),
    [
        ("generator,10,", "line 2, kind: the storage strategy is for units of kind storage"),
        ("storage,,", "line 2, capacity: give the MW"),
        ("storage,10,85", "line 2, efficiency"),
    ],
)
def test_a_store_that_cannot_be_is_refused(tmp_path, row, advice):
    with pytest.raises(InputError, match=advice):
        trade(tmp_path, players=f"player,kind,capacity,efficiency,strategy\nstore,{row},storage")
