"""A player that misbehaves is recorded and the market goes on. A failed operator ends the run."""

import json

import pytest
from command_line import lonja
from small_markets import accepted, events, prices, write_scenario

from lonja.agents import RunFailed, run
from lonja.agents.player import PlayerAgent
from lonja.markets import MECHANISMS
from lonja.ontology import Bid, Step
from lonja.results import open_run
from lonja.scenarios import InputError
from lonja.strategies import STRATEGIES, Strategy

PLAYERS = """
    player,kind,capacity,cost,strategy
    cheap,generator,100,20,{}
    dear,generator,100,50,
    town,consumer,80,,
"""


@pytest.fixture
def bidding(tmp_path, monkeypatch):
    """Trade a market in which the cheap plant bids whatever a function says."""

    def trade(bid, transport="local", **market):
        custom = type("Custom", (Strategy,), {"bid": lambda self, call: bid(call)})
        monkeypatch.setitem(STRATEGIES._entries, "custom", custom)
        settings = {"markets": [{"type": "day-ahead", **market}]}
        folder = write_scenario(tmp_path, settings, players=PLAYERS.format("custom"))
        return run(folder, transport=transport)

    return trade


@pytest.mark.parametrize(
    ("bid", "reason"),
    [
        (
            Bid("cheap", "sell", (Step(1, 100, 60_000), Step(1, 200, 40_001))),
            "cheap: it offers to sell 100.001 MW in period 1, and has room for 100 MW",
        ),
        (
            Bid("cheap", "buy", (Step(1, 100, 5000),)),
            "cheap: it offers to buy 5 MW in period 1, and has room for 0 MW",
        ),
        (Bid("cheap", "sell", (Step(2, 100, 1000),)), "cheap: period 2 is not traded in day-ahead"),
        (
            Bid("cheap", "sell", (Step(1, -50_001, 1000),)),
            "cheap: -500.01 in period 1 is outside -500.00 to 4000.00",
        ),
        (
            Bid("cheap", "sell", (Step(1, 1, 1),) * 3),
            "cheap: period 1 has 3 steps, and the limit is 2",
        ),
        (Bid("dear", "sell", (Step(1, 100, 1000),)), "'dear' is not one of the player's units"),
    ],
)
def test_an_invalid_bid_is_refused_with_its_reason(bidding, bid, reason):
    results = bidding(lambda call: [bid], max_steps=2)
    assert events(results, "refused-bid") == [reason]
    assert (accepted(results), prices(results)) == ({"dear": 80}, [50])


@pytest.mark.parametrize("transport", ["local", "xmpp"])
def test_a_strategy_that_raises_is_recorded_with_its_line(bidding, transport):
    results = bidding(lambda call: 1 / 0, transport)
    (reason,) = events(results, "failed-player")
    assert reason.startswith("ZeroDivisionError: division by zero (test_mishaps.py, line ")
    assert prices(results) == [50]


def test_a_negative_quantity_never_reaches_the_market(bidding):
    results = bidding(lambda call: [call.sell([Step(1, 100, -5)])])
    assert "powerKw" in events(results, "failed-player")[0]


def test_floats_from_a_strategy_are_rounded(bidding):
    results = bidding(lambda call: [call.sell([Step(1, 2000 * 1.1, call.rng.uniform(9e4, 9e4))])])
    assert prices(results) == [22]


@pytest.mark.parametrize("transport", ["local", "xmpp"])
def test_a_silent_player_misses_the_gate(tmp_path, monkeypatch, transport):
    hear = PlayerAgent.receive

    def deaf(self, message, now):
        silent = self.address == "cheap" and message.performative == "cfp"
        return [] if silent else hear(self, message, now)

    monkeypatch.setattr(PlayerAgent, "receive", deaf)
    folder = write_scenario(tmp_path, {"gate_seconds": 3}, players=PLAYERS.format(""))
    results = run(folder, transport=transport)
    assert results.events[["player", "kind"]].to_numpy().tolist() == [["cheap", "missed-deadline"]]
    assert prices(results) == [50]


def test_a_crashed_operator_leaves_a_folder_that_says_so(tmp_path, monkeypatch):
    monkeypatch.setitem(MECHANISMS._entries, "symmetric", lambda book, rules: 1 / 0)
    out = tmp_path / "out"
    with pytest.raises(RunFailed, match=r"market-operator crashed: ZeroDivisionError"):
        run("pjm-5bus", out, transport="local")
    assert json.loads((out / "run.json").read_text())["status"] == "failed"
    assert not list(out.glob("*.csv"))
    with pytest.raises(InputError, match="has not finished"):
        open_run(out)


@pytest.mark.parametrize("transport", ["local", "xmpp"])
def test_a_crashed_operator_gives_status_one(tmp_path, transport):
    plugin = "from lonja.markets import MECHANISMS\nMECHANISMS.register('broken')(lambda *_: 1 / 0)"
    (tmp_path / "broken.py").write_text(plugin)
    options = ("--plugin", "broken.py", "--set", "markets.day-ahead.pool=broken")
    done = lonja("run", "mascem-2012", "--transport", transport, *options, cwd=tmp_path, status=1)
    assert "market-operator" in done.stderr
    assert "division by zero" in done.stderr
