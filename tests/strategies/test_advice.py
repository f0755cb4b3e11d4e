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


def test_the_selectors_state_stops_growing():
    strategy, rng = adviser("albids", memory_days=2), np.random.default_rng(0)
    sizes = []
    for day in range(120):
        situations = [Situation(at, day % 7, 2000, POWER_KW, rng.random()) for at in range(1, 5)]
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
