"""Whatever markets are held, in whatever order, energy and money balance within every limit."""

import random

import pandas as pd
import pytest
from small_markets import write_scenario

from lonja.agents import run

PERIODS = 10


def draw_reserve(dice, name, gate="own"):
    market = {
        "type": "reserve",
        "name": name,
        "gate": gate,
        "direction": dice.choice(["up", "up", "down"]),
        "requirement": dice.choice([dice.randint(0, 80), f"{dice.randint(1, 20)}%"]),
        "two_part": dice.random() < 0.4,
    }
    if gate != "co-optimised":
        market["pricing"] = dice.choice(["uniform", "pay-as-bid"])
        market["product_hours"] = dice.choice([None, 4])
        market["minimum_award"] = dice.choice([0, 0, 15])
    return market


def draw_markets(dice, pools):
    gate = dice.choice(["own", "own", "same", "co-optimised"])
    day_ahead = [{"type": "day-ahead", "pool": dice.choice(pools[:2] if gate != "own" else pools)}]
    if gate != "own":
        day_ahead += [draw_reserve(dice, f"joined-{n}", gate) for n in range(dice.randint(1, 2))]
    others = [
        {"type": "forward", "delivery_days": 2},
        {"type": "forward", "name": "peak", "product": "peak", "delivery_days": 3},
        {"type": "bilateral", "product": dice.choice(["base", "peak"])},
        {"type": "intraday", "first_hours": [1, 6], "pool": dice.choice(pools)},
        draw_reserve(dice, "first"),
        draw_reserve(dice, "second"),
    ]
    gates = [day_ahead, *([market] for market in dice.sample(others, dice.randint(2, 6)))]
    dice.shuffle(gates)
    balancing = {
        "type": "balancing",
        "voluntary": dice.random() < 0.5,
        "pricing": dice.choice(["uniform", "pay-as-bid"]),
        "imbalance_price": dice.choice(["single", "dual"]),
    }
    return [market for gate in gates for market in gate] + [balancing] * (dice.random() < 0.6)


def draw_scenario(seed, folder):
    dice = random.Random(seed)
    network = dice.choice(["none", "grid", "links"])
    units = [
        {
            "player": f"{kind}-{number // 2}",
            "unit": f"{kind}{number}",
            "kind": kind,
            "capacity": round(dice.uniform(20, top), 1),
            "cost": round(dice.uniform(-5, 90), 2) if kind == "generator" else None,
            "value": dice.choice([60, 3000]) if kind == "consumer" else None,
            "contract_price": round(dice.uniform(30, 70), 2),
            "contract_share": dice.choice([0.2, 0.6, 1]),
            "forecast_error": dice.choice([0, 0.03, 0.3]),
            "zone": "NS"[number % 2],
            "bus": dice.choice("abc"),
        }
        for kind, count, top in (("generator", 5, 150), ("consumer", 4, 120))
        for number in range(count)
    ]
    tables = {"players": pd.DataFrame(units).to_csv(index=False)}
    if network == "grid":
        limits = [dice.randint(10, 90) for _ in range(2)]
        tables["lines"] = "from,to,reactance,limit\na,b,0.1,{}\nb,c,0.2,{}\na,c,0.1,\n".format(
            *limits
        )
    if network == "links":
        tables["links"] = f"from,to,capacity\nN,S,{dice.randint(0, 60)}\n"
    settings = {
        "start": "2025-06-06",
        "days": 3,
        "last_period": PERIODS,
        "seed": seed,
        "markets": draw_markets(
            dice, ["symmetric", "asymmetric"] + ["nodal"] * (network == "grid")
        ),
    }
    return write_scenario(folder, settings, **tables), pd.DataFrame(units), settings["markets"]


def kilowatts(column):
    return (column.astype(float) * 1000).round().astype(int)


def signed(awards):
    return kilowatts(awards.accepted) * awards.side.map({"sell": 1, "buy": -1})


@pytest.mark.parametrize("seed", range(40))
def test_energy_and_money_balance_and_no_unit_exceeds_its_capacity(seed, tmp_path):
    folder, units, markets = draw_scenario(seed, tmp_path)
    results = run(folder, transport="local")
    when = ["day", "period"]

    faults = results.events.query("kind in ['refused-bid', 'failed-player', 'missed-deadline']")
    assert faults.reason.tolist() == []

    cents = (results.settlement.amount * 100).round().astype(int)
    assert cents.groupby(results.settlement.day).sum().tolist() == [0, 0, 0]

    direction = {each["name"]: each["direction"] for each in markets if each["type"] == "reserve"}
    awards = results.awards.assign(kw=signed(results.awards))
    energy = awards[~awards.market.isin([*direction, "balancing"])]
    assert not energy.groupby([*when, "market"]).kw.sum().any()
    assert energy.accepted.sum() > 0
    moves = results.redispatch.assign(kw=kilowatts(results.redispatch.change))
    assert not moves.groupby([*when, "market"]).kw.sum().any()

    key = [*when, "player"]
    position = pd.concat([energy[[*key, "kw"]], moves[[*key, "kw"]]]).groupby(key).kw.sum()
    held = {
        way: awards[awards.market.map(direction) == way].groupby(key).kw.sum()
        for way in ("up", "down")
    }
    called = awards[awards.market == "balancing"].groupby(key).kw.sum()
    capacity = kilowatts(units.capacity).groupby(units.player).sum()
    for (day, period, player), kw in position.items():
        at = (day, period, player)
        if player.startswith("consumer"):
            assert -capacity[player] <= kw <= 0
        else:
            assert 0 <= kw + called.get(at, 0) <= capacity[player]
            assert 0 <= kw <= capacity[player] - held["up"].get(at, 0)

    flows = results.flows.dropna(subset="limit")
    assert (kilowatts(flows.flow).abs() <= kilowatts(flows.limit) + 1).all()
