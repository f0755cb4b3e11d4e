"""The forecasters and rules one by one, and the selector over them."""

import json
from importlib import import_module
from pathlib import Path
from statistics import fmean

import numpy as np
import pytest
from small_markets import trade

from lonja.ontology import Unit
from lonja.scenarios import InputError
from lonja.strategies import STRATEGIES
from lonja.strategies.advice.adviser import Lesson, Situation
from lonja.strategies.advice.rivals import RivalSupply
from lonja.strategies.advice.selector import ADVISERS

MONDAY, SUNDAY, POWER_KW = 0, 6, 100_000


def adviser(name, **parameters):
    return STRATEGIES[name](Unit("us", "generator"), parameters)


def play(strategy, limit_cents, draw=0.5, weekday=MONDAY, cost_cents=2000, pays_bid=False):
    """One period in which any bid up to a limit sells everything. Gives the bid."""
    situation = Situation(1, weekday, cost_cents, POWER_KW, draw)
    (bid,) = strategy.advise([situation])
    sold = POWER_KW if bid <= limit_cents else 0
    price = bid if sold and pays_bid else limit_cents
    strategy.review([Lesson(situation, bid, price, sold, 10 * POWER_KW - sold)])
    return bid


@pytest.mark.parametrize(
    ("name", "prices", "forecast"),
    [
        ("price-following", [4000, 5000, 9000], 9000),
        ("average", [100, 4000, 5000, 9000], 6000),
        ("weighted-average", [3000, 6000, 9000], 7000),
        ("trend", [4000, 5000, 6000], 7000),
        ("autoregression", [4000, 8000, 4000], 8000),
        ("regression-tree", [3000, 7000] * 6, 3000),
    ],
)
def test_a_forecaster_bids_just_below_its_forecast(name, prices, forecast):
    strategy = adviser(name, memory_days=3, undercut=0.1)
    for price in prices:
        play(strategy, price)
    assert play(strategy, 0) == 0.9 * forecast


def test_weekends_are_learnt_apart_and_no_bid_is_below_cost():
    strategy = adviser("average", undercut=0)
    assert [play(strategy, 6000), play(strategy, 1000, weekday=SUNDAY)] == [2000, 2000]
    assert [play(strategy, 6000), play(strategy, 1000, weekday=SUNDAY)] == [6000, 2000]


@pytest.mark.parametrize("name", ["derivative-following", "roth-erev", "q-learning"])
def test_a_rule_finds_most_of_the_mark_up_that_a_pivotal_unit_can_take(name):
    margins = []
    for seed in range(10):
        strategy, draws = adviser(name), np.random.default_rng(seed).random(200).tolist()
        bids = [play(strategy, 3250, draw, pays_bid=True) for draw in draws]
        margins += [bid - 2000 if bid <= 3250 else 0 for bid in bids[-50:]]
    # The best mark-up earns 1200, and one drawn blindly 382.
    assert fmean(margins) > 700


def test_roth_erev_reinforces_by_the_variant_rule():
    strategy = adviser("roth-erev")
    play(strategy, 4000)
    assert play(strategy, 4000, draw=0.0) == 2000
    (memory,) = strategy.save()["contexts"].values()
    assert memory["propensities"] == pytest.approx([0.9 + 0.8 * 0.5] + [0.9 + 0.2 / 10] * 10)


def clear(demand_kw, bid_cents):
    """The price and our sale, found cent by cent, where rivals offer 50 kW for each cent."""
    for price in range(20_000):
        ours = POWER_KW if price >= bid_cents else 0
        if 50 * price + ours >= demand_kw:
            return price, demand_kw - 50 * price
    raise AssertionError("demand is not met")


def test_a_replay_agrees_with_clearing_each_day_again():
    supply = RivalSupply([(0, 0), (20_000, 50 * 20_000)])
    demands, bids = [150_000, 260_000, 300_000, 500_000], [2000, 3500, 4500, 5500, 9000]
    prices, sold = supply.replay([clear(demand, 4500) for demand in demands], bids, POWER_KW)
    expected = [[list(clear(demand, bid)) for bid in bids] for demand in demands]
    assert np.dstack([prices, sold]).tolist() == expected


def test_the_selector_takes_the_better_of_todays_bids_whoever_gives_it():
    def bids(name, **parameters):
        strategy, made = adviser(name, **parameters), []
        for day, draw in enumerate(np.random.default_rng(0).random(40).tolist()):
            situation = Situation(1, MONDAY, 2000, POWER_KW, draw)
            made += strategy.advise([situation])
            price, sold = clear(demand := 200_000 + 1000 * (day % 2), made[-1])
            strategy.review([Lesson(situation, made[-1], price, sold, demand - sold)])
        return made[10:]

    # Profit is greatest at 3000 and falls evenly on both sides, to nothing at 2000 and 4000.
    # With `max_markup` 2, Roth-Erev also draws bids up to 6000, which sell nothing.
    assert max(bids("roth-erev", max_markup=2)) > 4020
    chosen = bids("albids", advisers="marginal-cost roth-erev", max_markup=2)
    assert 2000 < max(chosen) <= 4020


def test_the_selectors_state_stops_growing():
    strategy, rng = adviser("albids", memory_days=2), np.random.default_rng(0)
    sizes = []
    for day in range(80):
        weekday = (MONDAY, SUNDAY)[day % 2]
        situations = [Situation(at, weekday, 2000, POWER_KW, rng.random()) for at in range(1, 5)]
        bids = strategy.advise(situations)
        price = int(rng.integers(5000, 9000))
        lessons = zip(situations, bids, strict=True)
        strategy.review([Lesson(at, bid, price, POWER_KW, 100 * price) for at, bid in lessons])
        sizes.append(json.dumps(strategy.save()).count(","))
    assert sizes[-1] == sizes[59]


def test_an_unknown_adviser_is_refused(tmp_path):
    players = "player,kind,capacity,cost,strategy,advisers\nus,generator,9,9,albids,trend avrage"
    with pytest.raises(InputError, match=r"line 2, advisers: .*did you mean 'average'"):
        trade(tmp_path, players=players)


def test_the_selector_keeps_up_with_the_best_single_strategy(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    ours, singles = import_module("selector").contest(seed=0, days=42)
    assert singles.keys() == ADVISERS.keys()
    assert ours >= 0.95 * max(singles.values()) > min(singles.values())
    assert ours > fmean(singles.values())
