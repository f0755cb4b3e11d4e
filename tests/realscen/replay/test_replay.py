import json
import subprocess
import sys
from datetime import date

import omie_files as omie
import pandas as pd
import pytest
from omie_files import Bid, Step, flat

from lonja.realscen import read_cab, replay
from lonja.realscen.day import FRANCE, load_day
from lonja.realscen.omie import find_files
from lonja.scenarios.faults import InputError, InputWarning

DAY, OLD_DAY = date(2025, 6, 2), date(2025, 2, 3)


def lonja(*arguments):
    command = [sys.executable, "-m", "lonja.cli", "replay", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def first(table, *columns):
    return table[table.period == 1][list(columns)].to_numpy().tolist()


@pytest.mark.parametrize(
    ("day", "minutes", "periods"),
    [
        (OLD_DAY, 60, 24),
        (date(2025, 3, 30), 60, 23),
        (date(2024, 10, 27), 60, 25),
        (date(2025, 10, 2), 15, 96),
        (date(2025, 10, 26), 15, 100),
    ],
)
def test_days_of_every_length_replay(tmp_path, day, minutes, periods):
    result = replay(omie.write_day(tmp_path, day, minutes))
    assert result.prices.price.tolist() == [60] * 2 * periods
    assert result.comparison.exact.tolist() == [2 * periods]
    gas = result.awards[result.awards.player == "GAS1"]
    assert first(gas, "accepted", "amount") == [[150, 9000 * minutes / 60]]


def test_published_prices_are_compared_with_and_never_used(tmp_path):
    omie.write_day(tmp_path, DAY)
    omie.write_prices(tmp_path, DAY, [60] * 23 + [72], version=2)
    result = replay(tmp_path)
    assert set(result.prices.price) == {60}
    row = result.comparison.iloc[0]
    assert (row.compared, row.exact, row.mean_error, row.largest_error) == (48, 46, 0.5, 12)
    for file in tmp_path.glob("marginal*"):
        file.unlink()
    assert replay(tmp_path).prices.equals(result.prices)
    omie.write_report(tmp_path, DAY, [60] * 24, [61] * 24, 400)
    assert replay(tmp_path).comparison.exact.tolist() == [24]


def test_capacities_are_preferred_and_france_bids_its_price(tmp_path):
    omie.write_day(tmp_path, DAY)
    omie.write_capacities(tmp_path, DAY, [(90, 70, 50)] * 24, [(400, 30, -20)] * 24)
    fixed = replay(tmp_path)
    assert fixed.comparison.source.tolist() == ["capacities and real French flow"]
    assert first(fixed.flows, "line", "flow") == [["ES-FR", -20], ["ES-PT", 50]]
    omie.write_entsoe(tmp_path, {DAY: [45] * 24})
    free = replay(tmp_path)
    assert free.comparison.source.tolist() == ["capacities"]
    assert set(free.prices.price) == {45}
    assert first(free.flows, "flow", "limit") == [[-150, 400], [50, 70]]
    france = free.awards.query("player == @FRANCE and period == 1")
    assert dict(zip(france.side, france.accepted, strict=True)) == {"buy": 0, "sell": 150}
    sales = free.awards.query("side == 'sell' and period == 1").accepted.sum()
    assert free.prices.query("period == 1").volume.sum() == sales


def test_a_day_without_exchanges_is_cleared_with_a_warning(tmp_path):
    omie.write_day(tmp_path, DAY)
    next(tmp_path.glob("pdbf_tot*")).unlink()
    with pytest.warns(InputWarning, match="no exchange with France"):
        result = replay(tmp_path)
    assert (set(result.prices.price), len(result.flows)) == ({60}, 0)


def test_an_exchange_that_the_bids_cannot_carry_is_cut_and_reported(tmp_path):
    omie.write_day(tmp_path, DAY)
    omie.write_totals(tmp_path, DAY, [(300, 9000)] * 24, [(100, 50)] * 24)
    with pytest.warns(InputWarning, match="cannot carry"):
        assert first(replay(tmp_path).flows, "flow")[0] == [550]


def test_a_bid_becomes_its_ordinary_steps_and_its_blocks(tmp_path):
    omie.write_day(tmp_path, DAY)
    steps = [
        Step(1, 10, 5, minimum=7),
        Step(1, 20, 5),
        *flat(24, 30, 9, block=1, group=2, ratio=0.4),
    ]
    omie.write_bids(tmp_path, DAY, [Bid("CCGT", "sell", steps, "PT", 500)], first_number=7)
    omie.write_totals(tmp_path, DAY, [(300, 360)] * 24, [(100, 50)] * 24)
    real = load_day(find_files(tmp_path), DAY)
    ordinary, block, france = real.book.headings
    assert (ordinary.zone, ordinary.conditions.scalable.fixed_cents) == ("PT", 50_000)
    assert real.book.minimum_kw[:2].tolist() == [5000, 2000]
    assert (block.name, block.conditions.block.minimum_permille) == ("7-group-2-block-1", 400)
    assert (france.unit, france.side, france.zone) == (FRANCE, "buy", "ES")
    (header,) = read_cab(real.files[0]).itertuples()
    assert (header.name, header.zone, header.maximum) == ("CENTRAL DE AÑÓN", "PT", 9)


def test_a_day_whose_bids_cannot_be_cleared_is_named_and_the_other_kept(tmp_path):
    omie.write_day(tmp_path, OLD_DAY)
    omie.write_bids(tmp_path, DAY, [Bid("CCGT", "sell", flat(24, 30, 9, block=1) * 2)])
    with pytest.warns(InputWarning, match="2025-06-02 could not be cleared.*'CCGT' is a block"):
        assert set(replay(tmp_path).prices.day) == {"2025-02-03"}


def test_curves_replay_with_their_limit_stated(tmp_path):
    day = date(2009, 1, 2)
    rows = [("sell", 100, 30, False), ("sell", 100, 55, False), ("buy", 80, 180, False)]
    rows += [("sell", 80, 55, True), ("buy", 80, 180, True)]
    omie.write_curves(tmp_path, day, [(1, "MI", "", *row) for row in rows], "TXT")
    split = [(2, "ES", "", *row) for row in rows] + [(2, "PT", "", *row) for row in rows[1:]]
    omie.write_curves(tmp_path, day, split, "TXT")
    omie.write_curves(tmp_path / "again", day, split, "TXT")
    with pytest.warns(InputWarning, match="omit the bids' conditions"):
        prices = replay(tmp_path).prices
    assert prices[["zone", "price", "volume"]].to_numpy().tolist() == [
        ["ES", 30, 80],
        ["PT", 30, 0],
        ["ES", 30, 80],
        ["PT", 55, 80],
    ]


@pytest.mark.parametrize(("day", "words"), [("2025-06-03", "no bids for"), ("June", "not a date")])
def test_a_day_that_is_not_there_is_refused(tmp_path, day, words):
    with pytest.raises(InputError, match=words):
        replay(omie.write_day(tmp_path, DAY), day)


def test_the_command_keeps_good_days_and_writes_the_same_bytes_in_parallel(tmp_path):
    folder = tmp_path / "days"
    for day in (OLD_DAY, DAY, date(2025, 6, 3)):
        omie.write_day(folder, day)
    det = folder / "DET_20250602.1"
    det.write_bytes(det.read_bytes()[:-700])
    for jobs in (1, 2):
        done = lonja(folder, "--out", tmp_path / str(jobs), "--jobs", jobs)
        assert done.returncode == 2
        assert "DET_20250602.1" in done.stderr
        assert "Traceback" not in done.stderr
    with pytest.warns(InputWarning, match="DET_20250602.1"):
        result = replay(folder)
    assert result.comparison.source.tolist() == ["real flows", "failed", "real flows"]
    for name in ("prices", "awards", "flows", "events", "comparison", "published"):
        written = tmp_path / "1" / f"{name}.csv"
        assert written.read_bytes() == (tmp_path / "2" / f"{name}.csv").read_bytes()
        pd.testing.assert_frame_equal(
            pd.read_csv(written), getattr(result, name), check_dtype=False
        )
    assert "CAB_20250203.1" in json.loads((tmp_path / "1" / "run.json").read_text())["inputs"]
    assert "--force" in lonja(folder, "--out", tmp_path / "1").stderr
    assert lonja(folder, "--out", tmp_path / "1", "--force", "--date", OLD_DAY).returncode == 0


def test_steps_are_written_for_one_day_or_when_asked_for(tmp_path):
    folder = omie.write_day(tmp_path / "days", DAY)
    omie.write_day(folder, date(2025, 10, 2), 15)
    cases = {
        "one": (["--date", "2025-10-02"], True, 15),
        "declined": (["--date", DAY, "--no-steps"], False, 60),
        "both": ([], False, None),
        "asked": (["--steps"], True, None),
    }
    for name, (options, has_steps, minutes) in cases.items():
        assert lonja(folder, "--out", tmp_path / name, "--no-report", *options).returncode == 0
        manifest = json.loads((tmp_path / name / "run.json").read_text())
        assert ("steps.csv" in manifest["files"]) == has_steps
        assert manifest.get("period_minutes") == minutes
    steps, awards = (pd.read_csv(tmp_path / "asked" / name) for name in ("steps.csv", "awards.csv"))
    assert first(steps.query("player == 'GAS1'"), "price", "accepted") == [[60, 150]] * 2
    keys = ["day", "period", "player", "side"]
    pd.testing.assert_frame_equal(
        steps.rename(columns={"quantity": "offered"}).groupby(keys)[["offered", "accepted"]].sum(),
        awards.set_index(keys)[["offered", "accepted"]].sort_index(),
    )
