import json
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest
from command_line import lonja
from small_markets import rows_of, table_bytes, write_scenario

from lonja.results import open_run

BIDS = """player,side,period,price,quantity
A,sell,1,30,60
B,sell,1,30,100
A,sell,1,30,40
=town,buy,1,100,120
"""
LOCAL = ("--transport", "local", "--no-report")


@pytest.fixture
def home(tmp_path):
    (tmp_path / "bids.csv").write_text(BIDS)
    return tmp_path


def test_help_loads_no_heavy_library():
    script = "import sys, lonja.cli.app as app; app.build(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "typer" in loaded.split()
    assert not {"numpy", "pandas", "pydantic", "spade", "rich"} & set(loaded.split())


def test_list_names_everything_that_can_be_named(home):
    words = lonja("list", cwd=home).stdout.split()
    names = {"mibel", "mascem-2012", "asymmetric", "nodal", "mark-up", "voll", "reserve-allocation"}
    assert names <= set(words)


def test_clear_prints_its_prices_as_csv(home):
    (row,) = rows_of(lonja("clear", "bids.csv", cwd=home).stdout)
    assert (row["price"], row["volume"], row["price_high"]) == ("30.00", "120", "30.00")


def test_clear_settles_ties_by_row_when_asked(home):
    printed = lonja("clear", "bids.csv", "--ties", "first-come", "--table", "awards", cwd=home)
    awards = {row["player"]: row["accepted"] for row in rows_of(printed.stdout)}
    assert awards == {"'=town": "120", "A": "60", "B": "60"}


def test_bad_bids_give_status_two_and_write_nothing(home):
    (home / "bids.csv").write_text(BIDS + "C,sell,1,30,-4\nD,swap,1,30,4\n")
    errors = lonja("clear", "bids.csv", "--out", "out", cwd=home, status=2).stderr
    assert "bids.csv, line 6, quantity" in errors
    assert "bids.csv, line 7, side" in errors
    assert not (home / "out").exists()


def test_other_work_is_overwritten_only_when_asked(home):
    lonja("run", "pjm-5bus", "--out", "out", *LOCAL, cwd=home)
    (home / "out" / "notes.txt").write_text("mine")
    before = table_bytes(home / "out")
    assert "--force" in lonja("clear", "bids.csv", "--out", "out", cwd=home, status=2).stderr
    assert table_bytes(home / "out") == before
    lonja("clear", "bids.csv", "--out", "out", "--force", cwd=home)
    assert (home / "out" / "notes.txt").read_text() == "mine"
    assert not (home / "out" / "redispatch.csv").exists()


def test_runs_with_no_folder_named_each_get_their_own(home):
    for _ in range(2):
        lonja("run", "mascem-2012", *LOCAL, cwd=home)
    assert sorted(path.name for path in (home / "runs").iterdir()) == [
        "mascem-2012",
        "mascem-2012-2",
    ]
    manifest = json.loads((home / "runs" / "mascem-2012" / "run.json").read_text())
    assert (manifest["format"], manifest["seed"], manifest["status"]) == (1, 0, "complete")
    assert len(manifest["inputs"]["bids.csv"]) == 64
    assert manifest["versions"]["lonja"]
    assert manifest["timings"]["total"] > 0


def test_init_then_check(home):
    lonja("init", "mine", "--from", "mascem-2012", cwd=home)
    assert "48 players" in lonja("check", "mine", cwd=home).stdout
    assert "not empty" in lonja("init", "mine", cwd=home, status=2).stderr
    assert "did you mean 'mibel'" in lonja("check", "mibl", cwd=home, status=2).stderr
    with (home / "mine" / "bids.csv").open("a") as bids:
        bids.write("day-ahead,seller-1,sell,20,10,1\n")
    assert "will refuse the bids of seller-1" in lonja("check", "mine", cwd=home).stderr


def test_names_are_not_read_as_terminal_markup(home):
    players = "player,kind,capacity,cost\nplant,seller,100,20\n[red]town[/bold],buyer,80,\n"
    markets = ["day-ahead", {"type": "reserve", "requirement": 5}]
    write_scenario(home / "mine", {"markets": markets}, players=players)
    assert "[red]town[/bold]" in lonja("run", "mine", *LOCAL, cwd=home).stdout


def test_results_as_a_workbook_hold_no_formula(home):
    write_scenario(home / "mine", bids=BIDS)
    lonja("run", "mine", "--out", "out", "--format", "xlsx", *LOCAL, cwd=home)
    sheet = openpyxl.load_workbook(home / "out" / "results.xlsx")["awards"]
    assert (sheet["D2"].value, sheet["D2"].data_type) == ("=town", "s")
    assert (sheet["H2"].value, sheet["H2"].data_type) == (-3600, "n")


def test_results_as_parquet_equal_the_csv_tables(home):
    lonja("run", "pjm-5bus", "--out", "out", "--format", "parquet", *LOCAL, cwd=home)
    for name, table in open_run(home / "out").items():
        stored = pd.read_parquet(home / "out" / f"{name}.parquet")
        assert stored.to_csv() == table.to_csv()


def test_a_broken_plugin_is_reported_with_its_line(home):
    (home / "mine.py").write_text("\nimport nothing_of_the_kind\n")
    assert "mine.py, line 2" in lonja("list", "--plugin", "mine.py", cwd=home, status=2).stderr


def test_mascems_input_runs_as_a_scenario(home):
    def player(name, kind, price):
        bid = {"period": 1, "transactionType": kind, "offers": [{"price": price, "power": 10}]}
        return {"playerID": name, "bids": [bid]}

    market = {"marketType": "DAY_AHEAD", "sessionID": "1", "numberOfPeriods": 1}
    market |= {
        "numberOfOffersPerBid": 1,
        "playersBids": [player("A", "SELL", 25), player("B", "BUY", 40)],
    }
    (home / "in.json").write_text(
        json.dumps({"run": "mibel", "input": {"electricityMarket": market}})
    )
    lonja("run", "in.json", "--out", "out", *LOCAL, cwd=home)
    assert open_run(home / "out").prices[["price", "volume"]].to_numpy().tolist() == [[25, 10]]
