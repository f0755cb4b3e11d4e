import random
import subprocess
import sys
from datetime import date, timedelta

import omie_files as omie
import pandas as pd
import pytest
from omie_files import Bid, Step, flat

from lonja.agents import run
from lonja.realscen import WhatIf, generate_scenario, replay
from lonja.scenarios import load_scenario
from lonja.scenarios.faults import InputError, InputWarning

DAY = date(2025, 6, 2)


def write_market(folder, day, seed=0):
    """Thirty sellers and twenty buyers in two zones, and plants with the era's conditions."""
    draw, periods = random.Random(seed), range(1, len(omie.starts(day)) + 1)

    def steps(low, high, count):
        return [
            Step(period, round(draw.uniform(low, high), 2), draw.randint(5, 60))
            for period in periods
            for _ in range(count)
        ]

    zones = ("ES", "ES", "PT")
    bids = [Bid(f"S{n}", "sell", steps(n, 4 * n + 9, 3), zones[n % 3]) for n in range(30)]
    bids += [Bid(f"B{n}", "buy", steps(8 * n, 9 * n + 9, 3), zones[n % 3]) for n in range(20)]
    bids.append(Bid("SUN", "sell", [Step(period, 0, 300) for period in range(9, 19)]))
    for n, fixed in enumerate((1_000, 40_000, 400_000)):
        if day < omie.NEW_LAYOUT:
            plant = flat(len(periods), 1, 150)
            bids.append(Bid(f"G{n}", "sell", plant, "ES", fixed, 25, gradient_up=1))
        else:
            bids.append(Bid(f"G{n}", "sell", flat(len(periods), 25, 150, minimum=90), "ES", fixed))
    if day >= omie.NEW_LAYOUT:
        blocks = [flat(6, 10 * n, 70 * n, block=n, group=1, ratio=1) for n in (1, 2)]
        bids.append(Bid("BLOCKS", "sell", blocks[0] + blocks[1]))
    omie.write_bids(folder, day, bids)
    omie.write_totals(folder, day, [(300, 400)] * len(periods), [(100, 60)] * len(periods))
    return folder


def day_ahead(scenario):
    """Prices through the agents, which must refuse no bid."""
    results = run(scenario, transport="local")
    assert set(results.events.kind) <= {"removed-bid", "shortage"}
    return results.prices[results.prices.market == "day-ahead"]


def assert_same_market(prices, full):
    both = prices.merge(full.astype({"day": str}), on=["day", "period", "zone"])
    assert len(both) == len(full)
    assert both.price_x.tolist() == both.price_y.tolist()
    assert (both.volume_x - both.volume_y).abs().sum() <= 0.001 * both.volume_y.sum()


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    return write_market(tmp_path_factory.mktemp("omie"), DAY)


@pytest.mark.parametrize("day", [date(2025, 3, 30), date(2024, 10, 27), date(2019, 5, 6)])
@pytest.mark.parametrize("players", [10, "all"])
def test_the_agents_trade_the_replays_prices(tmp_path, day, players):
    folder = write_market(tmp_path, day, seed=day.day)
    made = generate_scenario(folder, day, tmp_path / "out", players=players)
    assert (made.path / "conditions.csv").exists() == (players == "all")
    assert_same_market(day_ahead(made.path), replay(folder).prices)
    assert made.fidelity[0].largest_error == 0


@pytest.mark.parametrize("players", [2, 3, 4, 5, 6, 11, 40, 50])
def test_there_are_as_many_players_as_asked_and_each_unit_is_in_one(market, tmp_path, players):
    made = generate_scenario(market, DAY, tmp_path, players=players)
    assert len(load_scenario(tmp_path).players) == made.players == players
    members = pd.read_csv(tmp_path / "real_units.csv")
    assert members.code.is_unique
    assert len(members) == made.real_units == 56
    assert members[members.side == "buy"].player.nunique() == min(players // 2, 21)
    bids = pd.read_csv(tmp_path / "bids.csv")
    assert bids.groupby([*{"player", "unit", "period"} & {*bids}], dropna=False).size().max() <= 25
    assert made.fidelity[0].largest_error == 0


def test_two_players_keep_both_zones(market, tmp_path):
    generate_scenario(market, DAY, tmp_path, players=2)
    assert_same_market(day_ahead(tmp_path), replay(market).prices)


def test_more_players_than_units_keeps_every_unit(market, tmp_path):
    with pytest.warns(InputWarning, match="each is a player"):
        assert generate_scenario(market, DAY, tmp_path, players=500).players == 56


def test_an_edited_scenario_answers_as_the_full_day_does(market, tmp_path):
    generate_scenario(market, DAY, tmp_path / "edited", players=10)
    bids = pd.read_csv(tmp_path / "edited" / "bids.csv", dtype={"quantity": float})
    bids.loc[(bids.side == "buy") & (bids.player != "Exports to France"), "quantity"] *= 1.25
    bids.round(3).to_csv(tmp_path / "edited" / "bids.csv", index=False)
    with pytest.warns(InputWarning, match="ES-PT and ES-FR are fixed outcomes"):
        full = generate_scenario(market, DAY, tmp_path / "full", what_if=WhatIf(1.25)).fidelity[0]
    rise = full.full_price - full.real_price
    assert rise > 3
    assert day_ahead(tmp_path / "edited").price.mean() == pytest.approx(full.price, abs=0.2 * rise)


def test_a_range_of_days_keeps_its_players(tmp_path):
    days = [date(2025, 3, 29), date(2025, 3, 30)]
    for seed, day in enumerate(days):
        write_market(tmp_path, day, seed)
    made = generate_scenario(tmp_path, days[0], tmp_path / "out", to=days[1], players=8)
    assert pd.read_csv(made.path / "bids.csv").groupby("day").player.nunique().tolist() == [8, 8]
    assert_same_market(day_ahead(made.path), replay(tmp_path).prices)
    with pytest.raises(InputError, match="no CAB and DET files for 2025-03-31"):
        generate_scenario(tmp_path, days[0], tmp_path / "more", to=days[1] + timedelta(1))


def test_quarter_hours(tmp_path):
    day = date(2025, 10, 2)
    made = generate_scenario(omie.write_day(tmp_path, day, 15), day, tmp_path / "out", players=4)
    assert made.fidelity[0].volume_mwh == 400 * 24
    assert_same_market(day_ahead(made.path), replay(tmp_path).prices)


@pytest.mark.filterwarnings("ignore:the real flows")
@pytest.mark.parametrize(
    ("what_if", "prices"),
    [
        # Wind alone serves half the demand, so the price is midway between it and hydro.
        (WhatIf(scale_demand=0.5), [9.25, 9.25]),
        (WhatIf(drop_units=["gas1"]), [180, 180]),
        (WhatIf(links={"pt-es": 10}), [60, 180]),
    ],
)
def test_what_ifs_on_a_small_day(tmp_path, what_if, prices):
    folder = omie.write_day(tmp_path, DAY)
    generate_scenario(folder, DAY, tmp_path / "out", players="all", what_if=what_if)
    first = pd.read_csv(tmp_path / "out" / "fidelity.csv").head(2)
    assert first.price.tolist() == prices


def test_a_scaled_technology_keeps_its_conditions_in_proportion(market, tmp_path):
    what_if = WhatIf(scale_technology={"Thermal": 2, "solar": 0.5})
    with pytest.warns(InputWarning) as notes:
        generate_scenario(market, DAY, tmp_path, players="all", what_if=what_if)
    assert "guessed from the bids" in str(notes[0].message)
    bids = pd.read_csv(tmp_path / "bids.csv").groupby("player")
    assert bids.quantity.max()[["SUN", "G0"]].tolist() == [150, 300]
    assert bids.minimum.max()["G0"] == 180
    assert pd.read_csv(tmp_path / "conditions.csv").fixed_term.max() == 800_000


def test_bad_requests_are_reported_together(market, tmp_path):
    with pytest.raises(InputError) as caught:
        generate_scenario(market, "2/6/2025", tmp_path, players=1, by="colour")
    assert [fault.field for fault in caught.value.faults] == ["--date", "--players", "--by"]
    what_if = WhatIf(float("nan"), {"wind": 2}, ["NOBODY"], {"ES-MA": 1, "ES-FR": 5, "ES-PT": -1})
    with pytest.raises(InputError) as caught:
        generate_scenario(market, DAY, tmp_path, what_if=what_if)
    assert len(caught.value.faults) == 6
    with pytest.raises(InputError, match="--units"):
        generate_scenario(market, DAY, tmp_path, by="owner")
    assert not any(tmp_path.iterdir())


def test_only_force_replaces_a_scenario_and_it_leaves_no_old_table(market, tmp_path):
    generate_scenario(market, DAY, tmp_path / "a", players="all")
    (tmp_path / "a" / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="--force"):
        generate_scenario(market, DAY, tmp_path / "a")
    for name in "ab":
        generate_scenario(market, DAY, tmp_path / name, force=True)
    a, b = ({f.name: f.read_bytes() for f in (tmp_path / name).iterdir()} for name in "ab")
    assert a == b | {"notes.txt": b"mine"}


def test_published_prices_play_no_part(tmp_path):
    folder = omie.write_day(tmp_path, DAY)
    omie.write_prices(folder, DAY, [999] * 24, version=2)
    assert generate_scenario(folder, DAY, tmp_path / "out", players=4).fidelity[0].price == 60


def test_the_command_reports_errors_and_unread_files(tmp_path):
    omie.write_day(tmp_path, DAY)
    (tmp_path / "broken.zip").write_text("cut off")
    options = f"--date {DAY} --players 4 --link ES-PT=10 --out".split()
    command = [sys.executable, "-m", "lonja.cli", "realscen", tmp_path, *options, tmp_path / "out"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "from 60.00 to 120.00" in done.stdout
    assert "broken.zip" in done.stderr
    assert "flows on ES-FR are fixed outcomes" in done.stderr
    assert "--players 4 --link ES-PT=10" in (tmp_path / "out" / "scenario.yaml").read_text()
