"""What holds for all built-in strategies, and the two ways of adding one."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from command_line import lonja
from small_markets import trade, write_scenario

from lonja.strategies import STRATEGIES
from lonja.strategies.parameters import parameter_types
from lonja.strategies.strategy import Strategy

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "my_strategy.py"
BUILT_IN = [name for name in STRATEGIES if STRATEGIES[name].__module__.startswith("lonja.")]
MARKETS = [
    "bilateral",
    "day-ahead",
    {"type": "reserve", "gate": "same", "requirement": 20, "pricing": "pay-as-bid"},
    {"type": "intraday", "first_hours": [1]},
    {"type": "reserve", "name": "down", "direction": "down", "requirement": 5, "two_part": True},
    {"type": "balancing", "pricing": "pay-as-bid"},
]


def busy_week(folder, strategy):
    kind, cost = ("storage", 1) if strategy == "storage" else ("generator", 30)
    buyer = "" if strategy == "storage" else strategy
    players = f"""
        player,kind,capacity,cost,strategy,contract_price,forecast_error
        us,{kind},60,{cost},{strategy},,
        base,generator,100,20,,,
        middle,generator,60,45,roth-erev,,
        peak,generator,200,80,,,
        town,consumer,,,{buyer},60,0.1
    """
    loads = "player,period,quantity\ntown,1,80\ntown,2,170\ntown,3,260"
    settings = {"days": 5, "last_period": 3, "markets": MARKETS}
    results = trade(folder, settings, players=players, forecasts=loads)
    assert not results.events["kind"].isin(["refused-bid", "failed-player"]).any()
    return results


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_strategy_restored_before_every_step_bids_the_same(tmp_path, monkeypatch, name):
    unbroken = busy_week(tmp_path / "unbroken", name)
    kind = STRATEGIES[name]

    class Forgetful(kind):
        def __init__(self, unit, parameters=None):
            super().__init__(unit, parameters)
            self._given = parameters

        def _restart(self):
            text = json.dumps(self.save(), allow_nan=False, sort_keys=True)
            unit, given = self.unit, self._given
            vars(self).clear()
            self.__init__(unit, given)
            self.restore(json.loads(text))

        def bid(self, call):
            self._restart()
            return super().bid(call)

        def observe(self, result):
            self._restart()
            super().observe(result)

    monkeypatch.setitem(STRATEGIES._entries, name, Forgetful)
    restored = busy_week(tmp_path / "restored", name)
    assert unbroken.awards.query("player == 'us'")["accepted"].sum() > 0
    for table in ("steps", "awards", "contracts"):
        pd.testing.assert_frame_equal(restored[table], unbroken[table])


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_manual_has_every_strategy_and_its_own_parameters(name):
    pages = (ROOT / "docs" / page for page in ("strategies.md", "studies.md"))
    manual, studies = (page.read_text("utf-8") for page in pages)
    assert f"`{name}`" in manual
    own = parameter_types(STRATEGIES[name]).keys() - parameter_types(Strategy).keys()
    assert [each for each in own if f"`{each}`" not in manual + studies] == []


def test_importing_the_strategies_loads_no_heavy_library():
    code = "import sys, lonja.strategies; print({'pandas', 'scipy', 'sklearn'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def run_example(folder, *words):
    players = """
        player,kind,capacity,cost,strategy,nerve
        us,generator,50,20,yesterday,0.8
        rival,generator,100,60,,
        town,consumer,100,,,
    """
    scenario = write_scenario(folder / "scenario", {"days": 2}, players=players)
    lonja("run", scenario, "--transport", "local", "--out", "out", *words, cwd=folder)
    return pd.read_csv(folder / "out" / "steps.csv").query("player == 'us'")["price"].tolist()


def test_the_example_runs_as_a_plug_in_and_is_the_one_in_the_manual(tmp_path):
    assert run_example(tmp_path, "--plugin", EXAMPLE) == [20, 48]
    code = EXAMPLE.read_text("utf-8").partition('"""\n\n')[2]
    assert "class Yesterday" in code
    assert code in (ROOT / "docs" / "strategies.md").read_text("utf-8")


def test_an_installed_distribution_adds_its_strategy(tmp_path, monkeypatch):
    site = tmp_path / "site"
    (about := site / "my_bidders-1.0.dist-info").mkdir(parents=True)
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: my-bidders\nVersion: 1.0\n")
    (about / "entry_points.txt").write_text("[lonja.plugins]\nmine = my_strategy\n")
    shutil.copy(EXAMPLE, site)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
    assert run_example(tmp_path) == [20, 48]
