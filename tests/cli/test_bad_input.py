"""Exit statuses, options that settle a spelling, and output folders that hold a user's files."""

import io
import os
import subprocess
import sys
import warnings

import pytest
from command_line import COMMAND
from small_markets import rows_of, write_scenario

from lonja.cli.app import main

BIDS = "player,side,period,price,quantity\nEnergía,sell,1,30,60\nŁódź,buy,1,100,50\n"
CONSUMERS = "consumer,load,ens\nEnergía,30,3\nB,10,0\n"


@pytest.fixture
def lonja(tmp_path, monkeypatch):
    """Runs a command in this process, with an ASCII terminal. Gives its output and its errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)
    (tmp_path / "bids.csv").write_text(BIDS, "utf-8")
    (tmp_path / "consumers.csv").write_text(CONSUMERS, "utf-8")

    def call(line, status=0):
        out, errors = io.TextIOWrapper(io.BytesIO(), "ascii"), io.StringIO()
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
            patch.setattr(sys, "argv", ["lonja", *line.split()])
            patch.setattr(sys, "stdout", out)
            patch.setattr(sys, "stderr", errors)
            main()
        assert ended.value.code == status, errors.getvalue()
        out.flush()
        return out.buffer.getvalue().decode("utf-8") + errors.getvalue()

    return call


def test_tables_are_utf_8_whatever_the_terminal(lonja):
    assert "Łódź" in lonja("clear bids.csv --table awards")
    assert "Energía" in lonja("allocate consumers.csv --cost 10")
    assert "EUR/MWh" in lonja("run pjm-5bus --transport local --no-report")


def test_each_remedy_is_an_option_of_the_command(lonja, tmp_path):
    bids = "day;player;side;period;price;quantity (MWh)\n03/04/2025;Energía;V;H1;30;1.250\n"
    (tmp_path / "bids.csv").write_text(bids, "cp850")
    line = "clear bids.csv --table awards"
    for remedy in ("--encoding cp850", "--dates day-first", "--decimal comma"):
        errors = lonja(line, 2)
        assert remedy in errors
        assert "scenario.yaml" not in errors
        line += f" {remedy}"
    (row,) = rows_of(lonja(line))
    assert (row["day"], row["player"], row["offered"]) == ("2025-04-03", "Energía", "1250")
    assert "must be in MW" in lonja(f"{line} --period-minutes 15", 2)


def test_markets_and_zones_in_another_case_are_the_same(lonja, tmp_path):
    bids = "market,zone,player,side,period,price,quantity\nDA,ES,a,S,1,3,6\nda,es,b,B,1,9,5\n"
    (tmp_path / "bids.csv").write_text(bids)
    (row,) = rows_of(lonja("clear bids.csv"))
    assert (row["market"], row["zone"], row["volume"]) == ("DA", "ES", "5")


def test_a_cost_is_not_guessed(lonja):
    line = "allocate consumers.csv --method load --consumer-share 0,5 --cost"
    assert "--decimal comma" in lonja(f"{line} 5.124", 2)
    assert rows_of(lonja(f"{line} 5.124 --decimal comma"))[1]["cost"] == "1281.00"
    assert rows_of(lonja(f"{line} 5.124,00€"))[1]["cost"] == "1281.00"


@pytest.mark.parametrize(
    "line",
    [
        "clear bids.csv --out {}",
        "init {}",
        "init copy --from {}",
        "check {}",
        "clear {}",
        "clear bids.csv --out bids.csv",
    ],
)
def test_a_path_that_cannot_be_used_is_bad_input(lonja, line):
    assert lonja(line.format("x" * 300), 2).startswith("error: ")


def test_force_loses_no_file_of_the_users(lonja, tmp_path):
    mine = {"prices.csv": BIDS, "run.json": "{}", "awards.csv": "mine"}
    for name, content in mine.items():
        (tmp_path / name).write_text(content, "utf-8")
    with pytest.warns(UserWarning, match="kept as"):
        lonja("clear prices.csv --out . --force")
    lonja("clear bids.csv --out . --force")
    kept = {file.name.replace(".kept", ""): file for file in tmp_path.glob("*.kept*")}
    assert {name: file.read_text("utf-8") for name, file in kept.items()} == mine


def test_results_never_go_among_a_scenarios_tables(lonja, tmp_path):
    write_scenario(tmp_path / "mine", bids=BIDS)
    errors = lonja("run mine --out mine --force --transport local", 2)
    assert "holds a scenario" in errors
    assert len(list((tmp_path / "mine").iterdir())) == 2


def test_a_refused_study_leaves_nothing_in_the_way(lonja, tmp_path):
    lonja("study reserve-competition --fleet absent.csv --out out", 2)
    assert not list(tmp_path.glob("out/*"))


@pytest.mark.parametrize(
    "line",
    [
        "run pjm-5bus --seed -1",
        "run pjm-5bus --hosts 1",
        "study absent",
        "study reserve-competition --fleet absent.csv",
        "sweep absent",
        "sweep pjm-5bus --vary days=1,none",
        "replay absent",
    ],
)
def test_a_refused_command_leaves_no_folder_under_runs(lonja, tmp_path, line):
    lonja(line, 2)
    assert not list(tmp_path.glob("runs/*"))


def test_each_command_without_a_folder_gets_a_new_one(lonja, tmp_path):
    for _ in range(2):
        lonja("run pjm-5bus --transport local --no-report")
    written = {file.parent.name for file in tmp_path.glob("runs/*/prices.csv")}
    assert written == {"pjm-5bus", "pjm-5bus-2"}


def test_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "consumers.csv").write_text(CONSUMERS, "utf-8")
    reading, writing = os.pipe()
    os.close(reading)
    line = [*COMMAND, "allocate", "consumers.csv", "--cost", "1"]
    buffered = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    ended = subprocess.run(line, cwd=tmp_path, env=buffered, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (1, b"")
