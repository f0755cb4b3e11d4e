import pandas as pd
import pytest
import yaml

from lonja.agents import run
from lonja.realscen import WhatIf, generate_scenario, replay
from lonja.scenarios import load_scenario
from lonja.scenarios.library import bundled

DAYS = [*(f"2025-03-{day:02}" for day in (1, 10, 17, 19, 23, 26, 30)), "2025-06-21"]


@pytest.fixture
def files(shared_data):
    return shared_data / "omie" / "days", shared_data / "omie" / "other" / "LISTA_UNIDADES_2026.XLS"


def day_ahead_only(folder):
    markets = yaml.safe_load((folder / "scenario.yaml").read_text("utf-8"))["markets"]
    return run(load_scenario(folder, {"markets": markets[:1]}), transport="local")


@pytest.mark.parametrize(("day", "players"), [*((day, 48) for day in DAYS), (DAYS[-1], "all")])
def test_the_agents_trade_a_real_day_as_it_was(files, tmp_path, day, players):
    generate_scenario(files[0], day, tmp_path, players=players)
    results, full = day_ahead_only(tmp_path), replay(files[0], day).prices
    assert set(results.events.kind) <= {"removed-bid"}
    assert results.prices.price.tolist() == full.price.tolist()
    assert (results.prices.volume - full.volume).abs().sum() < 0.001 * full.volume.sum()


def test_the_bundled_scenario_is_what_its_command_makes(files, tmp_path):
    generate_scenario(files[0], "2025-06-21", tmp_path, units=files[1])
    made, kept = (
        {f.name: f.read_text("utf-8") for f in x.iterdir()} for x in (tmp_path, bundled()["mibel"])
    )
    assert made == kept


def test_owners_become_players(files, tmp_path):
    made = generate_scenario(files[0], "2025-06-21", tmp_path, units=files[1], by="owner")
    names = [player.name for player in load_scenario(tmp_path).players]
    assert len(names) == 48
    assert any("IBERDROLA" in name for name in names)
    assert made.fidelity[0].largest_error == 0


def test_a_french_link_without_limit_brings_french_prices(files, tmp_path):
    what_if = WhatIf(links={"ES-FR": 100_000, "ES-PT": 100_000})
    generate_scenario(files[0], "2025-03-26", tmp_path, what_if=what_if)
    prices = pd.read_csv(tmp_path / "fidelity.csv").query("zone == 'PT'").price
    assert prices.tolist() == pd.read_csv(tmp_path / "periods.csv").reference_price.tolist()


def test_mibel_trades_believably_in_every_market():
    results = run("mibel", transport="local")
    assert results.events.empty
    awards = results.awards[results.awards.market == "day-ahead"]
    assert awards.groupby("side").player.nunique().tolist() == [24, 24]
    volume = results.prices.groupby("market").volume.sum()
    assert (volume > 0).sum() == 8
    assert 0.05 < volume.filter(like="intraday").sum() / volume["day-ahead"] < 0.15
    assert 0.001 < volume["reserve"] / volume["day-ahead"] < 0.01
    reserve = results.steps[results.steps.market == "reserve"]
    assert not reserve.player.str.contains("solar|wind|France").any()
    assert results.prices[results.prices.market == "reserve"].price.max() < 50


def test_no_player_of_mibel_is_one_real_unit():
    members = pd.read_csv(bundled()["mibel"] / "real_units.csv", keep_default_na=False)
    assert members[members.code != "FR-BORDER"].groupby("player").size().min() >= 3
